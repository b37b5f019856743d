import errno
import math
import re
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from app.core.pages.page import Area, Chart, Column, Fact, Page, Series, Table
from app.errors import InputError
from app.models.criteria.item import preset
from app.models.typed.item import TypedCurveItem
from app.reporting.excel import tables
from app.reporting.excel.clipping import Span, clipped_lines
from app.reporting.excel.workbook import write_workbook
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.libreoffice import assert_formulas_agree
from tests.support.ooxml import problems

pytestmark = pytest.mark.usefixtures("either_way")

X, Y = np.array([1.0, 10, 100]), np.array([1e-2, 1e-3, 0])
AT = np.arange(3.0)
CURVES = Chart(
    "=F-N\x00",
    "N",
    "F",
    [Series("=Ship\ud800", X, Y, dash="dashed"), Series("", X, Y, "points", low=Y / 2, high=Y * 2)],
    [Area("Band", X, Y / 3, X, Y * 3), Area("Region", X, Y, X, Y * 9, region=True)],
    log_x=True,
    log_y=True,
    x_range=(1, 1000),
    y_range=(1e-6, 1e-1),
)
BARS = Chart(
    "By year",
    "Year",
    "Accidents",
    [Series("Seen", AT, AT + 1, "bars", low=AT, high=AT + 3), Series("Mean", AT, np.full(3, 2.0), colour=1)],
    categories=["2001", "2002", "2003"],
)
TORNADO = Chart(
    "Tornado",
    "Input",
    "PLL",
    [Series("Swing", AT, np.array([5.0, 3, -1]), "bars", base=np.array([2.0, -1, -2]))],
    categories=["=a", "b", "c"],
    horizontal=True,
)


def written(tmp_path: Path, *pages: Page, contents: bool = False) -> openpyxl.Workbook:
    write_workbook(pages, tmp_path / "report.xlsx", contents=contents)
    return openpyxl.load_workbook(tmp_path / "report.xlsx")


def values(sheet) -> list:
    return [value for row in sheet.values for value in row if value is not None]


def chart_xml(tmp_path: Path, chart: Chart) -> str:
    written(tmp_path, Page("Charts", charts=[chart]))
    with zipfile.ZipFile(tmp_path / "report.xlsx") as archive:
        return archive.read("xl/charts/chart1.xml").decode().replace("<c:", "<").replace("</c:", "</")


def summed(title: str, length: int) -> Page:
    n = np.arange(1.0, length + 1)
    columns = [Column("N", n, key="n"), Column("Scaled", 2 * n, formula="{@n}*{k}")]
    return Page(
        title,
        facts=[
            Fact("Sum", n.sum(), check="SUM({t.n})"),
            Fact("Second", 2, check="{t.n.1}"),
            Fact("Median", 0.5, check="NORM.S.DIST(0,TRUE)"),
        ],
        settings=[Fact("Factor", 2, key="k")],
        tables=[Table("Long", columns, "t"), Table("Short", [Column("A", [7, 3], formula=["", "{k}+1"])])],
    )


def test_formulas_give_the_described_values(tmp_path):
    curve = TypedCurveItem(name="Ferry", rows=(("1", "1e-3"), ("10", "2e-4"), ("100", "1e-5")))
    evaluation = evaluate(Study().adding(curve, preset("ropax")))
    pages = [evaluation.overview, *evaluation.pages.values(), summed("Owner's [船]: 1", 70), summed("Short", 3)]
    pages.append(summed("Fuel FILTER(s)!", 70))
    assert_formulas_agree(pages, tmp_path)


def test_a_wrong_formula_is_caught(tmp_path):
    with pytest.raises(AssertionError, match="gives 2"):
        assert_formulas_agree([Page("P", facts=[Fact("Three", 3, check="1+1")])], tmp_path)


@pytest.mark.parametrize("check", ["{nothing}", "{t.nothing}", "{nothing.n}", "{t.n.1}", "{@n}"])
def test_an_unknown_key_is_a_fault(tmp_path, check):
    page = Page("P", facts=[Fact("A", 1, check=check)], tables=[Table("T", [Column("N", [1], key="n")], "t")])
    with pytest.raises(KeyError):
        written(tmp_path, page)


