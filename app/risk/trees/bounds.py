"""The exact least and greatest outputs of an event tree, worked from the leaves up."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from itertools import product

import numpy as np

from app.risk.curve import Floats, Integers
from app.risk.trees.forks import branch_intervals, hand_out
from app.risk.trees.sharing import SharedQuantities, find_sharing
from app.risk.trees.swings import first_order_swings
from app.risk.trees.tree import Node, expected
from app.risk.uncertain.formulas import Effect, end_quantiles, is_judged, is_random, plausible, quantities_in
from app.risk.uncertain.model import Model
from app.risk.uncertain.scenario import AtPoints, Scenario
from app.risk.uncertain.values import Exact, Judged, Numbers, Random

_TOLERANCE = 1e-6  # Of a fork's sum.
_SAME_N = 1 + 1e-11  # 5% of 6,730 persons must reach a step at 336.5, however it was rounded.


class TreeModel(Model):
    def __init__(self, root: Node) -> None:
        self.root = root
        self.nodes = list(root.walk())
        self.leaves = [node for node in self.nodes[1:] if not node.children]
        self._plans: dict[tuple[bytes, float, bool], _Plan] = {}

    @cached_property
    def identity(self) -> Hashable:
        return tuple(
            (
                len(node.children),
                node.key,
                node.value,
                node.link.essence if node.link else None,
                node.consequence_key,
                node.consequence,
            )
            for node in self.nodes
        )

    @property
    def build(self) -> Hashable:
        return tuple(len(node.children) for node in self.nodes)

    @cached_property
    def sharing(self) -> SharedQuantities:
        return find_sharing(self.root)

    @cached_property
    def quantities(self) -> dict[str, Judged | Random]:
        by_key: dict[str, Judged | Random] = {}
        for node in self.nodes[1:]:
            by_key |= node.quantities
            by_key |= quantities_in(node.consequence_key, node.consequence)
        return by_key

    @property
    def effects(self) -> dict[str, Effect]:
        return self.sharing.effects

    @property
    def loose(self) -> list[str]:
        return self.sharing.loose

    @cached_property
    def _forks_are_settled(self) -> bool:
        return not any(is_judged(node.value) or node.link for node in self.nodes)

    def at(self, state: AtPoints) -> Numbers:
        return expected(self.root, state)

    def swings(self, alpha: float) -> dict[str, float]:
        return first_order_swings(self.root, alpha)

    def steps(self, alpha: float, upper: bool) -> Floats:
        swept = []
        for value in {leaf.consequence for leaf in self.leaves}:
            swept += (
                list(end_quantiles(value, alpha, np.linspace(0.001, 0.999, 24), upper))
                if is_random(value)
                else [plausible(value, alpha)[upper]]
            )
        return np.unique([float(f"{n:.12g}") for n in swept])

    @cached_property
    def _sizes_vary(self) -> bool:
        return not all(isinstance(leaf.consequence, Exact) for leaf in self.leaves)

    def extreme(self, scenario: Scenario, n: Floats, upper: bool) -> Floats:
        has_sides = len(n) > 0 and self._sizes_vary
        key = (n.tobytes(), float(np.max(scenario.alpha)) if has_sides else 0.0, upper and has_sides)
        plan = self._plans.get(key)
        if plan is None:
            plan = _Plan(self, n, key[1], upper)
            self._plans = dict([*list(self._plans.items())[-3:], (key, plan)])
        if self._forks_are_settled:
            return _downwards(self.root, plan, scenario, upper)
        return _Pass(self, plan, scenario, upper).node(self.root)[plan.rows(plan.levels[-1], np.arange(len(n)))]


class _Plan:
    """A node's output has a row for PLL, one for each place in `n` at which its own F drops, and a last row of zeros.

    That makes the work grow with the sequences times the depth, and not with the nodes times the steps.
    """

    def __init__(self, model: TreeModel, n: Floats, alpha: float, upper: bool) -> None:
        self.n = n
        self.levels: dict[int, Integers] = {}
        self.gathers: dict[int, Integers | slice] = {}
        for node in reversed(model.nodes):
            if not len(n):
                self.levels[node.row], self.gathers[node.row] = np.arange(0), slice(None)
            elif node.children:
                node_levels = self.levels[node.row] = np.unique(
                    np.concatenate([self.levels[child.row] for child in node.children])
                )
                for child in node.children:
                    theirs = self.levels[child.row]
                    self.gathers[child.row] = (
                        slice(None)
                        if len(theirs) == len(node_levels)
                        else np.append(self.rows(theirs, node_levels), -1)
                    )
            elif is_random(node.consequence):
                self.levels[node.row] = np.arange(len(n))
            else:
                reached = int(np.searchsorted(n, plausible(node.consequence, alpha)[upper] * _SAME_N, "right"))
                self.levels[node.row] = np.arange(max(reached - 1, 0), reached)

    @staticmethod
    def rows(levels: Integers, wanted: Integers) -> Integers:
        return np.append(0, np.searchsorted(levels, wanted) + 1)


def _downwards(root: Node, plan: _Plan, scenario: Scenario, upper: bool) -> Floats:
    """Where a draw settles every fork there is nothing to choose, and one product a branch is enough."""
    output = np.zeros((len(plan.n) + 1, scenario.width))
    by_step = output[1:]
    stack: list[tuple[Node, Numbers]] = [(root, 1.0)]
    while stack:
        node, frequency = stack.pop()
        if node.children:
            values = [low for low, _ in branch_intervals(node, scenario)]
            rest = np.maximum(1 - sum(values), 0)
            stack += [
                (child, frequency * (rest if child.is_rest else value))
                for child, value in zip(node.children, values, strict=True)
            ]
            continue
        size = scenario.interval(node.consequence_key, node.consequence)[upper]
        output[0] += frequency * size
        if not is_random(node.consequence):
            for level in plan.levels[node.row]:
                by_step[level] += frequency
        elif len(plan.n):
            reached = np.searchsorted(plan.n, size * _SAME_N, "right")
            by_step[reached - 1, np.arange(scenario.width)] += frequency * (reached > 0)
    for level in reversed(range(1, len(by_step))):
        by_step[level - 1] += by_step[level]
    return output


class _Pass:
    def __init__(self, model: TreeModel, plan: _Plan, scenario: Scenario, upper: bool) -> None:
        self.shared, self.plan, self.scenario, self.upper = model.sharing.at, plan, scenario, upper

    def node(self, node: Node) -> Floats:
        if not node.children:
            return self._leaf(node)
        if node.row not in self.shared:
            return self._fork(node)
        best, pinned = np.full((1, 1), np.nan), self.scenario.pinned
        for choice in product(*(list(shared.candidates(self.scenario)) for shared in self.shared[node.row])):
            for values in choice:
                pinned.update(values)
            best = (np.fmax if self.upper else np.fmin)(best, self._fork(node))
        for shared in self.shared[node.row]:
            for key in shared.values:
                del pinned[key]
        return best

    def _leaf(self, leaf: Node) -> Floats:
        levels = self.plan.levels[leaf.row]
        if isinstance(leaf.consequence, Exact):  # The usual leaf, and there are thousands.
            return np.array([leaf.consequence.point, *[1.0] * len(levels), 0.0])[:, None]
        size = self.scenario.interval(leaf.consequence_key, leaf.consequence)[self.upper]
        output = np.zeros((len(levels) + 2, np.size(size)))
        output[0] = size
        output[1:-1] = self.plan.n[levels, None] <= size * _SAME_N if is_random(leaf.consequence) else 1
        return output

    def _fork(self, fork: Node) -> Floats:
        intervals = branch_intervals(fork, self.scenario)
        total: Floats = np.zeros((1, 1))
        slacks, outputs = [], []
        for child, (low, high) in zip(fork.children, intervals, strict=True):
            output = self.node(child)[self.plan.gathers[child.row]]
            if not child.is_rest:
                total = _add(total, output * (high if fork.is_root and self.upper else low))
            if low is not high and not fork.is_root:
                slacks.append(high - low)
                outputs.append(output)
        if fork.is_root:
            return total
        left = 1 - sum(low for low, _ in intervals)
        if outputs:
            total = _add(total, hand_out(np.maximum(left, 0), slacks, outputs, self.upper))
        if any(isinstance(child.value, Judged) and child.key in self.scenario.pinned for child in fork.children):
            total = np.where((left < -_TOLERANCE) | (left > sum(slacks) + _TOLERANCE), np.nan, total)
        return total


def _add(total: Floats, more: Floats) -> Floats:
    """`more` is a new array, so it can take the sum."""
    if more.shape[1] >= total.shape[1]:
        return more if total.size == 1 else np.add(more, total, out=more)
    return total + more
