import openpyxl
from PySide6.QtCore import Qt
from pytest import approx

from tests.support.paths import EXAMPLES
from widgets.common.choices import CheckList


def test_from_an_option_to_the_report(user, tmp_path):
    user.drop(EXAMPLES / "whole-ship.keelrisk")
    user.select("Fire")
    base = user.session.selected
    user.panel.controller.select(2)
    next(
        action for action in user.panel.outline.table.actions() if action.text().startswith("Make an option")
    ).trigger()
    user.wait()
    user.fill("cost", "100.000")
    assert user.session.selected.cost == 0  # It could be a hundred, or a hundred thousand.
    user.fill("cost", "100000")
    first = user.result.detail.appraisal.reduction
    user.type_in(user.panel.changes, 0, 2, "0")
    assert user.result.detail.appraisal.reduction == approx(2 * first) and user.session.study.find(base.id) == base
    user.menu("Risk control option")
    user.click(user.panel.add_button)
    user.confirm()
    user.fill("cost", "9e7")
    assert "not cost-effective" in user.sentences
    user.select("Cost and benefit")
    user.click(user.panel.draft_button)
    assert "Escalates" in user.session.selected.recommendation
    user.menu("Report contents")
    user.dialog().findChild(CheckList).findItems("Fire", Qt.MatchFlag.MatchExactly)[0].setCheckState(
        Qt.CheckState.Unchecked
    )
    user.wait()
    user.dialog().close()
    user.export(tmp_path / "report.xlsx")
    names = openpyxl.load_workbook(tmp_path / "report.xlsx").sheetnames
    assert names[:4] == ["Contents", "Summary", "Problem and background", "Method"] and "Fire" not in names
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "report.xlsx") for row in sheet.values for cell in row]
    assert "GCAF" in cells and user.session.selected.recommendation in cells
    before, after = user.save_and_reopen(tmp_path / "study.keelrisk")
    assert before == after
