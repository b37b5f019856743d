import re

import openpyxl

from app import RESOURCES
from tests.support.paths import ROOT
from widgets.window.help import Manual


def test_verify_installation_writes_the_validation_workbook(user, tmp_path):
    user.menu("Verify installation")
    user.give_file(tmp_path / "validation.xlsx")
    assert user.window.offer.text.text().startswith("All ")
    cells = [
        cell for sheet in openpyxl.load_workbook(tmp_path / "validation.xlsx") for row in sheet.values for cell in row
    ]
    assert 0.158595 in cells and "Doupkaris (2014)" in cells


def test_a_wrong_result_fails_the_verification(cli, monkeypatch):
    from app.verification import cases, validation

    monkeypatch.setattr(validation, "GROUPS", (cases._costs,))
    monkeypatch.setattr("app.models.options.costs.annuity", lambda rate, years: years)
    status, out, _ = cli.run("verify")
    assert status == 1 and "DIFFER" in out


def test_the_manual_opens_and_every_link_leads_somewhere(user):
    user.menu("Manual")
    manual = user.dialog().findChild(Manual)
    manual.setSource("tutorial.md")
    assert "Import" in manual.toPlainText()
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md"), *(RESOURCES / "manual").glob("*.md")]:
        for link in re.findall(r"\]\(([^)#]+)\)", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), (page, link)
