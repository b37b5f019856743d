"""Reads cells as dates. Results need only the year, so the order of day and month is never a question."""

from __future__ import annotations

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from app.core.findings import Finding
from app.core.tables.cells import Cell
from app.core.tables.findings import SHORT_YEARS
from app.core.tables.table import DataTable
from app.errors import Place
from app.risk.curve import Floats

FIRST_YEAR, LAST_YEAR = 1000, 2200
_CENTURY_TURNS = 50  # Two-digit years run from 1950 to 2049.
_EXCEL_EPOCH = dt.date(1899, 12, 30)
_SERIALS = (3000, 80_000)  # 1908 to 2119. Lower numbers cannot be told from years and counts.

_TIME = re.compile(
    r"(?:t|\b)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?\s*(?:z|utc|gmt)?\s*(?:[+-]\d\d:?\d\d)?"
    r"|(?<=\d{8})[t ]?\d{4,6}z?$"
)
_ISO = re.compile(r"(\d{4})-(\d\d)-\d\d(?:[ T]\d\d:\d\d.*)?", re.ASCII)
_NUMBER = re.compile(r"\d+(?:[.,]0*)?|\d{5}[.,]\d+", re.ASCII)
_GROUPED = re.compile(r"\d{1,2}[,. '’]\d{3}", re.ASCII)
_MONTHS = (
    "jan|ene|gen|ιαν",
    "feb|fev|φεβ",
    "mar|mrz|mrt|maa|μαρ",
    "apr|avr|abr|απρ",
    "may|mai|mei|mag|maj|μαι",
    "jun|juin|giu|ιουν",
    "jul|juil|lug|ιουλ",
    "aug|aou|ago|αυγ",
    "sep|set|σεπ",
    "oct|okt|ott|out|οκτ",
    "nov|νοε",
    "dec|dez|dic|des|δεκ",
)
_MONTH = re.compile("|".join(rf"(?<![^\W\d])({names})" for names in _MONTHS))

_Date = tuple[float, float]  # Year and month; not-a-number where unknown.
_UNKNOWN: _Date = (math.nan, math.nan)


@dataclass(frozen=True)
class DateReading:
    """A cell's date if its year stands last, and if it stands first. They differ only for two-digit years."""

    year_last: _Date = _UNKNOWN
    year_first: _Date = _UNKNOWN
    short: bool = False

    @property
    def known(self) -> bool:
        return not (math.isnan(self.year_last[0]) and math.isnan(self.year_first[0]))


def _plain(year: int, month: int | None) -> DateReading:
    if not FIRST_YEAR <= year <= LAST_YEAR:
        return DateReading()
    date = (float(year), float(month) if month and month <= 12 else math.nan)
    return DateReading(date, date)


def _from_number(value: float) -> DateReading:
    if _SERIALS[0] <= value < _SERIALS[1]:
        day = _EXCEL_EPOCH + dt.timedelta(int(value))
        return _plain(day.year, day.month)
    if not 0 < value < 1e14 or value != int(value):
        return DateReading()
    digits = str(int(value))
    if len(digits) in (4, 6, 8, 12, 14) and int(digits[4:6] or 0) <= 12 and int(digits[6:8] or 0) <= 31:
        return _plain(int(digits[:4]), int(digits[4:6] or 0))
    return _plain(int(digits[-4:]), None) if len(digits) in (7, 8) else DateReading()


def _short(year: int, month: int | None, day: int) -> _Date:
    if month is None or not 1 <= day <= 31:
        return _UNKNOWN
    return float(year + (2000 if year < _CENTURY_TURNS else 1900)), float(month) if month else math.nan


