"""Judged parameters that stand in several places, and must take one value in all.

Where no path meets such a parameter twice, the output is piecewise linear in it, so it is enough to try the ends of its
cut and the values at which a sibling reaches the end of its own. Otherwise its uses are let go apart: an outer bound.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from app.risk.trees.forks import branch_intervals
from app.risk.trees.tree import Node
from app.risk.uncertain.scenario import Scenario
from app.risk.uncertain.values import Judged, Numbers, Random

_MOST_VISITS = 30_000  # Of nodes, in one pass; a larger tree may still be walked 16 times.


@dataclass
class Shared:
    """Parameters that are tied together by standing in the same forks."""

    values: dict[str, Judged]
    tight: list[Node] = field(default_factory=list)  # Their forks in which the sum to 1 can bind.

    def _others(self, fork: Node) -> list[int]:
        return [index for index, child in enumerate(fork.children) if child.key not in self.values]

    @property
    def count(self) -> int:
        size = len(self.values)
        corners = sum(
            2 ** sum(fork.children[i].is_rest or isinstance(fork.children[i].value, Judged) for i in self._others(fork))
            for fork in self.tight
        )
        return 2**size + size * 2 ** (size - 1) * corners

    def candidates(self, scenario: Scenario) -> Iterator[dict[str, Numbers]]:
        """Some may not fit a fork; that fork then gives not-a-number."""
        cuts = {key: scenario.cut(key, value) for key, value in self.values.items()}
        for ends in product(*cuts.values()):
            yield dict(zip(cuts, ends, strict=True))
        for fork in self.tight:
            intervals = branch_intervals(fork, scenario)
            choices = [intervals[i][: 1 if intervals[i][0] is intervals[i][1] else 2] for i in self._others(fork)]
            for taken, pivot in product(map(sum, product(*choices)), cuts):
                rest = {key: cut for key, cut in cuts.items() if key != pivot}
                for ends in product(*rest.values()):
                    yield dict(zip(rest, ends, strict=True)) | {pivot: np.clip(1 - taken - sum(ends), *cuts[pivot])}


@dataclass(frozen=True)
class Sharing:
    at: dict[int, list[Shared]]  # By the row of the lowest node that has all their uses below it.
    loose: list[str]  # The keys for which the bounds are only outer ones.


def find_sharing(root: Node) -> Sharing:
    nodes = list(root.walk())
    parent = {child.row: fork for fork in nodes for child in fork.children}
    uses: dict[str, list[Node]] = {}
    for node in nodes:
        if isinstance(node.value, Judged):
            uses.setdefault(node.key, []).append(node)
    # More of an initiating frequency always gives more risk, so its uses agree by themselves.
    uses = {key: own for key, own in uses.items() if len(own) > 1 and not all(parent[one.row].is_root for one in own)}

    def above(node: Node) -> list[Node]:
        return [] if node.is_root else [parent[node.row], *above(parent[node.row])]

    placed: list[tuple[Node, Shared]] = []
    loose: list[str] = []
    for keys, tight in _tied(uses, parent):
        own = [node for key in keys for node in uses[key]]
        # Everything below a fork depends on its branches, if only through the rest; an initiating event, only on
        # itself.
        scopes = {node if parent[node.row].is_root else parent[node.row] for node in own}
        twice = any(one in scopes for node in own for one in above(node)[0 if parent[node.row].is_root else 1 :])
        twice |= any(parent[node.row].row in (one.row for one in own if parent[one.row].is_root) for node in own)
        alike = all(sorted(child.key for child in fork.children if child.key in keys) == sorted(keys) for fork in tight)
        if twice or not alike:
            loose += keys
        else:
            common = set.intersection(*(set(above(node)) for node in own))
            values = {node.key: node.value for node in own if isinstance(node.value, Judged)}
            placed.append((max(common, key=lambda node: node.row), Shared(values, tight)))
    linked = {key: value for node in nodes if node.link for key, value in node.link.judged.items()}
    placed += [(root, Shared({key: value})) for key, value in linked.items()]

    at: dict[int, list[Shared]] = {}
    visits = {node.row: 1.0 for node in nodes}
    for node in reversed(nodes[1:]):
        visits[parent[node.row].row] += visits[node.row]
    allowed = max(_MOST_VISITS, 16 * len(nodes)) // (8 if linked else 1)
    for node, shared in sorted(placed, key=lambda entry: -entry[0].row):
        more = visits[node.row] * (min(shared.count, 2**40) - 1)
        if visits[-1] + more > allowed:
            loose += shared.values
            continue
        at.setdefault(node.row, []).append(shared)
        for one in (node, *above(node)):
            visits[one.row] += more
    return Sharing(at, loose)


def _tied(uses: dict[str, list[Node]], parent: dict[int, Node]) -> list[tuple[list[str], list[Node]]]:
    groups: list[tuple[list[str], list[Node]]] = []
    for key, own in uses.items():
        keys, forks = [key], [fork for fork in dict.fromkeys(parent[node.row] for node in own) if _can_bind(fork)]
        for group in [group for group in groups if set(group[1]) & set(forks)] if forks else ():
            groups.remove(group)
            keys, forks = keys + group[0], list(dict.fromkeys(forks + group[1]))
        groups.append((keys, forks))
    return groups


def _can_bind(fork: Node) -> bool:
    if fork.is_root:
        return False
    tops = [
        child.value.d if isinstance(child.value, Judged) else 1.0 if isinstance(child.value, Random) else child.point
        for child in fork.children
    ]
    return sum(tops) > 1 + 1e-12 or not any(child.is_rest for child in fork.children)
