import re

import openpyxl
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QApplication, QPushButton
from pytest import approx

from app import RESOURCES
from app.examples import FOLDER
from app.models.catalogue import KINDS
from tests.support.hands import Hands
from tests.support.paths import ROOT
from widgets.window.help import Manual, anchor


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
        for link in re.findall(r"\]\(([^)]+)\)", page.read_text(encoding="utf-8")):
            assert leads_somewhere(page, link), (page, link)


def leads_somewhere(page, link):
    name, _, heading = link.partition("#")
    target = page.parent / name if name else page
    if not heading or not target.exists():
        return target.exists()
    return heading in map(anchor, re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE))


def test_every_kind_has_a_page():
    assert [kind.manual for kind in KINDS if not leads_somewhere(RESOURCES / "manual" / "README.md", kind.manual)] == []


def test_f1_opens_the_page_for_what_is_in_front(user, qtbot):
    def top_line_after_f1():
        user.window.activateWindow()
        qtbot.waitUntil(user.window.isActiveWindow)
        user.keys((Qt.Key.Key_F1,))
        (manual,) = user.window.findChildren(Manual)
        return manual.cursorForPosition(QPoint(20, 20)).block().text()

    assert top_line_after_f1() == "KeelRisk manual"
    user.window.open_path(FOLDER / "cruise-tree.keelrisk")
    user.wait()
    user.select("Cruise ship")
    assert top_line_after_f1() == "Event trees"
    user.select("Cruise accidents by year")
    assert top_line_after_f1() != "Curves"  # It has scrolled, as far as the page's end allows.
    manual = user.window.findChild(Manual)
    assert manual.viewport().rect().contains(manual.cursorRect(manual.document().find("The first year opens")))
    user.window.show_parameters()
    assert top_line_after_f1() == "Parameters and formulas"


def test_a_small_picture_keeps_its_size_and_a_large_one_is_made_to_fit(qtbot):
    qtbot.addWidget(manual := Manual())
    small, large = (
        manual.loadResource(QTextDocument.ResourceType.ImageResource.value, name).deviceIndependentSize().width()
        for name in ("example-networks.png", "window.png")
    )
    assert small < 800 < large < manual.minimumWidth()


def test_the_steps_of_the_event_tree_example_give_its_result(user):
    hands = Hands(user)
    hands.menu("Empty event tree", 3)
    hands.type("Fire\n", "0.01\n")
    hands.stage("\t", "0.1\t", "Spreads; Put out\n")
    hands.cell("Spreads", "label")
    hands.stage("\t", "0.2\t", "Evacuation fails; Evacuated\n")
    for label, deaths in (("Evacuation fails", "50"), ("Evacuated", "2"), ("Put out", "0")):
        hands.cell(label, "fatalities")
        hands.type(f"{deaths}\n")
    assert user.result.curve.pll == approx(0.0116)


def test_the_steps_of_the_records_example_give_its_result(user):
    QApplication.clipboard().setText("Deaths\n1\n1\n2\n6\n40")
    for text in ("Paste from Excel", "Import"):
        user.click(next(button for button in user.window.importer.findChildren(QPushButton) if button.text() == text))
    user.fill("exposure", "2000")
    user.fill("largest", "200")
    assert user.result.curve.pll == approx(0.025)
    assert user.page.data["pll_interval"] == approx([0.003, 0.33], rel=0.02)
