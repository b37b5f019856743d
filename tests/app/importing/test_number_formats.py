"""A workbook's cell means what its format shows."""

import re
import zipfile

import pytest
import xlsxwriter

from app.core.tables.numbers import number_column
from app.core.tables.table import ReadOptions
from app.core.values.columns import amount_column
from app.core.values.reader import Reader
from app.errors import QuestionError
from app.importing.number_formats import display_of
from app.importing.reader import Document
from app.importing.reloaded_tables import reloaded
from app.importing.reshaped_tables import joined, stacked
from tests.support.libreoffice import converted
from tests.support.xlsb import write_xlsb


def workbook(path, *rows):
    """A cell is its value, or that and its format. The table is on the second sheet, and begins in B3."""
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Cover").hide()
        sheet = book.add_worksheet("P & Q")
        sheet.activate()
        for row, cells in enumerate(rows, 2):
            for column, cell in enumerate(cells, 1):
                value, code = cell if isinstance(cell, tuple) else (cell, "General")
                sheet.write(row, column, value, book.add_format({"num_format": code}))
    return path


def table(path):
    return Document.open(path).table(ReadOptions())


def rewritten(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, change(text) if re.search(part, name) else text)
    return path


def tree(path, fatalities, value=0.1):
    rows = ["Fire", 0.05, (0, "0%")], ["Fire > Spreads", value, fatalities], ["Fire > Out", "rest", (0, "0%")]
    return workbook(path, ["Branch", "Value", "Fatalities"], *rows)


@pytest.mark.parametrize(
    ("code", "value", "shown"),
    [
        ("0.0%;[Red]-0.0%", -1, (100, "")),
        ('0"%"', 1, (1, "%")),
        (r"0\%", 1, (1, "%")),
        ("0_%", 1, (1, "")),
        ("[<1]0%;0", 0.2, (100, "")),
        ("[<1]0%;0", 5, (1, "")),
        ('0.0E+00 "a;b"', 1, (1, "a;b")),
        (r"General\ \k\g", 1, (1, "kg")),
        ('#,##0.0,, "M"', 1, (1e-6, "M")),
        ("[$€-407]#,##0.00", 1, (1, "€")),
        ('_("$"* #,##0_);_("$"* (#,##0);_("$"* "-"_);_(@_)', 1, (1, "$")),
        ("[$-409]d-mmm", 1, None),
        ("mm:ss.0", 1, None),
    ],
)
def test_what_a_format_shows(code, value, shown):
    assert display_of(code, value) == shown


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_a_percentage_of_deaths_is_a_share_of_those_on_board(cli, tmp_path, suffix):
    path = tree(tmp_path / "tree.xlsx", (0.2, "0%"), (0.1, "0.0 %"))
    path = path if suffix == "xlsx" else converted([path], suffix, tmp_path)[0]
    assert cli.json("tree", path, "--persons", 100)["pll"] == pytest.approx(0.05 * 0.1 * 20)


def test_a_binary_workbook_has_its_formats_too(tmp_path):
    write_xlsb(tmp_path / "t.xlsb", [["a", "b"], ["0.5", "0.2"], ["0.5", "0.2"]], {(1, 0): "0.0", (2, 1): "0.0%"})
    assert table(tmp_path / "t.xlsb").cells.columns == ((0.5, 0.5), (0.2, "20%"))


def test_repeated_cells_of_an_ods_file_keep_their_format(tmp_path):
    share = (0.1, "0%")
    path = workbook(tmp_path / "t.xlsx", list("abc"), [share, share, 0.1], [share, share, 0.1], [0.1, 0.1, share])
    columns = table(converted([path], "ods", tmp_path)[0]).cells.columns
    assert columns == (("10%", "10%", 0.1), ("10%", "10%", 0.1), (0.1, 0.1, "10%"))


@pytest.mark.parametrize(
    "change",
    [
        lambda text: re.sub(r"<(/?)(?=\w)", r"<\1x:", text).replace("xmlns=", "xmlns:x="),
        lambda text: re.sub(r' r="\w+"|<dimension[^>]*>', "", text),
        lambda text: re.sub(r'<c (r="\w+") s="(\d+)"', r"<c s='\2' \1", text),
    ],
    ids=["prefixes", "no addresses", "another order"],
)
def test_formats_as_other_programs_write_them(tmp_path, change):
    path = workbook(tmp_path / "t.xlsx", ["a", "b"], [0.5, (0.2, 9)], [(0.3, "0.000%"), 0.5])
    assert table(rewritten(path, "sheet2|styles", change)).cells.columns == ((0.5, "30%"), ("20%", 0.5))


@pytest.mark.parametrize("mark", ["auto", "point", "comma"])
def test_a_percentage_is_the_same_number_under_any_decimal_mark(tmp_path, mark):
    values = [0.12345, 0.123, 0.123456789012345, 1.234e-9, -0.07, 0.01]
    read = table(workbook(tmp_path / "t.xlsx", ["p"], *([(value, "0%")] for value in values)))
    assert list(number_column(read.changed(decimal_mark=mark), "p", "").values) == values


