"""A network whose entries may be uncertain, and its tables in one scenario."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from app.risk.curve import Floats
from app.risk.networks.graph import Graph
from app.risk.trees.forks import branch_intervals
from app.risk.trees.tree import Node, branch_values
from app.risk.uncertain.scenario import AtPoints, Scenario
from app.risk.uncertain.values import Interval, Numbers


@dataclass(frozen=True, eq=False)
class NodeTable:
    """A column is like a fork of an event tree: its entries add up to 1, and they are drawn in the same way."""

    key: str
    points: Floats
    uncertain: Mapping[int, Node] = field(default_factory=dict)  # By the number of the column.

    @property
    def entries(self) -> Iterable[Node]:
        return (entry for column in self.uncertain.values() for entry in column.children)

    @cached_property
    def essence(self) -> Hashable:
        varying = tuple((entry.key, entry.value) for entry in self.entries)
        return self.key, self.points.tobytes(), tuple(self.uncertain), varying


class Network(NamedTuple):
    graph: Graph
    tables: Sequence[NodeTable]

    @property
    def points(self) -> list[Floats]:
        return [table.points for table in self.tables]


class Room(NamedTuple):
    """How a table can differ: each entry may rise by its `slack`, which the `rest` of its column then gives up."""

    slack: Floats
    rest: Floats  # 1 at each column's rest.


def _intervals(column: Node, scenario: Scenario) -> list[Interval]:
    if isinstance(scenario, AtPoints):
        return [(value, value) for value in branch_values(column, scenario)]
    intervals = branch_intervals(column, scenario)
    given = sum(low for entry, (low, _) in zip(column.children, intervals, strict=True) if not entry.is_rest)
    rest = np.maximum(1 - given, 0)
    return [
        (rest, rest) if entry.is_rest else interval for entry, interval in zip(column.children, intervals, strict=True)
    ]


class DrawnTables:
    """Some tables in a scenario, with each judged entry at the low end of its cut."""

    def __init__(self, network: Network, nodes: Iterable[int], scenario: Scenario) -> None:
        self._tables = {node: network.tables[node] for node in nodes}
        self._columns = {
            node: {place: _intervals(column, scenario) for place, column in table.uncertain.items()}
            for node, table in self._tables.items()
            if table.uncertain
        }
        ends = [
            (node, entry_ends)
            for node, columns in self._columns.items()
            for column in columns.values()
            for entry_ends in column
        ]
        self.width = max((np.size(end) for _, entry_ends in ends for end in entry_ends), default=1)
        self.ranged = {node for node, (low, high) in ends if low is not high}

    def _stacked(self, entries: Iterable[Numbers], draws: slice) -> Floats:
        return np.stack([np.broadcast_to(entry, self.width)[draws] for entry in entries], axis=-1)

    def tables(self, draws: slice) -> tuple[dict[int, Floats], dict[int, Room]]:
        """A table with uncertain entries gets an axis in front, for these draws."""
        tables, rooms = {node: table.points for node, table in self._tables.items()}, dict[int, Room]()
        for node, columns in self._columns.items():
            shape = (len(range(self.width)[draws]), *tables[node].shape)
            table = np.broadcast_to(tables[node], shape).reshape(shape[0], -1, shape[-1]).copy()
            slack, rest = np.zeros(table.shape if node in self.ranged else 0), np.zeros(table.shape[1:])
            for place, intervals in columns.items():
                low = self._stacked((low for low, _ in intervals), draws)
                table[:, place] = low / np.maximum(low.sum(axis=-1, keepdims=True), 1e-300)
                if node in self.ranged:
                    rest[place] = [entry.is_rest for entry in self._tables[node].uncertain[place].children]
                    widths = self._stacked((high - low for low, high in intervals), draws)
                    # A draw of a random entry may have left the judged ones less room than they have at its mean.
                    share = table[:, place] @ rest[place] / np.maximum(widths.sum(axis=-1), 1e-300)
                    slack[:, place] = widths * np.minimum(share, 1)[:, None]
            tables[node] = table.reshape(shape)
            if node in self.ranged:
                rooms[node] = Room(slack.reshape(shape), rest.reshape(shape[1:]))
        return tables, rooms
