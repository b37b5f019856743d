"""From a sheet as its file has it to a table of records, with notes on all that was doubtful."""

from __future__ import annotations

import bisect
from collections import Counter
from dataclasses import replace

from app.core.tables.cells import Cell, Cells, column_letter
from app.core.tables.findings import NO_HEADER, SHORT_ROWS, UNITS_IN_TITLE
from app.core.tables.numbers import evident_mark, readings
from app.core.tables.table import SLIPPED, DataTable, Omission, Source
from app.core.units.headings import multiple_in
from app.importing.broken_records import rejoined, slipped_left
from app.importing.formatted_columns import as_formatted
from app.importing.grid import Grid
from app.importing.headers import Header, distinct_names, find_header
from app.importing.omissions import find_omissions
from app.importing.words import is_number, sample, says
from app.progress import Progress
from app.text import listed


def tabulate(grid: Grid, source: Source, progress: Progress) -> DataTable:
    header = find_header(grid, source.options.header_row)
    start, astray = header.rows.stop, list[int]()
    if grid.field_counts and header.rows:
        grid, astray = rejoined(grid, start, grid.field_counts[start - 1])
    findings = list(grid.findings)
    used, columns = [], []
    for index in range(len(grid.columns)):
        progress(f"Reading {grid.name}", None)
        body = _unmerged(grid, index, header.names[index], start)
        if header.names[index] or body.count("") < len(body):
            used.append(index)
            columns.append(tuple(body))
    names = distinct_names(header.names, used)
    cells = Cells(tuple(names), tuple(map(column_letter, used)), tuple(grid.rows[start:]), tuple(columns))
    last_named = max((index for index in used if header.names[index]), default=-1)
    header_rows = [[grid.columns[index][row] for index in used] for row in header.rows]
    omitted = find_omissions(cells, header_rows, _slipped(grid, header, last_named))
    omitted = (
        {bisect.bisect_left(cells.rows, line): SLIPPED for line in astray}
        | dict.fromkeys(slipped_left(cells), SLIPPED)
        | omitted
    )
    counts = grid.field_counts[start:]
    short = [str(cells.rows[row]) for row, count in enumerate(counts) if count <= last_named and row not in omitted]
    if 0 < len(short) <= len(counts) / 2:
        findings.append(SHORT_ROWS(rows=listed(short, 5)))
    titles = (cell for row in range(header.rows.start) for cell in grid.row(row) if isinstance(cell, str))
    if title := next((title for title in titles if multiple_in(title) != 1), ""):
        findings.append(UNITS_IN_TITLE(title=title[:80], multiple=multiple_in(title)))
    if not header.rows and source.options.header_row is None:
        findings.append(NO_HEADER())
    told = evident_mark(readings(cell) for column in columns for cell in sample(column) if isinstance(cell, str))
    # Only now do numbers become texts such as 12.5%, which would otherwise speak for a decimal point.
    units = {}
    for place, index in enumerate(used):
        if formats := grid.formats.get(index):
            progress(f"Reading {grid.name}", None)
            codes = list(map(formats.get, cells.rows))
            columns[place], units[names[place]] = as_formatted(names[place], columns[place], codes)
    table = DataTable(
        source=source.noting(*findings).changed(decimal_hint=grid.decimal_hint if told == "auto" else told),
        cells=replace(cells, columns=tuple(columns)),
    ).with_format_units(units)
    return table.with_omissions(Omission(row=row, reason=reason) for row, reason in omitted.items())


def _slipped(grid: Grid, header: Header, last_named: int) -> list[int]:
    """The rows of a text file in which a separator inside a field has moved the later values on."""
    start = header.rows.stop
    if not (counts := grid.field_counts[start:]):
        return []
    expected = grid.field_counts[start - 1] if header.rows else Counter(counts).most_common(1)[0][0]
    longer = [row for row, count in enumerate(counts) if count > expected]
    if len(longer) < len(counts) / 2:
        return longer
    # Where most rows are longer they end in a separator, which moves nothing.
    beyond = grid.columns[max(expected, last_named + 1) :]
    return [row for row in longer if any(column[start + row] != "" for column in beyond)]


def _unmerged(grid: Grid, column: int, name: str, start: int) -> list[Cell]:
    """A label merged over several rows holds for each. An amount does not: it would be counted again."""
    cells = grid.columns[column][start:]
    labels = says(name, r"years?|date|id|ref\w*|jahr|case|zone")
    for block in grid.merged:
        if block.left == column and block.bottom > block.top:
            first, end = (
                bisect.bisect_left(grid.rows, block.top) - start,
                bisect.bisect_right(grid.rows, block.bottom) - start,
            )
            if 0 <= first < end and (labels or not is_number(cells[first])):
                cells[first:end] = [cells[first]] * (end - first)
    return cells
