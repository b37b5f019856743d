"""The one way in for every table: a file or pasted text becomes a DataTable."""

from __future__ import annotations

import bisect
import hashlib
import threading
from collections import Counter
from pathlib import Path

from app.errors import InputError
from app.files import read_bytes
from app.importing.decoding import decode
from app.importing.delimited import read_text
from app.importing.grid import LARGEST_FILE, Grid
from app.importing.headers import distinct_names, find_header
from app.importing.omissions import find_omissions
from app.importing.words import is_number, sample, says
from app.progress import Progress, silent
from app.study.tables.cells import Cell, Cells, column_letter
from app.study.tables.numbers import evident_mark, readings
from app.study.tables.table import RAGGED, DataTable, Omission, ReadOptions, Source
from app.text import counted, folded, listed, quoted


class Document:
    """A file's content, read once. A text file has one sheet, with no name."""

    def __init__(self, content: bytes, name: str, path: str = "", progress: Progress = silent) -> None:
        from app.importing.workbooks import Workbook, is_workbook  # Not at start-up: it loads calamine.

        self.name, self.path = name, path
        self._content, self._sha256 = content, hashlib.sha256(content).hexdigest()
        self._book = Workbook(content, name, progress) if is_workbook(content) else None
        self.sheets = self._book.sheets if self._book else [""]
        self.visible_sheets = [one for one in self.sheets if not self._book or one not in self._book.hidden]
        self._grids: dict[tuple[str, str, str], Grid] = {}
        self._lock = threading.Lock()  # A superseded job may still be reading.

    @classmethod
    def open(cls, path: Path, progress: Progress = silent) -> Document:
        progress(f"Opening {path.name}", None)
        return cls(read_bytes(path, LARGEST_FILE), path.name, str(path.absolute()), progress)

    @classmethod
    def pasted(cls, text: str) -> Document:
        return cls(text.encode(errors="replace"), "Pasted table")

    def table(self, options: ReadOptions, progress: Progress = silent) -> DataTable:
        options = options.changed(sheet=self._sheet(options.sheet))
        with self._lock:
            grid = self._grid(options, progress)
        if not grid.rows:
            raise InputError(f"{grid.name} is empty. Choose another sheet or file.")
        return _table(grid, Source(name=self.name, path=self.path, sha256=self._sha256, options=options), progress)

    def _sheet(self, wanted: str) -> str:
        if not self._book:
            return ""
        named = [sheet for sheet in self.sheets if folded(sheet) == folded(wanted)] if wanted else self.visible_sheets
        if not named:
            raise InputError(f"{self.name} has no sheet “{wanted}”. Choose from {quoted(self.sheets, 30)}.")
        return wanted if wanted in named else named[0]

    def _grid(self, options: ReadOptions, progress: Progress) -> Grid:
        key = (options.sheet, options.separator, options.encoding)
        if key not in self._grids:
            if self._book:
                self._grids[key] = self._book.grid(options.sheet, progress)
            else:
                text, doubt = decode(self._content, self.name, options.encoding)
                self._grids = {key: read_text(text, self.name, options.separator, progress)}
                self._grids[key].notes += [doubt] if doubt else []
        return self._grids[key]


def _table(grid: Grid, source: Source, progress: Progress) -> DataTable:
    header = find_header(grid, source.options.header_row)
    start, notes = header.rows.stop, list(grid.notes)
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
    counts = grid.field_counts[start:]
    expected = (
        grid.field_counts[start - 1]
        if counts and header.rows
        else Counter(counts).most_common(1)[0][0]
        if counts
        else 0
    )
    omitted = find_omissions(
        cells,
        [[grid.columns[index][row] for index in used] for row in header.rows],
        _slipped(grid, start, expected, last_named),
    )
    for reason in dict.fromkeys(omitted.values()):
        rows = [str(cells.rows[row]) for row in sorted(omitted) if omitted[row] == reason]
        remedy = (
            "Their values may have slipped: correct them, or quote the field that holds the separator."
            if reason == RAGGED
            else "Take in any that is a record."
        )
        notes.append(
            f"{counted(len(rows), 'row')} left out on reading, for {'having' if reason == RAGGED else 'being'} "
            f"{reason}: {listed(rows, 5)}. {remedy}"
        )
    short = [str(cells.rows[row]) for row, count in enumerate(counts) if count <= last_named and row not in omitted]
    if 0 < len(short) <= len(counts) / 2:
        notes.append(
            f"Fewer fields than the header in row {listed(short, 5)}. The file may be cut short, or a field "
            "broken over lines."
        )
    if not header.rows and source.options.header_row is None:
        notes.append("No header row was found, so the columns are named by their letters.")
    told = evident_mark(readings(cell) for column in columns for cell in sample(column) if isinstance(cell, str))
    return DataTable(
        source=source.changed(notes=tuple(notes), decimal_hint=grid.decimal_hint if told == "auto" else told),
        cells=cells,
        omissions=tuple(Omission(row=row, reason=reason) for row, reason in sorted(omitted.items())),
    )


def _slipped(grid: Grid, start: int, expected: int, last_named: int) -> list[int]:
    """The rows of a text file in which a separator inside a field has moved the later values on."""
    counts = grid.field_counts[start:]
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