def test_sheet_names_are_legal_unique_and_linked(tmp_path):
    titles = ["'a'", "A", "[x]:/\\*?", "", "History", "Contents", "🚢" * 40, "🚢" * 41, "A#1 & <B>!", "Ship's"]
    book = written(tmp_path, *map(Page, titles), contents=True)
    assert len({name.casefold() for name in book.sheetnames} - {"history"}) == len(titles) + 1
    for name in book.sheetnames:
        assert 0 < len(name.encode("utf-16-le")) <= 62
        assert not re.search(r"[][:*?/\\]|^'|'$", name)
    links = [cell.hyperlink.location for cell in book["Contents"]["A"] if cell.hyperlink]
    assert [link[1:-4].replace("''", "'") for link in links] == book.sheetnames[1:]
    assert links[-1] == "'Ship''s'!A1"


def test_text_stays_text(tmp_path):
    texts = ["=1+1", "+1", "-1", "@a", "#N/A", "a\x00\ud800", "x" * 40_000]
    sheet = written(tmp_path, Page("P", tables=[Table("T", [Column("=A1", texts)])]))["P"]
    cells = [cell for cell in sheet["A"] if cell.value]
    assert {cell.data_type for cell in cells} == {"s"}
    assert [cell.value for cell in cells[-7:]] == [*texts[:5], "a\ufffd\ufffd", "x" * 32_766 + "…"]


def test_numbers_stay_numbers(tmp_path):
    facts = [Fact("", 1.5e-5), Fact("", 2020, style="year"), Fact("", 0.25, style="percent")]
    sheet = written(tmp_path, Page("P", facts=[*facts, Fact("", math.inf), Fact("", math.nan)]))["P"]
    assert [(cell.value, cell.number_format) for cell in sheet["B"][-5:]] == [
        (1.5e-5, "0.000E+00"),
        (2020, "0"),
        (0.25, "0.0%"),
        ("infinite", "General"),
        (None, "General"),
    ]


def test_a_long_sentence_is_shown_whole(tmp_path):
    sheet = written(tmp_path, Page("P", sentences=["word " * 2000]))["P"]
    assert "".join(values(sheet)[1:]) == "word " * 2000
    assert 100 < sheet.row_dimensions[3].height < 409


def test_a_long_table_moves_to_its_own_sheet(tmp_path):
    book = written(tmp_path, summed("P", 70))
    assert "See the sheet “P - Long” (70 rows)." in values(book["P"])
    assert (book["P - Long"].freeze_panes, book["P - Long"].print_title_rows) == ("A4", "$3:$3")
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book)
    # The file leaves out the default, which is one page.
    assert (book["P"].page_setup.fitToHeight, book["P - Long"].page_setup.fitToHeight) == (None, 0)
    assert book["P"].oddFooter.right.text == "Page &P of &N"
    assert book.calculation.fullCalcOnLoad


def test_a_table_beyond_the_last_row_is_cut_with_a_note(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "LAST_ROW", 50)
    book = written(tmp_path, summed("P", 70))
    assert book["P - Long"].max_row == 50
    assert "first 46 of 70 rows" in book["P - Long"]["A3"].value
    assert not any("SUM" in str(value) for value in values(book["P"]))


@pytest.mark.parametrize("chart", [CURVES, BARS, TORNADO], ids=["curves", "bars", "tornado"])
def test_charts_are_valid_with_titled_axes_and_straight_lines(tmp_path, chart):
    xml = chart_xml(tmp_path, chart)
    axes = re.findall(r"<(?:val|cat)Ax>.*?</(?:val|cat)Ax>", xml)
    assert len(axes) == 2
    assert all("<title>" in axis and "<delete" not in axis for axis in axes)
    assert "<overlay" not in xml
    assert "<smooth" not in xml
    orders = re.findall(r'<order val="(\d+)"/>', xml)
    assert len(set(orders)) == len(orders) > 1
    assert problems(tmp_path / "report.xlsx") == []


