"""Lets the user give each column of amounts a unit, in place of that in its heading."""

from collections.abc import Callable

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from app.core.tables.table import DataTable
from app.importing.layout import Layout
from widgets.common.labels import label, tip

_EXPLANATION = "Such as kg, 1000 t, kUSD, % or per month."


class UnitsEditor(QWidget):
    def __init__(self, apply: Callable[[str, str], object]) -> None:
        super().__init__()
        self._apply = apply
        self.editors: dict[str, QLineEdit] = {}  # By the headings of their columns.
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setVerticalSpacing(3)

    def show_units(self, layout: Layout, table: DataTable) -> None:
        headers = list(dict.fromkeys(header for role in layout.amounts for header in table.role(role)))
        if headers != list(self.editors):
            self.editors = {}
            while self._rows.rowCount():
                self._rows.removeRow(0)
            for header in headers:
                self._add(header)
        for header, editor in self.editors.items():
            editor.setText(table.units.get(header, ""))

    def _add(self, header: str) -> None:
        editor = self.editors[header] = QLineEdit(placeholderText="as in the heading")
        editor.setToolTip(tip(_EXPLANATION))
        editor.setAccessibleName(f"Unit of {header}")
        editor.editingFinished.connect(lambda: editor.isModified() and self._apply(header, editor.text()))
        self._rows.addRow(label(f"Unit of “{header}”"))
        self._rows.addRow(editor)
