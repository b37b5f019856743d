"""The edits of a network, which its drawing, its table and its panel all make through here."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QObject, Signal

from app.core.pages.sketch import Point
from app.models.networks import edits
from app.models.networks.drawing import height_of, layout_of
from app.models.networks.item import NetworkItem, NetworkNode
from app.models.networks.layout import MARGIN
from app.text import quoted
from widgets.common.item_panel import ItemPanel


def _placed(item: NetworkItem, moved: Mapping[str, Point]) -> NetworkItem:
    """Once one node is moved, all keep their places. None lies outside the drawing."""
    places = {key: (box.x, box.y) for key, box in layout_of(item).boxes.items()} | dict(moved)
    left, top = (min(MARGIN, *(place[axis] for place in places.values())) - MARGIN for axis in (0, 1))
    return item.with_nodes(
        *(
            node.changed(position=(round(places[node.id][0] - left), round(places[node.id][1] - top)))
            for node in item.nodes
        )
    )


class NetworkController(QObject):
    selected = Signal()
    name_wanted = Signal()

    def __init__(self, panel: ItemPanel[NetworkItem]) -> None:
        super().__init__(panel)
        self.panel, self._current = panel, ""

    @property
    def item(self) -> NetworkItem:
        return self.panel.item

    @property
    def node(self) -> NetworkNode | None:
        nodes = self.item.nodes if self.item else ()
        return next((node for node in nodes if node.id == self._current), nodes[-1] if nodes else None)

    def select(self, node_id: str) -> None:
        self._current = node_id
        self.selected.emit()

    def _edit_node(self, text: str, change: Callable[[NetworkItem, NetworkNode], NetworkItem]) -> bool:
        node = self.node
        return bool(node and self.panel.edit(text, lambda item: change(item, item.by_id[node.id])))

    def add(self, at: Point | None = None, as_parent: bool = False) -> None:
        new, child = edits.new_node(self.item), self.node if as_parent else None

        def change(item: NetworkItem) -> NetworkItem:
            if item.nodes and (at or item.nodes[0].position):
                item = _placed(item, {})
            below = (
                (MARGIN, layout_of(item).size[1] + height_of(new) / 2)
                if item.nodes and item.nodes[0].position
                else None
            )
            item = item.changed(nodes=(*item.nodes, new.changed(position=at or below)))
            return edits.with_parents(item, child.id, [*child.parents, new.id]) if child else item

        if self.panel.edit("Add node", change):
            self.select(new.id)
            self.name_wanted.emit()

    def delete(self) -> None:
        if node := self.node:
            children = [child for child in self.item.nodes if node.id in child.parents]
            if self.panel.edit("Delete node", lambda item: edits.without(item, node.id)):
                self._tell_of_lost_columns(children, [node])

    def _tell_of_lost_columns(self, children: Sequence[NetworkNode], parents: Sequence[NetworkNode]) -> None:
        if parents and (names := [child.name for child in children if not child.noisy]):
            kept = quoted(parent.saying(parent.states[0]) for parent in parents)
            self.panel.session.told.emit(f"The table of {quoted(names)} keeps only its columns for {kept}. Check them.")

    def set_parents(self, child_id: str, parents: Sequence[str]) -> None:
        by_id = self.item.by_id
        child = by_id[child_id]
        if self.panel.edit("Change parents", lambda item: edits.with_parents(item, child_id, parents)):
            self._tell_of_lost_columns([child], [by_id[parent] for parent in child.parents if parent not in parents])
        self.select(child_id)

    def move(self, node_id: str, to: Point) -> None:
        self.panel.edit("Move node", lambda item: _placed(item, {node_id: to}))

    def arrange(self) -> None:
        self.panel.edit("Arrange", lambda item: item.with_nodes(*(node.changed(position=None) for node in item.nodes)))

    def set_evidence(self, state_id: str) -> None:
        self._edit_node("Change evidence", lambda item, node: item.with_nodes(node.changed(evidence=state_id)))

    def toggle_evidence(self, state: int) -> None:
        if (node := self.node) and state < len(node.states):
            self.set_evidence("" if node.evidence == node.states[state].id else node.states[state].id)

    def clear_evidence(self) -> None:
        self.panel.edit(
            "Clear evidence", lambda item: item.with_nodes(*(node.changed(evidence="") for node in item.nodes))
        )

    def put_entries(self, texts: Mapping[tuple[int, int], str]) -> None:
        self._edit_node("Edit the table", lambda item, node: item.with_nodes(edits.with_entries(node, texts)))

    def scale_to_one(self) -> None:
        self._edit_node("Scale columns to 1", lambda item, node: item.with_nodes(edits.scaled_to_one(node)))
