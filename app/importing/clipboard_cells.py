"""The cells that Excel and LibreOffice put on the clipboard beside the plain text, with their full values."""

from __future__ import annotations

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from defusedxml import ElementTree

from app.importing.number_formats import PERCENT
from app.importing.web_pages import read_web_page
from app.progress import silent

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_VALUED = re.compile(r'<td\b[^>]*? sdval="([^"]*)"(?: sdnum="\d*;?\d*;?([^"]*)")?[^>]*>')
_COMMENT = re.compile(r"<comment>.*?</comment>", re.DOTALL)
_BREAK = "\ue000"  # A character of private use, which no cell holds.


class CopiedCell(NamedTuple):
    text: str | None  # None where only the plain text has it, as for Excel's numbers and dates.
    value: float | None = None
    code: str = ""  # Its number format.


CopiedRow = dict[int, CopiedCell]  # By column from 0, without the blank cells.


def excel_rows(content: bytes, count: int) -> list[CopiedRow]:
    """From its “XML Spreadsheet”. Hidden rows are left out if the plain text, with `count` filled rows, has fewer."""
    book = ElementTree.fromstring(content.partition(b"\0")[0])  # It ends in a zero byte.
    codes: dict[str | None, str] = {}
    for style in book.iter(f"{_SS}Style"):
        number_format = style.find(f"{_SS}NumberFormat")
        inherited = codes.get(style.get(f"{_SS}Parent"), "")
        code = inherited if number_format is None else number_format.get(f"{_SS}Format", "")
        codes[style.get(f"{_SS}ID", "")] = PERCENT if code == "Percent" else code
    rows, visible = [], []
    for table in book.iter(f"{_SS}Table"):
        columns = _placed(table, "Column", "Span")
        spans = [(first, first + int(column.get(f"{_SS}Span", 0)), column) for first, column in columns.items()]
        for row in table.iterfind(f"{_SS}Row"):
            cells: CopiedRow = {}
            for place, cell in _placed(row, "Cell", "MergeAcross").items():
                if (data := cell.find(f"{_SS}Data")) is None or not (text := "".join(data.itertext()).strip()):
                    continue
                if data.get(f"{_SS}Type") == "Number":
                    holders = (cell, row, *(column for first, last, column in spans if first <= place <= last), table)
                    style_id = next(filter(None, (holder.get(f"{_SS}StyleID") for holder in holders)), "Default")
                    cells[place] = CopiedCell(None, float(text), codes.get(style_id, ""))
                else:
                    cells[place] = CopiedCell(text if data.get(f"{_SS}Type") == "String" else None)
            if cells:
                rows.append(cells)
                visible += [] if row.get(f"{_SS}Hidden") == "1" else [cells]
    return visible if len(rows) > count else rows


def _placed(parent: Element, tag: str, span: str) -> dict[int, Element]:
    """By column. Each follows the one before it, unless it gives its own place."""
    placed, place = {}, 0
    for element in parent.iterfind(_SS + tag):
        place = int(element.get(f"{_SS}Index", place + 1)) - 1
        placed[place] = element
        place += 1 + int(element.get(_SS + span, 0))
    return placed


def libreoffice_rows(page: str) -> list[CopiedRow]:
    """From its HTML. Each value and format is moved into its cell's text, which the reader of web pages keeps."""
    marked = _VALUED.sub(
        lambda cell: f"{cell[0]}{cell[1]}{_BREAK}{cell[2] or ''}{_BREAK}",
        _COMMENT.sub("", page),
    )
    columns = read_web_page(marked, "The clipboard", silent).columns
    return [
        {place: cell for place, text in enumerate(row) if (cell := _libreoffice_cell(str(text))).text}
        for row in zip(*columns, strict=True)
    ]


def _libreoffice_cell(text: str) -> CopiedCell:
    if _BREAK not in text:
        return CopiedCell(text)
    value, code, shown = text.split(_BREAK)
    return CopiedCell(shown.strip(), float(value.replace(",", ".")), code)
