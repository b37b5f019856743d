import subprocess
import sys
import threading

import openpyxl
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMessageBox
from pytest import approx

from app.models.typed.item import TypedCurveItem
from tests.support.charts import position_of
from tests.support.paths import EXAMPLES, PUBLISHED, ROOT


def test_from_a_spreadsheet_to_a_report_and_back(user, tmp_path):
    user.import_file(EXAMPLES / "ropax.xlsx")
    assert "ALARP region" in user.sentences and "N = 831 (allowance ratio 1.625)" in user.sentences
    user.click(user.panel.periods_button)
    user.select("2009-2012")
    assert "intolerable" in user.sentences and user.page.data["exposure"] == 16168
    user.select("ropax")
    user.click(user.panel.split_button)
    user.fill("people.passengers", "1000")
    assert any(
        fact.label == "Individual risk, passengers" and fact.note.startswith("Intolerable") for fact in user.page.facts
    )
    user.select("Collision")
    assert user.result.curve.F[0] == approx(14 / 54018)

    user.export(tmp_path / "report.xlsx")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert approx(0.158595, rel=1e-5) in [cell for row in book["ropax"].values for cell in row]
    assert user.session.study.items[0].casualties.source.sha256 in str(list(book["Provenance"].values))
    before, after = user.save_and_reopen(tmp_path / "study.keelrisk")
    assert before == after


def test_two_files_a_filter_and_corrections(user):
    user.import_file(PUBLISHED / "ropax_casualties.csv")
    assert "no verdict" in user.sentences
    user.import_file(PUBLISHED / "ropax_fleet.csv")
    assert user.page.data["exposure"] == 54018
    data = user.window.data
    user.window.tabs.setCurrentWidget(data)
    user.type_in(data.view, 0, 4, "1000")
    assert user.page.data["total"] == 8567 + 12
    assert data.view.currentIndex().row() == 1  # Return moves down.
    data.view.go_to(0, 4)
    user.click(data.omit_button)
    assert (user.page.data["total"], user.page.data["left_out"]) == (8567 - 988, 1)
    user.click(data.add_button)
    user.paste(data.view, "NEW\t1/1/2001\tCollision\t\t5", row=69)
    user.click(user.panel.filter_button)
    values = user.dialog().values
    values.findItems("Collision", Qt.MatchFlag.MatchStartsWith)[0].setCheckState(Qt.CheckState.Checked)
    user.confirm()
    assert user.page.data["accidents"] == 15


def test_clicking_a_step_shows_its_accidents(user):
    user.import_file(EXAMPLES / "ropax.xlsx")
    view = user.window.diagram.view
    user.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=position_of(view, 550, 4 / 54018))
    results = user.window.results
    assert results.choice.currentText() == "4 accidents with at least 831"
    assert results.model.length() == 4


def test_a_typed_curve_marks_a_slip_and_a_figure_is_saved(user, tmp_path):
    user.menu("Typed curve")
    user.paste(user.panel.rows, "1\t0.01\n10\tlots")
    assert user.result.curve is None and (1, "f") in user.panel.rows.rows.marks
    user.type_in(user.panel.rows, 1, 1, "2e-3")
    assert user.result.curve.pll == approx(0.03)
    user.fill("form", "Steps")
    assert user.result.curve.pll == approx(0.028)
    user.fill("aversion", "-1")
    assert user.result.obstacle.place.field == "aversion"
    user.fill("aversion", "1")
    user.menu("Save figure")
    user.give_file(tmp_path / "f.svg")
    assert b"<svg" in (tmp_path / "f.svg").read_bytes()
    user.window.diagram.copy_figure()
    assert QApplication.clipboard().image().width() > 500


def test_a_superseded_or_cancelled_result_never_appears(user):
    release, seen, jobs = threading.Event(), [], user.session.jobs
    jobs.start("test", lambda _: release.wait(60) and "old", seen.append)
    jobs.start("test", lambda _: "new", seen.append)
    release.set()
    user.wait()
    assert seen == ["new"]
    user.session.add(TypedCurveItem(rows=(("1", "1"),)))
    assert user.session.evaluation is None
    jobs.cancel()
    user.wait()
    assert user.sentences.startswith("Not computed")


def test_closing_asks_about_unsaved_work_and_ends_a_running_job(user):
    def endless(progress):
        while True:
            progress("Working", None)

    user.menu("Typed curve")
    user.session.jobs.start("test", endless, print)
    assert not user.window.close()
    user.click(user.dialog(QMessageBox).button(QMessageBox.StandardButton.Discard))
    assert not user.window.isVisible() and user.session.jobs.idle


def test_an_unexpected_error_is_shown_and_logged(user, caplog):
    user.menu("Typed curve")
    user.session.jobs.start("test", lambda _: 1 / 0, print)
    user.wait()
    assert "ZeroDivisionError" in user.window.banner.text.text() and "ZeroDivisionError" in caplog.text
    assert len(user.session.study.items) == 1


EDIT_AND_WAIT = """
from PySide6.QtCore import QTimer
from app.models.typed.item import TypedCurveItem
from widgets import application, home
app, window = application.start()
window.session.add(TypedCurveItem(name="Unsaved", rows=(("3", "0.5"),)))
timer = QTimer(interval=50)
timer.timeout.connect(lambda: list(home.folder().glob("recovery/[!.]*.keelrisk")) and print("kept", flush=True))
timer.start()
QTimer.singleShot(60_000, lambda: app.exit(1))
app.exec()
"""


def test_unsaved_work_is_recovered_after_a_kill(user):
    with subprocess.Popen(
        [sys.executable, "-c", EDIT_AND_WAIT], cwd=ROOT, stdout=subprocess.PIPE, text=True
    ) as process:
        assert process.stdout.readline() == "kept\n"
        assert not user.window.files.recovery.orphans()
        process.kill()
    user.quit()
    user.start()
    user.click(user.window.offer.buttons["Recover"])
    assert (user.session.selected.name, user.result.curve.pll, user.session.modified) == ("Unsaved", 1.5, True)
