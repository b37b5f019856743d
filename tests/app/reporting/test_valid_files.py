import zipfile

import docx
import numpy as np
import openpyxl
import pytest

from app.core.pages.page import Chart, Page, Series
from app.models.hazards.item import Hazard, HazardsItem
from app.reporting.excel.report import write_report
from app.reporting.excel.workbook import write_workbook
from app.study.evaluation import evaluate
from app.study.storage import open_study
from app.study.study import Study
from tests.support.ooxml import problems
from tests.support.paths import EXAMPLES, outside


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.keelrisk")), ids=lambda path: path.stem)
def test_the_workbook_of_each_example_follows_the_schemas(tmp_path, example):
    outside("ooxml")  # Skip before the slow part.
    write_report(evaluate(open_study(example)), tmp_path / "report.xlsx")
    assert problems(tmp_path / "report.xlsx") == []


def test_the_risk_matrix_has_a_colour_for_each_region_and_names_it(tmp_path):
    fire = Hazard(cells={"Hazard": "Fire", "Frequency index": "1", "Severity index": "1"})
    write_report(evaluate(Study().adding(HazardsItem(name="Hazards", hazards=(fire,)))), tmp_path / "report.xlsx")
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "report.xlsx")["Hazards"] for cell in row]
    fills = {
        (cell.value, cell.fill.fgColor.rgb)
        for cell in cells
        if cell.value in ("High", "Medium", "Low") and cell.fill.fill_type
    }
    assert fills == {("High", "FFE7B199"), ("Medium", "FFF0E199"), ("Low", "FF99CCBE")}


def spoiled(path, part, old, new):
    """A copy with a part changed, or with `new` of None, left out."""
    copy = path.with_stem("spoiled")
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        assert old in source.read(part).decode()
        for name in source.namelist():
            if name != part:
                target.writestr(name, source.read(name))
            elif new is not None:
                target.writestr(name, source.read(name).decode().replace(old, new))
    return copy


@pytest.mark.parametrize(
    ("part", "old", "new", "words"),
    [
        ("xl/charts/chart1.xml", "c:plus>", "c:minus>", "minus"),
        ("xl/charts/chart1.xml", "", None, "chart1.xml, which is missing"),
        ("xl/worksheets/sheet1.xml", 'paperSize="9"', 'paperSize="A4"', "paperSize"),
        ("xl/worksheets/sheet1.xml", "rId1", "rId9", "unknown relationship rId9"),
        ("xl/styles.xml", "</fonts>", "", "xl/styles.xml"),
        ("docProps/core.xml", "dc:creator", "dc:maker", "maker"),
    ],
)
def test_a_spoiled_workbook_is_found_out(tmp_path, part, old, new, words):
    x = np.arange(3.0)
    chart = Chart("Dots", "x", "y", [Series("", x, x, "points", low=x - 1, high=x + 1)])
    write_workbook([Page("P", charts=[chart])], path := tmp_path / "report.xlsx")
    assert words in "\n".join(problems(spoiled(path, part, old, new)))


def test_a_spoiled_document_is_found_out(tmp_path):
    document = docx.Document()
    document.add_heading(" Title ")
    document.add_table(2, 2)
    document.save(path := tmp_path / "report.docx")
    assert not [problem for problem in problems(path) if "word/document.xml" in problem]
    complaints = problems(spoiled(path, "word/document.xml", "w:pStyle", "w:style"))
    assert any(problem.startswith("word/document.xml") and "style" in problem for problem in complaints)
