"""The table of the selected node: a row for each of its states, and a column for each condition."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.core.findings import Finding
from app.errors import Place
from app.models.networks.item import NetworkNode, ParentStates, conditions, entry_at
from app.text import quoted
from widgets.common.clipboard import clipboard_rows
from widgets.common.labels import action, button, label, row, tip
from widgets.common.marks import Marks, mark_data
from widgets.common.table_view import Role, TableModel, TableView
from widgets.networks.controller import NetworkController

_MOST_NAMED = 2  # With more parents, a heading has room only for their states.


def _heading(condition: ParentStates, noisy: bool) -> str:
    is_short = len(condition.states) > _MOST_NAMED
    lines = [state.name if is_short else parent.saying(state) for parent, state in condition.states]
    return "\n".join(lines) or ("Leak" if noisy else "Probability")


class _NodeModel(TableModel):
    editable, grows = True, False

    def __init__(self, controller: NetworkController) -> None:
        super().__init__()
        self._controller = controller
        self.node: NetworkNode | None = None
        self.titles: list[str] = []
        self.conditions: list[ParentStates] = []
        self.marks: dict[tuple[int, int], Finding] = {}

    def show_node(self) -> bool:
        """Whether its shape is new."""
        node, old = self._controller.node, self.node
        self.conditions = conditions(node, self._controller.item.by_id) if node else []
        titles = [_heading(condition, bool(node and node.noisy)) for condition in self.conditions]
        if is_new := titles != self.titles or (node and node.states) != (old and old.states):
            self.beginResetModel()
        self.node, self.titles = node, titles
        if is_new:
            self.marks = {}
            self.endResetModel()
        self.repaint()
        return is_new

    def headings(self) -> list[str]:
        return self.titles

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if role == Role.ToolTipRole and orientation == Qt.Orientation.Horizontal and section < len(self.conditions):
            return tip(self.conditions[section].text)
        return super().headerData(section, orientation, role)

    def length(self) -> int:
        return len(self.node.states) if self.node else 0

    def row_heading(self, row: int) -> str:
        return self.node.states[row].name if self.node and row < self.length() else ""

    def cell(self, row: int, column: int, role: int) -> object:
        if self.node and role in (Role.DisplayRole, Role.EditRole):
            return self.node.columns[column][row]
        return mark_data(self.marks.get((row, column)), role)

    def put(self, values: dict[tuple[int, int], str]) -> None:
        self._controller.put_entries(values)


class NodeTableEditor(QWidget):
    def __init__(self, controller: NetworkController) -> None:
        super().__init__()
        self._controller, self._model, self._title = controller, _NodeModel(controller), label()
        self.table = TableView(self._model, "Table of the node")
        self.table.take_values(controller.panel.session.parameters, lambda column: True)
        action(self.table, "Paste turned", self._paste_turned, "Ctrl+Shift+V", local=True)
        turned = button("Paste turned", self._paste_turned, "For a table in which each condition is a row.")
        scale = button("Scale columns to 1", controller.scale_to_one, "Divides each column of numbers by its sum.")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 2, 2, 2)
        layout.addWidget(row(self._title, turned, scale, stretch=0))
        layout.addWidget(self.table)
        self.setFocusProxy(self.table)

    def show_node(self) -> None:
        if self._model.show_node():
            self.table.fit_columns()
        if not (node := self._controller.node):
            self._title.setText("Add a node in the drawing.")
        elif node.noisy:
            self._title.setText(
                f"“{node.name}”: the probability that each cause leads to it alone. The leak represents all other "
                "causes."
            )
        elif len(node.parents) > _MOST_NAMED:
            parents = quoted((self._controller.item.by_id[parent].name for parent in node.parents), 20)
            self._title.setText(f"“{node.name}”, given the states of {parents}, from the top of each heading down.")
        else:
            self._title.setText(f"“{node.name}”: each column adds up to 1. One entry may be “rest”.")

    def mark(self, marks: Marks, node_index: int) -> None:
        self._model.marks = {
            entry_at(Place(column=entry)): mark for (row, entry), mark in marks.items() if row == node_index and entry
        }
        self._model.repaint()

    def _paste_turned(self) -> None:
        lines = clipboard_rows()
        width = max(map(len, lines), default=0)
        self.table.paste_rows([[line[place] if place < len(line) else "" for line in lines] for place in range(width)])
