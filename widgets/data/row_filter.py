"""Asks which rows of a table count, before anything is made of them."""

from collections import Counter
from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from app.core.tables.cells import cell_text
from app.core.tables.table import DataTable
from widgets.common.choices import CheckList, Choice
from widgets.common.dialogs import Dialog
from widgets.common.labels import hint, label

_MOST_VALUES = 1000
EXPLANATION = "Counts only the rows with some values, such as “Dead” in a table of persons."


class RowFilterDialog(Dialog):
    def __init__(self, parent: QWidget, table: DataTable, apply: Callable[[DataTable], object]) -> None:
        self._table, self.column, self.values, self._ask = table, Choice("Column"), CheckList({}), label()
        self.column.offer({header: header for header in table.headers}, table.only[0].column if table.only else None)
        super().__init__(
            parent,
            "Filter rows",
            self.column,
            self._ask,
            self.values,
            hint("The other rows stay in the table, and are not counted. Tick nothing to count every row."),
            accepted=lambda: apply(table.filtered(self.column.value, self.values.ticked())),
        )
        self.column.chosen.connect(self._list)
        self._list(self.column.value)

    def _list(self, header: str) -> None:
        cells, counts = self._table.column(header), Counter[str]()
        for cell, count in Counter(cells[row] for row in self._table.record_rows()).items():
            counts[cell_text(cell) or "(blank)"] += count
        ticked = next((kept.values for kept in self._table.only if kept.column == header), ())
        options = {name: f"{name} ({count:,})" for name, count in counts.most_common(_MOST_VALUES)}
        self.values.offer({name: name for name in ticked if name in counts} | options, ticked)
        cut = f" (the {_MOST_VALUES:,} commonest)" if len(counts) > _MOST_VALUES else ""
        self._ask.setText(f"Count the rows with these values{cut}:")
