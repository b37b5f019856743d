"""The cells of a long workbook are written without XlsxWriter, and must come out as it would write them."""

import zipfile

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from app.core.pages.page import Chart, Column, Fact, Page, Series, Table
from app.reporting.excel import package, streaming
from app.reporting.excel.report import report_pages
from app.reporting.excel.sheet import PIXEL
from app.reporting.excel.workbook import write_workbook
from app.study.evaluation import evaluate
from app.study.storage import open_study
from tests.support.ooxml import problems
from tests.support.paths import EXAMPLES

TEXTS = [
    "a & <b>",
    " lead",
    "trail ",
    "two\nlines",
    "=1+1",
    "<r>x</r>",
    "nul\x00",
    "Ålesund 🚢",
    "{0}",
    "#N/A",
    "",
    "1",
]
NUMBERS = [0, 1, -2.5, 1 / 3, 1e-300, 1e21, 123456789, np.nan, np.inf, -np.inf, None, 1.0]


def awkward_pages():
    columns = [
        Column("Text", TEXTS * 6),
        Column("Number", NUMBERS * 6, key="n"),
        Column("Array", np.array(NUMBERS * 6, float), style="percent"),
        Column("Filled", TEXTS * 6, fills=[None, "intolerable", 1] * 24),
        Column("Same", NUMBERS * 6, formula="{@n}", check=True),
        Column("Some", ["a<b", "#N/A", 3.0] * 24, formula=['IF({@n}<1,"a<b","&")', "NA()", ""] * 24),
    ]
    wording = Table("Wording", [Column("A", [1, 2]), Column("B", ["long words " * 12, "b"])])
    tables = [Table("Long", columns, key="long"), wording, Table("Empty", [Column("A", [])])]
    x, y = np.arange(5.0), np.array([1 / 3, 2e-9, np.nan, 4, 5])
    charts = [
        Chart("Gap", "x", "y", [Series("Line", x, y), Series("Dot", x[:1], y[:1], "points")]),
        Chart("Bars", "x", "y", [Series("Bars", x, y, "bars", low=y / 2, high=2 * y)], categories=list("ab123")),
    ]
    facts = [Fact("Sum", 2.0, check="SUM({long.n})")]
    return [Page("P & Q", sentences=TEXTS, facts=facts, charts=charts, tables=tables)]


def seen(path):
    """All that a reader of the sheets sees."""
    formulas, results = openpyxl.load_workbook(path), openpyxl.load_workbook(path, data_only=True)
    contents = {}
    for sheet in formulas:
        contents[sheet.title] = sheet.dimensions, sorted(map(str, sheet.merged_cells.ranges))
        for number, row in enumerate(sheet, 1):
            # In whole pixels, since only some releases of XlsxWriter round a height.
            contents[sheet.title, number] = round((sheet.row_dimensions[number].height or 0) / PIXEL)
            for cell in row:
                result = results[sheet.title][cell.coordinate]
                font, side = (cell.font.b, cell.font.i, cell.font.sz, cell.font.color), cell.alignment.horizontal
                ruled = cell.border.bottom and cell.border.bottom.style
                looks = font, side, ruled, cell.fill.fgColor.rgb, cell.number_format
                link = cell.hyperlink and cell.hyperlink.location
                contents[sheet.title, cell.coordinate] = cell.value, result.value, result.data_type, looks, link
    return contents


def drawings(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist() if "chart" in name or "drawing" in name}


@pytest.mark.parametrize("with_results", [True, False])
def test_a_streamed_workbook_is_the_same_as_one_from_xlsxwriter(tmp_path, monkeypatch, with_results):
    pages = awkward_pages()
    if with_results:
        pages += report_pages(evaluate(open_study(EXAMPLES / "tanker.keelrisk")))
    write_workbook(pages, held := tmp_path / "held.xlsx", contents=True, with_results=with_results)
    monkeypatch.setattr(package, "STREAMED_FROM", 0)
    monkeypatch.setattr(streaming, "_ROWS_AT_ONCE", 7)
    monkeypatch.setattr(streaming, "_BYTES_AT_ONCE", 1000)
    write_workbook(pages, streamed := tmp_path / "streamed.xlsx", contents=True, with_results=with_results)
    expected, actual = seen(held), seen(streamed)
    assert actual.keys() == expected.keys()
    assert [(key, actual[key], value) for key, value in expected.items() if actual[key] != value][:3] == []
    assert drawings(streamed) == drawings(held)
    # A reader that streams trusts the size that a sheet states.
    stated = openpyxl.load_workbook(streamed, read_only=True)
    sizes = {sheet.title: sheet.calculate_dimension() for sheet in stated}
    stated.close()
    assert sizes == {title: expected[title][0] for title in sizes}
    assert problems(streamed) == []


def test_streamed_text_that_looks_like_a_code_is_read_as_it_was_written(tmp_path, monkeypatch):
    monkeypatch.setattr(package, "STREAMED_FROM", 0)
    texts = ["_x0041_", "_x0041_x0042_", "a\rb"]
    write_workbook([Page("P", tables=[Table("T", [Column("A", texts)])])], tmp_path / "report.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "report.xlsx")["P"]["A"][-3:]
    assert [unescape(cell.value) for cell in cells] == texts
