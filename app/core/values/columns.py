"""Reads a column of amounts in the unit that is wanted, whatever unit its heading or its cells give."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from app.core.tables.cells import Cell
from app.core.tables.numbers import NumberColumn, number_column
from app.core.tables.table import DataTable
from app.core.units.conversion import ANY, alternatives, conversion, is_open, shown_unit, two_sizes
from app.core.units.headings import unit_in
from app.core.units.reader import FRACTION, read_unit
from app.core.values.findings import COLUMN_CONVERTED
from app.core.values.reader import Reader
from app.errors import Answer, InputError, Place, QuestionError
from app.risk.curve import Floats

_WITH_UNIT = re.compile(r"([$€£¥]|US\$|[A-Z]{3})? ?(\d[\d.,'’ ]*?(?:[eE][+-]?\d+)?) ?([^\d.,'’ ].*)?")


def column_unit(table: DataTable, header: str, wanted: str, field: str = "") -> str:
    """The unit that a column's numbers are in. It is blank if they are to be taken as they stand."""
    place, given = Place(field, None, header), table.units.get(header, "").strip()
    is_unknown = read_unit(given).is_label and read_unit(given).other_words and read_unit(wanted).powers
    if read_unit(given).is_unclear or (is_unknown and not is_open(wanted) and ANY not in alternatives(wanted)):
        reason = f"the unit “{given}” of “{header}” is not understood. Write it like “1000 t” or “per 1000 hours”."
        raise InputError(f"{table.source.label}: {reason}", place, "column_unit")
    try:
        return ("" if read_unit(given).is_label else given) if given else unit_in(header, wanted)
    except QuestionError as error:
        answer = Answer("The numbers are right as they stand", "column", header, shown_unit(wanted) or "1")
        raise QuestionError(f"{table.source.label}: {error}", place, answers=[answer]) from error


def column_factor(table: DataTable, header: str, given: str, wanted: str, values: Reader, field: str = "") -> float:
    place = Place(field, None, header)
    if not conversion(given, wanted) and (sizes := two_sizes(given)):
        answers = [Answer(f"In {size}", "column", header, re.sub(r"(?i)(gal|mile)\w*", size, given)) for size in sizes]
        message = f"“{header}” can be in {sizes[0]} or in {sizes[1]}. Give the column's unit."
        raise QuestionError(f"{table.source.label}: {message}", place, "column_unit", answers)
    try:
        if read_unit(given).is_share and wanted != FRACTION:
            raise InputError(f"“{header}” holds percentages, and amounts are needed here. Give the amounts.")
        return values.factor(given, wanted, header)
    except InputError as error:
        raise type(error)(f"{table.source.label}: {error}", place, error.setting or "column_unit") from error


def _apart(cell: Cell, wanted: str) -> tuple[str, str] | None:
    """The number and the unit of a cell such as “500 kg” or “€ 100”."""
    if not isinstance(cell, str) or not cell.strip("0123456789.,") or not (match := _WITH_UNIT.fullmatch(cell)):
        return None
    text = f"{match[1] or ''} {match[3] or ''}".strip()
    unit = read_unit(text)
    if unit.is_label or unit.other_words or re.search(r"(?<![\w^⁻])\d", text):
        return None
    is_money = unit.currency and not read_unit(alternatives(wanted)[0]).currency
    return (match[2], text) if (conversion(text, wanted) or two_sizes(text)) and not is_money else None


def amount_column(
    table: DataTable, header: str, field: str, wanted: str, values: Reader, whole: bool = False
) -> NumberColumn:
    """As `number_column`. A cell's own unit holds in place of the column's, and a converted column gets a note."""
    cells, given = table.column(header), column_unit(table, header, wanted, field)
    factor = column_factor(table, header, given, wanted, values, field) if given else 1.0
    parts = {cell: pair for cell in set(cells) if (pair := _apart(cell, wanted))}
    factors: dict[str, float] = {}
    kept = {cells[row] for row in table.kept_rows()} if parts else set()
    for cell, (_, unit) in parts.items():
        if unit not in factors and cell in kept:
            if read_unit(unit).is_share and wanted != FRACTION:
                raise table.refusal(field, cells.index(cell), header, "this is a percentage. Give the amount itself.")
            factors[unit] = column_factor(table, header, _merged(unit, given), wanted, values, field)
    numbers = [parts[cell][0] if cell in parts else cell for cell in cells] if parts else cells
    column = number_column(table, header, field, whole and factor == 1, numbers)
    if read_unit(given).is_share and header not in table.units:
        _ask_if_fractions(table, header, field, column.values[[cell not in parts for cell in cells]])
    scale = (
        np.array([factors.get(parts[cell][1], np.nan) if cell in parts else factor for cell in cells])
        if parts
        else factor
    )
    place = Place(field, None, header)
    notes = [
        COLUMN_CONVERTED(place, source=table.source.label, header=header, unit=unit, factor=size)
        for unit, size in {given: factor, **factors}.items()
        if size != 1 and (unit == given or unit != "%")
    ]
    if np.all(scale == 1):
        return column
    guessed = None if column.guessed is None else column.guessed * scale
    return replace(column, values=_rounded(column.values * scale), findings=[*column.findings, *notes], guessed=guessed)


def _ask_if_fractions(table: DataTable, header: str, field: str, numbers: Floats) -> None:
    """A spreadsheet's percentages become fractions when they are saved without their format."""
    if 0 < np.nanmax(numbers, initial=0) <= 1:
        message = f"no number under “{header}” is above 1. Give its unit as “1” for fractions, or “%” for percentages."
        answers = [
            Answer("They are fractions", "column", header, "1"),
            Answer("They are percentages", "column", header, "%"),
        ]
        raise QuestionError(f"{table.source.label}: {message}", Place(field, None, header), "column_unit", answers)


def _merged(of_cell: str, of_column: str) -> str:
    """The sign of a currency says nothing of the heading's thousands, and “2 million” nothing of its currency."""
    cell, column = read_unit(of_cell), read_unit(of_column)
    if cell.is_share or column.is_share:
        return of_cell
    if cell.is_scale:
        return f"{of_column}; x {cell.multiple / column.multiple:g}"
    return f"{of_cell}; x {column.multiple:g}" if cell.currency and cell.multiple == 1 != column.multiple else of_cell


def _rounded(values: Floats) -> Floats:
    """To 14 digits, so that 2.1 thousand ships are exactly 2100."""
    distinct, index = np.unique(values, return_inverse=True)
    return np.array([float(f"{value:.14g}") for value in distinct.tolist()])[index]
