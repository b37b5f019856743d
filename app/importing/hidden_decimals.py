"""Gives pasted numbers back their hidden decimals. A spreadsheet's plain text has 0.00 for 0.0042, as it is shown."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from xml.etree.ElementTree import ParseError

from app.core.tables.numbers import evident_mark, readings
from app.importing.clipboard_cells import CopiedCell, CopiedRow, excel_rows, libreoffice_rows
from app.importing.number_formats import SHOWN_NUMBER, Display, display_of, in_full, rounds_to
from app.importing.words import is_written_date

_OF_A_SPREADSHEET = re.compile(r"Excel\.Sheet|office:excel|google-sheets-html-origin|data-sheets-|sdval=")
_FIXED_DIGITS = re.compile(r'mso-number-format:\s*"?\\?[0#]')
_NO_DECIMALS_SHOWN = re.compile(r"#+|[-\d ]+/\d+")  # A column that is too narrow, or a fraction.


def restore_decimals(rows: Sequence[list[str]], excel_xml: bytes, page: str) -> bool:
    """Changes the rows of the plain text in place, by the clipboard's other formats, and keeps all else as shown.

    Returns whether a spreadsheet may have rounded a number whose full value is not known.
    """
    if not excel_xml and not _OF_A_SPREADSHEET.search(page):
        return False
    filled = [row for row in rows if any(map(str.strip, row))]
    try:
        copied = excel_rows(excel_xml, len(filled)) if excel_xml else libreoffice_rows(page) if "sdval=" in page else []
    except (ParseError, ValueError):
        copied = []
    pairs = _paired(filled, copied)
    known = {(index, place): cell for index, cells in pairs.items() for place, cell in cells.items()}
    numbers = (filled[index][place] for (index, place), cell in known.items() if cell.value is not None)
    mark = "," if evident_mark(map(readings, numbers)) == "comma" else "."
    has_fixed_digits, is_doubtful = bool(copied or _FIXED_DIGITS.search(page)), False
    for index, row in enumerate(filled):
        for place, text in enumerate(row):
            if (index, place) in known and (full := _full_text(text, known[index, place], mark)) is not None:
                row[place] = full
            elif not is_doubtful and re.match(r"\W{0,3}\d", text) and not is_written_date(text):
                is_doubtful = has_fixed_digits or not text.isdigit()
    return is_doubtful


def _paired(rows: Sequence[list[str]], copied: Sequence[CopiedRow]) -> dict[int, CopiedRow]:
    """The cells that belong to each row of the plain text. Either side may have rows that are hidden or filtered out.

    Then a row is paired only if it finds the same partner from the top and from the bottom.
    """

    def fits(row: int, other: int) -> bool:
        texts = rows[row]
        return _has_same_places(texts, copied[other]) and all(
            _full_text(texts[place], cell, ".") is not None
            if cell.text is None
            else "".join(texts[place].split()) == "".join(cell.text.split())
            for place, cell in copied[other].items()
        )

    if len(rows) == len(copied):
        return {row: cells for row, cells in enumerate(copied) if _has_same_places(rows[row], cells)}
    places, others = range(len(rows)), range(len(copied))
    from_top, from_bottom = _in_order(places, others, fits), _in_order(places[::-1], others[::-1], fits)
    return {row: copied[other] for row, other in from_top & from_bottom}


def _has_same_places(row: list[str], cells: CopiedRow) -> bool:
    return {place for place, text in enumerate(row) if text.strip()} == cells.keys()


def _in_order(rows: range, others: range, fits: Callable[[int, int], bool]) -> set[tuple[int, int]]:
    """Each of the shorter side with the next of the longer one that fits it. None at all, if one finds no partner."""
    if len(rows) > len(others):
        return {(row, other) for other, row in _in_order(others, rows, lambda other, row: fits(row, other))}
    remaining, pairs = iter(others), set()
    for row in rows:
        if (partner := next((other for other in remaining if fits(row, other)), None)) is None:
            return set()
        pairs.add((row, partner))
    return pairs


def _full_text(text: str, cell: CopiedCell, mark: str) -> str | None:
    """The text with all the digits of its cell's value. None if it does not show that value."""
    if cell.value is None or not math.isfinite(cell.value):
        return text
    display = display_of(cell.code, cell.value)
    value = cell.value * (display or Display()).factor
    if display and _NO_DECIMALS_SHOWN.fullmatch(text.strip()):
        return in_full(value).replace(".", mark) + "%" * (display.factor == 100)
    if not (shown := SHOWN_NUMBER.search(text)) or not (display or shown[0] == text.strip(" -")):
        return text  # A date, an error, or a dash for 0.
    if not rounds_to(value, shown):
        return None
    if value >= 0 and set(readings(shown[0])) - {None} == {float(in_full(value))}:
        return text
    before, after = text[: shown.start()], text[shown.end() :]
    if value < 0:  # The format may show the sign by brackets, or by a colour alone.
        before, after = re.sub(r"[-−(]", "", before), re.sub(r"[-)]\s*$", "", after)
    return f"{before}{in_full(value).replace('.', mark)}{after}".strip()
