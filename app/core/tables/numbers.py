"""Reads cells as numbers. What cannot be read is unknown, never zero."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from app.core.findings import Finding
from app.core.tables.cells import Cell
from app.core.tables.findings import APPROXIMATE_NUMBERS, DECIMAL_MARK_ASSUMED
from app.core.tables.table import DataTable, DecimalMark
from app.errors import InputError, Place
from app.risk.curve import Floats
from app.text import listed

Mark = Literal["point", "comma"]
_LARGEST = 1e100  # Squares of anything less stay finite.


def _pattern(decimal: str, groups: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+|[1-9]\d?(?:[{groups}]\d\d)+[{groups}]\d{{3}}"
    return re.compile(rf"([+-]?)({thousands}|\d*)(?:[{decimal}](\d*))?([eE][+-]?\d{{1,3}})?", re.ASCII)


_PATTERNS = {"point": _pattern(".", ", '’"), "comma": _pattern(",", ". '’")}
_PLAIN_PERCENTAGE = re.compile(r"\d+\.(?:\d\d?|\d{4,})%")
_CURRENCY = re.compile(r"^(?:[$€£¥]|US\$|USD|EUR|GBP) ?| ?(?:[$€£¥]|USD|EUR|GBP)$")


def _read(text: str, mark: Mark, shift: int) -> float | None:
    match = _PATTERNS[mark].fullmatch(text)
    if not match or not (match[2] or match[3]):
        return None
    if match[4] and not (match[2] or "0").isdigit():  # A mantissa has no mark for thousands.
        return None
    exponent = int((match[4] or "e0")[1:]) + shift  # So that 12.3% is exactly 0.123.
    value = float(f"{match[1]}{re.sub(r'[^0-9]', '', match[2]) or 0}.{match[3] or 0}e{exponent}")
    return value if abs(value) < _LARGEST else None


def readings(text: str) -> tuple[float | None, float | None]:
    """The number that a text is with a decimal point, and with a decimal comma."""
    if len(text) > 60:
        return None, None
    if text.isascii():
        if text.isdigit():
            return float(text), float(text)
        if _PLAIN_PERCENTAGE.fullmatch(text):  # A short cut, since a workbook can have a million.
            return float(f"{text[:-1]}e-2"), None
    elif not any(unicodedata.category(character) == "No" for character in text):  # "6²" is a footnote, not 62.
        text = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
    text = _CURRENCY.sub("", text.strip().removeprefix("'"))
    shift = -2 if text.endswith("%") else 0
    text = text.removesuffix("%").strip()
    return _read(text, "point", shift), _read(text, "comma", shift)


_ROUGH = re.compile(
    r"(?:[~≈>≥]=?|c\.?|ca\.?|circa|about|approx\w*\.?|around|est\w*\.?|over|at least|etwa|env\w*\.?)?\s*"
    r"(\d[\d.,]*)\+?(?:\s*(?:[-–—]|to)\s*(\d[\d.,]*))?\s*[+?*]?(?:\s*(?:\([^()\d]*\)|\[[^\[\]]*\]))*",
    re.IGNORECASE,
)


def approximate_readings(text: str) -> tuple[float | None, float | None]:
    """As `readings`, of a count with a word, a sign or a footnote beside it. A range gives its middle."""
    if len(text) > 60 or not (match := _ROUGH.fullmatch(text.strip())):
        return None, None
    point, comma = (
        None if low is None or high is None or high < low else (low + high) / 2
        for low, high in zip(readings(match[1]), readings(match[2] or match[1]), strict=True)
    )
    return point, comma


def evident_mark(both: Iterable[tuple[float | None, float | None]]) -> DecimalMark:
    """The decimal mark that every telling number agrees on."""
    marks = {point is None for point, comma in both if (point is None) != (comma is None)}
    return "auto" if len(marks) != 1 else "comma" if marks.pop() else "point"


def typed_number(text: str) -> float:
    """A number typed in the window, where the point is the decimal mark and a comma is taken if it can only be one."""
    point, comma = readings(text)
    if point is not None and comma is not None and point != comma and "," in text:
        raise InputError(f"“{text}” can be read in two ways. Write {point:g} or {comma:g}.")
    value = comma if point is None else point
    if value is None:
        raise InputError(
            f"“{text}” is not a number. Write it like 12, 0.5 or 2e-4." if text.strip() else "A number is needed here."
        )
    return value


def typed_cell(text: str) -> Cell:
    """A number typed into an imported table is kept as one, so that the file's decimal mark cannot change it."""
    try:
        return text if re.match(r"0\d", text) else typed_number(text)
    except InputError:
        return text


