"""A first assessment by mouse and keyboard, with every action counted. Its figures are invented, and worked by hand.

An action is a click, a key or shortcut, or one typed entry with the key that ends it.
"""

from PySide6.QtWidgets import QApplication
from pytest import approx

from tests.support.hands import CTRL, Hands
from tests.support.trial_steps import Key, build_the_fault_tree, describe_the_ship


def build_the_collision(hands):
    hands.menu("Empty event tree", clicks=3)
    hands.type("Collision\n", "0.016\n")
    hands.stage("Area\t", "0.18; 0.52; 0.30\t", "Port; Restricted; Open sea\n")
    hands.stage("Struck\t", "0.5\n")
    hands.stage("Water enters\t", "0.1\n")
    hands.cell("Water enters: yes", "value", 1)
    hands.type("0.25\n")
    hands.cell("Water enters: yes", "value", 2)
    hands.type("beta(4, 6)\n")
    hands.cell("Water enters: yes", "label")
    hands.key((Key.Key_A, CTRL))
    hands.stage("Sinks\t", "p_sink = 0.2\n")
    hands.stage("Fast\t", "0.25\n")
    hands.cell("Fast: yes", "value", 2)
    hands.type("[0.2, 0.4]\n")
    for label, cells in (
        ("Fast: yes", ("80%\t", "80,000,000\t", "2000\n")),
        ("Fast: no", ("2\t", "80,000,000\t", "1000\n")),
        ("Sinks: no", ("0\t", "5,000,000\t", "100\n")),
    ):
        hands.cell(label, "fatalities")
        hands.key((Key.Key_A, CTRL))
        hands.type(*cells)
    hands.click(hands.user.panel.diagram.buttons["Blank outcomes are 0"])


def build_the_drift_grounding(hands):
    hands.select("Event tree")
    hands.cell("Water enters: yes", "label", 1)
    hands.key((Key.Key_C, CTRL))
    hands.menu("Empty event tree", clicks=3)
    hands.type("Adrift\n")
    hands.stage("Grounds\t", "0.02\n")
    hands.stage("Water enters\t", "0.25\n")
    hands.key((Key.Key_L, CTRL))
    hands.click(hands.user.panel.diagram.buttons["Blank outcomes are 0"])
    hands.cell("Adrift", "value")
    hands.choose(hands.user.panel.link, "Fault tree")


def add_option(hands, name, wanted, cost, upkeep):
    hands.menu("Risk control option", clicks=2)
    panel = hands.user.panel
    hands.click(panel.add_button)
    hands.dialog()
    hands.type(f"{wanted}\n")
    for path, text in (("name", name), ("cost", cost), ("upkeep", upkeep)):
        hands.fill(panel.form.editor(path), f"{text}\n")
    return hands.user.result


def test_the_trial_takes_few_actions_and_gives_the_right_values(user, tmp_path):
    hands = Hands(user)
    describe_the_ship(hands)
    build_the_collision(hands)
    first_step = hands.actions
    assert [loss.curve.pll for loss in map(user.result.losses.get, ("fatalities", "cost", "spill"))] == approx(
        [2.4928e-3, 42_880, 0.7171], rel=1e-4
    )
    build_the_fault_tree(hands)
    build_the_drift_grounding(hands)
    hands.menu("Total", clicks=2)
    for row in (0, 1):
        hands.tick(user.panel.parts, row)
    assert (user.result.curve.pll, user.result.individual_risks[0].risk) == approx((2.9328e-3, 1.4664e-4), rel=1e-4)
    assert user.window.headline.mark.text() == "ALARP" and "2.93e-3" in user.window.headline.figures.text()
    bulkhead = add_option(hands, "Bulkhead", "p_sink", "150000", "1000").detail.appraisal
    assert (bulkhead.gcaf, bulkhead.ncaf) == approx((4_476_103, -2_859_207), abs=1)
    assert add_option(hands, "Monitoring", "Main engine", "20000", "500").detail.appraisal.gcaf == approx(
        7_868_210, abs=1
    )

    hands.click_entry(user.window.study_panel.shortcuts[1])
    QApplication.clipboard().setText("Existing safeguards\tHazard\tSeverity\tFrequency\nAlarm\tFire\t3\t2\n")
    hands.key((Key.Key_V, CTRL))
    cells = {"Hazard": "Fire", "Safeguards": "Alarm", "Severity index": "3", "Frequency index": "2"}
    assert [hazard.cells for hazard in user.session.selected.hazards] == [cells]
    study = user.session.study
    hands.key(*[(Key.Key_Z, CTRL)] * 3)
    assert user.session.study != study
    hands.key(*[(Key.Key_Y, CTRL)] * 3)
    hands.key((Key.Key_E, CTRL), (Key.Key_Return,))  # The second key passes the points for a reviewer.
    hands.give_file(tmp_path / "report.xlsx")
    hands.key((Key.Key_S, CTRL))
    hands.give_file(tmp_path / "ship.keelrisk")
    hands.key((Key.Key_N, CTRL), (Key.Key_O, CTRL))
    hands.give_file(tmp_path / "ship.keelrisk")
    assert user.session.study == study and (tmp_path / "report.xlsx").exists()
    print(f"{first_step} actions for the first step, and {hands.actions} in all")
    assert first_step <= 60 and hands.actions <= 190