def read_date(cell: Cell) -> DateReading:
    if isinstance(cell, float):
        return _from_number(cell)
    if iso := _ISO.fullmatch(cell):
        return _plain(int(iso[1]), int(iso[2]))
    if len(cell) > 80 or cell.startswith(("=", "#")):
        return DateReading()
    text = "".join(c for c in unicodedata.normalize("NFKD", cell.casefold()) if not unicodedata.combining(c))
    text = _TIME.sub(" ", text).strip(" '")
    if _GROUPED.fullmatch(text):
        text = re.sub(r"\D", "", text)
    if _NUMBER.fullmatch(text):
        return _from_number(float(text.replace(",", ".")))
    named = _MONTH.search(text)
    month = named.lastindex if named else None
    fields = re.findall(r"[0-9]+", text)
    years = {field for field in fields if len(field) == 4 and FIRST_YEAR <= int(field) <= LAST_YEAR}
    small = [int(field) for field in fields if len(field) <= 2]
    if len(years) > 1 or re.search(r"\d0'?s\b|\b(before|after|pre|post)\b", text):  # No one year.
        return DateReading()
    if years:
        if month is None and small:
            # Where day and month could be either way round the later is taken, which never raises a false alarm.
            month = small[0] if fields[0] in years else max((n for n in small[:2] if n <= 12), default=None)
        return _plain(int(years.pop()), month)
    return _two_digit(fields, month) if len(small) == len(fields) else DateReading()


def _two_digit(fields: list[str], month: int | None) -> DateReading:
    numbers = [int(field) for field in fields]
    if month and len(fields) == 1 and len(fields[0]) == 2:
        return DateReading(_short(numbers[0], month, 1), short=True)
    if month and len(fields) == 2:  # Nobody puts a two-digit year before a month's name.
        return DateReading(_short(numbers[1], month, numbers[0]) if len(fields[1]) == 2 else _UNKNOWN, short=True)
    if month or len(fields) != 3:
        return DateReading()
    a, b, c = numbers
    either = max((n for n in (a, b) if n <= 12), default=None)
    last = _short(c, either, max(a, b)) if len(fields[2]) == 2 else _UNKNOWN
    first = _short(a, b if b <= 12 else None, c) if len(fields[0]) == 2 else _UNKNOWN
    return DateReading(last, first, short=True)


@dataclass(frozen=True)
class DateColumn:
    years: Floats
    months: Floats
    findings: Sequence[Finding] = ()


def are_short_years(cells: Iterable[Cell]) -> bool:
    """Whether all are numbers of two digits. A workbook drops the 0 of 05, and a text file keeps it."""
    filled = [cell for cell in cells if cell != ""]
    return bool(filled) and all(
        cell.is_integer() and 0 <= cell < 100 if isinstance(cell, float) else re.fullmatch(r"[0-9]{2}", cell)
        for cell in filled
    )


def date_column(table: DataTable, header: str, field: str) -> DateColumn:
    cells = table.column(header)
    if table.fill_down:
        cells = tuple(accumulate(cells, lambda above, cell: above if cell == "" else cell))
    read = {cell: read_date(cell) for cell in dict.fromkeys(cells)}
    if are_short_years(read):
        read = {
            cell: DateReading(_short(int(cell), 0, 1), short=True) if cell != "" else DateReading() for cell in read
        }
    short = {cell: reading for cell, reading in read.items() if reading.short and reading.known}
    order, findings = table.date_order, []
    if short:
        findings.append(SHORT_YEARS(Place(field, None, header), source=table.source.label, header=header))
        not_first = any(math.isnan(reading.year_first[0]) for reading in short.values())
        not_last = any(math.isnan(reading.year_last[0]) for reading in short.values())
        if order == "auto" and not_first != not_last:
            order = "year-last" if not_first else "year-first"
    if order == "auto":
        for cell, reading in short.items():
            if abs(reading.year_last[0] - reading.year_first[0]) > 0:
                raise table.question(
                    field,
                    cells.index(cell),
                    header,
                    f"the year can be {reading.year_last[0]:.0f} or {reading.year_first[0]:.0f}. Choose whether "
                    "two-digit years come first or last.",
                    "date_order",
                )

    def date(reading: DateReading) -> _Date:
        if order == "auto":
            return reading.year_first if math.isnan(reading.year_last[0]) else reading.year_last
        return reading.year_first if order == "year-first" else reading.year_last

    index = {cell: place for place, cell in enumerate(read)}
    dates = np.array([date(reading) for reading in read.values()], dtype=float).reshape(-1, 2)
    years, months = dates[[index[cell] for cell in cells]].T
    return DateColumn(years, months, findings)
