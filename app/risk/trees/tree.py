"""An event tree, and its point values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from app.risk.uncertain.scenario import Scenario
from app.risk.uncertain.values import Exact, Judged, Numbers, Random, Value


class Linked(Protocol):
    """A value that another model computes from parameters of its own."""

    @property
    def point(self) -> float: ...

    @property
    def judged(self) -> Mapping[str, Judged]: ...

    def interval(self, scenario: Scenario) -> tuple[Numbers, Numbers]: ...


@dataclass(eq=False)
class Node:
    """With neither `value` nor `link` it is the rest of its fork. The root's children are initiating events."""

    row: int = -1
    key: str = ""  # Nodes with one key are one parameter.
    value: Value | None = None
    link: Linked | None = None
    consequence: Value = field(default_factory=lambda: Exact(0.0))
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


def branch_values(fork: Node, changed: Mapping[str, Numbers] | None = None) -> list[Numbers]:
    """The point values of a fork's branches. The rest makes up for a `changed` one; failing that, the others do."""
    changed = changed or {}
    values: list[Numbers] = [changed.get(child.key, child.point) for child in fork.children]
    if fork.is_root:
        return values
    moved = [child.key in changed and not child.is_rest for child in fork.children]
    if not any(moved):
        rest = max(1 - sum(child.point for child in fork.children), 0.0)
        return [rest if child.is_rest else child.point for child in fork.children]
    left = 1 - sum(values)
    if any(child.is_rest for child in fork.children):
        values = [
            np.maximum(left, 0) if child.is_rest else value for child, value in zip(fork.children, values, strict=True)
        ]
    else:
        still = [np.equal(value, child.point) * child.point for child, value in zip(fork.children, values, strict=True)]
        spare = np.maximum(sum(still), 1e-300)
        values = [np.maximum(value + left * part / spare, 0) for value, part in zip(values, still, strict=True)]
    total = np.maximum(sum(values), 1e-300)
    return [value / total for value in values]


def expected(node: Node, changed: Mapping[str, Numbers] | None = None) -> Numbers:
    """The mean consequence once a node is reached; at the root, the PLL."""
    if not node.children:
        return (changed or {}).get(node.consequence_key, node.consequence.point)
    return sum(
        value * expected(child, changed)
        for child, value in zip(node.children, branch_values(node, changed), strict=True)
    )


@dataclass(frozen=True)
class Points:
    """By row: each branch's own value, how often it is reached, and its part of the PLL."""

    values: list[float]
    frequencies: list[float]
    losses: list[float]


def points(root: Node) -> Points:
    nodes = list(root.walk())
    found = Points(*([0.0] * (len(nodes) - 1) for _ in range(3)))
    for fork in nodes:
        for child, value in zip(fork.children, branch_values(fork), strict=True):
            found.values[child.row] = float(value)
            found.frequencies[child.row] = float(value) * (1.0 if fork.is_root else found.frequencies[fork.row])
    for node in reversed(nodes[1:]):
        own = found.frequencies[node.row] * node.consequence.point
        found.losses[node.row] = sum(found.losses[child.row] for child in node.children) if node.children else own
    return found
