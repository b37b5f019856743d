"""Records of a text file that a line break has cut in two, and rows whose values have slipped."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from app.core.tables.cells import Cell, Cells
from app.core.tables.findings import LINES_JOINED
from app.importing.grid import Grid
from app.importing.words import is_number, is_written_date, sample
from app.text import listed

_MOST_LINES = 30  # Of one record.
_LOOKED_AT = 300


def _kind(cell: Cell) -> str:
    return "number" if is_number(cell) else "date" if is_written_date(cell) else "text"


class _Shape:
    """What the whole rows of a table hold in each column."""

    def __init__(self, grid: Grid, whole: Sequence[int], width: int) -> None:
        self._kinds = []
        for column in grid.columns[:width]:
            kinds = Counter(_kind(column[row]) for row in whole[:: len(whole) // _LOOKED_AT + 1] if column[row] != "")
            usual = kinds.most_common(1)
            self._kinds.append(usual[0][0] if usual and usual[0][1] >= 0.8 * kinds.total() else "")

    def misfits(self, fields: Sequence[Cell]) -> int:
        return sum(
            bool(kind) and cell != "" and _kind(cell) != kind for cell, kind in zip(fields, self._kinds, strict=False)
        )


def rejoined(grid: Grid, start: int, width: int) -> tuple[Grid, list[int]]:
    """The grid with each broken record as one row, and the file's numbers of the short rows that fit nowhere.

    `start` is the place of the first record, and `width` the number of fields in the header.
    """
    counts = grid.field_counts
    short = [row for row in range(start, len(counts)) if counts[row] < width]
    whole = [row for row in range(start, len(counts)) if counts[row] == width] if short else []
    if not whole:
        return grid, []
    shape, joined, gone, slipped = _Shape(grid, whole, width), dict[int, list[Cell]](), set[int](), []
    for row in (row for row in short if row not in gone):
        fields, end = grid.row(row)[: counts[row]], row + 1
        while len(fields) < width and end < min(len(counts), row + _MOST_LINES) and counts[end] <= width:
            first, *rest = grid.row(end)[: counts[end]]
            fields, end = [*fields[:-1], f"{fields[-1]} {first}".strip(), *rest], end + 1
        # Rows may just stop short. Lines are joined only if that gives a sound record where they were not sound alone.
        apart = sum(shape.misfits(grid.row(line)) for line in range(row + 1, end))
        if len(fields) == width and shape.misfits(fields) < apart:
            joined[row] = fields
            gone.update(range(row + 1, end))
        elif shape.misfits(grid.row(row)) > 1:
            slipped.append(grid.rows[row])
    if not joined:
        return grid, slipped
    kept = [row for row in range(len(counts)) if row not in gone]
    columns = [
        [joined[row][place] if row in joined and place < width else column[row] for row in kept]
        for place, column in enumerate(grid.columns)
    ]
    findings = [
        *grid.findings,
        LINES_JOINED(count=len(joined), rows=listed((str(grid.rows[row]) for row in joined), 12)),
    ]
    counts = [width if row in joined else counts[row] for row in kept]
    numbers = [grid.rows[row] for row in kept]
    return replace(grid, rows=numbers, columns=columns, field_counts=counts, findings=findings), slipped


def slipped_left(cells: Cells) -> list[int]:
    """Rows with a number under a column of texts, where the last of the columns of numbers after it is blank."""
    kinds = [Counter(map(_kind, sample(column)[:60])).most_common(1) for column in cells.columns]
    kind_of = [usual[0][0] if usual else "" for usual in kinds]
    slipped = []
    for place, texts in enumerate(cells.columns):
        run = len(list(takewhile(lambda kind: kind == "number", kind_of[place + 1 :])))
        last = cells.columns[place + run]
        if kind_of[place] != "text" or run < 2 or not 0 < last.count("") <= max(len(last) // 20, 1):
            continue
        rows = [row for row, cell in enumerate(last) if cell == "" and is_number(texts[row])]
        # Where the column has other numbers too, such as a ship named 101, one more says nothing.
        if rows and sum(count for cell, count in Counter(texts).items() if is_number(cell)) == len(rows):
            slipped += rows
    return slipped
