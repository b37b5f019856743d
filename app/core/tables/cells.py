"""The cells of an imported table, exactly as the file had them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from pydantic_core import core_schema

from app.text import exact

# A float is a cell that the workbook itself typed as a number; text is read by the rules of `numbers`. "" is blank.
Cell = str | float


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else exact(cell)


def column_letter(index: int) -> str:
    letters = ""
    while index >= 0:
        letters = chr(ord("A") + index % 26) + letters
        index = index // 26 - 1
    return letters


@dataclass(frozen=True)
class Cells:
    """Column by column. `letters` and `rows` are the addresses in the file."""

    headers: tuple[str, ...] = ()
    letters: tuple[str, ...] = ()
    rows: tuple[int, ...] = ()
    columns: tuple[tuple[Cell, ...], ...] = ()

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> core_schema.CoreSchema:
        # Checked here and not by the schema, which would hold up the window for a million cells at every edit.
        dump = core_schema.plain_serializer_function_ser_schema(vars)
        return core_schema.no_info_plain_validator_function(cls._checked, serialization=dump)

    @classmethod
    def _checked(cls, value: Any) -> Cells:
        if isinstance(value, Cells):
            return value
        if not isinstance(value, dict) or set(value) != {"headers", "letters", "rows", "columns"}:
            raise ValueError("a table needs headers, letters, rows and columns")
        headers, letters = _of_types(value["headers"], {str}), _of_types(value["letters"], {str})
        rows = _of_types(value["rows"], {int})
        columns = tuple(_column(column) for column in _of_types(value["columns"], {list, tuple}))
        if not len(set(headers)) == len(headers) == len(letters) == len(columns):
            raise ValueError("the headers do not match the columns")
        if any(len(column) != len(rows) for column in columns):
            raise ValueError("the columns differ in length")
        return cls(headers, letters, rows, columns)


def _of_types(values: Any, allowed: set[type]) -> tuple[Any, ...]:
    if not isinstance(values, list | tuple) or not set(map(type, values)) <= allowed:
        raise ValueError("a table holds a value of the wrong type")
    return tuple(values)


def _column(values: Any) -> tuple[Cell, ...]:
    column = _of_types(values, {str, float, int})
    if any(not -1e308 < cell < 1e308 for cell in column if type(cell) is not str):
        raise ValueError("a table holds a number that is not finite")
    return tuple(float(cell) if type(cell) is int else cell for cell in column)
