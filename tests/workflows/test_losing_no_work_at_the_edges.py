"""Entries and files that were lost on paths off the main one."""

import shutil

import openpyxl
import pytest
from PySide6.QtCore import Qt

from app.core.values.parameters import Parameter
from app.errors import CancelledError
from app.formats.plain_table import write_parameters
from app.study.storage import open_study, previous_version, save_keeping_previous
from tests.support.paths import EXAMPLES
from tests.support.shared_study import aversion, saved_by_a_colleague
from tests.workflows import test_losing_no_work
from widgets.common.form import Form

path = test_losing_no_work.path


@pytest.mark.parametrize("how", ["mouse", "keys"])
def test_a_chosen_suggestion_is_entered(user, path, how):
    user.menu("SAFEDOR")
    editor = user.panel.form.go_to("units.exposure")
    editor.selectAll()
    user.qtbot.keyClicks(editor, "ye")
    popup = editor.completer().popup()
    if how == "mouse":
        user.qtbot.mouseClick(
            popup.viewport(), Qt.MouseButton.LeftButton, pos=popup.visualRect(popup.model().index(0, 0)).center()
        )
    else:
        user.qtbot.keyClick(popup, Qt.Key.Key_Down)
        user.qtbot.keyClick(popup, Qt.Key.Key_Return)
    user.qtbot.keyClick(editor, Qt.Key.Key_Return)
    user.menu("Save")
    assert editor.text() == open_study(path).items[1].units.exposure


def test_a_save_that_changes_nothing_keeps_the_previous_version(user, path):
    user.fill("aversion", "2")
    user.menu("Save")
    user.menu("Save")
    assert aversion(previous_version(path)) == 1


def test_a_cancelled_save_keeps_the_previous_version(user, path):
    user.fill("aversion", "2")
    user.menu("Save")

    def cancel(*_):
        raise CancelledError

    with pytest.raises(CancelledError):
        save_keeping_previous(user.session.study, path, cancel)
    assert aversion(previous_version(path)) == 1


def test_our_own_csv_keeps_a_text_with_a_line_break_and_commas(user, tmp_path):
    source = "MSC 85/17\nDNV 2010, report 3, page 7, table 1"
    write_parameters(
        [Parameter(name="p", value="0.1", source=source), Parameter(name="q", value="2")], target := tmp_path / "p.csv"
    )
    user.drop(target)
    user.click(user.window.importer.import_button)
    assert [(parameter.name, parameter.value, parameter.source) for parameter in user.session.study.parameters] == [
        ("p", "0.1", source),
        ("q", "2", ""),
    ]


def test_two_outputs_cannot_share_a_name(cli, tmp_path):
    assert "of its own" in cli.refusal(
        "run", EXAMPLES / "ropax.keelrisk", "--save", tmp_path / "o.xlsx", "--report", tmp_path / "o.xlsx"
    )


def test_a_source_that_was_moved_and_edited_is_not_overwritten(cli, tmp_path):
    (old := tmp_path / "project").mkdir()
    shutil.copy(EXAMPLES / "ropax.xlsx", old / "records.xlsx")
    cli.json("fn", old / "records.xlsx", "--save", old / "study.keelrisk")
    old.rename(new := tmp_path / "project rev B")
    book = openpyxl.load_workbook(source := new / "records.xlsx")
    book.create_sheet("My new work")
    book.save(source)
    before = source.read_bytes()
    assert "is an input" in cli.refusal("run", new / "study.keelrisk", "--report", source)
    assert source.read_bytes() == before


def test_a_refusal_ends_when_its_parameter_is_mended(user):
    user.drop(EXAMPLES / "whole-ship.keelrisk")
    user.select("Ship")
    user.fill("people.passengers", "-5")
    user.window.show_parameters()
    row = [parameter.name for parameter in user.session.study.parameters].index("passengers")
    user.type_in(user.window.parameters.view, row, 1, "900")
    assert not user.session.study.ship.refused


def test_a_refusal_ends_with_a_rename(user, path):
    user.fill("name", "")
    user.window.study_panel.setFocus()
    user.menu("Rename")
    user.keys("New\n")
    assert user.session.selected.name == "New" and not user.result.obstacle


def test_a_deleted_file_is_noticed(user, path):
    user.fill("aversion", "2")
    user.menu("Save")
    path.unlink()
    user.window.files.watch.look()
    user.wait()
    assert "deleted or moved" in user.window.offer.text.text() and user.session.modified


def test_the_notice_goes_with_its_study(user, path):
    saved_by_a_colleague(path)
    user.qtbot.waitUntil(user.window.offer.isVisible, timeout=9000)
    user.menu("New")
    assert not user.window.offer.isVisible()


def test_a_refused_entry_holds_up_the_import(user, tmp_path):
    (source := tmp_path / "tree.csv").write_text("Branch,Value,Fatalities\nFire,0.01,3\n")
    user.drop(source)
    importer = user.window.importer
    importer.form.go_to("persons").selectAll()
    user.keys("1200 pax")
    user.click(importer.import_button)
    assert not user.session.study.items and "did not accept" in importer.question.text()
    user.fill("persons", "1200", [importer.form])
    user.click(importer.import_button)
    assert user.session.study.items[0].persons == 1200


def test_a_dialog_says_that_an_entry_was_refused_before_it_closes(user, path):
    user.menu("Study details")
    dialog = user.dialog()
    dialog.activateWindow()
    user.wait()
    dialog.findChild(Form).go_to("seed").selectAll()
    user.keys("12.5")
    user.click(dialog.buttons.buttons()[0])
    assert dialog.isVisible() and "did not accept" in dialog.refusal.text()
    dialog.reject()
    assert not dialog.isVisible()
