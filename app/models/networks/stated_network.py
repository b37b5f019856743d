"""A network as a file states it, and the item that is made of that."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from app.core.fields import derived_id
from app.core.findings import Finding
from app.core.tables.table import ReadingNote
from app.errors import InputError
from app.models.networks.item import MOST_NODES, NetworkItem, NetworkNode, State, column_count, size_problem

NO_DECISIONS = "KeelRisk reads chance nodes only. Make it a chance node, and compare its choices as options or designs."
NO_TIME = "KeelRisk reads no time slices. Unroll the network in its own program, and save it again."


@dataclass
class Stated:
    key: str  # By which the file refers to it.
    states: Sequence[str]
    parents: Sequence[str] = ()
    entries: Sequence[str] | None = None  # Column after column.
    noisy: bool = False
    label: str = ""
    source: str = ""


@dataclass
class StatedNetwork:
    nodes: dict[str, Stated] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    def add(self, node: Stated) -> None:
        if not node.key or not all(node.states):
            raise InputError("A node or a state has no name. Give it one.")
        if node.key in self.nodes:
            raise InputError(f"The node “{node.key}” is defined twice. Keep one.")
        if len(self.nodes) >= MOST_NODES:
            raise InputError(f"A network has at most {MOST_NODES:,} nodes. Split it.")
        self.nodes[node.key] = node

    def node(self, key: str) -> Stated:
        if key not in self.nodes:
            raise InputError(f"“{key[:80]}” is used as a node, but is not defined. Correct the name, or define it.")
        return self.nodes[key]

    def node_without_table(self, key: str) -> Stated:
        """For a format that gives the tables apart from the nodes, and so can give one twice."""
        node = self.node(key)
        if node.entries is not None:
            raise InputError(f"“{node.key}” has two tables. Keep one.")
        return node

    def columns(self, node: Stated) -> int:
        """How many its table must have."""
        count = column_count((len(self.node(parent).states) for parent in node.parents), node.noisy)
        if problem := size_problem(node.key, len(node.states), count):
            raise InputError(f"{problem}.")
        return count

    def _node(self, node: Stated, names: Mapping[str, str]) -> NetworkNode:
        size, count = len(node.states), self.columns(node)
        if node.entries is None:
            raise InputError(f"“{node.key}” has no table of probabilities. Give it one.")
        if len(node.entries) != size * count:
            raise InputError(
                f"“{node.key}” has {len(node.entries):,} probabilities, and its states and parents need "
                f"{size * count:,}. Correct its table."
            )
        return NetworkNode(
            id=derived_id(node.key),
            name=names[node.key],
            states=tuple(State(id=derived_id(node.key, name), name=name) for name in node.states),
            parents=tuple(map(derived_id, node.parents)),
            noisy=node.noisy,
            columns=tuple(tuple(node.entries[start : start + size]) for start in range(0, size * count, size)),
            source=node.source,
        )

    def item(self, name: str, origin: str) -> NetworkItem:
        """Nodes go by their labels, unless two have the same."""
        if not self.nodes:
            raise InputError("It has no nodes. Choose another file.")
        for node in self.nodes.values():
            if len(set(node.states)) < len(node.states):
                raise InputError(
                    f"“{node.key}” has the state “{max(node.states, key=node.states.count)}” twice. Rename one."
                )
        labels = {key: " ".join(node.label.split()) or key for key, node in self.nodes.items()}
        names = labels if len(set(labels.values())) == len(labels) else {key: key for key in labels}
        nodes = tuple(self._node(node, names) for node in self.nodes.values())
        notes = tuple(map(ReadingNote.of, self.findings))
        return NetworkItem(name=name or "Network", origin=origin).changed(nodes=nodes, import_notes=notes)
