"""What each cell of a planned sheet holds, and handing the cells to XlsxWriter one by one."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import repeat
from typing import Any

import numpy as np

from app.core.pages.page import Colour, Column, Value
from app.reporting.excel.cell_formats import FormatKey, Formats
from app.reporting.excel.cells import number_format, quoted, stored
from app.reporting.excel.chart_style import Options
from app.reporting.excel.formulas import OWN_ROW, CutOffError
from app.reporting.excel.sheet import PLAIN_ROW, Body, Look, Sheet, SheetCell, SheetRow
from app.reporting.excel.tables import holds_numbers, holds_small_numbers
from app.risk.curve import Floats

EMPTY_ROW: FormatKey = ("plain", "General", False, False, None)
_Cell = tuple[Value, Any, str]  # What it holds, its format, and its formula if it has one.


class CellWriter:
    """Writes the cells of planned sheets. `rows_done` is told how many more rows are written."""

    def __init__(self, book: Any, with_results: bool, rows_done: Callable[[int], None]) -> None:
        self._formats, self._with_results, self._rows_done = Formats(book), with_results, rows_done

    def write(self, target: Any, sheet: Sheet) -> None:
        at = 0
        for part in sheet.parts:
            if isinstance(part, Body):
                self._write_body(target, at, part)
                at += len(part.heights)
            else:
                self._write_row(target, at, part)
                at += 1

    def series(self, options: Options) -> Options:
        return options

    def _write_row(self, target: Any, at: int, row: SheetRow) -> None:
        if row.height != PLAIN_ROW:
            target.set_row(at, row.height)
        if not row.entries:
            target.write_blank(at, 0, None, self._formats[EMPTY_ROW])
        column = 0
        for entry in row.entries:
            value, key, formula = entry_cell(entry, row)
            style = self._formats[key]
            if entry.span > 1:
                target.merge_range(at, column, at, column + entry.span - 1, None, style)
            if entry.link:
                add_link(target, at, column, entry.link, style)
            self._write_cell(target, at, column, value, style, formula)
            column += entry.span
        self._rows_done(1)

    def _write_body(self, target: Any, first: int, body: Body) -> None:
        columns = [self._cells(body, column) for column in body.placed.table.columns]
        last, write = len(columns) - 1, self._write_cell
        for at, (height, *cells) in enumerate(zip(body.heights, *columns, strict=True), first):
            if height != PLAIN_ROW:
                target.set_row(at, height)
            if body.last_span > 1:
                target.merge_range(at, last, at, last + body.last_span - 1, None, cells[last][1])
            for column, (value, style, formula) in enumerate(cells):
                write(target, at, column, value, style, formula)
            self._rows_done(1)

    def _cells(self, body: Body, column: Column) -> Iterator[_Cell]:
        length, key_of = body.placed.length, format_keys(body, column)
        fills = column.fills[:length] or repeat(None, length)
        for value, fill, formula in zip(plain(column.values[:length]), fills, formulas_of(body, column), strict=True):
            yield stored(value), self._formats[key_of(value, fill)], formula

    def _write_cell(self, target: Any, row: int, column: int, value: Value, style: Any, formula: str) -> None:
        """Writes a cell by its type. XlsxWriter's own `write` would guess formulas and links from text."""
        if formula:
            # An empty result makes LibreOffice calculate, where it would trust XlsxWriter's default of 0.
            target.write_formula(row, column, formula, style, value if self._with_results and value is not None else "")
        elif value is None:
            target.write_blank(row, column, None, style)
        elif not isinstance(value, str):
            target.write_number(row, column, value, style)
        elif value.startswith("<r>") and value.endswith("</r>"):
            # Some releases of XlsxWriter take such text for their own XML, unless it comes in pieces.
            target.write_rich_string(row, column, value[0], value[1], value[2:], style)
        else:
            target.write_string(row, column, value, style)


def add_link(target: Any, row: int, column: int, sheet: str, style: Any) -> None:
    target.write_url(row, column, f"internal:{quoted(sheet)}!A1", style, " ")


def entry_cell(entry: SheetCell, row: SheetRow) -> tuple[Value, FormatKey, str]:
    """What a cell holds, its format, and its formula if it has one."""
    ruled = len(row.entries) > 1 and entry.look not in ("plain", "link")
    value, formula = entry.value, ""
    if entry.formula:
        with suppress(CutOffError):
            formula = entry.formula()
            value = entry.result
    return stored(value), (entry.look, entry.number_format, entry.right, ruled, None), formula


def format_keys(body: Body, column: Column) -> Callable[[Value, Colour | None], FormatKey]:
    """Gives the format for a value of this column and its fill."""
    look: Look = "check" if column.check else "body"
    right, small, ruled = holds_numbers(column), holds_small_numbers(column), len(body.placed.table.columns) > 1
    return lambda value, fill: (look, number_format(value, column.style, small), right, ruled, fill)


def plain(values: Sequence[Value] | Floats) -> Sequence[Value]:
    """The values as Python's own numbers, which are several times as quick to handle one by one."""
    return values.tolist() if isinstance(values, np.ndarray) else values


def formulas_of(body: Body, column: Column) -> Iterator[str]:
    """The formula of each row. It is empty where there is none, or where it needs rows that were cut off."""
    placed, previous, resolved = body.placed, "", ""
    given = (
        repeat(column.formula, placed.length) if isinstance(column.formula, str) else column.formula[: placed.length]
    )
    for number, formula in enumerate(given, placed.first_row):
        if formula != previous:
            previous, resolved = formula, ""
            with suppress(CutOffError):
                resolved = formula and body.addresses.resolve(formula, placed)
        yield resolved and resolved.replace(OWN_ROW, str(number))
