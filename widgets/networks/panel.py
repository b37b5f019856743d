"""The Bayesian network dock, with its drawing and the table of the selected node."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QLineEdit, QWidget

from app.core.fields import Frozen, setting
from app.core.results.result import Result
from app.errors import Place
from app.formats.networks.reader import SUFFIXES, read_network
from app.models.networks import edits
from app.models.networks.item import NetworkItem, entry_at
from widgets.common import file_kinds
from widgets.common.choices import CheckList, Choice
from widgets.common.dialogs import ask_file
from widgets.common.form import Form
from widgets.common.item_panel import ItemPanel, Makers, Opener
from widgets.common.labels import button, heading, hint, label, row
from widgets.common.marks import marks_in
from widgets.networks.controller import NetworkController
from widgets.networks.table import NodeTableEditor
from widgets.networks.view import NetworkDiagram
from widgets.session import Session

_READ = [f"Bayesian network ({' '.join(f'*{suffix}' for suffix in SUFFIXES)})", *file_kinds.ANY]
_WRITTEN = ["GeNIe network (*.xdsl)", "Bayesian interchange format (*.bif)", *file_kinds.EXPORTED_TABLES]


class _NodeForm(Frozen):
    id: str = ""
    name: str = setting("", "Node name", "What the node represents.")
    states: str = setting("", "States", "The node's states, with a semicolon between them.")
    noisy: bool = setting(False, "Noisy-OR", "Each parent can cause it without the others. Put the worst state first.")
    source: str = setting("", "Source", "Of its probabilities.")


def _open(session: Session, path: Path) -> None:
    session.jobs.start("import", lambda progress: read_network(path), session.add)


def _ask_for_table(_: QWidget, session: Session) -> None:
    session.import_asked.emit("network")


class NetworkPanel(ItemPanel[NetworkItem]):
    title = "Bayesian network"
    kind = NetworkItem
    rarely_needed = ("evidence_counts",)

    @classmethod
    def makers(cls) -> Makers:
        return {
            "Ba&yesian network": {
                "Empty network": lambda parent, session: NetworkItem(name="Network"),
                "Network from GeNIe, BIF or Hugin…": lambda parent, session: ask_file(
                    parent, "Import a Bayesian network", _READ, partial(_open, session)
                ),
                "Network from a table…": _ask_for_table,
            }
        }

    @classmethod
    def openers(cls) -> Mapping[str, Opener]:
        return dict.fromkeys(SUFFIXES, _open)

    def build(self) -> None:
        controller = self.controller = NetworkController(self)
        self.diagram, self.entries = NetworkDiagram(controller), NodeTableEditor(controller)
        self.node_form, self.parents = Form(self._put_node), CheckList({})
        self.target, self.evidence = Choice("Chosen state"), Choice("Evidence")
        self.parents.setAccessibleName("Parents")
        self.parents.setFixedHeight(7 * self.fontMetrics().lineSpacing())
        self._about_node = [
            heading("Selected node"),
            self.node_form,
            row(label("Evidence", wrap=False), self.evidence, stretch=1),
            label("Parents"),
            self.parents,
        ]
        self.add(
            self.form,
            row(label("Chosen state", wrap=False), self.target, stretch=1),
            hint("Results ranks the nodes that drive this state."),
            *self._about_node,
            row(button("Export…", self._export, "For GeNIe, as BIF, or as a table.")),
        )
        self.target.chosen.connect(lambda state: self.change("Choose a state", target=state))
        self.evidence.chosen.connect(controller.set_evidence)
        self.parents.edited.connect(self._take_parents)
        controller.selected.connect(self._show_node)
        controller.name_wanted.connect(self._ask_name)

    def views(self) -> dict[str, QWidget]:
        return {"Network": self.diagram}

    def editor(self) -> QWidget:
        return self.entries

    def show_item(self, item: NetworkItem) -> None:
        self.target.offer(item.state_names, item.chosen[1].id if item.nodes else None)
        self.diagram.view.show_item()
        self._show_node()

    def _show_node(self) -> None:
        node = self.controller.node
        for widget in self._about_node:
            widget.setVisible(node is not None)
        self.entries.show_node()
        if node:
            states = "; ".join(state.name for state in node.states)
            fields = _NodeForm(id=node.id, name=node.name, states=states, noisy=node.noisy, source=node.source)
            self.node_form.show_fields(fields, ("name", "states", "noisy", "source"))
            self.evidence.offer({"": "None", **{state.id: state.name for state in node.states}}, node.evidence)
            self.parents.offer({other.id: other.name for other in self.item.nodes if other is not node}, node.parents)
            result, index = self.session.result(self.item.id), self.item.nodes.index(node)
            self.entries.mark(marks_in("nodes", result.findings if result else ()), index)

    def show_result(self, result: Result | None) -> None:
        from app.models.networks.detail import NetworkDetail

        detail, nodes = result.detail_if(NetworkDetail) if result else None, self.item.nodes
        marks = marks_in("nodes", result.findings if result else ())
        wrong = {nodes[row].id for (row, _), mark in marks.items() if mark.is_error and row is not None}
        self.diagram.view.show_result(detail.probabilities if detail else {}, wrong)
        self._show_node()

    def go_to(self, place: Place) -> None:
        super().go_to(place)
        if place.field == "nodes" and place.row is not None and place.row < len(self.item.nodes):
            self.controller.select(self.item.nodes[place.row].id)
            if place.column:
                self.entries.table.go_to(*entry_at(place))

    def _ask_name(self) -> None:
        if isinstance(line := self.node_form.go_to("name"), QLineEdit):
            line.selectAll()
            self.ensureWidgetVisible(line)

    def _put_node(self, path: str, value: Any) -> None:
        """Raises InputError, which the form shows at its field."""
        if not (node := self.controller.node):
            return
        if path == "states":
            names = [name.strip() for name in value.split(";" if ";" in value else ",") if name.strip()]
            after = edits.with_states(self.item, node.id, names)
        elif path == "noisy":
            after = edits.with_noisy(self.item, node.id, value)
            if node.parents and any(text not in ("", "0", "rest") for column in node.columns for text in column):
                self.session.told.emit(f"“{node.name}” has another kind of table now. Fill it in, or undo.")
        else:
            after = self.item.with_nodes(node.changed(**{path: value}))
        self.edit(f"Change {_NodeForm().explain(path).label.lower()}", lambda _: after)

    def _take_parents(self) -> None:
        if node := self.controller.node:
            self.controller.set_parents(node.id, self.parents.ticked())

    def _export(self) -> None:
        from app.formats.networks.writer import write_network

        self.ask_to_export(_WRITTEN, partial(write_network, parameters=self.session.study.parameters))
