"""The rows and column widths of a table, on its page or on a sheet of its own."""

import numpy as np

from app.core.pages.page import Column, Fact, Table, Value
from app.reporting.excel.cells import SMALL, line_count, text_width
from app.reporting.excel.formulas import Addresses, PlacedTable
from app.reporting.excel.sheet import LINE, PLAIN_ROW, Body, Sheet, SheetCell, row_height

LAST_ROW = 1_048_576
_NUMBER_WIDTH = 11
_BOLD = 1.05  # A heading is this much wider than plain text.
_SAMPLE = 2000  # Rows looked at to choose a width; longer text in other rows wraps.
_LONGEST_PRINTED = 120  # A longer table is working data, which would bury the report.
_HEAD = 25
_NARROWEST_SHEET = 100  # Leaves room for the title and the note, and prints at the size of the other sheets.


def column_width(column: Column, widest: float) -> float:
    needed = max([_NUMBER_WIDTH, *(_BOLD * text_width(word) + 2.5 for word in column.heading.split())])
    needed = max(needed, text_width(column.heading) / 3 + 2)
    sample = column.values[:: len(column.values) // _SAMPLE + 1]
    for value in set(sample.tolist() if isinstance(sample, np.ndarray) else sample):
        if isinstance(value, str):
            needed = max(needed, text_width(value[:200]) + 2)
        elif value is not None and abs(value) >= 1e7:
            needed = max(needed, 15)
    return min(needed, widest)


def holds_numbers(column: Column) -> bool:
    return any(value is not None and not isinstance(value, str) for value in column.values[:_SAMPLE])


def holds_small_numbers(column: Column) -> bool:
    if isinstance(column.values, np.ndarray) and column.values.dtype == float:
        return bool(((column.values != 0) & (np.abs(column.values) < SMALL)).any())
    return any(isinstance(value, float) and 0 < abs(value) < SMALL for value in column.values)


def header(table: Table) -> list[SheetCell]:
    return [SheetCell(column.heading, "header", right=holds_numbers(column)) for column in table.columns]


def add_body(sheet: Sheet, placed: PlacedTable, addresses: Addresses, last_span: int = 1) -> None:
    """The rows below a table's header, each tall enough for its text."""
    if not placed.length:
        # A formula over a whole column points at this row, so it must hold no number.
        sheet.add(SheetCell("No rows.", "note", span=last_span))
        return
    heights, columns = [PLAIN_ROW] * placed.length, placed.table.columns
    for at, column in enumerate(columns):
        if isinstance(column.values, np.ndarray) and column.values.dtype == float:
            continue
        width = sum(sheet.widths[at : at + (last_span if at == len(columns) - 1 else 1)])
        lines = {text: line_count(text, width) for text in set(column.values) if isinstance(text, str)}
        tall: dict[Value, float] = {text: row_height(LINE * count) for text, count in lines.items() if count > 1}
        if tall:
            heights = [max(height, tall.get(value, 0)) for height, value in zip(heights, column.values, strict=False)]
    sheet.append(Body(placed, addresses, heights, last_span))


def table_sheet(table: Table, name: str, page_title: str, addresses: Addresses, notice: Fact | None = None) -> Sheet:
    widths = [column_width(column, 60) for column in table.columns]
    stretch = max(1, _NARROWEST_SHEET / sum(widths))
    sheet = Sheet(name, f"{page_title}: {table.title}", [width * stretch for width in widths])
    sheet.paragraph(table.title, "title")
    sheet.paragraph(page_title, "link", link=addresses.sheet)
    sheet.notice(notice, addresses)
    sheet.paragraph(table.note, "note")
    length = table.length
    if sheet.next_row + length > LAST_ROW:
        length = LAST_ROW - sheet.next_row - 1
        sheet.paragraph(
            f"Only the first {length:,} of {table.length:,} rows fit on a sheet. The results use them all; "
            "formulas that need the rest are left out.",
            "warning",
        )
    if length > _LONGEST_PRINTED:
        sheet.paragraph(f"Only the first {_HEAD} of {length:,} rows are printed. The rest are in the workbook.", "note")
        sheet.printed_rows = sheet.next_row + _HEAD
    sheet.header_row = sheet.next_row
    sheet.add(*header(table))
    placed = PlacedTable(table, name, sheet.next_row, length)
    addresses.note(placed)
    add_body(sheet, placed, addresses)
    return sheet
