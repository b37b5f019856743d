"""Pasted numbers get their full values from the clipboard's other formats."""

import pytest

from app.importing.hidden_decimals import restore_decimals
from tests.support.clipboards import EXCEL_PAGE, cell, excel_xml
from tests.support.paths import FIXTURES


def pasted(text, xml=b"", page=""):
    rows = [line.split("\t") for line in text.splitlines()]
    is_doubtful = restore_decimals(rows, xml, page)
    return "\n".join(map("\t".join, rows)), is_doubtful


@pytest.mark.parametrize(
    ("shown", "value", "style", "full"),
    [
        ("0.00", 0.0041999999999999997, "fixed", "0.0042"),
        ("0,00", 0.0042, "fixed", "0,0042"),
        ("1.23", 1.234, "fixed", "1.2340"),
        ("1,234", 1234, "fixed", "1234"),
        ("1 234,50", 1234.504, "fixed", "1234,504"),
        ("0.00%", 0.00004, "percent", "0.004%"),
        ("12.35%", 0.12345678, "heir", "12.345678%"),
        ("500 kg", 500.4, "kg", "500.4 kg"),
        ("0.0 M", 20, "millions", "2e-05 M"),
        ("####", 0.25, "percent", "25%"),
        ("1.10", 1.1, "fixed", "1.10"),
    ],
)
def test_a_number_of_excel_is_pasted_in_full(shown, value, style, full):
    assert pasted(shown, excel_xml([cell(value, style)])) == (full, False)


def test_merged_and_skipped_cells_keep_their_places():
    date = '<Cell><Data ss:Type="DateTime">2023-03-15T00:00:00.000</Data></Cell>'
    xml = excel_xml(
        [cell("Fire", more='ss:MergeAcross="1" ss:MergeDown="1"'), 0.001],
        [cell(0.002, more='ss:Index="3"')],
        f'<Row ss:Index="4">{date}{cell("1.50")}{cell(0.003, None)}</Row>',
        columns='<Column ss:Index="2" ss:Span="1" ss:StyleID="percent"/>',
    )
    text = "Fire\t\t0.00\n\t\t0.00\n\t\t\n15.03.23\t1.50\t0%"
    assert pasted(text, xml) == ("Fire\t\t0.001\n\t\t0.002\n\t\t\n15.03.23\t1.50\t0.3%", False)


def test_rows_that_are_filtered_out_give_no_value_to_others():
    assert pasted("0.00\n0.00", excel_xml([0.001], f'<Row ss:Hidden="1">{cell(0.002)}</Row>', [0.003])) == (
        "0.001\n0.003",
        False,
    )
    assert pasted("a\t0.00\nc\t0.00", excel_xml(["a", 0.001], ["b", 0.002], ["c", 0.003]))[0] == "a\t0.001\nc\t0.003"
    assert pasted("0.00\n0.00", excel_xml([0.001], [0.002], [0.003])) == ("0.00\n0.00", True)


@pytest.mark.parametrize("xml", [excel_xml([0.7]), excel_xml([0.001, 0.002]), excel_xml([0.001])[:-30]])
def test_cells_that_do_not_fit_the_text_are_not_used(xml):
    assert pasted("0.00", xml) == ("0.00", True)


def test_a_copy_from_libreoffice():
    """Of release 7.4. Its plain text has a hidden row, with 9.99, which its HTML lacks."""
    text, page = ((FIXTURES / f"clipboard/libreoffice.{end}").read_text(encoding="utf-8") for end in ("txt", "html"))
    _, values, others = zip(*(line.split("\t") for line in pasted(text, page=page)[0].splitlines()), strict=True)
    assert "|".join(values[1:]) == (
        "0.0042|20%|12.345678%|20%|500.4 kg|4000 kUSD|4000 kUSD|€1234.567|$1234.567|2023-03-15|1.2345e-07|007|12:00|"
        "-5.25|0.333333333333333|0.75|20%| 12.50 € |||9.99|3.26"
    )
    assert list(filter(None, others[1:])) == ["TRUE", "two lines", "#DIV/0!", "1.26", "2.26"]


@pytest.mark.parametrize(
    ("text", "page", "is_doubtful"),
    [
        ("0.00", EXCEL_PAGE, True),
        ("5%", "<google-sheets-html-origin>", True),
        ("12", EXCEL_PAGE.format('.xl65 {mso-number-format:"0";}'), True),
        ("Fire\t12\t15/03/2023", EXCEL_PAGE, False),
        ("0.00", "<table><tr><td>0.00</td></tr></table>", False),
    ],
)
def test_a_spreadsheet_without_full_values_may_have_rounded(text, page, is_doubtful):
    assert pasted(text, page=page) == (text, is_doubtful)
