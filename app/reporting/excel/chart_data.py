"""The one sheet from which all charts take their numbers."""

from collections.abc import Sequence
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from app.core.pages.page import Column, Table, Value
from app.reporting.excel import tables
from app.reporting.excel.cell_writer import plain
from app.reporting.excel.cells import quoted, stored
from app.reporting.excel.chart_style import Options, label
from app.reporting.excel.formulas import Addresses, PlacedTable
from app.reporting.excel.sheet import Sheet, SheetCell, SheetRow

_WIDTHS = (36, 18, 18, 18, 18, 18)


class _Cells(NamedTuple):
    """A range that a chart draws. The chart keeps a copy of the values, for viewers that do not calculate."""

    address: str
    values: list[Value]


class ChartData:
    def __init__(self, name: str) -> None:
        self.sheet = Sheet(name, "The points that the charts draw", _WIDTHS)
        self.sheet.paragraph("Chart data", "title")
        self.sheet.paragraph(
            "For drawing only: lines are cut at the edges of their chart, and points too close to tell apart "
            "are merged. Take results from the other sheets. "
            "Only this head is printed: the points are in the workbook.",
            "note",
        )
        self.sheet.printed_rows = self.sheet.length

    @property
    def is_used(self) -> bool:
        return self.sheet.length > self.sheet.printed_rows

    def _add(self, title: str, columns: Sequence[Column]) -> list[_Cells]:
        """Put a block of columns below the others, and give the cells of each column's values."""
        table, sheet = Table(title, columns), self.sheet
        sheet.append(SheetRow())
        sheet.add(SheetCell(title, "heading", span=len(_WIDTHS)))
        sheet.add(*tables.header(table))
        first = sheet.next_row
        tables.add_body(sheet, PlacedTable(table, sheet.name, first, table.length), Addresses(sheet.name))
        letters = map(xl_col_to_name, range(len(columns)))
        return [
            _Cells(
                f"={quoted(sheet.name)}!${letter}${first}:${letter}${sheet.length}",
                list(map(stored, plain(column.values))),
            )
            for letter, column in zip(letters, columns, strict=True)
        ]

    def series(self, title: str, name: str, columns: Sequence[Column]) -> Options:
        """A series that draws these columns: x, y and, if it has error bars, their lengths down and up."""
        x, y, *errors = self._add(title, columns)
        options: Options = {
            "name": label(name) or " ",
            "categories": x.address,
            "categories_data": x.values,
            "values": y.address,
            "values_data": y.values,
        }
        if errors:
            down, up = errors
            options["y_error_bars"] = {
                "type": "custom",
                "minus_values": down.address,
                "minus_data": down.values,
                "plus_values": up.address,
                "plus_data": up.values,
            }
        return options
