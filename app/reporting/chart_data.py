"""The one sheet from which all charts take their numbers."""

from collections.abc import Iterator, Sequence
from itertools import chain

from openpyxl.utils import get_column_letter

from app.core.description import Column, Table
from app.reporting import tables
from app.reporting.cells import quoted
from app.reporting.formulas import Addresses, PlacedTable
from app.reporting.sheet import Entry, Row, Sheet

_WIDTHS = (36, 18, 18, 18, 18, 18)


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
        self.sheet.printed_rows = len(self.sheet.rows)
        self._blocks: list[Iterator[Row]] = []
        self.sheet.tail = chain.from_iterable(self._blocks)

    def add(self, title: str, columns: Sequence[Column]) -> list[str]:
        """Put a block of columns below the others, and give the address of each column's values."""
        table = Table(title, columns)
        heading = Entry(title, "heading", span=len(_WIDTHS))
        top = [Row(), self.sheet.fitted([heading]), self.sheet.fitted(tables.header(table))]
        first, length = self.sheet.next_row + self.sheet.tail_length + len(top), max(table.length, 1)
        body = tables.body(PlacedTable(table, self.sheet.name, first, table.length), Addresses(self.sheet.name))
        self._blocks.append(chain(top, map(self.sheet.fitted, body)))
        self.sheet.tail_length += len(top) + length
        letters = map(get_column_letter, range(1, len(columns) + 1))
        return [f"{quoted(self.sheet.name)}!${letter}${first}:${letter}${first + length - 1}" for letter in letters]