def typed_rows(
    rows: Sequence[Sequence[str]], headings: Sequence[str], field: str
) -> list[tuple[int, tuple[float, ...]]]:
    """The rows that are not blank, with their places, as numbers of at least 0."""

    def read(row: int, heading: str, text: str) -> float:
        try:
            value = typed_number(text)
            if value < 0:
                raise InputError("It cannot be negative. Correct it.")
        except InputError as error:
            raise InputError(f"Row {row + 1}, {heading}: {error}", Place(field, row, heading)) from error
        return value

    return [
        (row, tuple(read(row, heading, text) for heading, text in zip(headings, texts, strict=True)))
        for row, texts in enumerate(rows)
        if any(text.strip() for text in texts)
    ]


def why_unknown(cell: Cell) -> str:
    """What kind of cell gave no number of at least 0."""
    if isinstance(cell, float):
        return "negative" if cell < 0 else "too large"
    if not cell.strip():
        return "blank"
    if cell.startswith("#"):
        return "an error"
    if cell.startswith("="):
        return "a formula with no saved value"
    return "negative" if any(value is not None for value in readings(cell)) else "text"


@dataclass(frozen=True)
class NumberColumn:
    values: Floats  # Not-a-number where unknown.
    findings: Sequence[Finding] = ()
    guessed: Floats | None = None  # If the decimal mark is guessed: the larger reading of each cell that has two, or 0.


def number_column(
    table: DataTable, header: str, field: str, whole: bool = False, cells: Sequence[Cell] = ()
) -> NumberColumn:
    """A column as numbers. `whole` says that it counts persons or ships, which makes 2,966 a whole number.

    `cells` stand in for the column's own, once their units are taken off.
    """
    cells = cells or table.column(header)
    distinct = dict.fromkeys(cells)
    both = {cell: readings(cell) for cell in distinct if isinstance(cell, str)}
    if table.source.options.sheet and both and table.source.decimal_hint != "point":
        # A workbook's number with a % or a unit from its format is written with a point, which tells no decimal mark.
        bare = {cell for cell in table.column(header) if isinstance(cell, str) and cell[-1:].isdigit()}
        both |= {cell: (point, point) for cell, (point, comma) in both.items() if comma is None and cell not in bare}
    rough = {
        cell: approximate
        for cell, exact in (both.items() if table.approximate else ())
        if exact == (None, None) and (approximate := approximate_readings(cell)) != exact
    }
    both |= rough
    unclear = {cell for cell, (point, comma) in both.items() if None not in (point, comma) and point != comma}
    mark, place, assumed = table.decimal_mark, Place(field, None, header), None
    if mark == "auto":
        mark = evident_mark(both.values())
    if mark == "auto" and unclear and (rows := [row for row in table.kept_rows() if cells[row] in unclear]):
        mark, assumed = _settle(table, header, field, rows[0], str(cells[rows[0]]), both, whole)

    def value(cell: Cell) -> float:
        if isinstance(cell, float):
            return cell if abs(cell) < _LARGEST else math.nan
        first, second = both[cell][::-1] if mark == "comma" else both[cell]
        return first if first is not None else math.nan if second is None else second

    known = {cell: value(cell) for cell in distinct}
    values, findings, guessed = np.array([known[cell] for cell in cells], dtype=float), [], None
    if assumed is not None:
        larger: dict[Cell, float] = {cell: max(filter(None, both[cell])) for cell in unclear}
        guessed, kept = np.array([larger.get(cell, 0.0) for cell in cells]), table.kept_rows()
        share = float(guessed[kept].sum() / np.fmax(guessed, values)[kept].sum())
        text, cell = cells[rows[0]], table.address(rows[0], header)
        findings.append(
            DECIMAL_MARK_ASSUMED(place, weight=share, source=table.source.label, text=text, cell=cell, value=assumed)
        )
    if rough:
        examples = listed((f"“{cell}” as {known[cell]:g}" for cell in rough), 4)
        count = sum(cell in rough for cell in cells)
        findings.append(
            APPROXIMATE_NUMBERS(place, source=table.source.label, header=header, count=count, examples=examples)
        )
    return NumberColumn(values, findings, guessed)


def _settle(
    table: DataTable,
    header: str,
    field: str,
    row: int,
    text: str,
    both: dict[str, tuple[float | None, float | None]],
    whole: bool,
) -> tuple[Mark, float | None]:
    """The decimal mark of a column whose own numbers do not tell it. `row` has a `text` that can be read in two ways.

    With the mark comes the value of that cell, if the user should be told of the guess.
    """
    point, comma = both[text]
    assert point is not None and comma is not None
    as_thousands: Mark = "point" if "," in text else "comma"
    hint = table.source.decimal_hint
    mixed = any((by_point is None) != (other is None) for by_point, other in both.values())
    if not mixed and hint != "auto" and (hint == as_thousands or not whole):
        if "," in text or hint == "comma":
            return hint, point if hint == "point" else comma
        return hint, None
    if not mixed and whole and ("," in text or hint == "auto"):
        return as_thousands, max(point, comma)
    raise table.question(field, row, header, f"this can be {point:g} or {comma:g}. Choose the decimal mark.", "decimal")