def test_curves_have_log_axes_and_the_given_ranges(tmp_path):
    xml = chart_xml(tmp_path, CURVES)
    assert xml.count('<logBase val="10"/>') == xml.count('<crosses val="min"/>') == 2
    assert xml.count("<ser>") == 4
    for piece in ('<min val="1e-06"/>', '<max val="1000.0"/>', "<v>=Ship\ufffd</v>", "<errBars>", '"dash"'):
        assert piece in xml


def test_floating_bars_may_cross_zero(tmp_path):
    sheet = written(tmp_path, Page("P", charts=[TORNADO]))["Chart data"]
    assert [cell.value for cell in sheet["B"] if isinstance(cell.value, int)] == [2, 0, -1, 3, 3, 0, 0, -1, -1]


@pytest.mark.parametrize(
    ("x", "y", "expected"),
    [
        ([1, 10, 10], [0.1, 0.1, 0], [[1, 10, 10], [0.1, 0.1, 1e-4]]),
        ([0, 10], [0.1, 0.1], [[1, 10], [0.1, 0.1]]),
        ([1e-3, 1e9], [10, 1e-11], [[1, 100], [1e-2, 1e-4]]),
        ([1, 1, 10, 10], [0.1, 5, 5, 0.1], [[1, 1, math.nan, 10, 10], [0.1, 1, math.nan, 1, 0.1]]),
        ([1, 10], [0, 0], [[], []]),
    ],
)
def test_lines_are_cut_at_the_frame(x, y, expected):
    (line,) = clipped_lines([(np.array(x, float), np.array(y, float))], Span(1, 1000, True), Span(1e-4, 1, True))
    np.testing.assert_allclose(line, expected)


def test_a_long_line_loses_only_points_that_cannot_be_seen():
    x = np.linspace(0, 1, 20_001)
    y = 0.4 + 0.2 * np.sin(9 * x)
    y[7000], y[15_000] = 0.95, math.nan
    ((thin_x, thin_y),) = clipped_lines([(x, y)], Span(0, 1, False), Span(0, 1, False))
    drawn = ~np.isnan(thin_x)
    assert len(thin_x) < 100
    assert (~drawn).sum() == 1
    assert np.nanmax(np.abs(np.interp(x, thin_x[drawn], thin_y[drawn]) - y)) < 0.003


def test_lines_that_are_thinned_together_keep_their_own_ends_and_a_short_one_keeps_all():
    lines = [np.linspace(0, 0.3, 50), np.empty(0), np.linspace(0.3, 0.5, 5), np.linspace(0.5, 2, 50)]
    drawn = clipped_lines([(x, x) for x in lines], Span(0, 1, False), Span(0, 1, False))
    assert [x.round(9).tolist() for x, _ in drawn] == [[0, 0.3], [], [0.3, 0.35, 0.4, 0.45, 0.5], [0.5, 1]]


