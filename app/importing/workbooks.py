"""Workbooks of every kind, through calamine."""

from __future__ import annotations

import bisect
import datetime as dt
import io
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from typing import Any

import python_calamine as calamine

from app.core.tables.cells import Cell
from app.core.tables.findings import FORMATS_UNREAD, HIDDEN_ROWS
from app.errors import CancelledError, InputError
from app.importing.archives import Survey, open_archive, survey_ods, survey_sheet, telling_styles, xlsx_formats
from app.importing.binary_formats import xls_formats, xlsb_formats
from app.importing.grid import CHUNK, Formats, Grid, Merged, check_size
from app.progress import Progress

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


@contextmanager
def _refusing(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, CancelledError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in calamine is no Exception.
        if isinstance(error, calamine.PasswordError):
            raise _protected(name) from error
        raise InputError(
            f"{name} is damaged, cut short, or not a workbook ({str(error)[:80]}). Copy it again from its source, or "
            "open it in Excel and save it again."
        ) from error


def _protected(name: str) -> InputError:
    return InputError(f"{name} is protected by a password. Open it in Excel and save a copy without one.")


class Workbook:
    def __init__(self, content: bytes, name: str, progress: Progress) -> None:
        self._name, self._content = name, content
        if content.startswith(_OLE) and _ENCRYPTED in content:
            raise _protected(name)
        with _refusing(name):
            self._archive = open_archive(content, name, progress) if content.startswith(_ZIP) else None
            self._entries = self._archive.namelist() if self._archive else []
            if self._archive and "META-INF/manifest.xml" in self._entries:
                with self._archive.open("META-INF/manifest.xml") as manifest:
                    if b"encryption-data" in manifest.read(2**20):
                        raise _protected(name)
            is_ods = "content.xml" in self._entries
            self._ods_formats = survey_ods(self._archive, name, progress) if self._archive and is_ods else {}
            self._book = calamine.load_workbook(io.BytesIO(content))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != calamine.SheetVisibleEnum.Visible}

    def grid(self, sheet_name: str, progress: Progress) -> Grid:
        label = f"{self._name}, sheet “{sheet_name}”"
        grid = Grid(label)
        with _refusing(label):
            survey = survey_sheet(self._archive, sheet_name, label, progress) if self._archive else Survey()
            sheet = self._book.get_sheet_by_name(sheet_name)
            if sheet.start and sheet.end:
                check_size(label, sheet.end[0] + 1, sheet.end[1] + 1)
                _fill(grid, sheet, sheet.end, progress)
            blocks = sheet.merged_cell_ranges or ()
        try:
            grid.formats = self._formats(sheet_name, progress)
        except CancelledError:
            raise
        except Exception:  # Other programs write flawed styles, beside values that calamine can read.
            grid.findings.append(FORMATS_UNREAD())
        grid.merged = [Merged(top + 1, left, bottom + 1, right) for (top, left), (bottom, right) in blocks]
        _restore(grid, survey.unreadable)
        if survey.hidden_rows:
            grid.findings.append(HIDDEN_ROWS(count=survey.hidden_rows))
        return grid

    def _formats(self, sheet_name: str, progress: Progress) -> Formats:
        if not self._archive:
            return xls_formats(self._content, sheet_name)
        if "xl/workbook.bin" in self._entries:
            return xlsb_formats(self._archive, sheet_name)
        if self._styles:
            return xlsx_formats(self._archive, sheet_name, self._styles, progress)
        return self._ods_formats.get(sheet_name, {})

    @cached_property
    def _styles(self) -> dict[bytes, str]:
        return telling_styles(self._archive) if self._archive else {}


def _fill(grid: Grid, sheet: calamine.CalamineSheet, end: tuple[int, int], progress: Progress) -> None:
    # Releases differ in whether they yield the empty rows and columns before the data, so count from the end.
    source, done = sheet.iter_rows(), 0
    while chunk := list(islice(source, CHUNK)):
        progress(f"Reading {grid.name}", min(done / (end[0] + 1), 1))
        kept = {done + index + 1: row for index, row in enumerate(chunk) if not _is_empty(row)}
        columns = [_cells(column) for column in zip(*kept.values(), strict=True)]
        if columns:
            grid.extend_columns(list(kept), [*[()] * (end[1] + 1 - len(columns)), *columns])
        done += len(chunk)
    if skipped := end[0] + 1 - done:
        grid.rows = [number + skipped for number in grid.rows]


def _is_empty(row: Sequence[Any]) -> bool:
    return all(isinstance(cell, str) and not cell.strip() for cell in row)


def _cells(values: Sequence[Any]) -> Sequence[Cell]:
    kinds = set(map(type, values))
    if kinds == {float} and math.isfinite(sum(values)):
        return values
    return list(map(str.strip, values)) if kinds == {str} else list(map(_cell, values))


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return float(value) if abs(value) < 1e308 else "#NUM!"
    if isinstance(value, dt.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return str(value)


def _restore(grid: Grid, unreadable: dict[tuple[int, int], str]) -> None:
    """Puts back the errors and formulas that calamine read as empty."""
    for (row, column), text in sorted(unreadable.items()):
        index = bisect.bisect_left(grid.rows, row)
        grid.extend_columns([], [()] * (column + 1))
        if grid.rows[index : index + 1] != [row]:
            grid.rows.insert(index, row)
            for cells in grid.columns:
                cells.insert(index, "")
        grid.columns[column][index] = text
