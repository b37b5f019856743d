"""A table's cells as a user would type them."""

import re
from collections.abc import Iterable, Iterator

from app.core.tables.cells import Cell, cell_text
from app.core.tables.numbers import number_column, readings
from app.core.tables.table import DataTable, ReadingNote
from app.core.units.conversion import Conversion, conversion
from app.core.units.reader import FRACTION, PERSONS, read_unit
from app.core.values.columns import column_factor, column_unit
from app.core.values.notation import as_literal, is_rest, parse_value
from app.core.values.reader import Reader
from app.core.values.syntax import operand, parse, scaled_text, with_unit
from app.errors import InputError
from app.importing.words import says
from app.text import exact

_SHARE = r"fraction|share|proportion|anteil"
_OF_PERSONS = ("fatalities", "crew", "passengers", "public", "severe", "minor")


def texts(table: DataTable, role: str, numeric: bool = False, place: int = 0) -> list[str]:
    """A role's cells as they would be typed: a number that depends on the file's decimal mark is written anew."""
    if not table.role(role):
        return [""] * table.length
    header = table.role(role)[place]
    column = table.column(header)
    cells = [cell_text(cell).strip() for cell in column]
    if numeric and (unclear := [row for row, cell in enumerate(column) if _reads_two_ways(cell)]):
        values = number_column(table, header, "", whole=role in _OF_PERSONS).values
        for row in unclear:
            cells[row] = exact(values[row])
    return cells


def amounts(table: DataTable, role: str, wanted: str) -> list[str]:
    """A role's values, each with the unit of its column where that differs from the `wanted` one."""
    given = next((typed_unit_of(table, header, wanted) for header in table.role(role)), "")
    cells = texts(table, role, True)
    if (
        wanted == PERSONS
        and not given
        and any(says(header, _SHARE) and header not in table.units for header in table.role(role))
    ):
        return [_as_percentage(text) for text in cells]
    return [in_unit(text, given, wanted) for text in cells]


def _as_percentage(text: str) -> str:
    if not (notation := as_literal(text)):
        return f"{operand(text)} * 100%" if text.strip("-–") else text
    if text == "0" or any(notation.percentages):
        return text
    return f"{scaled_text(text, '100')} (%)" if notation.form else f"{parse_value(text, 'number').point * 100:.14g}%"


def guessed_marks(table: DataTable, roles: Iterable[str]) -> Iterator[ReadingNote]:
    """Where `texts` has to guess the decimal mark in the columns of these roles."""
    for role in roles:
        for header in table.role(role):
            if any(map(_reads_two_ways, table.column(header))):
                yield from map(ReadingNote.of, number_column(table, header, "", whole=role in _OF_PERSONS).findings)


def _reads_two_ways(cell: Cell) -> bool:
    point, comma = readings(cell) if isinstance(cell, str) and "%" not in cell else (None, None)
    return None not in (point, comma) and point != comma


def in_unit(text: str, given: str, wanted: str) -> str:
    """A cell's text with the `given` unit of its column, unless it needs none or has one of its own."""
    notation, unit = as_literal(text), read_unit(given)
    if not text.strip("-–") or is_rest(text) or text == "0" or conversion(given, wanted) == Conversion():
        return text
    try:
        parse(text)
    except InputError:
        return text  # Its error then quotes it as it stands in the file.
    if notation and (notation.unit or notation.has_multiple or any(notation.percentages)):
        # Under “(kUSD)”, the sign in $500 does not undo the thousands. Under “(per month)”, 5% is still per month.
        if read_unit(notation.unit).currency and read_unit(notation.unit).multiple == 1 and not notation.has_multiple:
            return text if unit.multiple == 1 else with_unit(text, f"x {unit.multiple:g}")
        if notation.unit or unit.is_scale or unit.multiple != 1:
            return text
    if unit.is_share and unit.is_scale and not notation and ("%" in text or re.fullmatch(r"=?\d+ ?/ ?\d+", text)):
        return text
    return with_unit(text, given)


def typed_unit_of(table: DataTable, header: str, wanted: str) -> str:
    """The unit that goes into the cells of a column. Raises InputError now if it could never be converted."""
    given = column_unit(table, header, wanted)
    is_share_of_amount = (
        read_unit(given).is_share and wanted not in (PERSONS, FRACTION) and not read_unit(wanted).has_per
    )
    if is_share_of_amount or (given and not conversion(given, wanted)):
        column_factor(table, header, given, wanted, Reader())
    return given
