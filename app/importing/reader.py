"""The one way in for every table: a file or pasted text becomes a DataTable."""

from __future__ import annotations

import hashlib
import threading
from pathlib import Path

from app.core.tables.encodings import decode
from app.core.tables.findings import NOT_UTF_8
from app.core.tables.table import DataTable, ReadOptions, Source
from app.errors import InputError
from app.files import read_bytes
from app.importing.delimited import read_text
from app.importing.grid import LARGEST_FILE, Grid
from app.importing.grid_to_table import tabulate
from app.importing.indents import with_indents
from app.importing.reshaped_tables import row_of_years, years_down
from app.progress import Progress, silent
from app.text import folded, quoted


class Document:
    """A file's content, read once. A text file has one sheet, with no name."""

    def __init__(self, content: bytes, name: str, path: str = "", progress: Progress = silent) -> None:
        from app.importing.workbooks import Workbook, is_workbook  # Not at start-up: it loads calamine.

        self.name, self.path = name, path
        self._content, self._sha256 = content, hashlib.sha256(content).hexdigest()
        self._book = Workbook(content, name, progress) if is_workbook(content) else None
        self.sheets = self._book.sheets if self._book else [""]
        self.visible_sheets = [sheet for sheet in self.sheets if not self._book or sheet not in self._book.hidden]
        self._grids: dict[tuple[str, str, str, bool], Grid] = {}
        self._tables: dict[str, DataTable] = {}  # The last of each sheet: every kind of table is tried on it in turn.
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
        if (known := self._tables.get(options.sheet)) and known.source.options == options:
            return known
        with self._lock:
            grid = self._grid(options, progress)
        if not grid.rows:
            raise InputError(f"{grid.name} is empty. Choose another sheet or file.")
        source = Source(name=self.name, path=self.path, sha256=self._sha256, options=options)
        if not options.years_across and not options.indents:
            table = self._tables[options.sheet] = tabulate(grid, source, progress)
            return table
        if not options.years_across:
            return tabulate(grid, source, progress)
        if not (header_row := options.header_row or row_of_years(grid)):
            raise InputError(f"{grid.name} has no row of years. Choose its header row.")
        table = tabulate(grid, source.put("options.header_row", header_row), progress)
        return years_down(table, options.years_across).put("source.options", options)

    def _sheet(self, wanted: str) -> str:
        if not self._book:
            return ""
        named = [sheet for sheet in self.sheets if folded(sheet) == folded(wanted)] if wanted else self.visible_sheets
        if not named:
            raise InputError(f"{self.name} has no sheet “{wanted}”. Choose from {quoted(self.sheets, 30)}.")
        return wanted if wanted in named else named[0]

    def _grid(self, options: ReadOptions, progress: Progress) -> Grid:
        key = (options.sheet, options.separator, options.encoding, options.indents)
        if key not in self._grids:
            if self._book:
                grid = self._book.grid(options.sheet, progress)
                self._grids[key] = with_indents(grid, self._content, options.sheet) if options.indents else grid
            else:
                text, guessed = decode(self._content, self.name, options.encoding)
                self._grids = {key: read_text(text, self.name, options.separator, progress, options.indents)}
                self._grids[key].findings += [NOT_UTF_8(encoding=guessed)] if guessed else []
        return self._grids[key]
