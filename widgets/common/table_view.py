"""A table that copies to Excel and pastes from it."""

import math
from collections.abc import Callable

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelectionModel,
    QItemSelectionRange,
    QLocale,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QStyledItemDelegate, QTableView, QWidget

from app.errors import InputError
from app.text import number
from widgets.common.clipboard import clipboard_rows, copy_rows
from widgets.common.completion import NameCompleter, Parameters
from widgets.common.dialogs import Dialog
from widgets.common.grouping import marked_if_grouped, refuse_grouped
from widgets.common.labels import action, label

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
_WIDEST = 300


class TableModel(QAbstractTableModel):
    """Subclasses give `headings`, `length` and `cell`; those that can be edited also `put`."""

    refused = Signal(str)
    editable = False
    grows = True  # Whether `put` takes rows past the end.

    def __init__(self) -> None:
        super().__init__()
        self.takes_values: Callable[[int], bool] = lambda column: False

    def headings(self) -> list[str]:
        raise NotImplementedError

    def length(self) -> int:
        raise NotImplementedError

    def cell(self, row: int, column: int, role: int) -> object:
        raise NotImplementedError

    def put(self, values: dict[tuple[int, int], str]) -> None:
        """One edit of several cells."""
        raise NotImplementedError

    def enter(self, values: dict[tuple[int, int], str]) -> None:
        """What the user typed or pasted."""
        entered = dict(values)
        for (row, column), text in values.items():
            if row < self.length() and text == self.cell(row, column, Role.EditRole):
                continue
            try:
                if self.takes_values(column):
                    entered[row, column] = marked_if_grouped(text)
                else:
                    refuse_grouped(text)
            except InputError as error:
                self.refused.emit(f"Row {row + 1}: {error} Nothing was changed.")
                return
        self.put(entered)

    def is_editable(self, column: int) -> bool:
        return self.editable

    def row_heading(self, row: int) -> str:
        return str(row + 1)

    def copied(self, row: int, column: int) -> str:
        """Numbers go out in full, with the decimal mark that this system's Excel expects."""
        value = self.cell(row, column, Role.EditRole)
        if isinstance(value, float):
            return (
                f"{value:.15g}".replace(".", QLocale.system().decimalPoint()) if math.isfinite(value) else number(value)
            )
        return "" if value is None else str(value)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.length()

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings())

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        return self.cell(index.row(), index.column(), role)

    def setData(self, index: Index, value: object, role: int = Role.EditRole) -> bool:
        self.enter({(index.row(), index.column()): str(value).strip()})
        return True

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if self.is_editable(index.column()) else flags

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return self.row_heading(section)
        return next(iter(self.headings()[section:]), None)

    def repaint(self) -> None:
        if self.length() and self.headings():
            self.dataChanged.emit(self.index(0, 0), self.index(self.length() - 1, len(self.headings()) - 1))


