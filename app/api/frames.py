"""A DataFrame enters as a sheet of a workbook does, and so meets the same importers and checks."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral

import pandas as pd

from app.api.messages import unknown
from app.api.values import as_number, several
from app.core.tables.cells import Cell, cell_text
from app.core.tables.findings import BLANK_ROWS
from app.core.tables.table import ReadOptions
from app.errors import InputError
from app.importing.grid import Grid, check_size, indented
from app.importing.layout import Draft, Layout, drafts
from app.importing.reader import Document
from app.progress import Progress
from app.text import listed, name_key, quoted

Columns = Mapping[str, str | Sequence[str] | None]


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return str(value)
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if (amount := as_number(value)) is not None:
        if abs(amount) >= 2**53 and isinstance(value, Integral):
            return str(value)  # As floats, two long ids would become one.
        return amount if abs(amount) < 1e308 else "" if pd.isna(amount) else "#NUM!"
    if isinstance(value, dt.datetime):
        return value.replace(tzinfo=None).isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(value)


def _texts(values: object) -> list[str]:
    """One value or several, each as the text of a cell that holds it."""
    every = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    return [cell_text(_cell(value)) for value in every]


def check_single(frame: pd.DataFrame, name: str, headings: Iterable[object]) -> None:
    """Refuses a chosen heading that several columns have, since the first would be taken."""
    present = [name_key(str(label)) for label in (*filter(None, frame.index.names), *frame.columns)]
    exactly = [str(label).strip() for label in (*filter(None, frame.index.names), *frame.columns)]
    for heading in map(str, headings):
        if (exactly.count(heading) or present.count(name_key(heading))) > 1:
            raise InputError(f"{name}: several columns have the heading “{heading}”. Rename or drop all but one.")


def _columns(frame: pd.DataFrame) -> list[list[Cell]]:
    """Each with its heading first. An index that only numbers the rows is no column."""
    if any(name is not None for name in frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    return [
        [" ".join(cell_text(_cell(part)) for part in heading) if isinstance(heading, tuple) else _cell(heading)]
        + [_cell(value) for value in column.array]
        for heading, column in frame.items()
    ]


class _Sheet(Document):
    """Its headings stand in row 1 and its first record in row 2."""

    def __init__(self, frame: pd.DataFrame, name: str) -> None:
        check_size(name, *frame.shape)
        self._columns = _columns(frame)
        super().__init__(repr(self._columns).encode(errors="replace"), name)

    def _grid(self, options: ReadOptions, progress: Progress) -> Grid:
        def trimmed(cell: Cell) -> Cell:
            if not isinstance(cell, str):
                return cell
            return indented(cell.strip(), cell) if options.indents else cell.strip()

        rows = enumerate(zip(*(map(trimmed, column) for column in self._columns), strict=True), 1)
        filled = {number: row for number, row in rows if any(cell != "" for cell in row)}
        grid = Grid(self.name)
        grid.extend(list(filled), list(filled.values()))
        return grid


def read(layout: Layout, frame: pd.DataFrame, name: str, columns: Columns | None = None) -> Draft:
    """A role that `columns` gives as None stays empty, whatever the headings suggest."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{name}: the table must be a DataFrame. Read a file with pandas first.")
    roles, given = {role.key: role for role in layout.roles}, {}
    for key, headings in (columns or {}).items():
        if key not in roles:
            raise unknown("column role", key, roles)
        given[key] = [] if headings is None else several(headings)
        if len(given[key]) > 1 and not roles[key].many:
            raise InputError(f"{name}: “{key}” takes one column. Keep one.")
        if len(set(given[key])) < len(given[key]):
            raise InputError(f"{name}: “{key}” names a column twice. Keep one.")
        check_single(frame, name, given[key])
    (draft,) = drafts(layout, _Sheet(frame, name), ReadOptions(header_row=1), given)
    return draft


def row_numbers(numbers: Iterable[int] | int) -> list[int]:
    return list(numbers) if isinstance(numbers, Iterable) else [numbers]


def pairs(where: Mapping[str, object]) -> list[tuple[str, str]]:
    """Each heading with each of its chosen values."""
    chosen = {str(heading): _texts(values) for heading, values in where.items()}
    if empty := [heading for heading, values in chosen.items() if not values]:
        raise InputError(f"No value is chosen for {quoted(empty)}. Give at least one.")
    return [(heading, value) for heading, values in chosen.items() for value in values]


def noting_blank_rows(draft: Draft, frame: pd.DataFrame) -> Draft:
    """In a file such a row is only a gap. In a DataFrame it may be an accident of which nothing is known."""
    blank = sorted(set(range(2, len(frame) + 2)) - set(draft.table.cells.rows))
    return draft.noting(BLANK_ROWS(count=len(blank), rows=listed(map(str, blank)))) if blank else draft
