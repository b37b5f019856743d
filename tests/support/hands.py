"""A user's hands, with a count of what they do."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

CTRL, LEFT = Qt.KeyboardModifier.ControlModifier, Qt.MouseButton.LeftButton
_ENDINGS = {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}


class Hands:
    def __init__(self, user):
        self.user, self.window, self.actions = user, user.window, 0

    def _done(self, actions=1):
        self.actions += actions
        self.user.wait()
        # With no window manager, nothing else hands the keyboard to a dialog and back.
        (QApplication.activeModalWidget() or self.window).activateWindow()
        self.user.wait()

    def dialog(self):
        return self.user.dialog()

    def click(self, button):
        self.user.click(button)
        self._done()

    def menu(self, text, clicks):
        self.user.menu(text)
        self._done(clicks)

    def choose(self, choice, text):
        self.user.choose(choice, text)
        self._done(2)

    def select(self, name):
        self.user.select(name)
        self._done()

    def click_entry(self, entry):
        tree = entry.treeWidget()
        self.user.qtbot.mouseClick(tree.viewport(), LEFT, pos=tree.visualItemRect(entry).center())
        self._done()

    def tick(self, entries, row):
        box = entries.visualItemRect(entries.item(row))
        self.user.qtbot.mouseClick(entries.viewport(), LEFT, pos=QPoint(box.left() + 8, box.center().y()))
        self._done()

    def key(self, *strokes):
        for stroke in strokes:
            self.user.keys(stroke if isinstance(stroke, tuple) else (stroke,))
            self._done()

    def type(self, *entries):
        for entry in entries:
            for letter in entry:
                self.user.qtbot.keyClick(QApplication.focusWidget(), _ENDINGS.get(letter, letter))
            self._done()

    def fill(self, line, entry):
        """A double click, which selects what is there, and the entry."""
        assert line.isVisible()
        line.setFocus()
        line.selectAll()
        self._done()
        self.type(entry)

    def stage(self, *entries):
        self.key((Qt.Key.Key_T, CTRL))
        self.type(*entries)

    def cell(self, label, field, nth=0, modifier=Qt.KeyboardModifier.NoModifier):
        """A turn of the wheel counts too, where the cell is out of sight."""
        view = self.user.panel.diagram.view
        assert view.isVisible()
        row = [index for index, row in enumerate(view.controller.rows) if row.label == label][nth]
        box = view.drawing.cells(row)[field]
        if not view.viewport().rect().adjusted(0, 24, 0, 0).contains(view.mapFromScene(box.center())):
            view.centerOn(box.center())
            self.actions += 1
        self.user.qtbot.mouseClick(view.viewport(), LEFT, modifier, view.mapFromScene(box.center()))
        self._done()

    def give_file(self, path):
        self.user.give_file(path)
        self._done()
