"""An outline as a table: indented labels, with their values beside them."""

from itertools import chain, repeat

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from app.core.items.outline import has_children
from widgets.common.labels import button
from widgets.common.marks import Marks, mark_data
from widgets.common.table_view import Index, Role, TableModel, TableView
from widgets.outline.controller import Changes, OutlineController


class _OutlineModel(TableModel):
    editable, grows = True, False

    def __init__(self, controller: OutlineController) -> None:
        super().__init__()
        self.controller, self.columns = controller, controller.columns
        self.places: list[int] = []
        self.marks: Marks = {}

    @property
    def fields(self) -> list[str]:
        return list(self.columns)

    def headings(self) -> list[str]:
        return list(self.columns.values())

    def length(self) -> int:
        return len(self.places)

    def row_heading(self, row: int) -> str:
        return str(self.places[row] + 1) if row < len(self.places) else ""

    def cell(self, row: int, column: int, role: int) -> object:
        rows, index, field = self.controller.rows, self.places[row], self.fields[column]
        if index >= len(rows):
            return None
        if role == Role.EditRole:
            return self.controller.typed(rows[index], field)
        if role == Role.DisplayRole:
            mark = ("▸ " if rows[index].id in self.controller.folded else "▾ ") if has_children(rows, index) else "   "
            return ("    " * rows[index].depth + mark if column == 0 else "") + self.controller.shown(
                rows[index], field
            )
        return mark_data(self.marks.get((index, self.columns[field])), role)

    def changes(self, values: dict[tuple[int, int], str]) -> Changes:
        changes: Changes = {}
        for (row, column), text in values.items():
            if row < len(self.places):
                changes.setdefault(self.places[row], {})[self.fields[column]] = text
        return changes

    def put(self, values: dict[tuple[int, int], str]) -> None:
        self.controller.put(self.changes(values))


class OutlineTable(TableView):
    """In the first column, copy, paste and Del take the whole subtree; in the others, the cells."""

    def __init__(self, controller: OutlineController) -> None:
        self.controller, self.outline = controller, _OutlineModel(controller)
        super().__init__(self.outline, "Outline")
        self._refreshing = False
        self._fit_columns()
        self.horizontalHeader().setStretchLastSection(True)
        self.take_values(
            controller.panel.session.parameters, lambda column: self.outline.fields[column] in controller.valued
        )
        controller.offer_actions(self)
        controller.changed.connect(self._refresh)
        controller.selected.connect(self._show_selection)
        controller.edit_asked.connect(self._edit_label)
        self.selectionModel().currentChanged.connect(self._picked)
        self.verticalHeader().sectionDoubleClicked.connect(lambda _: controller.fold())
        self.delegate.typed.connect(self._typed)
        self.delegate.closeEditor.connect(lambda *_: controller.preview(None))

    def _fit_columns(self) -> None:
        widths = chain([44, 26, 25, 16] if len(self.outline.columns) < 9 else [36, 22], repeat(10))
        for column, (title, width) in enumerate(zip(self.outline.headings(), widths, strict=False)):
            self.setColumnWidth(column, max(width, len(title) + 4) * self.fontMetrics().averageCharWidth())

    def mark(self, marks: Marks) -> None:
        if marks != self.outline.marks:
            self.outline.marks = marks
            self.outline.repaint()

    def _refresh(self) -> None:
        other_columns = self.outline.columns is not self.controller.columns
        if other_columns or self.outline.places != self.controller.visible:
            self._refreshing = True
            self.outline.beginResetModel()
            self.outline.places, self.outline.columns = self.controller.visible, self.controller.columns
            self.outline.endResetModel()
            self._refreshing = False
            self._show_selection()
        if other_columns:
            self._fit_columns()
        self.outline.repaint()

    def _show_selection(self) -> None:
        if self.controller.current in self.outline.places:
            row = self.outline.places.index(self.controller.current)
            if row != self.currentIndex().row():
                self.select_only(row, max(self.currentIndex().column(), 0))

    def _picked(self, index: Index) -> None:
        if index.isValid() and self.hasFocus():
            self.controller.field = self.outline.fields[index.column()]
        if index.isValid() and not self._refreshing and self.outline.places[index.row()] != self.controller.current:
            self.controller.select(self.outline.places[index.row()])

    def _edit_label(self) -> None:
        if self.hasFocus():
            self.select_only(self.currentIndex().row(), 0)
            self.edit(self.currentIndex())

    def _typed(self, row: int, column: int, text: str) -> None:
        if column:
            self.controller.preview(self.outline.changes({(row, column): text}))

    def _on_subtree(self) -> bool:
        return self._selected_columns() == [0] and len(self.selected_rows()) == 1

    def copy(self, headings: bool = False) -> None:
        if self._on_subtree() and not headings:
            self.controller.copy()
        else:
            super().copy(headings)

    def paste(self) -> None:
        if not self.controller.paste():
            super().paste()

    def clear_cells(self) -> None:
        if self._on_subtree():
            self.controller.delete()
        else:
            super().clear_cells()


class OutlineEditor(QWidget):
    def __init__(self, controller: OutlineController) -> None:
        super().__init__()
        self.table = OutlineTable(controller)
        buttons = QVBoxLayout()
        buttons.setSpacing(2)
        for text, keys, act in (
            ("Add below", "Insert", lambda: self._add(True)),
            ("Add beside", "Ctrl+Return", lambda: self._add(False)),
            ("Delete", "Del, in the first column", controller.delete),
            ("Value form…", "F4. Right-click the table for more.", controller.ask_value),
        ):
            buttons.addWidget(button(text, act, keys))
        buttons.addStretch()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.table, 1)
        layout.addLayout(buttons)

    def _add(self, as_child: bool) -> None:
        self.table.setFocus()
        self.table.controller.add(as_child)
