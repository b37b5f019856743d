"""The rows and column widths of a table, on its page or on a sheet of its own."""

from collections.abc import Iterator
from functools import partial

from app.core.description import Column, Table
from app.reporting.cells import SMALL, number_format, text_width
from app.reporting.formulas import Addresses, PlacedTable
from app.reporting.sheet import Entry, Sheet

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
    for value in column.values[:: len(column.values) // _SAMPLE + 1]:
        if isinstance(value, str):
            needed = max(needed, text_width(value[:200]) + 2)
        elif value is not None and abs(value) >= 1e7:
            needed = max(needed, 15)
    return min(needed, widest)


def _holds_numbers(column: Column) -> bool:
    return any(value is not None and not isinstance(value, str) for value in column.values[:_SAMPLE])


def _holds_small_numbers(column: Column) -> bool:
    return any(isinstance(value, float) and 0 < abs(value) < SMALL for value in column.values)


def header(table: Table) -> list[Entry]:
    return [Entry(column.heading, "header", right=_holds_numbers(column)) for column in table.columns]


def body(placed: PlacedTable, addresses: Addresses) -> Iterator[list[Entry]]:
    if not placed.length:
        # A formula over a whole column points at this row, so it must hold no number.
        yield [Entry("No rows.", "note")]
    columns = [(column, _holds_numbers(column), _holds_small_numbers(column)) for column in placed.table.columns]
    for index in range(placed.length):
        entries = []
        for column, right, small in columns:
            value = column.values[index]
            digits = number_format(value, column.style, small)
            entry = Entry(value, "check" if column.check else "body", digits, right=right)
            if formula := column.formula if isinstance(column.formula, str) else column.formula[index]:
                entry.formula = partial(addresses.resolve, formula, placed, index)
            entries.append(entry)
        yield entries


def table_sheet(table: Table, name: str, page_title: str, addresses: Addresses) -> Sheet:
    widths = [column_width(column, 60) for column in table.columns]
    stretch = max(1, _NARROWEST_SHEET / sum(widths))
    sheet = Sheet(name, f"{page_title}: {table.title}", [width * stretch for width in widths])
    sheet.paragraph(table.title, "title")
    sheet.paragraph(page_title, "link", link=addresses.sheet)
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
    if table.key:
        addresses.tables[table.key] = placed
    sheet.tail, sheet.tail_length = map(sheet.fitted, body(placed, addresses)), length
    return sheet
