"""The first steps of the trial study, as a user takes them in the window."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox

from tests.support.hands import CTRL

Key = Qt.Key


def describe_the_ship(hands):
    hands.click(hands.window.start_page.new_button)
    dialog = hands.dialog()
    hands.choose(dialog.form.editor("type"), "Container")
    hands.fill(dialog.form.editor("people.crew"), "20\t")
    hands.click(dialog.none_button)
    hands.click(dialog.buttons.button(QDialogButtonBox.StandardButton.Ok))


def build_the_fault_tree(hands):
    hands.menu("Fault tree", clicks=2)
    hands.type("Loss of propulsion\n")
    hands.key(Key.Key_Insert)
    hands.type("Main engine\n", "0.05 a year\n")
    hands.key((Key.Key_Return, CTRL))
    hands.type("Bad fuel\n", "0.02 a year\n")
    hands.key((Key.Key_Return, CTRL))
    hands.type("Blackout\n")
    hands.key(Key.Key_Insert)
    hands.type("One generator\n", "0.1 a year\n")
    hands.key((Key.Key_Return, CTRL))
    hands.type("The other\n", "0.1\n")
    hands.cell("Blackout", "type")
    hands.type("and\n")
