"""Gives the numbers of a workbook's column the meaning that their formats show."""

from __future__ import annotations

from collections.abc import Sequence

from app.core.tables.cells import Cell
from app.importing.number_formats import display_of, in_full


def as_formatted(cells: Sequence[Cell], codes: Sequence[str | None]) -> tuple[Cell, ...]:
    """A percentage becomes the text that a CSV file would have. A 0 is the same with any format, and stays a number."""
    column = list(cells)
    for row, (cell, code) in enumerate(zip(cells, codes, strict=True)):
        if code and cell and isinstance(cell, float) and (display := display_of(code, cell)) and display.factor == 100:
            column[row] = f"{in_full(100 * cell)}%"
    return tuple(column)
