"""A table's cells as a user would type them."""

from collections.abc import Iterable, Iterator

from app.core.tables.cells import Cell, cell_text
from app.core.tables.numbers import number_column, readings
from app.core.tables.table import DataTable, ReadingNote
from app.text import exact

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


def guessed_marks(table: DataTable, roles: Iterable[str]) -> Iterator[ReadingNote]:
    """Where `texts` has to guess the decimal mark in the columns of these roles."""
    for role in roles:
        for header in table.role(role):
            if any(map(_reads_two_ways, table.column(header))):
                yield from map(ReadingNote.of, number_column(table, header, "", whole=role in _OF_PERSONS).findings)


def _reads_two_ways(cell: Cell) -> bool:
    point, comma = readings(cell) if isinstance(cell, str) and "%" not in cell else (None, None)
    return None not in (point, comma) and point != comma
