"""Parameters, formulas and shared events, by clicking and typing."""

import json

import openpyxl
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QLabel
from pytest import approx

from app.core.values.parameters import Parameter
from app.models.faults.item import Event, FaultTreeItem
from app.models.totals.item import TotalItem
from app.models.trees.item import Branch, TreeItem
from app.study.study import Study
from tests.support.small_studies import event, study_of
from widgets.common.completion import NameCompleter

NAME, VALUE, POINT, USED = 0, 1, 4, 5


def tree(name, frequency, sinks="p_sink"):
    rows = (
        Branch(label=name, value=frequency),
        Branch(label="Sinks", depth=1, value=sinks, fatalities="100"),
        Branch(label="Floats", depth=1, value="rest", fatalities="0"),
    )
    return TreeItem(name=name, rows=rows)


@pytest.fixture
def ship(user):
    """The total's PLL is (0.01 + 0.02) × p_sink × 100, which is 0.6."""
    trees = tree("Collision", "0.01"), tree("Grounding", "0.02")
    study = Study(parameters=(Parameter(name="p_sink", value="0.2"), Parameter(name="p_fire", value="0.5")))
    user.session.load(study.adding(TotalItem(name="Total", parts=tuple(tree.id for tree in trees)), *trees), None)
    user.wait()
    return user


def pll(user, name="Total"):
    return user.session.result(next(item.id for item in user.session.study.items if item.name == name)).curve.pll


def table(user):
    user.qtbot.keyClick(user.window, Qt.Key.Key_8, Qt.KeyboardModifier.ControlModifier)
    assert user.window.parameters.isVisible()
    return user.window.parameters.view


def shown(view, row, column):
    return view.model().index(row, column).data()


def values(user):
    return {parameter.name: parameter.value for parameter in user.session.study.parameters}


def answer(user, text):
    assert user.window.question.isVisible()
    user.click(user.window.question.buttons[text])


def test_a_parameter_reaches_every_tree_and_its_new_name_follows(ship, tmp_path):
    view = table(ship)
    assert shown(view, 0, USED) == "Collision and Grounding"
    ship.type_in(view, 0, VALUE, "=1/10")
    assert pll(ship) == approx(0.3) and shown(view, 0, POINT) == "0.1"
    ship.type_in(view, 0, NAME, "Chance of sinking")
    assert [item.rows[1].value for item in ship.session.study.of_kind(TreeItem)] == ["Chance of sinking"] * 2
    assert pll(ship) == approx(0.3)
    ship.export(tmp_path / "report.xlsx")
    sheet = next(sheet for sheet in openpyxl.load_workbook(tmp_path / "report.xlsx") if "Parameters" in sheet.title)
    assert any("Chance of sinking" in row and "=1/10" in row for row in sheet.values)
    before, after = ship.save_and_reopen(tmp_path / "study.keelrisk")
    assert before == after


def test_a_click_on_a_use_goes_to_its_cell(ship):
    table(ship)
    uses = ship.window.parameters.uses
    ship.qtbot.mouseClick(uses.viewport(), Qt.MouseButton.LeftButton, pos=uses.visualItemRect(uses.item(1)).center())
    assert ship.session.selected.name == "Grounding" and ship.panel.controller.current == 1


def test_pasted_rows_go_by_their_names_and_rename_nothing(ship):
    ship.paste(table(ship), "Unit\tName\tValue\n\tp_fire\t0.9\n\tP_Sink\t0.1\nt\tFuel\t1,200,000\n")
    assert values(ship) == {"p_sink": "0.1", "p_fire": "0.9", "Fuel": "1,200,000"}
    assert pll(ship) == approx(0.3)
    ship.paste(table(ship), "p_fire\t0.7\np_sink\t0.4\n")
    assert pll(ship) == approx(1.2)


@pytest.mark.parametrize(("pasted", "said"), [("a\t1\n\t2", "row 2"), ("a\t1\nA\t2", "twice")])
def test_a_faulty_paste_changes_nothing(ship, pasted, said):
    ship.paste(table(ship), pasted)
    assert said in " ".join(label.text() for label in ship.dialog().findChildren(QLabel))
    assert values(ship) == {"p_sink": "0.2", "p_fire": "0.5"}


def test_parameters_are_exported_and_imported(ship, tmp_path):
    view = table(ship)
    ship.click(ship.window.parameters.export_button)
    ship.give_file(tmp_path / "parameters.xlsx")
    ship.type_in(view, 0, VALUE, "0.5")
    ship.drop(tmp_path / "parameters.xlsx")
    assert "“p_sink” from 0.5 to 0.2" in ship.window.importer.notes.text()
    ship.click(ship.window.importer.import_button)
    assert pll(ship) == approx(0.6) and view.isVisible()


