"""What is typed or pasted is either taken as it was meant, or refused."""

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QLabel

from app.errors import InputError
from tests.support.paths import EXAMPLES
from widgets.common.grouping import refuse_grouped


@pytest.fixture
def german(monkeypatch):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("de_DE"))


def refusal(user):
    user.wait()
    dialog = user.dialog()
    text = dialog.findChild(QLabel).text()
    dialog.close()
    return text


@pytest.mark.parametrize("text", ["1.000", "2.966", "tri(500, 1.000, 2000)", "3 of 2.677", "0.5 * 1.500"])
def test_a_point_that_may_group_thousands_is_refused_where_the_decimal_mark_is_a_comma(german, text):
    with pytest.raises(InputError, match="two ways"):
        refuse_grouped(text)


@pytest.mark.parametrize("text", ["0.125", "1.25", "1.2500", "1.250e-3", "1.125%", "1.250,5", "1,5", "See table 1.100"])
def test_what_has_one_reading_is_taken(german, text):
    refuse_grouped(text)


def test_a_german_thousand_never_passes_for_one(user, german):
    user.drop(EXAMPLES / "cruise-tree.keelrisk")
    leaf = next(index for index, row in enumerate(user.panel.item.rows) if row.fatalities)
    user.type_in(user.panel.outline.table, leaf, 2, "1.000")
    assert "two ways" in user.result.obstacle.message and user.panel.item.rows[leaf].fatalities == "1.000 (?)"
    user.panel.controller.enter([leaf], "fatalities", "2.000")
    user.wait()
    assert "“2.000” can be read in two ways" in user.result.obstacle.message
    user.fill("persons", "6.700")
    assert user.panel.item.persons == 6700
    user.menu("Typed curve")
    user.paste(user.panel.rows, "10\t0,01\n2.966\t0,001")
    assert (user.result.obstacle.place.row, len(user.panel.item.rows)) == (1, 2)


def test_a_paste_that_does_not_fit_is_refused_whole(user):
    user.menu("Typed curve")
    user.paste(user.panel.rows, "Fire\t10\t0.01\nFlood\t100\t0.001")
    assert "2 × 3 cells" in refusal(user) and not user.panel.item.rows
    user.paste(user.panel.rows, "10\t0.01\t\n100\t0.001\t")
    assert user.result.curve.pll == pytest.approx(0.2)
    user.menu("Contact")
    before = user.session.study
    user.paste(user.panel.outline.table, "0.1\n0.2", row=len(user.panel.item.rows) - 1, column=1)
    assert "room for 1 ×" in refusal(user) and user.session.study is before


def test_after_a_shortcut_only_the_new_row_is_selected(user):
    control = Qt.KeyboardModifier.ControlModifier
    user.drop(EXAMPLES / "cruise-tree.keelrisk")
    table, count = user.panel.outline.table, len(user.session.study.items)
    table.go_to(1, 0)
    for key in (Qt.Key.Key_Down, Qt.Key.Key_C, Qt.Key.Key_V):
        user.keys((key, control))
        assert table.selected_rows() == [user.panel.controller.current]
    user.window.study_panel.setFocus()
    user.keys((Qt.Key.Key_D, control))
    assert len(user.session.study.items) == count + 1
    user.keys((Qt.Key.Key_Delete,))
    assert len(user.session.study.items) == count


def test_undo_takes_back_what_is_being_typed(user):
    user.menu("Typed curve")
    user.fill("aversion", "2")
    user.panel.measures.go_to("people.crew")
    user.keys("30")
    user.menu("Undo")
    assert (user.panel.item.aversion, user.panel.item.people.crew) == (2, None)
    assert user.panel.measures.editor("people.crew").text() == ""


def test_saving_in_the_middle_of_a_text_keeps_the_cursor(user, tmp_path):
    user.menu("Typed curve")
    user.click(user.panel.more)
    user.panel.measures.go_to("note")
    user.keys("First half")
    user.window.files.save_to(tmp_path / "study.keelrisk")
    user.keys(", second half", (Qt.Key.Key_Tab,))
    assert user.panel.item.note == "First half, second half"


def test_an_error_icon_moves_no_row_of_the_study_list(user):
    user.menu("Typed curve")
    user.menu("SAFEDOR")
    panel, (curve, criterion) = user.window.study_panel, user.session.study.items
    with_error = panel.visualItemRect(panel.entry(criterion.id))
    user.select(curve.name)
    user.paste(user.panel.rows, "1\t0.01")
    assert panel.visualItemRect(panel.entry(criterion.id)) == with_error


def test_an_option_follows_a_subtree_that_is_cut_and_pasted(user):
    user.drop(EXAMPLES / "assessment.keelrisk")
    option = next(item for item in user.session.study.items if item.name == "Better drenchers")
    before = user.session.result(option.id).detail.appraisal.gcaf
    user.select("Fire")
    controller = user.panel.controller
    controller.select(1)
    controller.cut()
    controller.paste(as_child=False)
    user.wait()
    assert controller.rows[1].label == "Elsewhere" and user.session.result(
        option.id
    ).detail.appraisal.gcaf == pytest.approx(before)
    controller.paste(as_child=False)
    assert len({row.id for row in controller.rows}) == len(controller.rows)
