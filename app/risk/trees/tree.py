"""An event tree, and its point values."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Protocol

import numpy as np

from app.risk.uncertain.formulas import Effect, Quantity, effects_in, quantities_in
from app.risk.uncertain.scenario import AtPoints, Scenario
from app.risk.uncertain.values import Exact, Interval, Judged, Numbers, Random


class Linked(Protocol):
    """A value that another model computes from quantities of its own."""

    @property
    def point(self) -> float: ...

    @property
    def quantities(self) -> Mapping[str, Judged | Random]: ...

    @property
    def effects(self) -> Mapping[str, Effect]: ...

    @property
    def essence(self) -> Hashable:
        """Equal for two links that always have the same value."""

    def carriers(self, key: str) -> Mapping[str, Quantity]:
        """The variables through which a quantity acts, by keys of their own.

        The frequency of a sequence is linear in each variable, however many of its links hold it.
        """

    def interval(self, scenario: Scenario) -> Interval: ...


@dataclass(eq=False)
class Node:
    """With neither `value` nor `link` it is the rest of its fork. The root's children are initiating events."""

    row: int = -1
    key: str = ""  # Nodes with one key are one parameter.
    value: Quantity | None = None
    link: Linked | None = None
    consequence: Quantity = field(default_factory=lambda: Exact(0.0))
    consequence_key: str = ""
    children: list[Node] = field(default_factory=list)

    @property
    def is_rest(self) -> bool:
        return self.value is None and self.link is None

    @property
    def is_root(self) -> bool:
        return self.row < 0

    @property
    def point(self) -> float:
        return self.link.point if self.link else self.value.point if self.value else 0.0

    @property
    def quantities(self) -> Mapping[str, Judged | Random]:
        """Of its branch; its consequence has its own."""
        return self.link.quantities if self.link else quantities_in(self.key, self.value)

    @property
    def effects(self) -> Mapping[str, Effect]:
        return self.link.effects if self.link else effects_in(self.key, self.value)

    def interval(self, scenario: Scenario) -> Interval:
        """A rest may be anything from 0 to 1."""
        if self.link:
            return self.link.interval(scenario)
        return scenario.interval(self.key, self.value) if self.value else (0.0, 1.0)

    def walk(self) -> Iterator[Node]:
        """Itself and all below it, parents first."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(node.children))

    def counted_children(self) -> list[tuple[Node, Random]]:
        return [
            (child, child.value) for child in self.children if isinstance(child.value, Random) and child.value.counts
        ]


def joined(roots: Sequence[Node]) -> Node:
    """One tree with the initiating events of all."""
    rows = count()

    def copy(node: Node) -> Node:
        return replace(node, row=next(rows), children=[copy(child) for child in node.children])

    return Node(children=[copy(event) for root in roots for event in root.children])


def with_consequences(node: Node, of_leaf: Callable[[Node], tuple[str, Quantity]]) -> Node:
    """The same branches, with another consequence and its key at each leaf."""
    if node.children:
        return replace(node, children=[with_consequences(child, of_leaf) for child in node.children])
    key, consequence = of_leaf(node)
    return replace(node, consequence=consequence, consequence_key=key, children=[])


def branch_values(fork: Node, state: AtPoints | None = None) -> list[Numbers]:
    """The point values of a fork's branches. The rest makes up for one that is given; failing that, the others do."""
    moved = [state is not None and any(key in state.given for key in child.quantities) for child in fork.children]
    values: list[Numbers] = [
        child.interval(state)[0] if state and is_moved else child.point
        for child, is_moved in zip(fork.children, moved, strict=True)
    ]
    if fork.is_root:
        return values
    if not any(moved):
        rest = max(1 - sum(child.point for child in fork.children), 0.0)
        return [rest if child.is_rest else child.point for child in fork.children]
    left = 1 - sum(values)
    if any(child.is_rest for child in fork.children):
        values = [
            np.maximum(left, 0) if child.is_rest else value for child, value in zip(fork.children, values, strict=True)
        ]
    else:
        still = [
            np.isclose(value, child.point, 1e-12, 0) * child.point
            for child, value in zip(fork.children, values, strict=True)
        ]
        spare = np.maximum(sum(still), 1e-300)
        values = [np.maximum(value + left * part / spare, 0) for value, part in zip(values, still, strict=True)]
    total = np.maximum(sum(values), 1e-300)
    return [value / total for value in values]


def expected(node: Node, state: AtPoints) -> Numbers:
    """The mean consequence once a node is reached; at the root, the PLL."""
    if not node.children:
        return state.interval(node.consequence_key, node.consequence)[0]
    return sum(
        value * expected(child, state) for child, value in zip(node.children, branch_values(node, state), strict=True)
    )


@dataclass(frozen=True)
class Points:
    """By row: each branch's own value, how often it is reached, and its part of the PLL."""

    values: list[float]
    frequencies: list[float]
    losses: list[float]


def points(root: Node) -> Points:
    nodes = list(root.walk())
    point_values = Points(*([0.0] * (len(nodes) - 1) for _ in range(3)))
    for fork in nodes:
        for child, value in zip(fork.children, branch_values(fork), strict=True):
            point_values.values[child.row] = float(value)
            point_values.frequencies[child.row] = float(value) * (
                1.0 if fork.is_root else point_values.frequencies[fork.row]
            )
    for node in reversed(nodes[1:]):
        expected = point_values.frequencies[node.row] * node.consequence.point
        point_values.losses[node.row] = (
            sum(point_values.losses[child.row] for child in node.children) if node.children else expected
        )
    return point_values
