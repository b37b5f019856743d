"""Judged parameters that stand in several places, and must take one value in all.

Where no path meets such a parameter twice, the output is piecewise linear in it, so it is enough to try the ends of its
cut and the values at which a sibling reaches the end of its own. Otherwise its uses are let go apart: an outer bound.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from app.risk.trees.forks import branch_intervals, can_bind
from app.risk.trees.tree import Node
from app.risk.trees.uses import Use, ancestors, direction_on_risk, met_twice, one_shape, uses_in
from app.risk.uncertain.formulas import Effect, Formula
from app.risk.uncertain.scenario import Scenario
from app.risk.uncertain.values import Judged, Numbers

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
class SharedQuantities:
    at: dict[int, list[Shared]]  # By the row of the lowest node that has all their uses below it.
    loose: list[str]  # The keys for which the bounds are only outer ones.
    effects: dict[str, Effect]  # Of every judged quantity, on the whole tree.


def find_sharing(root: Node) -> SharedQuantities:
    nodes = list(root.walk())
    parent = {child: fork for fork in nodes for child in fork.children}
    every: dict[str, list[Use]] = {}
    for child, fork in parent.items():
        for key, use in uses_in(fork, child):
            every.setdefault(key, []).append(use)
    effects = {
        key: Effect(key_uses[0].effect.value, None, direction_on_risk(key_uses))
        for key, key_uses in sorted(every.items())
    }
    # A quantity that acts in one direction on the risk, or on its only place, finds its worst end by itself.
    uses = {
        key: every[key]
        for key, effect in effects.items()
        if not effect.direction and not (len(every[key]) == 1 and every[key][0].effect.direction)
    }

    def lowest_common(key_uses: Iterable[Use]) -> Node:
        return max(set.intersection(*(set(ancestors(use.node, parent)) for use in key_uses)), key=lambda node: node.row)

    placed: list[tuple[Node, Shared]] = []
    loose: list[str] = []
    for keys, tight in _tied(uses):
        if _ends_suffice(keys, tight, uses, parent):
            shared = Shared({key: effects[key].value for key in keys}, tight)
            placed.append((lowest_common(use for key in keys for use in uses[key]), shared))
            continue
        loose += keys
        # Holding at least each basic event to one value keeps the outer bound close.
        variables = {
            name: (key, value)
            for key in keys
            for use in uses[key]
            if use.node.link
            for name, value in use.node.link.carriers(key).items()
            if isinstance(value, Judged)
        }
        placed += [(lowest_common(uses[key]), Shared({name: value})) for name, (key, value) in variables.items()]

    at: dict[int, list[Shared]] = {}
    visits = dict.fromkeys(nodes, 1.0)
    for node in reversed(nodes[1:]):
        visits[parent[node]] += visits[node]
    linked = any(node.link and node.link.effects for node in nodes)
    allowed = max(_MOST_VISITS, 16 * len(nodes)) // (8 if linked else 1)
    # The cheapest first, and among equals by key, so that the order of the branches changes no band.
    for node, shared in sorted(placed, key=lambda entry: (visits[entry[0]], min(entry[1].values))):
        more = visits[node] * (min(shared.count, 2**40) - 1)
        if visits[root] + more > allowed:
            loose += [key for key in shared.values if key in uses]
            continue
        at.setdefault(node.row, []).append(shared)
        for on_path in (node, *ancestors(node, parent)):
            visits[on_path] += more
    return SharedQuantities(at, loose, effects)


def _ends_suffice(keys: list[str], tight: list[Node], uses: dict[str, list[Use]], parent: dict[Node, Node]) -> bool:
    shared_uses = [use for key in keys for use in uses[key]]
    if any(use.in_consequence for use in shared_uses) or not all(one_shape(uses[key]) for key in keys):
        return False
    if not tight:
        return not met_twice(keys[0], shared_uses, parent)
    # The corners of a fork's limits are known only for quantities that stand in it as they are.
    alike = all(sorted(child.key for child in fork.children if child.key in keys) == sorted(keys) for fork in tight)
    computed = any(isinstance(child.value, Formula) for fork in tight for child in fork.children)
    return (
        alike
        and not computed
        and not any(use.node.link for use in shared_uses)
        and not met_twice(keys[0], shared_uses, parent)
    )


def _tied(uses: dict[str, list[Use]]) -> list[tuple[list[str], list[Node]]]:
    groups: list[tuple[list[str], list[Node]]] = []
    for key, key_uses in uses.items():
        keys = [key]
        forks = [
            fork for fork in dict.fromkeys(use.fork for use in key_uses if not use.in_consequence) if can_bind(fork)
        ]
        for group in [group for group in groups if set(group[1]) & set(forks)] if forks else ():
            groups.remove(group)
            keys, forks = keys + group[0], list(dict.fromkeys(forks + group[1]))
        groups.append((keys, forks))
    return groups
