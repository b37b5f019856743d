"""The cells of a long workbook, written as XML to a temporary file and then put into XlsxWriter's empty sheets.

XlsxWriter takes several times as long for each cell. It still writes all else: formats, charts, pictures and links.
"""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice, repeat
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP64_LIMIT, ZIP_DEFLATED, ZipFile

from xlsxwriter.utility import xl_col_to_name

from app.core.pages.page import Column, Value
from app.reporting.excel.cell_formats import FormatKey, Formats
from app.reporting.excel.cell_writer import EMPTY_ROW, add_link, entry_cell, format_keys, formulas_of, plain
from app.reporting.excel.cells import stored
from app.reporting.excel.chart_copies import ChartCopies
from app.reporting.excel.chart_style import Options
from app.reporting.excel.sheet import PIXEL, PLAIN_ROW, Body, Sheet, SheetRow

_ROWS_AT_ONCE = 2000
_BYTES_AT_ONCE = 2**20
_PACKING = 2  # Of zlib's nine levels. Its usual sixth takes three times as long, for a file that is a fifth smaller.
_ERRORS = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}
_NEEDS_CODE = re.compile("\r|_(?=x[0-9A-Fa-f]{4}_)")  # Excel would read _x0041_ as the letter A.
_CELLS = re.compile(rb"<sheetData/>|<sheetData>.*</sheetData>", re.DOTALL)
_DIMENSION = re.compile(rb"<dimension [^>]*>")
_CELL_FORMATS = re.compile(rb"<cellXfs[^>]*>(.*)</cellXfs>", re.DOTALL)


@dataclass
class _WrittenSheet:
    """A sheet whose rows are in the temporary file."""

    start: int
    rows: int
    size: int = 0  # In bytes.
    columns: int = 1
    merged: list[str] = field(default_factory=list)


class _Numbers(dict[FormatKey, int]):
    """Formats in the order of their first use. The workbook's default has the number 0."""

    def __missing__(self, key: FormatKey) -> int:
        self[key] = len(self) + 1
        return self[key]


