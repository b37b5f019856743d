"""Tables that have to be put together or turned before they hold a row for each record."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import pairwise, takewhile
from typing import TYPE_CHECKING

from app.core.tables.cells import Cell, Cells, cell_text
from app.core.tables.findings import LACKS_COLUMNS, UNMATCHED_BLANK, UNMATCHED_DROPPED
from app.core.tables.reading_notes import lasting_notes
from app.core.tables.table import ORIGIN, DataTable, Omission, ReadingNote
from app.errors import InputError
from app.importing.formatted_columns import cell_in_unit
from app.importing.grid import Grid, check_size
from app.text import folded, listed, quoted

if TYPE_CHECKING:
    import pandas as pd

YEAR, VALUE = "Year", "Value"
_YEAR = re.compile(r"(?:yr|y)? ?((?:19|20)\d\d)(?:\.0)?\*?(?: ?[(\[].*[)\]])?", re.IGNORECASE)
_ROW, _KEY = " row", " key"  # No heading begins with a space.


def _frame(table: DataTable, names: Sequence[str] | None = None, kept_units: Collection[str] = ()) -> pd.DataFrame:
    """The unit of a column goes into its cells, unless the column's name is among `kept_units`."""
    import pandas as pd  # Not at start-up, and not for an ordinary table.

    columns = dict(zip(names or table.headers, table.cells.columns, strict=True))
    for name, header in zip(list(columns), table.headers, strict=True):
        if header in table.units and name not in kept_units:
            columns[name] = tuple(cell_in_unit(cell, table.units[header]) for cell in columns[name])
    return pd.DataFrame({_ROW: table.cells.rows, **columns}, dtype=object)


def _cells(frame: pd.DataFrame, like: Cells) -> Cells:
    """A column has its letter if it is one of `like`."""
    headers = tuple(str(name) for name in frame.columns if name != _ROW)
    letters = dict(zip(like.headers, like.letters, strict=True))
    check_size("The whole table", len(frame), len(headers))
    columns = tuple(tuple(frame[name].where(frame[name].notna(), "").tolist()) for name in headers)
    return Cells(headers, tuple(letters.get(name, "") for name in headers), tuple(frame[_ROW].tolist()), columns)


def stacked(parts: Sequence[DataTable]) -> DataTable:
    """The rows of all, under the first one's. Columns are matched by their headings, in any order and letter case."""
    first, *others = parts
    if not others:
        return first
    import pandas as pd

    known: dict[tuple[str, str], str] = {}
    for part in parts:
        if (key := (part.source.sha256, part.source.options.sheet)) in known:
            raise InputError(f"{part.source.label} is the same table as {known[key]}. Give it once.")
        known[key] = part.source.label
    names = {folded(header): header for part in reversed(parts) for header in part.headers}
    units = {name: unit for name, unit in first.units.items() if all(part.units.get(name) == unit for part in others)}
    frames: list[pd.DataFrame] = []
    omissions, notes = list[Omission](), list[ReadingNote]()
    for part in parts:
        omissions += [omission.changed(row=omission.row + sum(map(len, frames))) for omission in part.omissions]
        headers = [names[folded(header)] for header in part.headers]
        frames.append(_frame(part, headers if len(set(headers)) == len(headers) else None, units))
        if ORIGIN not in names.values():
            several_files = len({other.source.sha256 for other in parts}) > 1
            frames[-1][ORIGIN] = part.source.label if several_files else part.source.options.sheet
        lacking = [name for name in names.values() if name not in headers]
        notes += (part.source.noting(LACKS_COLUMNS(lacking=lacking)) if lacking else part.source).notes
    hints = {part.source.decimal_hint for part in parts} - {"auto"}
    source = first.source.changed(
        notes=tuple(notes),
        decimal_hint=hints.pop() if len(hints) == 1 else "auto",
        stacked=tuple(part.source.changed(notes=()) for part in others),
        lengths=tuple(map(len, frames)),
    )
    table = DataTable(source=source, cells=_cells(pd.concat(frames, ignore_index=True), first.cells))
    return table.with_format_units(units).with_omissions(omissions)


def _keys(table: DataTable, on: Sequence[str]) -> list[str | None]:
    """None for a row that is no record, or has a blank there."""
    rows, columns = set(table.record_rows()), [table.column(header) for header in on]
    texts = ([folded(cell_text(cell)) for cell in cells] for cells in zip(*columns, strict=True))
    return ["\n".join(key) if row in rows and all(key) else None for row, key in enumerate(texts)]