def test_deleting_a_parameter_in_use_leaves_no_result_and_can_be_undone(ship):
    table(ship).go_to(0, 0)
    ship.click(ship.window.parameters.delete_button)
    assert ship.result.obstacle
    answer(ship, "Undo")
    assert pll(ship) == approx(0.6)


def test_a_circle_is_marked_and_listed(ship):
    view = table(ship)
    ship.type_in(view, 1, VALUE, "p_sink")
    ship.type_in(view, 0, VALUE, "1 - p_fire")
    assert "circle" in ship.window.parameters.problem.text() and ship.result.obstacle
    ship.window.tabs.setCurrentWidget(ship.window.diagram)
    ship.window.problems.list.itemActivated.emit(ship.window.problems.list.item(1))
    assert view.isVisible() and (view.currentIndex().row(), view.currentIndex().column()) == (1, VALUE)


def test_names_are_completed_while_typing(ship):
    ship.select("Collision")
    view = ship.panel.outline.table
    view.go_to(1, 1)
    ship.keys("1 - p_")
    assert view.indexWidget(view.currentIndex()).findChild(NameCompleter).names == ["p_sink", "p_fire"]
    ship.keys("f", (Qt.Key.Key_Tab,), " - p_", (Qt.Key.Key_Down,), "\n\n")
    assert ship.session.selected.rows[1].value == "1 - p_fire - p_sink"
    assert pll(ship, "Collision") == approx(0.3)


def test_return_keeps_what_was_typed(ship):
    ship.select("Collision")
    ship.type_in(ship.panel.outline.table, 1, 1, "p_")
    assert ship.session.selected.rows[1].value == "p_" and ship.result.obstacle


def test_a_range_is_offered(ship):
    ship.select("Collision")
    ship.type_in(ship.panel.outline.table, 1, 1, "0.2-0.4")
    assert ship.result.obstacle
    answer(ship, "Use the range")
    assert ship.page.data["band"]["pll"] == approx([0.2, 0.4])


def test_a_number_typed_over_a_name_can_change_the_parameter_instead(ship):
    ship.select("Collision")
    view = ship.panel.outline.table
    assert shown(view, 1, 1) == "p_sink = 0.2"
    ship.type_in(view, 1, 1, "0.1")
    assert pll(ship) == approx(0.1 + 0.4)
    answer(ship, "Change the parameter instead")
    assert pll(ship) == approx(0.3) and ship.session.selected.rows[1].value == "p_sink"


def test_the_name_column_makes_joins_and_leaves_parameters(ship):
    ship.select("Collision")
    view, column = ship.panel.outline.table, 3
    ship.type_in(view, 0, column, "f_collision")
    assert values(ship)["f_collision"] == "0.01" and shown(view, 0, column) == "f_collision"
    ship.type_in(view, 1, column, "p_fire")
    assert pll(ship, "Collision") == approx(0.5)
    ship.type_in(view, 1, column, "")
    assert ship.session.selected.rows[1].value == "0.5"


def test_a_setting_takes_a_formula_and_follows_it(ship):
    ship.select("Collision")
    ship.type_in(ship.panel.outline.table, 1, 2, "50%")
    ship.fill("persons", "1000 * p_fire")
    assert pll(ship, "Collision") == approx(0.01 * 0.2 * 250)
    ship.type_in(table(ship), 1, VALUE, "0.8")
    assert pll(ship, "Collision") == approx(0.01 * 0.2 * 400)
    assert ship.panel.measures.editor("persons").text() == "1000 * p_fire"
    ship.fill("persons", "1000 * unknown")
    assert "unknown" in ship.result.obstacle.message
    ship.fill("persons", "600")
    assert pll(ship, "Collision") == approx(0.01 * 0.2 * 300)


def test_the_picker_lists_a_parameter_once_and_takes_it_once(ship):
    ship.menu("Risk control option")
    ship.fill("cost", "150,000")
    for _ in range(2):
        ship.click(ship.panel.add_button)
        picker = ship.dialog().picker
        ship.qtbot.keyClicks(picker.search, "sink")
        listed = [picker.list.item(row).text() for row in range(picker.list.count())]
        assert [text for text in listed if "Fatalities" not in text] == [
            "p_sink = 0.2   (parameter, in Collision, Grounding)"
        ]
        ship.confirm()
    assert "already" in ship.dialog().refusal.text()
    assert ship.result.curve.pll == approx(0.3)
    assert ship.result.detail.appraisal.gcaf == approx(150_000 / (0.3 * 25))


def test_a_sweep_of_a_parameter_follows_the_total(ship):
    table(ship).go_to(0, 0)
    ship.click(ship.window.parameters.sweep_button)
    ship.fill("high", "1")
    sweep = ship.page.data["sweep"]
    assert sweep["result"] == approx(3 * sweep["values"]) and sweep["values"][-1] == 1
    ship.click(ship.panel.choose_button)
    ship.qtbot.keyClicks(ship.panel.picker.search, "Grounding")
    ship.confirm()
    sweep = ship.page.data["sweep"]
    assert sweep["result"] == approx(0.2 + 20 * sweep["values"])


