"""Whatever the user has typed, saved or imported is never lost or ignored without a word."""

import shutil
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox
from pytest import approx

from app.models.typed.item import TypedCurveItem
from app.study.storage import open_study, previous_version, save_study
from app.study.study import Study
from tests.support.paths import EXAMPLES
from tests.support.shared_study import aversion, saved_by_a_colleague
from tests.support.user import User

TREE = "Branch,Value,Fatalities\nFire,0.01,3\n"


@pytest.fixture
def path(user, tmp_path):
    """Of a saved study of one curve, which is open."""
    save_study(Study().adding(TypedCurveItem(name="Curve", rows=(("3", "0.5"),))), path := tmp_path / "ship.keelrisk")
    user.drop(path)
    return path


def answer(user, text):
    box = user.dialog(QMessageBox)
    user.click(next(button for button in box.buttons() if button.text().replace("&", "").startswith(text)))
    user.window.activateWindow()
    user.wait()


def test_opening_the_same_file_and_saving_shows_the_edit(user, path):
    user.fill("aversion", "2")
    user.drop(path)
    answer(user, "Save")
    assert (user.session.selected.aversion, aversion(path), user.session.modified) == (2, 2, False)


def test_a_colleagues_change_is_not_overwritten_without_a_question(user, path):
    user.fill("aversion", "2")
    saved_by_a_colleague(path)
    user.menu("Save")
    answer(user, "Cancel")
    assert aversion(path) == 7 and user.session.modified
    user.menu("Save")
    answer(user, "Overwrite")
    assert (aversion(path), aversion(previous_version(path)), user.session.modified) == (2, 7, False)


def test_two_quick_saves_are_no_conflict(user, path):
    for value in (2, 3):
        user.panel.put("aversion", value)
        user.window.files.save()
    user.wait()
    assert aversion(path) == 3 and not user.session.modified


def test_a_change_on_disk_is_noticed_and_ones_own_save_is_not(user, path):
    user.fill("aversion", "2")
    user.menu("Save")
    user.window.files.watch.look()
    user.wait()
    assert not user.window.offer.isVisible()
    saved_by_a_colleague(path)
    user.qtbot.waitUntil(user.window.offer.isVisible, timeout=30_000)
    user.click(user.window.offer.buttons["Open that version"])
    assert user.session.selected.aversion == 7


def test_a_second_window_is_told_of_the_first(user, path):
    second = User(user.qtbot)
    second.drop(path)
    assert "open in another window" in second.window.offer.text.text() and not user.window.offer.isVisible()
    second.quit()
    user.window.activateWindow()
    user.menu("New")
    assert [file.name for file in path.parent.iterdir() if file.is_file()] == [path.name]


def test_the_previous_version_can_be_brought_back(user, path):
    user.fill("aversion", "2")
    user.menu("Save")
    user.menu("Open the previous version")
    assert (user.session.selected.aversion, user.session.modified, user.session.path) == (1, True, path)
    user.menu("Save")
    assert (aversion(path), aversion(previous_version(path))) == (1, 2)


def link_to(source):
    link = source.with_name(f"link{source.suffix}")
    try:
        link.hardlink_to(source)
    except OSError:
        pytest.skip("This system makes no links.")
    return link


@pytest.mark.parametrize("other_name", [lambda source: source, link_to])
@pytest.mark.parametrize("command", ["export", "save_to", "table"])
def test_nothing_is_written_over_a_source(user, tmp_path, other_name, command):
    (source := tmp_path / "tree.csv").write_text(TREE)
    user.import_file(source)
    source.write_text(TREE + "Leak,0.1,0\n")  # So that only its place tells it.
    if command == "table":
        user.panel._export()
        user.dialog().setOption(user.dialog().Option.DontConfirmOverwrite)
        user.give_file(other_name(source))
    else:
        getattr(user.window.files, command)(other_name(source))
    user.wait()
    assert "is an input of this study" in user.window.banner.text.text() and "Leak" in source.read_text()