def joined(table: DataTable, other: DataTable, on: Sequence[str]) -> DataTable:
    """A row for each of the table that has several for one key, such as vessels, with the other's columns beside it."""
    mine, theirs = _keys(table, on), _keys(other, on)
    repeats = [len(filled := [key for key in keys if key]) > len(set(filled)) for keys in (mine, theirs)]
    if repeats[1] and (repeats[0] or table.source.stacked):
        raise InputError(
            f"The same value of {quoted(on)} is in several rows of {other.source.label}, so its rows cannot be "
            "matched one to one. Join on more columns, or give that table first."
        )
    if repeats[1]:
        return joined(other, table, on)
    if set(filter(None, mine)).isdisjoint(theirs):
        raise InputError(
            f"No row of {other.source.label} has a {quoted(on)} of {table.source.label}. Choose another column."
        )
    taken, keys = set(map(folded, table.headers)), {other.header(header) for header in on}
    names = [f"{name} ({other.source.label})" if folded(name) in taken else name for name in other.headers]
    added = [name for name, header in zip(names, other.headers, strict=True) if header not in keys]
    left, right = _frame(table, None, table.units), _frame(other, names)[added].copy()
    left[_KEY], right[_KEY] = mine, theirs
    frame = left.merge(right.dropna(subset=_KEY), "left", _KEY).drop(columns=_KEY)
    notes = [*table.source.notes, *lasting_notes(other)]
    for part, part_keys, rival, known, unmatched in (
        (table, mine, other, set(theirs) - {None}, UNMATCHED_BLANK),
        (other, theirs, table, set(mine) - {None}, UNMATCHED_DROPPED),
    ):
        if rows := [part.row_label(row) for row in part.record_rows() if part_keys[row] not in known]:
            finding = unmatched(count=len(rows), rows=listed(rows, 12), other=rival.source.label)
            notes.append(ReadingNote.of(finding, part.source.label))
    source = table.source.changed(
        notes=tuple(notes),
        joined=other.source.changed(notes=()),
        joined_on=tuple(map(table.header, on)),
        repeated=tuple(added) if repeats[0] else (),
    )
    return table.changed(source=source, cells=_cells(frame, table.cells))


def _year(cell: Cell) -> int | None:
    return int(match[1]) if (match := _YEAR.fullmatch(cell_text(cell))) else None


def row_of_years(grid: Grid) -> int | None:
    """The file's number of the first row whose numbers are all years, running up or down, with rows below it."""
    for place in range(min(len(grid.rows) - 1, 40)):
        cells = grid.row(place)
        years = [year for cell in cells if (year := _year(cell))]
        steps = {later - year for year, later in pairwise(years)}
        others = any(isinstance(cell, float) or cell[:1].isdigit() for cell in cells if not _year(cell))
        if steps and not others and (all(0 < step <= 10 for step in steps) or all(-10 <= step < 0 for step in steps)):
            return grid.rows[place]
    return None


def years_down(table: DataTable, shape: str) -> DataTable:
    """From a table whose headings are years. “long” keeps its labels in columns, and “wide” makes them headings."""
    years = {header: str(year) for header in table.headers if (year := _year(header))}
    labels = list(takewhile(lambda header: header not in years, table.headers))
    if not years:
        raise InputError(f"{table.source.label} has no years among its headings. Choose its header row.")
    frame = _frame(table)[[_ROW, *labels, *years]].rename(columns=years).iloc[table.record_rows()]
    source = table.source.changed(notes=lasting_notes(table))
    if shape == "long":
        frame = frame.rename(columns={YEAR: f"{YEAR} (label)", VALUE: f"{VALUE} (label)"})
        frame = frame.melt(list(frame.columns[: len(labels) + 1]), var_name=YEAR, value_name=VALUE)
        return DataTable(source=source, cells=_cells(frame, table.cells))
    names = [" ".join(map(cell_text, row[1:])).strip() or f"Row {row[0]}" for row in frame[[_ROW, *labels]].to_numpy()]
    if len({*names, YEAR}) <= len(names):
        raise InputError(f"{table.source.label}: two rows have one label. Rename one.")
    frame = frame[list(years.values())].set_axis(names).T.reset_index(names=YEAR)
    frame[_ROW] = table.source.options.header_row or table.cells.rows[0] - 1
    return DataTable(source=source, cells=_cells(frame, Cells()))
