"""An imported table as rows and columns, with corrections, omissions and problems marked."""

from collections.abc import Callable, Mapping

from PySide6.QtGui import QFont

from app.core.tables.cells import Cell, cell_text
from app.core.tables.numbers import typed_cell
from app.core.tables.table import DataTable
from widgets.common.labels import CHANGED_TINT, GREY, WARNING_TINT, tip
from widgets.common.table_view import Role, TableModel


class DataModel(TableModel):
    def __init__(self, correct: Callable[[dict[tuple[int, str], Cell]], object] | None = None) -> None:
        super().__init__()
        self._correct, self.editable = correct, correct is not None
        self.data_table = DataTable()
        self.marks: Mapping[tuple[int | None, str], str] = {}
        self._titles: list[str] = []
        self._corrected: dict[tuple[int, str], Cell] = {}
        self._omitted: dict[int, str] = {}

    def show_table(self, table: DataTable, role_names: Mapping[str, str]) -> bool:
        """Whether its shape changed."""
        roles = {
            header: role_names.get(role, role)
            for role, headers in reversed(list(table.roles.items()))
            for header in headers
        }
        titles = [f"{header}\n{'▸ ' + roles[header] if header in roles else ''}" for header in table.headers]
        reshaped = titles != self._titles or table.length != self.data_table.length
        if reshaped:
            self.beginResetModel()
        self.data_table, self._titles = table, titles
        self._corrected = {(correction.row, correction.column): correction.value for correction in table.corrections}
        self._omitted = {omission.row: omission.reason for omission in table.omissions}
        if table.only:
            self._omitted |= dict.fromkeys(set(table.record_rows()) - set(table.kept_rows()), "outside the filter")
        if reshaped:
            self.endResetModel()
        self.repaint()
        return reshaped

    def headings(self) -> list[str]:
        return self._titles

    def length(self) -> int:
        return self.data_table.length

    def row_heading(self, row: int) -> str:
        return self.data_table.row_label(row) if row < self.length() else ""

    def cell(self, row: int, column: int, role: int) -> object:
        key = (row, self.data_table.headers[column])
        if role in (Role.DisplayRole, Role.EditRole):
            return cell_text(self._corrected[key] if key in self._corrected else self.data_table.original(*key))
        if role == Role.BackgroundRole:
            return WARNING_TINT if key in self.marks else CHANGED_TINT if key in self._corrected else None
        if role == Role.ToolTipRole:
            was = f"The file has “{cell_text(self.data_table.original(*key))}”." if key in self._corrected else ""
            return tip(f"Not counted: {self._omitted[row]}." if row in self._omitted else self.marks.get(key, was))
        if row in self._omitted and role == Role.FontRole:
            font = QFont()
            font.setStrikeOut(True)
            return font
        return GREY if row in self._omitted and role == Role.ForegroundRole else None

    def put(self, values: dict[tuple[int, int], str]) -> None:
        assert self._correct is not None
        # Leaving a cell as it was is no correction, even where the file's "1.250" would be typed otherwise.
        changed = {
            key: text
            for key, text in values.items()
            if key[0] >= self.length() or text != self.cell(*key, Role.EditRole)
        }
        self._correct(
            {(row, self.data_table.headers[column]): typed_cell(text) for (row, column), text in changed.items()}
        )