@pytest.mark.parametrize("text", ["1.500 * p_fire", "[1.500; 2.000]", "1.500 t", "2,000"])
def test_thousands_are_not_guessed_in_a_formula_where_the_decimal_mark_is_a_comma(ship, monkeypatch, text):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("de_DE"))
    ship.type_in(table(ship), 0, VALUE, text)
    ship.wait()
    assert values(ship)["p_sink"] == f"{text} (?)"
    errors = [result.obstacle.message for result in ship.session.evaluation.results.values() if result.obstacle]
    assert errors and "two ways" in errors[0]


def fault_tree(name, *events):
    rows = [Event(label=label, value=value, depth=1) for label, value in events]
    return FaultTreeItem(name=name, rows=(Event(label=f"{name} fails", type="and"), *rows))


@pytest.fixture
def plant(user):
    trees = fault_tree("Engine", ("Blackout", "0.1")), fault_tree("Anchor", ("Windlass", "0.5"), ("Other", "0.1"))
    user.session.load(Study().adding(*trees), None)
    user.wait()
    user.select("Anchor")
    return user


def tops(user):
    return [user.session.result(item.id).figure.value for item in user.session.study.items]


def test_a_label_from_another_tree_is_shown_as_one_event(plant):
    view = plant.panel.outline.table
    plant.type_in(view, 2, 0, "blackout")
    assert "“Engine”" in plant.window.question.text.text()
    answer(plant, "Keep as one")
    assert plant.panel.shared.list.item(0).text() == "blackout: one event with “Engine”"
    plant.type_in(view, 2, 2, "0.2")
    assert tops(plant) == approx([0.2, 0.1])
    plant.select("Engine")
    answer(plant, "Only here")
    assert tops(plant) == approx([0.1, 0.1])
    plant.select("Anchor")
    plant.click(plant.panel.shared.join_button)
    assert tops(plant) == approx([0.1, 0.05])
    plant.click(plant.panel.shared.separate_button)
    plant.type_in(view, 2, 2, "0.4")
    assert tops(plant) == approx([0.1, 0.2])


def test_a_label_with_another_value_stays_apart_until_it_is_joined(plant):
    plant.type_in(plant.panel.outline.table, 1, 0, "Blackout")
    assert tops(plant) == approx([0.1, 0.05])
    answer(plant, "Join them")
    assert tops(plant) == approx([0.1, 0.01])


def test_renaming_a_shared_event_can_make_it_another(plant):
    view = plant.panel.outline.table
    plant.type_in(view, 2, 0, "Blackout")
    plant.type_in(view, 2, 0, "Brownout")
    assert plant.session.study.items[0].rows[1].label == "Brownout"
    answer(plant, "Only here")
    assert [item.rows[-1].label for item in plant.session.study.items] == ["Blackout", "Brownout"]


def test_a_label_repeated_in_one_tree_can_be_separated(plant):
    view = plant.panel.outline.table
    plant.type_in(view, 2, 2, "0.5")
    plant.type_in(view, 2, 0, "windlass")
    assert tops(plant)[1] == approx(0.5)
    answer(plant, "Separate them")
    assert tops(plant)[1] == approx(0.25)


def test_the_notes_of_an_upgrade_are_shown_until_they_are_cleared(user, tmp_path):
    items = [
        {"kind": "tree", "name": name, "rows": [{"label": "Fire", "value": value, "name": "f", "fatalities": "1"}]}
        for name, value in (("A", "0.1"), ("B", "0.2"))
    ]
    document = {"format": "keelrisk-study", "version": 1, "study": {"items": items}}
    (tmp_path / "old.keelrisk").write_text(json.dumps(document))
    user.drop(tmp_path / "old.keelrisk")
    assert user.window.parameters.notes.isVisible() and "stay separate" in user.window.parameters.notes.text()
    user.click(user.window.parameters.clear_button)
    assert not user.window.parameters.notes.isVisible()


def test_a_correlation_is_given_undone_saved_and_reported(user, tmp_path):
    user.session.load(study_of(event("A", "a + b", "1"), a="uniform(0, 1)", b="uniform(0, 1)"), None)
    user.window.show_parameters()
    user.click(user.window.parameters.correlate_button)
    user.qtbot.keyClicks(user.dialog().rank, "-1")
    user.confirm()
    assert user.page.data["band"]["pll"] == approx([1, 1])
    before, after = user.save_and_reopen(tmp_path / "study.keelrisk")
    assert before == after
    user.export(tmp_path / "report.xlsx")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert any("Rank correlations" in row for sheet in book for row in sheet.values)