def test_a_percentage_is_no_evidence_of_the_decimal_mark(tmp_path):
    read = table(workbook(tmp_path / "t.xlsx", ["a", "b"], [(0.125, "0.0%"), 1], ["1,234", 2]))
    assert read.source.decimal_hint == "auto"
    with pytest.raises(QuestionError, match="1234 or 1"):
        number_column(read, "a", "")


def test_flawed_styles_leave_the_values_and_a_caveat(tmp_path):
    path = workbook(tmp_path / "t.xlsx", ["a"], [(0.2, "0%")])
    read = table(rewritten(path, "styles", lambda text: text.replace("<fonts", "<y:odd/><fonts")))
    assert [note.key for note in read.source.notes] == ["reading.formats_unread"]


@pytest.mark.parametrize(
    ("heading", "cells", "read", "unit"),
    [
        ("Spill (t)", [(500, '0 "kg"'), 0, "unknown"], (500, 0, "unknown"), "kg"),
        ("Spill", [(12.345, '0 "kg"'), (2, '0 "t"'), 3], ("12.3450 kg", "2 t", 3), ""),
        ("Spill", [(500, '0 "kg"'), "tri(1, 2, 3)"], ("500 kg", "tri(1, 2, 3)"), ""),
        ("Spill", [(500, '0.0, "t"')], (0.5,), "t"),
        ("Cost", [(4000, '#,##0 "kUSD"')], (4000,), "kUSD"),
        ("Cost", [(4e6, '#,##0, "kUSD"')], (4e6,), "USD"),
        ("Cost", [(4e6, '0.0,,"m"')], (4e6,), ""),
        ("Cost (kUSD)", [(4e6, "#,##0,")], (4000,), ""),
        ("Cost (kUSD)", [(4000, '"$"#,##0')], (4000,), ""),
        ("Cost (million)", [(4, "[$€-407]0.0")], (4,), "€; million"),
        ("Cost per month", [(4, "[$€-407]0.0")], (4,), "€; per month"),
        ("Share", [(20, '0"%"')], (20,), "%"),
        ("Share", [(20, r"0\%"), (0.3, "0%")], ("20%", "30%"), ""),
        ("Zone", [(3, '"Zone "0'), (4, '0" aft"')], (3, 4), ""),
    ],
)
def test_a_unit_in_a_format(tmp_path, heading, cells, read, unit):
    got = table(workbook(tmp_path / "t.xlsx", [heading, "No."], *([cell, 7] for cell in cells)))
    assert (got.column(heading), got.units.get(heading, "")) == (read, unit)


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_units_of_formats_reach_the_result(cli, tmp_path, suffix):
    rows = ["Fire", (0.01, '0.00 "per month"')], ["Fire > Spreads", (0.1, "0%"), 2, (500, '0 "kg"')]
    path = workbook(
        tmp_path / "t.xlsx", ["Branch", "Value", "Fatalities", "Spill"], *rows, ["Fire > Out", "rest", 0, 0]
    )
    result = cli.json("tree", path if suffix == "xlsx" else converted([path], suffix, tmp_path)[0])
    assert (result["pll"], result["consequences"]["spill"]["expected"]) == pytest.approx((0.024, 0.006))


def records(path, *spills):
    return workbook(path, ["Year", "Deaths", "Spill"], *([2001 + row, 1, spill] for row, spill in enumerate(spills)))


def tonnes(read):
    return list(amount_column(read, "Spill", "", "tonnes", Reader()).values)


def test_a_number_with_its_unit_is_no_evidence_of_the_decimal_mark(tmp_path):
    read = table(records(tmp_path / "t.xlsx", (12.345, '0 "kg"'), "1,234"))
    assert tonnes(read.changed(decimal_mark="comma")) == [0.012345, 1.234]
    with pytest.raises(QuestionError):
        tonnes(read)


def test_tables_that_are_put_together_keep_their_units(tmp_path):
    first, second = (
        table(records(tmp_path / f"{unit}.xlsx", (500, f'0 "{unit}"'), (20, f'0 "{unit}"'))) for unit in ("kg", "t")
    )
    assert tonnes(stacked([first, second])) == [0.5, 0.02, 500, 20]
    others = table(workbook(tmp_path / "ships.xlsx", ["Year", "Ships"], [2001, 5], [2002, 7]))
    assert tonnes(joined(others, first, ["Year"])) == [0.5, 0.02]


@pytest.mark.parametrize(("code", "wanted"), [('0 "kg"', 500_000), ('0 "t"', 500), ("0", 500)])
def test_a_reload_keeps_the_users_unit_until_the_format_changes(tmp_path, code, wanted):
    old = table(records(tmp_path / "t.xlsx", (500, '0 "kg"'))).with_unit("Spill", "kt")
    records(tmp_path / "t.xlsx", (500, code))
    assert tonnes(reloaded(old, Document.open(tmp_path / "t.xlsx"))[0]) == [wanted]
