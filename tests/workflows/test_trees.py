from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication
from pytest import approx

from tests.support.paths import EXAMPLES, PUBLISHED
from widgets.common.labels import ERROR_TINT, WARNING_TINT

CTRL = Qt.KeyboardModifier.ControlModifier


def test_a_tree_is_built_by_keyboard_undone_and_redone(user, tmp_path):
    user.menu("Empty event tree")
    user.panel.outline.table.setFocus()
    user.keys((Qt.Key.Key_Insert,), "Fire\n", (Qt.Key.Key_Right,), "0.01\n")
    user.keys(
        (Qt.Key.Key_Insert,), "Spreads\n", (Qt.Key.Key_Right,), "tri(0.1, 0.2, 0.3)\n", (Qt.Key.Key_Right,), "50\n"
    )
    assert "add up to 0.2" in user.result.obstacle.message and user.result.curve is None
    user.keys((Qt.Key.Key_Return, CTRL), "Put out\n", (Qt.Key.Key_Right,), (Qt.Key.Key_Right,), "0")
    assert user.result.curve.pll == approx(0.1)  # Before Return: results follow the typing.
    user.keys("\n", (Qt.Key.Key_Up, CTRL))
    assert [row.label for row in user.session.selected.rows] == ["Fire", "Put out", "Spreads"]
    user.keys(
        (Qt.Key.Key_Up,),
        (Qt.Key.Key_Home,),
        (Qt.Key.Key_C, CTRL),
        (Qt.Key.Key_V, CTRL | Qt.KeyboardModifier.ShiftModifier),
    )
    assert user.result.interval == approx([0.11, 0.29])
    built, steps = user.session.study, user.session.undo_stack.count()
    user.keys(*[(Qt.Key.Key_Z, CTRL)] * (steps - 1))
    assert not user.session.selected.rows
    user.keys(*[(Qt.Key.Key_Y, CTRL)] * (steps - 1))
    assert user.session.study == built

    user.panel.diagram.save_figure(tmp_path / "tree.svg")
    user.wait()
    assert "Put out" in (tmp_path / "tree.svg").read_text(encoding="utf-8")
    user.export(tmp_path / "report.xlsx")
    before, after = user.save_and_reopen(tmp_path / "study.keelrisk")
    assert before == after


def test_the_diagram_and_the_value_form_edit_the_tree(user):
    user.drop(EXAMPLES / "cruise-tree.keelrisk")
    view = user.panel.diagram.view
    user.window.tabs.setCurrentWidget(user.panel.diagram)
    view.centerOn(0, 0)
    user.qtbot.mouseClick(
        view.viewport(), Qt.MouseButton.LeftButton, pos=view.mapFromScene(view.drawing.box(1).center())
    )
    assert user.panel.outline.table.currentIndex().row() == 1
    user.keys((Qt.Key.Key_F4,))
    user.choose(user.dialog().kind, "Counted")
    for line, text in zip(user.dialog().lines, ("32", "62"), strict=False):
        line.setText(text)
    user.confirm()
    assert user.result.detail.points.values[1] == approx(32 / 62)
    QApplication.processEvents()


def test_a_window_feeds_a_tree_and_stays_live(user):
    user.import_file(PUBLISHED / "cruise_fleet.csv")
    assert "2011-2012" in user.sentences
    user.click(user.panel.apply_button)
    user.type_in(user.panel.outline.table, 0, 2, "1")
    assert user.result.curve.pll == approx(23 / 706)
    user.select("cruise fleet")
    user.window.tabs.setCurrentWidget(user.window.data)
    user.type_in(user.window.data.view, 15, 2, "13")
    user.select("Event tree")
    assert user.result.curve.pll == approx(24 / 706)


def test_every_cell_of_a_finding_is_marked_by_its_kind(user):
    def marks(column, role):
        model = user.panel.outline.table.outline
        return [model.data(model.index(row, column), role) for row in range(3)]

    user.menu("Flooding")
    table, tint, tooltip = user.panel.outline.table, Qt.ItemDataRole.BackgroundRole, Qt.ItemDataRole.ToolTipRole
    assert marks(1, tint) == [None] * 3 and "no values yet" in marks(1, tooltip)[0]
    user.type_in(table, 0, 1, "0.01")
    assert marks(1, tint) == [None, ERROR_TINT, ERROR_TINT]
    user.type_in(table, 1, 1, "0 of 14")
    user.type_in(table, 2, 1, "lognormal(0.5, 3) + 0.1")
    assert marks(1, tint) == [None, None, WARNING_TINT] and "No beta distribution" in marks(1, tooltip)[1]