class StreamedCells:
    """Call `write` for each sheet in order, `finish` before the book is closed, and `save` after that."""

    def __init__(self, book: Any, store: IO[bytes], with_results: bool, rows_done: Callable[[int], None]) -> None:
        self._book, self._store, self._with_results, self._rows_done = book, store, with_results, rows_done
        self._formats, self._numbers, self._copies = Formats(book), _Numbers(), ChartCopies()
        self._written: list[_WrittenSheet] = []

    def write(self, target: Any, sheet: Sheet) -> None:
        self._written.append(written := _WrittenSheet(self._store.tell(), sheet.length))
        number = 1
        for part in sheet.parts:
            heights = part.heights if isinstance(part, Body) else [part.height]
            # XlsxWriter places charts and pictures by the heights of the rows.
            for at, height in enumerate(heights if sheet.charts or sheet.pictures else (), number - 1):
                if height != PLAIN_ROW:
                    target.set_row(at, height)
            if isinstance(part, Body):
                self._write_body(written, number, part)
            else:
                self._write_row(target, written, number, part)
            number += len(heights)
        written.size = self._store.tell() - written.start

    def series(self, options: Options) -> Options:
        return self._copies.held_back(options)

    def finish(self) -> None:
        """XlsxWriter saves only the formats that it sees in use, and tells their numbers only through such cells."""
        for column, key in enumerate(self._numbers):
            self._book.worksheets()[0].write_blank(0, column, None, self._formats[key])

    def save(self, packed: IO[bytes], path: Path) -> None:
        sheets = {f"xl/worksheets/sheet{number}.xml": sheet for number, sheet in enumerate(self._written, 1)}
        with ZipFile(packed) as source, ZipFile(path, "w", ZIP_DEFLATED, compresslevel=_PACKING) as target:
            for name in source.namelist():
                content, written = source.read(name), sheets.pop(name, None)
                if name == "xl/styles.xml":
                    content = self._renumbered(content, source.read("xl/worksheets/sheet1.xml"))
                elif name.startswith("xl/charts/chart"):
                    content = self._copies.restored(content)
                with target.open(name, "w", force_zip64=bool(written and written.size > ZIP64_LIMIT / 2)) as part:
                    part.writelines(self._filled(content, written) if written else [content])
        self._copies.check_all_restored()
        if sheets:
            raise RuntimeError(f"XlsxWriter did not write {', '.join(sheets)}.")

    def _renumbered(self, styles: bytes, first_sheet: bytes) -> bytes:
        """The formats in the order by which our cells name them."""
        theirs = [0, *map(int, re.findall(rb'<c r="[A-Z]+1" s="(\d+)"/>', first_sheet))]
        if len(theirs) != len(self._numbers) + 1:
            raise RuntimeError("XlsxWriter did not write a cell for each format.")
        before, listed, after = _CELL_FORMATS.split(styles)
        formats = re.split(rb"(?=<xf[ />])", listed)[1:]
        ordered = b"".join(formats[at] for at in theirs)
        return b'%b<cellXfs count="%d">%b</cellXfs>%b' % (before, len(theirs), ordered, after)

    def _filled(self, empty: bytes, written: _WrittenSheet) -> Iterator[bytes]:
        before, after = _CELLS.split(empty)
        corner = f"{xl_col_to_name(written.columns - 1)}{max(written.rows, 1)}"
        yield _DIMENSION.sub(f'<dimension ref="A1:{corner}"/>'.encode(), before) + b"<sheetData>"
        self._store.seek(written.start)
        for done in range(0, written.size, _BYTES_AT_ONCE):
            yield self._store.read(min(_BYTES_AT_ONCE, written.size - done))
        yield b"</sheetData>"
        if written.merged:
            merged = "".join(f'<mergeCell ref="{cells}"/>' for cells in written.merged)
            yield f'<mergeCells count="{len(written.merged)}">{merged}</mergeCells>'.encode()
        yield after

    def _write_row(self, target: Any, written: _WrittenSheet, number: int, row: SheetRow) -> None:
        cells, column = [], 0
        for entry in row.entries:
            value, key, formula = entry_cell(entry, row)
            style, place = self._numbers[key], f"{xl_col_to_name(column)}{number}"
            cells.append(f'<c r="{place}" s="{style}"{self._content(value, formula)}')
            if entry.span > 1:
                cells.append(_merged(written, number, column, entry.span, style))
            if entry.link:
                add_link(target, number - 1, column, entry.link, self._formats[key])
            column += entry.span
        written.columns = max(written.columns, column)
        content = "".join(cells) or f'<c r="A{number}" s="{self._numbers[EMPTY_ROW]}"/>'
        self._store.write(_row(number, row.height, content).encode())
        self._rows_done(1)

    def _write_body(self, written: _WrittenSheet, first: int, body: Body) -> None:
        columns = body.placed.table.columns
        written.columns = max(written.columns, len(columns) - 1 + body.last_span)
        batches = [self._batches(written, first, body, column, at) for at, column in enumerate(columns)]
        for start, cells in zip(range(0, len(body.heights), _ROWS_AT_ONCE), zip(*batches, strict=True), strict=True):
            heights = body.heights[start : start + _ROWS_AT_ONCE]
            numbers = range(first + start, first + start + len(heights))
            self._store.write("".join(map(_row, numbers, heights, map("".join, zip(*cells, strict=True)))).encode())
            self._rows_done(len(heights))

    def _batches(self, written: _WrittenSheet, first: int, body: Body, column: Column, at: int) -> Iterator[list[str]]:
        """The cells of a column, for some rows at a time."""
        letter, key_of, formulas = xl_col_to_name(at), format_keys(body, column), formulas_of(body, column)
        span = body.last_span if at == len(body.placed.table.columns) - 1 else 1
        styles, content = self._numbers, self._content
        for start in range(0, body.placed.length, _ROWS_AT_ONCE):
            end = min(start + _ROWS_AT_ONCE, body.placed.length)
            values, numbers = plain(column.values[start:end]), range(first + start, first + end)
            if column.formula or column.fills or span > 1:
                fills = column.fills[start:end] or repeat(None, end - start)
                cells = []
                for number, value, fill, formula in zip(
                    numbers, values, fills, islice(formulas, end - start), strict=True
                ):
                    style = styles[key_of(value, fill)]
                    rest = _merged(written, number, at, span, style) if span > 1 else ""
                    cells.append(f'<c r="{letter}{number}" s="{style}"{content(stored(value), formula)}{rest}')
                yield cells
            else:
                ends = {
                    value: f'" s="{styles[key_of(value, None)]}"'
                    + (
                        f"><v>{value:.16G}</v></c>"
                        if type(value) is float and math.isfinite(value)
                        else content(stored(value))
                    )
                    for value in dict.fromkeys(values)
                }
                yield [f'<c r="{letter}{number}{ends[value]}' for number, value in zip(numbers, values, strict=True)]

    def _content(self, value: Value, formula: str = "") -> str:
        """The XML of a cell, from after its place and format."""
        if formula:
            # An empty result makes LibreOffice calculate.
            result = value if self._with_results and value is not None else ""
            kind = ' t="e"' if result in _ERRORS else ' t="str"' if result and isinstance(result, str) else ""
            return f"{kind}><f>{_escaped(formula.removeprefix('='))}</f><v>{_escaped(str(result))}</v></c>"
        if value is None:
            return "/>"
        if not isinstance(value, str):
            return f"><v>{value:.16G}</v></c>"
        space = ' xml:space="preserve"' if value != value.strip() else ""
        text = _escaped(_NEEDS_CODE.sub(lambda match: f"_x{ord(match[0]):04X}_", value))
        return f' t="inlineStr"><is><t{space}>{text}</t></is></c>'


def _row(number: int, height: float, cells: str) -> str:
    return f'<row r="{number}" ht="{_in_whole_pixels(height)}" customHeight="1">{cells}</row>'


@lru_cache
def _in_whole_pixels(height: float) -> str:
    return f"{int(height / PIXEL + 0.5) * PIXEL:g}"


def _merged(written: _WrittenSheet, number: int, column: int, span: int, style: int) -> str:
    """Notes a merged range, and gives its further cells, which carry its borders."""
    first, *others = (f"{xl_col_to_name(at)}{number}" for at in range(column, column + span))
    written.merged.append(f"{first}:{others[-1]}")
    return "".join(f'<c r="{place}" s="{style}"/>' for place in others)


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