def test_cancelling_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    path = tmp_path / "report.xlsx"
    path.write_text("old")

    def cancel_midway(text, share):
        if share and share > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_workbook([summed("P", 1000)], path, cancel_midway)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_path_that_cannot_be_written_is_an_input_error(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        write_workbook([Page("P")], tmp_path / "missing" / "report.xlsx")


def test_working_sheets_print_only_their_head(tmp_path):
    book = written(tmp_path, summed("P", 500), Page("Q", charts=[CURVES]))
    assert "Only the first 25 of 500 rows are printed. The rest are in the workbook." in values(book["P - Long"])
    assert book["P - Long"].print_area.endswith("$A$1:$B$29")
    assert book["Chart data"].print_area.endswith("$A$1:$F$2")


def test_a_short_input_table_stays_on_its_page(tmp_path):
    assert written(tmp_path, Page("P", tables=[Table("T", [Column("A", [1])], is_input=True)])).sheetnames == ["P"]


def test_the_contents_give_the_step_of_each_sheet(tmp_path):
    page = replace(summed("Fire", 70), subtitle="Event tree", step=(2, "risk analysis"))
    assert list(written(tmp_path, page, contents=True)["Contents"].values)[-2:] == [
        ("Fire", "2  Risk analysis", "Event tree"),
        ("Fire - Long", "2  Risk analysis", "Fire: Long"),
    ]


def test_points_keep_their_labels(tmp_path):
    chart = Chart("Cost", "x", "y", [Series("Options", AT, AT, "points", labels=["Bulkhead", "", "Drencher"])])
    xml = chart_xml(tmp_path, chart)
    assert xml.count('<showSerName val="1"/>') == xml.count("<legendEntry>") == 2
    assert "<v>Drencher</v>" in xml


@pytest.mark.parametrize("with_results", [False, True])
def test_results_are_stored_beside_formulas_only_on_request(tmp_path, with_results):
    path = tmp_path / "report.xlsx"
    facts = [Fact("Number", 0.1 + 0.2, check="0.1+0.2"), Fact("Text", "<a>", check='"<a>"')]
    write_workbook([Page("P", facts=facts)], path, with_results=with_results)
    formulas, results = (openpyxl.load_workbook(path, data_only=only)["P"]["C"][-2:] for only in (False, True))
    assert [cell.value for cell in formulas] == ["=0.1+0.2", '="<a>"']
    assert [cell.value for cell in results] == ([0.1 + 0.2, "<a>"] if with_results else [None, None])


def test_an_id_with_a_fraction_is_not_shown_rounded_to_another(tmp_path):
    table = Table("T", [Column("Id", [2005.0, 2005.12], style="year")])
    sheet = written(tmp_path, Page("P", tables=[table]))["P"]
    assert [cell.number_format for cell in sheet["A"][-2:]] == ["0", "General"]


def test_text_that_xlsxwriter_could_take_for_something_else_stays_text(tmp_path):
    texts = ["{=1+1}", "https://example.org/a", "mailto:a@b", "<r>a & b</r>", "_x0041_", " a ", "a\r\nb", "007"]
    facts = [Fact("Merged", text) for text in texts]
    sheet = written(tmp_path, Page("P", facts=facts, tables=[Table("T", [Column("A", texts)])]))["P"]
    assert not any(cell.hyperlink or cell.data_type == "f" for row in sheet for cell in row)
    # Calamine undoes the escapes of the file format, as Excel does.
    rows = CalamineWorkbook.from_path(tmp_path / "report.xlsx").get_sheet_by_name("P").to_python()
    assert [row[0] for row in rows[-len(texts) :]] == [row[1] for row in rows if row[0] == "Merged"] == texts
    assert problems(tmp_path / "report.xlsx") == []


def test_a_name_like_an_address_stays_a_name_in_a_chart(tmp_path):
    xml = chart_xml(tmp_path, Chart("Fire!A1", "=Fire!$B$2", "y", [Series("Fire!C3", AT, AT)]))
    assert {address.partition("!")[0] for address in re.findall("<f>(.*?)</f>", xml)} == {"'Chart data'"}
    assert "<v>Fire! C3</v>" in xml


def stored_points(xml: str, tag: str) -> dict[int, str]:
    part = re.search(f"<{tag}>.*?</{tag}>", xml)[0]
    return {int(at): value for at, value in re.findall(r'<pt idx="(\d+)"><v>(.*?)</v>', part)}


def test_charts_store_their_values_and_error_bars(tmp_path):
    xml = chart_xml(tmp_path, BARS)
    assert stored_points(xml, "cat") == {0: "2001", 1: "2002", 2: "2003"}
    assert stored_points(xml, "val") == {0: "1.0", 1: "2.0", 2: "3.0"}
    assert set(stored_points(xml, "minus").values()) == {"1.0"}
    assert set(stored_points(xml, "plus").values()) == {"2.0"}
    sheet = openpyxl.load_workbook(tmp_path / "report.xlsx")["Chart data"]
    for tag, length in (("minus", 1), ("plus", 2)):
        cells = sheet[re.search(f"<{tag}><numRef><f>'Chart data'!(.*?)</f>", xml)[1].replace("$", "")]
        assert [cell.value for (cell,) in cells] == [length] * 3


def test_a_gap_in_a_line_is_not_stored_as_zero(tmp_path):
    line = Series("", np.arange(5.0), np.array([1, 2, math.nan, 3, 4]))
    xml = chart_xml(tmp_path, Chart("Gap", "x", "y", [line]))
    assert stored_points(xml, "yVal") == {0: "1.0", 1: "2.0", 3: "3.0", 4: "4.0"}


@pytest.mark.parametrize("categories", [(), ("a", "b", "c")])
@pytest.mark.parametrize(
    ("shapes", "length", "kept"),
    [(["points"], 2, False), (["points"] * 2, 1, False), (["points"], 3, True), (["points", "line"], 2, True)],
)
def test_a_chart_of_only_one_or_two_dots_is_dropped(tmp_path, categories, shapes, length, kept):
    series = [Series("", AT[:length], AT[:length], shape) for shape in shapes]
    book = written(tmp_path, Page("P", charts=[Chart("Dots", "x", "y", series, categories=categories)]))
    assert ("Chart data" in book) == kept
    with zipfile.ZipFile(tmp_path / "report.xlsx") as archive:
        assert ("xl/charts/chart1.xml" in archive.namelist()) == kept


def test_lines_that_look_alike_are_one_series_with_gaps(tmp_path):
    lines = [Series("", AT, AT), Series("", AT, AT + 5), Series("", AT, AT, colour=1)]
    xml = chart_xml(tmp_path, Chart("Draws", "x", "y", lines))
    assert xml.count("<ser>") == 2
    assert stored_points(xml, "yVal") == {0: "0.0", 1: "1.0", 2: "2.0", 4: "5.0", 5: "6.0", 6: "7.0"}


def test_series_beyond_excels_limit_are_owned_up_to(tmp_path):
    xml = chart_xml(tmp_path, Chart("Many", "x", "y", [Series("Line", AT, AT)] * 260))
    assert xml.count("<ser>") == 255
    assert "Many (the first 255 of 260 series)" in xml


@pytest.mark.parametrize("repeats", [1, 30], ids=["on the page", "on its own sheet"])
def test_cells_take_the_fills_of_their_column(tmp_path, repeats):
    column = Column("A", ["High", "None", "First"] * repeats, fills=["intolerable", None, 0] * repeats)
    cells = written(tmp_path, Page("P", tables=[Table("T", [column])])).worksheets[-1]["A"][-3:]
    assert [cell.fill.fill_type and cell.fill.fgColor.rgb for cell in cells] == ["FFE7B199", None, "FF99C7E0"]


def test_a_row_of_a_table_is_tall_enough_for_its_longest_text(tmp_path):
    table = Table("T", [Column("A", ["a", "a\nb\nc"] * 40), Column("B", ["a", "a\nb"] * 40)])
    sheet = written(tmp_path, Page("P", tables=[table]))["P - T"]
    assert [round(sheet.row_dimensions[sheet.max_row - back].height / 14) for back in (1, 0)] == [1, 3]


@pytest.mark.parametrize(
    ("owner", "step", "code", "words"),
    [(Path, "replace", errno.EACCES, "open in another program"), (zipfile.ZipFile, "open", errno.ENOSPC, "is full")],
    ids=["locked", "disk full"],
)
def test_a_failure_to_save_gets_a_plain_message_and_loses_nothing(tmp_path, monkeypatch, owner, step, code, words):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    path = tmp_path / "report.xlsx"
    path.write_text("old")

    def refuse(*arguments, **options):
        raise OSError(code, "Refused")

    monkeypatch.setattr(owner, step, refuse)
    with pytest.raises(InputError, match=words):
        write_workbook([summed("P", 100)], path)
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]