class _Delegate(QStyledItemDelegate):
    typed = Signal(int, int, str)
    opened = Signal(QLineEdit, int)  # With its column.

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Only once: Qt calls this again whenever a result repaints the table, which would wipe what is typed."""
        if not editor.property("filled"):
            editor.setProperty("filled", True)
            super().setEditorData(editor, index)
            if isinstance(editor, QLineEdit):
                row, column = index.row(), index.column()
                editor.textEdited.connect(lambda text: self.typed.emit(row, column, text))
                self.opened.emit(editor, column)


class TableView(QTableView):
    def __init__(self, model: TableModel, name: str) -> None:
        super().__init__()
        self.table = model
        model.setParent(self)
        self.setModel(model)
        self.delegate = _Delegate(self)
        self.setItemDelegate(self.delegate)
        self.setAccessibleName(name)
        self.setStyleSheet("QTableView { gridline-color: rgba(128, 128, 128, 100); }")  # Qt's own is dark on dark.
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.verticalHeader().setResizeContentsPrecision(0)
        self.horizontalHeader().setResizeContentsPrecision(30)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.horizontalHeader().setHighlightSections(False)  # In bold a heading would no longer fit.
        self._kept = (-1, -1)
        # Queued, so that the cell's editor has closed before the focus moves.
        model.refused.connect(self._say, Qt.ConnectionType.QueuedConnection)
        model.modelAboutToBeReset.connect(self._keep_place)
        model.modelReset.connect(self._return_to_place)
        action(self, "Copy", self.copy, "Ctrl+C", local=True)
        action(self, "Copy with headings", lambda: self.copy(headings=True), "Ctrl+Shift+C", local=True)
        if model.editable:
            action(self, "Paste", self.paste, "Ctrl+V", local=True)
            action(self, "Clear", self.clear_cells, "Del", local=True)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """As in Excel, Return moves down and Tab to the right."""
        hints = QAbstractItemDelegate.EndEditHint
        down, right = {hints.SubmitModelCache: (1, 0), hints.EditNextItem: (0, 1), hints.EditPreviousItem: (0, -1)}.get(
            hint, (0, 0)
        )
        super().closeEditor(editor, hints.NoHint)
        if down or right:
            self._step(down, right)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_return = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_return and self.table.editable and self.state() != QTableView.State.EditingState:
            self._step(1, 0)
        else:
            super().keyPressEvent(event)

    def _step(self, down: int, right: int) -> None:
        onward = self.table.index(self.currentIndex().row() + down, self.currentIndex().column() + right)
        if onward.isValid():
            self.select_only(onward.row(), onward.column())

    def take_values(self, parameters: Parameters, in_column: Callable[[int], bool]) -> None:
        """Says which columns hold values. The names of parameters are completed there."""
        self.table.takes_values, self._parameters = in_column, parameters
        self.delegate.opened.connect(self._complete)

    def _complete(self, editor: QLineEdit, column: int) -> None:
        if self.table.takes_values(column):
            NameCompleter(editor, self._parameters)

    def _keep_place(self) -> None:
        self._kept = (self.currentIndex().row(), self.currentIndex().column())

    def _return_to_place(self) -> None:
        if self.table.editable and self._kept[0] >= 0:
            self.select_only(min(self._kept[0], self.table.length() - 1), self._kept[1])

    def select_only(self, row: int, column: int) -> None:
        """Qt's `setCurrentIndex` adds to the selection while the Ctrl of a shortcut is down."""
        self.selectionModel().setCurrentIndex(
            self.table.index(row, column), QItemSelectionModel.SelectionFlag.ClearAndSelect
        )

    def fit_columns(self) -> None:
        """From the text of the first rows: asking Qt would call the model for every role of every cell."""
        metrics, rows = self.fontMetrics(), range(min(self.table.length(), 25))
        for column, title in enumerate(self.table.headings()):
            texts = [str(self.table.cell(row, column, Role.DisplayRole) or "")[:80] for row in rows]
            widest = max(map(metrics.horizontalAdvance, texts), default=0)
            self.setColumnWidth(
                column, max(min(widest, _WIDEST), *map(metrics.horizontalAdvance, title.split("\n")), 30) + 18
            )

    def _blocks(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(index) for index in range(selection.count())]

    def selected_rows(self) -> list[int]:
        return sorted({row for block in self._blocks() for row in range(block.top(), block.bottom() + 1)})

    def _selected_columns(self) -> list[int]:
        return sorted({column for block in self._blocks() for column in range(block.left(), block.right() + 1)})

    def go_to(self, row: int, column: int) -> None:
        self.select_only(row, column)
        self.scrollTo(self.currentIndex())
        self.setFocus()

    def copy(self, headings: bool = False) -> None:
        columns = self._selected_columns()
        titles = [[self.table.headings()[column].replace("\n", " ") for column in columns]] if headings else []
        copy_rows([*titles, *([self.table.copied(row, column) for column in columns] for row in self.selected_rows())])

    def paste(self) -> None:
        self.paste_rows(clipboard_rows())

    def paste_rows(self, rows: list[list[str]]) -> None:
        top, left = min(self.selected_rows(), default=0), min(self._selected_columns(), default=0)
        values = {(top + r, left + c): cell.strip() for r, cells in enumerate(rows) for c, cell in enumerate(cells)}
        width, height = len(self.table.headings()), top + len(rows) if self.table.grows else self.table.length()
        fitting = {(row, column): text for (row, column), text in values.items() if row < height and column < width}
        if any(text for place, text in values.items() if place not in fitting):
            message = (
                f"Nothing was pasted. The clipboard holds {len(rows):,} × {max(map(len, rows)):,} cells, and from the "
                f"selected cell on there is room for {min(height - top, len(rows)):,} × {width - left:,}. "
                "Select an earlier cell, or copy less."
            )
            self.table.refused.emit(message)
        elif fitting:
            self.table.enter(fitting)

    def _say(self, message: str) -> None:
        Dialog(self, self.accessibleName(), label(message))

    def clear_cells(self) -> None:
        self.table.put({(index.row(), index.column()): "" for index in self.selectedIndexes()})
