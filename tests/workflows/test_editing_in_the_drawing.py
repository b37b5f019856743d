"""Copies, links and typing in the drawings, where a slip would change a number unseen."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit
from pytest import approx

from tests.support.hands import CTRL, Hands
from tests.support.trial_steps import build_the_fault_tree, describe_the_ship

Key = Qt.Key


def new_tree(hands, label):
    hands.menu("Empty event tree", 3)
    hands.type(f"{label}\n", "1\n")


def put(hands, label, field, text, nth=0):
    hands.cell(label, field, nth)
    hands.type(f"{text}\n")


def name(hands, label, text):
    hands.cell(label, "label")
    hands.key((Key.Key_R, CTRL))
    hands.type(f"{text}\n")


def pll(hands):
    return hands.user.result.curve.pll


@pytest.fixture
def hands(user):
    """A fire once a year, in A or B. In A she sinks with 0.1, and 10 die."""
    describe_the_ship(made := Hands(user))
    new_tree(made, "Fire")
    made.stage("Area\t", "0.5\t", "A; B\n")
    made.cell("A", "label")
    made.stage("Sinks\t", "0.1\n")
    made.click(user.panel.diagram.buttons["Blank outcomes are 0"])
    put(made, "Sinks: yes", "fatalities", "10")
    return made


def test_a_link_takes_the_branch_that_was_copied_from_a_duplicate(hands):
    hands.menu("Duplicate", 2)
    put(hands, "Sinks: yes", "value", "0.4")
    hands.cell("A", "label")
    hands.key((Key.Key_C, CTRL))
    new_tree(hands, "Third")
    hands.key((Key.Key_L, CTRL))
    assert pll(hands) == approx(4)


def test_a_plain_copy_of_a_fork_goes_its_own_way(hands):
    hands.cell("A", "label")
    hands.key((Key.Key_C, CTRL))
    hands.cell("B", "label")
    hands.key((Key.Key_V, CTRL | Qt.KeyboardModifier.AltModifier))
    put(hands, "Sinks: yes", "value", "0.3", 1)
    assert pll(hands) == approx(0.5 + 1.5)


def test_naming_a_selection_gives_all_the_current_outcome(hands):
    put(hands, "B", "fatalities", "4")
    hands.cell("Sinks: yes", "label")
    hands.cell("B", "label", 0, CTRL)
    hands.key((Key.Key_R, CTRL))
    hands.type("Loss\n")
    assert pll(hands) == approx(0.05 * 4 + 0.5 * 4)
    name(hands, "B", "New")
    assert {row.reuse_name for row in hands.user.session.selected.rows} == {"", "New"}


def test_a_stage_on_a_named_outcome_reaches_every_use(hands):
    name(hands, "Sinks: yes", "Loss")
    name(hands, "B", "Loss")
    hands.cell("Sinks: yes", "label")
    hands.stage("Fast\t", "0.25\n")
    put(hands, "Fast: no", "fatalities", "2")
    assert pll(hands) == approx(0.55 * (2.5 + 1.5))


def test_a_definition_cannot_change_a_parameter_that_its_cell_does_not_name(hands):
    put(hands, "B", "fatalities", "crew = 2")
    assert "is 20 already" in hands.window.banner.text.text() and pll(hands) == approx(0.5)
    for text in ("p = 0.2", "p = 0.4"):
        put(hands, "Sinks: yes", "value", text)
    assert pll(hands) == approx(2)
    hands.stage("X\t", "z = 0.2; z = 0.3\t", "u; v; w\n")
    assert "two values" in hands.dialog().refusal.text()


def test_a_cut_takes_only_what_it_copies(hands):
    hands.cell("A", "label")
    hands.cell("B", "label", 0, CTRL)
    hands.key((Key.Key_X, CTRL))
    assert [row.label for row in hands.user.session.selected.rows if row.depth == 1] == ["A"]


def test_a_selection_stays_in_its_own_tree(hands):
    hands.menu("Duplicate", 2)
    hands.cell("Sinks: yes", "fatalities")
    hands.cell("B", "fatalities", 0, CTRL)
    hands.select("Event tree")
    assert len(hands.user.panel.controller.selection) == 1


def test_a_cell_is_copied_pasted_and_opened_in_the_form(hands):
    hands.cell("Sinks: yes", "fatalities")
    hands.key((Key.Key_C, CTRL))
    hands.cell("B", "fatalities")
    hands.key((Key.Key_V, CTRL), Key.Key_F4)
    assert pll(hands) == approx(5.5) and "10" in [line.text() for line in hands.dialog().findChildren(QLineEdit)]


def test_a_frequency_becomes_a_gate_and_takes_a_definition(hands):
    build_the_fault_tree(hands)
    hands.cell("Bad fuel", "label")
    hands.key(Key.Key_Insert)
    hands.type("Water\n", "f = 0.5 a year\n")
    assert hands.user.result.figure.value == approx(0.56)


def test_pasted_hazards_keep_a_region_of_the_ship(hands):
    hands.click_entry(hands.window.study_panel.shortcuts[1])
    QApplication.clipboard().setText("Hazard\tRegion\tSeverity\tFrequency\nFire\tEngine room\t3\t2\n")
    hands.key((Key.Key_V, CTRL))
    assert hands.user.session.selected.hazards[0].cells["Region"] == "Engine room"
