"""From typed tables to a network that can be solved, with every slip marked where it is."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache

import numpy as np

from app.core.findings import Detail, Finding, error_finding
from app.core.items.cell_findings import CellFindings
from app.core.values.forks import TOLERANCE, Slip, Words, reading_findings, slips, wrong
from app.core.values.notation import is_rest
from app.core.values.reader import Reader
from app.errors import InputError, Place
from app.models.networks.findings import LARGE_LEAK
from app.models.networks.item import (
    NetworkItem,
    NetworkNode,
    ParentStates,
    conditions,
    entry_label,
    entry_place,
    plain_probability,
)
from app.progress import Progress, silent
from app.risk.curve import Floats
from app.risk.networks import noisy
from app.risk.networks.bounds import Question
from app.risk.networks.contraction import TooDenseError
from app.risk.networks.graph import Graph
from app.risk.networks.inference import Evidence
from app.risk.networks.network import Network, NodeTable
from app.risk.networks.query import Query
from app.risk.trees.forks import can_bind
from app.risk.trees.tree import Node, branch_values
from app.risk.uncertain.formulas import Formula, is_judged, plausible
from app.risk.uncertain.values import Judged
from app.text import quoted

_WORDS = Words("column", "entry", "entries")
_MOST_MARKED = 200  # With an error and this many marks, no further column is read.


class NetworkBuilder:
    """A noisy-OR node becomes a chain of small nodes that the user does not see, so that its parents never meet."""

    def __init__(self, item: NetworkItem, values: Reader, progress: Progress = silent) -> None:
        self.item, self._values, self._by_id = item, values, item.by_id
        self._rows = {node.id: row for row, node in enumerate(item.nodes)}
        self._in_cells, self._on_nodes = CellFindings(), list[Finding]()
        self.index: dict[str, int] = {}  # In the graph, by the id of the node.
        self.points: dict[str, Floats] = {}  # Of each node's own columns, one in each row.
        self.owners: list[NetworkNode] = []  # Of each node of the graph.
        self._parents: list[tuple[int, ...]] = []
        self._tables: list[NodeTable] = []
        self._queries: dict[object, Query] = {}
        for node in item.parents_first:
            progress(f"Reading {item.name}", None)
            self._add(node)
        self.findings = sorted(
            [*self._in_cells.gathered(), *self._on_nodes], key=lambda finding: finding.place.row or 0
        )
        self.error = next((finding for finding in self.findings if finding.is_error), None)
        sizes = tuple(len(owner.states) for owner in self.owners)
        self.network = Network(Graph(sizes, tuple(self._parents)), self._tables)
        self.evidence: Evidence = {
            self.index[node.id]: frozenset([node.state(state.id)]) for node, state in item.evidence
        }

    def _new(self, owner: NetworkNode, parents: Sequence[int], table: NodeTable) -> int:
        self.owners.append(owner)
        self._parents.append(tuple(parents))
        self._tables.append(table)
        return len(self.owners) - 1

    def _add(self, node: NetworkNode) -> None:
        size, uncertain = len(node.states), dict[int, Node]()
        numbers = list(map(_plain_column, node.columns))
        for place, condition in enumerate(conditions(node, self._by_id)) if None in numbers else ():
            if numbers[place] is None and (self._in_cells.count < _MOST_MARKED or not self._in_cells.has_error):
                column = self._column(node, place, condition)
                numbers[place] = _shares([float(value) for value in branch_values(column)])
                if any(entry.quantities for entry in column.children):
                    uncertain[place] = column
        points = self.points[node.id] = np.array([shares or (0.0,) * size for shares in numbers])
        key = f"{self.item.id}/{node.id}"

        def table(name: str, start: int, *parents: str) -> NodeTable:
            shape = [len(self._by_id[parent].states) for parent in parents]
            places = range(start, start + math.prod(shape))
            varying = {place - start: uncertain[place] for place in places if place in uncertain} if uncertain else {}
            return NodeTable(f"{key}/{name}", points[start : places.stop].reshape(*shape, size), varying)

        if not node.noisy:
            self.index[node.id] = self._new(
                node, [self.index[parent] for parent in node.parents], table("", 0, *node.parents)
            )
            return
        self._check_order(node, points[-1])
        starts = np.cumsum([0, *(len(self._by_id[parent].states) for parent in node.parents)]).tolist()
        so_far = self._new(node, (), table("leak", starts[-1]))
        for parent, start in sorted(zip(node.parents, starts, strict=False)):
            caused = self._new(node, [self.index[parent]], table(parent, start, parent))
            so_far = self._new(node, [so_far, caused], NodeTable(f"{key}/{parent}/or", noisy.strongest_of_two(size)))
        self.index[node.id] = so_far

    def _check_order(self, node: NetworkNode, leak: Floats) -> None:
        """With its states in the wrong order, a noisy-OR node would act as an AND."""
        first, last = node.states[0], node.states[-1]
        place = Place("nodes", self._rows[node.id])
        if first.sounds_harmless and not last.sounds_harmless:
            message = f"The noisy-OR node “{node.name}” has “{first.name}” as its first state. {LARGE_LEAK.remedy}"
            self._on_nodes.append(error_finding(message, place))
        elif leak.any() and leak[-1] < 0.5:
            self._on_nodes.append(LARGE_LEAK(place, node=node.name, state=last.name))

    def _column(self, node: NetworkNode, place: int, condition: ParentStates) -> Node:
        def cell(entry: Node) -> Detail:
            label = entry_label(node, node.states[entry.row], condition)
            return Detail(f"“{label}”", entry_place(self._rows[node.id], entry.row, place))

        column, is_read = Node(row=0), True
        for row, (state, text) in enumerate(zip(node.states, node.columns[place], strict=True)):
            entry = Node(row, f"{self.item.id}/{state.id}/{condition.key}")
            column.children.append(entry)
            try:
                if not text.strip():
                    raise InputError("Give its probability, or “rest”.")
                if not is_rest(text):
                    label = f"{entry_label(node, state, condition)} ({self.item.name})"
                    reading = self._values.read(text.strip(), "probability", entry.key, label)
                    entry.key, entry.value = reading[:2]
                    for finding in reading_findings(reading, text):
                        self._in_cells.add(finding, [cell(entry)])
            except InputError as error:
                is_read = False
                self._in_cells.add(error_finding(error), [cell(entry)])
        in_sum = list(slips(column, _WORDS)) if is_read else []
        if is_read and not any(slip.finding.is_error for slip in in_sum):
            in_sum += _judged_slips(column)
        for slip in in_sum:
            self._in_cells.add(slip.finding, list(map(cell, slip.at)))
        return column

    @contextmanager
    def solving(self) -> Iterator[None]:
        try:
            yield
        except TooDenseError as error:
            names = dict.fromkeys(self.owners[node].name for node in error.args[0])
            raise InputError(
                f"“{self.item.name}” is too dense to solve exactly: {quoted(names, 5)} all depend on each other. "
                "Remove the weakest arrows between them, or give them fewer states.",
                Place("nodes"),
            ) from error

    def query(self, question: Question, is_whole: bool) -> Query:
        """The same object for the same question, since a band is kept under its links."""
        key = (question.target, question.states, frozenset(question.evidence.items()), is_whole)
        if key not in self._queries:
            with self.solving():
                self._queries[key] = Query(self.network, question, is_whole)
        return self._queries[key]


def _shares(numbers: Sequence[float]) -> tuple[float, ...]:
    total = sum(numbers) or 1.0
    return tuple(number / total for number in numbers)


@lru_cache(maxsize=2**16)
def _plain_column(texts: tuple[str, ...]) -> tuple[float, ...] | None:
    """None unless it holds numbers, with at most one rest, and is right."""
    numbers = [plain_probability(text) for text in texts]
    others = [text for text, number in zip(texts, numbers, strict=True) if number is None]
    left = 1 - sum(filter(None, numbers))
    is_right = abs(left) <= TOLERANCE if not others else len(others) == 1 and is_rest(others[0]) and left >= -TOLERANCE
    # Rounded, so that 0.7 + 0.2 + 0.1 leaves no rest.
    rest = left if left > 1e-15 else 0.0
    return _shares([rest if number is None else number for number in numbers]) if is_right else None


def _judged_slips(column: Node) -> list[Slip]:
    """The bounds move each judged entry by itself, against the rest."""
    judged = [entry for entry in column.children if is_judged(entry.value)]
    if not judged or not can_bind(column):
        return []
    if not any(entry.is_rest for entry in column.children):
        return [
            wrong("A column with a range needs an entry that keeps its sum at 1. Make one entry “rest”.", judged[0])
        ]
    tops = (
        plausible(entry.value, 0)[1] if isinstance(entry.value, Judged | Formula) else entry.point
        for entry in column.children
    )
    if sum(tops) > 1 + TOLERANCE:
        return [wrong("At their upper ends, the entries of this column add up to more than 1. Narrow them.", judged[0])]
    return []
