"""The indents of a workbook's cells, which the quick reader drops."""

from __future__ import annotations

import io
from collections.abc import Iterator
from dataclasses import replace

from app.importing.grid import Grid, indented

_SPACES_A_LEVEL = 3


def _raw_texts(content: bytes, sheet: str, last_row: int) -> Iterator[tuple[int, int, str, int]]:
    """Each text's row and column, the text with its own spaces, and the level of its indent button."""
    from openpyxl import load_workbook
    from python_calamine import CalamineWorkbook

    try:
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except Exception:  # It is of another format. The quick reader has accepted it, and has at least its spaces.
        rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name(sheet).to_python(False, last_row)
        for number, row in enumerate(rows, 1):
            yield from ((number, column, cell, 0) for column, cell in enumerate(row) if isinstance(cell, str))
        return
    book[sheet].reset_dimensions()
    for number, cells in enumerate(book[sheet].iter_rows(max_row=last_row), 1):
        for column, cell in enumerate(cells):
            if isinstance(cell.value, str):
                yield number, column, cell.value, round(cell.alignment.indent)
    book.close()


def with_indents(grid: Grid, content: bytes, sheet: str) -> Grid:
    columns, places = (
        [list(column) for column in grid.columns],
        {number: place for place, number in enumerate(grid.rows)},
    )
    for number, column, raw, level in _raw_texts(content, sheet, grid.rows[-1] if grid.rows else 1):
        if number in places and column < len(columns) and isinstance(text := columns[column][places[number]], str):
            columns[column][places[number]] = indented(text, raw, level * _SPACES_A_LEVEL)
    return replace(grid, columns=columns)