def test_a_run_does_not_write_over_a_source_that_was_moved(cli, tmp_path):
    shutil.copy(EXAMPLES / "ropax.xlsx", source := tmp_path / "records.xlsx")
    assert "is an input" in cli.refusal("run", EXAMPLES / "ropax.keelrisk", "--report", source)
    assert source.read_bytes() == (EXAMPLES / "ropax.xlsx").read_bytes()


def test_a_run_does_not_write_over_the_table_of_its_parameters(cli, tmp_path):
    (tmp_path / "tree.csv").write_text("Branch,Value,Fatalities\nFire,f,3\n")
    (given := tmp_path / "given.csv").write_text("Name,Value\nf,0.1\n")
    cli.json("tree", tmp_path / "tree.csv", "--parameters", given, "--save", study := tmp_path / "study.keelrisk")
    assert "is an input" in cli.refusal("run", study, "--save", given)
    cli.json("run", study, "--set", "f=0.2", "--save", study)
    assert [open_study(version).parameters[0].value for version in (study, previous_version(study))] == ["0.2", "0.1"]


def test_a_refused_entry_is_kept_and_withholds_the_advice(user, tmp_path):
    user.drop(EXAMPLES / "tanker.keelrisk")
    user.select("Stronger side")
    user.fill("cost", "-5")
    user.select("Cost and benefit")
    assert "“Stronger side” must be corrected first" in user.sentences and "Adopt" not in user.sentences
    user.save_and_reopen(tmp_path / "study.keelrisk")
    user.select("Stronger side")
    assert user.panel.form.editor("cost").text() == "-5"
    user.fill("cost", "5")
    assert user.result.detail.appraisal.cost == 5 and not user.session.selected.refused


def test_a_ticked_criterion_with_a_refused_entry_withholds_the_verdict(user, path):
    user.menu("Cruise ships")
    user.paste(user.window.docks.panels["Typed curve"].rows, "3\t0.01")
    user.menu("SAFEDOR")
    user.fill("slope", "-1")
    user.select("Curve")
    assert user.session.evaluation.overall[user.session.selected_id].region is None
    assert "has no overall verdict" in user.sentences


@pytest.mark.parametrize("command", ["Compute", "Duplicate", "Typed curve", "Parameters"])
def test_every_command_takes_in_what_is_being_typed(user, path, command):
    user.panel.measures.go_to("aversion").selectAll()
    user.keys("4")
    user.menu(command)
    assert [item.aversion for item in user.session.study.items if item.name.startswith("Curve")] in ([4], [4, 4])


def test_f9_takes_in_a_cell_that_is_being_typed(user, path):
    user.panel.rows.go_to(0, 1)
    user.keys("0.25", (Qt.Key.Key_F9,))
    assert user.result.curve.pll == approx(0.75)


def test_a_note_that_is_being_typed_reaches_the_recovery_copy_with_its_file(user, path):
    recovery = user.window.files.recovery
    user.panel.measures.go_to("note")
    user.keys("Half a thought")
    user.qtbot.waitUntil(
        lambda: recovery._copy.exists() and "Half a thought" in recovery._copy.read_text("utf-8"), timeout=30_000
    )
    assert user.session.undo_stack.count() == 0
    user.wait()
    for kept in (recovery._copy, recovery._copy.with_suffix(".json")):
        shutil.copy(kept, kept.with_stem("crashed"))
    user.panel.measures.editor("note").document().setModified(False)
    user.quit()
    user.start()
    user.click(user.window.offer.buttons["Recover"])
    assert (user.session.selected.note, user.session.path, user.session.modified) == ("Half a thought", path, True)
    user.menu("Save")
    assert open_study(path).items[0].note == "Half a thought"


def test_closing_during_an_export_asks_and_can_wait_for_it(user, path, tmp_path):
    go, target = threading.Event(), tmp_path / "slow.txt"
    user.session.write(
        target, lambda progress: (go.wait(30), progress("", None), target.write_text("whole")), lambda _: None
    )
    user.window.close()
    box = user.dialog(QMessageBox)
    assert user.window.isVisible() and "slow.txt is still being written" in box.text()
    box.defaultButton().click()
    go.set()
    user.qtbot.waitUntil(lambda: not user.window.isVisible(), timeout=30_000)
    assert target.read_text() == "whole"
