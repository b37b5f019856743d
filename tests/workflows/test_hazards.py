import numpy as np
import openpyxl
from PySide6.QtCore import Qt
from pytest import approx
from scipy.stats import friedmanchisquare

from app.risk.concordance import concordance
from tests.support.paths import EXAMPLES


def page_data(user):
    return user.page.data


def test_concordance_agrees_with_friedmans_test():
    scores = np.random.default_rng(1).integers(1, 6, (4, 9)).astype(float)
    assert concordance(scores)[1:] == approx(tuple(friedmanchisquare(*scores.T)))
    assert concordance(np.array([[1.0, 2, 2], [3, 7, 7]]))[0] == approx(1)


def test_a_register_is_ranked_filtered_linked_and_exported(user, tmp_path):
    user.menu("Typed curve")
    user.menu("HAZID")
    panel = user.panel
    assert user.window.headline.shown.mark == "New" and panel.matrix.rowCount() == 7
    user.paste(panel.table, "Slip\t5\t1\nFire\t4\tCatastrophic\n=Collision\t3\t4")
    assert [entry["hazard"] for entry in page_data(user)["ranking"]] == ["Fire", "=Collision", "Slip"]
    assert "“Fire” ranks high" in user.result.findings[0].message
    marked = [panel.model.cell(row, 4, Qt.ItemDataRole.BackgroundRole) is not None for row in range(3)]
    assert marked == [False, True, False]
    user.qtbot.mouseClick(
        panel.matrix.viewport(),
        Qt.MouseButton.LeftButton,
        pos=panel.matrix.visualItemRect(panel.matrix.item(3, 3)).center(),
    )
    assert panel.model.places == [1, 3]
    panel.table.selectRow(0)
    user.choose(panel.link, "Typed curve")
    assert not user.result.findings
    register = user.session.selected
    user.click(panel.export_button)
    user.give_file(tmp_path / "hazards.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "hazards.xlsx").active.values)
    assert [row[-2:] for row in rows] == [("Risk index", "Linked model"), (6, None), (8, "Typed curve"), (7, None)]
    user.import_file(tmp_path / "hazards.xlsx")
    assert user.session.selected.id != register.id and user.session.selected.hazards == register.hazards
    before, after = user.save_and_reopen(tmp_path / "study.keelrisk")
    assert before == after


def test_an_edit_moves_no_row_of_a_sorted_or_filtered_register(user):
    user.menu("HAZID")
    panel = user.panel
    user.paste(panel.table, "Slip\t5\t1\nFire\t4\t4\nFlood\t3\t4")
    panel.sort(3)
    assert panel.model.places == [1, 2, 0, 3]
    user.type_in(panel.table, 0, 1, "1")
    user.type_in(panel.table, 0, 2, "2")
    assert [tuple(hazard.cells.values()) for hazard in panel.item.hazards[1:]] == [
        ("Fire", "1", "2"),
        ("Flood", "3", "4"),
    ]
    user.qtbot.keyClicks(panel.search, "Fl")
    for column, text in enumerate(("Grounding", "2", "3")):
        user.type_in(panel.table, 1, column, text)
    assert [tuple(hazard.cells.values()) for hazard in panel.item.hazards[3:]] == [("Grounding", "2", "3")]
    panel.table.selectRow(0)
    next(action for action in panel.table.actions() if action.text() == "Delete hazards").trigger()
    assert [panel.model.copied(row, 0) for row in range(panel.model.length())] == ["Grounding", ""]
    user.menu("Undo")
    assert [panel.model.copied(row, 0) for row in range(panel.model.length())] == ["Grounding", "Flood", ""]


def test_a_fault_tree_is_built_by_keyboard_and_exported(user, tmp_path):
    user.menu("Fault tree")
    user.panel.outline.table.setFocus()
    right, beside = (Qt.Key.Key_Right,), (Qt.Key.Key_Return, Qt.KeyboardModifier.ControlModifier)
    user.keys(
        (Qt.Key.Key_Insert,),
        "Blackout\n",
        (Qt.Key.Key_Insert,),
        "A\n",
        right,
        right,
        "0.1\n",
        beside,
        "B\n",
        right,
        right,
        "0.2\n",
    )
    assert page_data(user)["tops"]["Blackout"]["probability"] == approx(0.28)
    user.panel.controller.select(0)
    user.choose(user.panel.type, "AND")
    user.click(user.panel.export_button)
    user.give_file(tmp_path / "model.xml")
    user.drop(tmp_path / "model.xml")
    assert len(user.session.study.items) == 2 and page_data(user)["tops"]["Blackout"]["probability"] == approx(0.02)
    before, after = user.save_and_reopen(tmp_path / "study.keelrisk")
    assert before == after


def test_a_fault_tree_feeds_an_event_tree_live(user):
    user.drop(EXAMPLES / "drift-grounding.keelrisk")
    tree = next(item for item in user.session.study.items if item.kind == "tree")
    before = user.session.result(tree.id).curve.pll
    user.select("Loss of propulsion")
    user.fill("demands", "600")
    assert user.session.result(tree.id).curve.pll == approx(2 * before)
