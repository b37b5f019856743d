"""A table of results that keeps to the width of its panel."""

import textwrap

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QResizeEvent

from app.core.pages.page import Column, Table
from app.core.pages.palette import tint
from app.text import shown
from widgets.common.labels import tip
from widgets.common.table_view import Role, TableModel, TableView

_MOST_WRAPPED = 200  # Rows. In a longer table a long text is cut short, and its tip has it all.
_MOST_TURNED = 12
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def _heading(column: Column, letters: int) -> str:
    parts = column.title, f"({column.unit})" if column.unit else ""
    wrapped = (textwrap.wrap(part, letters, break_long_words=False, break_on_hyphens=False) for part in parts)
    return "\n".join(line for lines in wrapped for line in lines)


class DescriptionModel(TableModel):
    def __init__(self) -> None:
        super().__init__()
        self._columns: list[Column] = []
        self._titles: list[str] = []
        self._numeric: list[bool] = []

    def show_table(self, table: Table | None, letters: int = 30) -> None:
        """`letters` is the length at which headings wrap."""
        self.beginResetModel()
        self._columns = [column for column in table.columns if not column.check] if table else []
        self._titles = [_heading(column, letters) for column in self._columns]
        self._numeric = [not all(isinstance(value, str) for value in column.values[:100]) for column in self._columns]
        self.endResetModel()

    def headings(self) -> list[str]:
        return self._titles

    def length(self) -> int:
        return len(self._columns[0].values) if self._columns else 0

    def cell(self, row: int, column: int, role: int) -> object:
        value = self._columns[column].values[row]
        if role == Role.DisplayRole:
            return shown(value, self._columns[column].style)
        if role == Role.EditRole:
            return value if value is None or isinstance(value, str) else float(value)
        if role in (Role.BackgroundRole, Role.ForegroundRole):
            fills = self._columns[column].fills
            fill = fills[row] if fills else None
            return None if fill is None else QColor(tint(fill) if role == Role.BackgroundRole else "black")
        if role == Role.TextAlignmentRole:
            return _RIGHT if self._numeric[column] else None
        return tip(value) if role == Role.ToolTipRole and isinstance(value, str) and len(value) > 20 else None


def _turned(table: Table) -> Table:
    """With a row for each of its columns. The first one gives the headings."""
    first, *others = (column for column in table.columns if not column.check)
    columns = [
        Column(shown(name, first.style), [shown(column.values[row], column.style) for column in others])
        for row, name in enumerate(first.values)
    ]
    return Table(table.title, [Column(first.title, [column.heading for column in others]), *columns])


class ResultsTable(TableView):
    """Long texts wrap. A short table that is still too wide is turned on its side."""

    def __init__(self) -> None:
        self.description = DescriptionModel()
        super().__init__(self.description, "Results")
        self._table: Table | None = None
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(self.verticalHeader().defaultSectionSize())
        self.setVerticalScrollMode(TableView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # So that the width stays as it is.

    def show_table(self, table: Table | None) -> None:
        self._table = table
        for letters in (30, 16, 10):
            self.description.show_table(table, letters)
            if self._fit():
                return
        if table and table.length <= min(_MOST_TURNED, len(self.description.headings()) - 2):
            self.description.show_table(_turned(table), 10)
            self._fit()

    def _fit(self) -> bool:
        """Whether it fits. No column is narrower than its longest number or word."""
        model, metrics = self.description, self.fontMetrics()
        least, most = [], []
        for column, title in enumerate(model.headings()):
            texts = [str(model.cell(row, column, Role.DisplayRole) or "") for row in range(min(model.length(), 40))]
            words = {word[:24] for text in texts for word in text.split()} | set(title.split("\n"))
            least.append(max(map(metrics.horizontalAdvance, words)) + 12)
            most.append(max([least[-1], *(metrics.horizontalAdvance(text[:200]) + 12 for text in texts)]))
        # The narrow columns get all that they want first, so that a name does not wrap for the sake of a remark.
        spare, widths = max(self.viewport().width() - sum(least), 0), list(least)
        order = sorted(range(len(least)), key=lambda column: most[column] - least[column])
        for place, column in enumerate(order):
            widths[column] += (more := min(most[column] - least[column], spare // (len(order) - place)))
            spare -= more
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)
        self.setWordWrap(widths != most and model.length() <= _MOST_WRAPPED)
        usual = self.verticalHeader().defaultSectionSize()
        for row in range(min(model.length(), _MOST_WRAPPED)):
            self.setRowHeight(row, self._height_of(row, widths, most) if self.wordWrap() else usual)
        return sum(widths) <= self.viewport().width()

    def _height_of(self, row: int, widths: list[int], most: list[int]) -> int:
        texts = (
            (str(self.description.cell(row, column, Role.DisplayRole) or ""), width)
            for column, width in enumerate(widths)
            if width < most[column]
        )
        boxes = (
            self.fontMetrics().boundingRect(0, 0, width - 10, 0, Qt.TextFlag.TextWordWrap, text)
            for text, width in texts
        )
        return max(box.height() for box in boxes) + 6

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.show_table(self._table)
