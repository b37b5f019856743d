"""An editor for a short table of typed text, with a spare row at its end."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QHeaderView

from app.core.findings import Finding
from widgets.common.labels import GREY, action
from widgets.common.marks import Marks, mark_data, marks_in
from widgets.common.table_view import Role, TableModel, TableView

Rows = tuple[tuple[str, ...], ...]


class RowsModel(TableModel):
    editable = True

    def __init__(self, apply: Callable[[Rows], object], spare: bool) -> None:
        super().__init__()
        self.apply, self.grows = apply, spare
        self.titles: list[str] = []
        self.rows: Rows = ()
        self.defaults: Rows = ()  # Shown in grey where a cell is blank.
        self.marks: Marks = {}

    def headings(self) -> list[str]:
        return self.titles

    def length(self) -> int:
        return len(self.rows) + self.grows

    def cell(self, row: int, column: int, role: int) -> object:
        text = self.rows[row][column] if row < len(self.rows) else ""
        if role == Role.EditRole:
            return text
        if role == Role.DisplayRole:
            return text or (self.defaults[row][column] if row < len(self.defaults) else "")
        if role == Role.ForegroundRole and not text:
            return GREY
        return mark_data(self.marks.get((row, self.titles[column])), role)

    def put(self, values: dict[tuple[int, int], str]) -> None:
        rows = [list(row) for row in self.rows]
        for (row, column), text in values.items():
            rows += [[""] * len(self.titles) for _ in range(row + 1 - len(rows))]
            rows[row][column] = text
        while self.grows and rows and not any(rows[-1]):
            rows.pop()
        self.apply(tuple(map(tuple, rows)))


class RowsEditor(TableView):
    """It edits the item's `field`; findings that name that field are marked in their cells."""

    def __init__(self, field: str, name: str, apply: Callable[[Rows], object], spare: bool = True) -> None:
        self.field, self.rows = field, RowsModel(apply, spare)
        super().__init__(self.rows, name)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.setMinimumHeight(150)
        if spare:
            action(self, "Delete rows", self.delete_rows, "Ctrl+-", local=True)

    def show_rows(self, titles: Sequence[str], rows: Rows, defaults: Rows = ()) -> None:
        self.rows.defaults = defaults
        reshaped = list(titles) != self.rows.titles or len(rows) != len(self.rows.rows)
        if reshaped:
            self.rows.beginResetModel()
        self.rows.titles, self.rows.rows = list(titles), rows
        if reshaped:
            self.rows.endResetModel()
        self.rows.repaint()

    def mark(self, findings: Sequence[Finding]) -> None:
        self.rows.marks = marks_in(self.field, findings)
        self.rows.repaint()

    def delete_rows(self) -> None:
        gone = set(self.selected_rows())
        self.rows.apply(tuple(row for index, row in enumerate(self.rows.rows) if index not in gone))
