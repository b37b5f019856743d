"""The range of the fall in PLL between two states of a study, with the same draws and judged values on both sides.

The two states' trees are walked side by side. Each fork passes down how often its branches are reached before and
after, and each leaf gives the difference of its two losses. A judged quantity that stands once, in a place that the
change leaves alone, is settled there. Every other is tried at several values in its cut, the same in all its places.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from app.risk.curve import Floats
from app.risk.total import Sum
from app.risk.trees.bounds import TreeModel
from app.risk.trees.forks import branch_intervals, can_bind, hand_out
from app.risk.trees.tree import Node
from app.risk.trees.uses import Use, met_twice, uses_in
from app.risk.uncertain.arithmetic import combined
from app.risk.uncertain.formulas import LINEAR, Effect
from app.risk.uncertain.model import Model
from app.risk.uncertain.propagation import pll_bounds
from app.risk.uncertain.sampling import Seed
from app.risk.uncertain.scenario import InStep
from app.risk.uncertain.values import Interval

_ENDS, _WITH_THE_POINT, _GRID = (-1.0, 1.0), (-1.0, 0.0, 1.0), tuple(np.linspace(-1, 1, 9))
_MOST_VISITS = 12_000  # Of branches; a larger tree may still be walked 16 times.
_LINK_VISITS, _MODEL_VISITS = 10, 60  # What a fault tree and a whole other model cost, counted in branches.
_ALWAYS: Interval = (1.0,) * 2
_NEVER: Interval = (0.0,) * 2


@dataclass(eq=False)
class _Pair:
    """A node before and after. An initiating event's own frequency is a fork of one branch."""

    before: Node
    after: Node
    children: list[_Pair]
    same: bool  # Whether its branches, or a leaf's consequence, are unchanged and may be settled here.
    visits: float = 1.0
    tried: dict[str, Sequence[float]] = field(default_factory=dict)
    parent: _Pair | None = None
    models: tuple[Model, Model] | None = None  # In place of nodes, for what is no tree.
    weights: tuple[Interval, Interval] | None = None  # For a tree that only one side has.

    def line(self) -> list[_Pair]:
        """Itself and all above it."""
        return [self, *self.parent.line()] if self.parent else [self]


def _same_branch(first: Node, other: Node) -> bool:
    if first.link or other.link:
        return bool(first.link and other.link and first.link.essence == other.link.essence)
    return first.value == other.value and (first.key == other.key or not first.quantities)


def _paired(before: Node, after: Node, reached_alike: bool) -> _Pair | None:
    """None where the two sides cancel."""
    if not before.children:
        same = (before.consequence_key, before.consequence) == (after.consequence_key, after.consequence)
        return None if same and reached_alike else _Pair(before, after, [], same)
    branches = list(zip(before.children, after.children, strict=True))
    same = all(_same_branch(*pair) for pair in branches)
    below = [_paired(*pair, reached_alike and same) for pair in branches]
    if not any(below):
        return None
    visits = 1 + _LINK_VISITS * sum(child.link is not None for child in before.children)
    return _Pair(before, after, [pair or _Pair(Node(), Node(), [], True) for pair in below], same, visits)


def _events(before: TreeModel, after: TreeModel, cancel: bool) -> list[_Pair]:
    pairs = zip(before.root.children, after.root.children, strict=True)
    return [pair for old, new in pairs if (pair := _paired(Node(children=[old]), Node(children=[new]), cancel))]


def _parts(before: Model, after: Model) -> list[_Pair]:
    if before is after:
        return []
    if isinstance(before, TreeModel) and isinstance(after, TreeModel):
        return _events(before, after, True)
    for tree, other, weights in ((before, after, (_ALWAYS, _NEVER)), (after, before, (_NEVER, _ALWAYS))):
        if isinstance(tree, TreeModel):  # The other side has nothing uncertain left.
            events = _events(tree, tree, False)
            for event in events:
                event.weights = weights
            return [*events, _Pair(Node(), Node(), [], False, models=(other, other), weights=weights[::-1])]
    return [_Pair(Node(), Node(), [], False, _MODEL_VISITS, models=(before, after))]


class _PairPlan:
    """Which judged quantities are tried where."""

    def __init__(self, parts: list[_Pair]) -> None:
        self.root = _Pair(Node(), Node(), parts, False)
        self.exact = True
        self._places: dict[str, list[_Pair]] = {}
        self._uses: dict[str, tuple[list[Use], list[Use]]] = {}
        self._effects: dict[str, list[Effect]] = {}
        self._parent: tuple[dict[Node, Node], dict[Node, Node]] = {}, {}
        self._collect(self.root)
        self._free_tight_forks()
        allowed = max(_MOST_VISITS, 16 * self.root.visits)
        # Those in the changed places first, since letting them go apart widens the range most.
        for key in sorted(filter(self._must_be_tried, self._places), key=lambda key: (self._is_unchanged(key), key)):
            lines = [place.line() for place in self._places[key]]
            lowest = next(ancestor for ancestor in lines[0] if all(ancestor in line for line in lines))
            places = self._places_to_try(key)
            if not self._afford(lowest, len(places), allowed):
                self.exact = False
                continue
            lowest.tried[key] = places

    def _collect(self, pair: _Pair) -> None:
        for model in pair.models or ():
            for key, effect in model.effects.items():
                self._note(key, pair, effect)
        for side, fork in enumerate((pair.before, pair.after)):
            for child, below in zip(fork.children, pair.children, strict=False):
                self._parent[side][child] = fork
                for key, use in uses_in(fork, child):
                    if not use.in_consequence or below.before.row >= 0:
                        self._note(key, below if use.in_consequence else pair, use.effect)
                        self._uses[key][side].append(use)
        for below in pair.children:
            below.parent = pair
            self._collect(below)
            pair.visits += below.visits

    def _note(self, key: str, pair: _Pair, effect: Effect) -> None:
        self._places.setdefault(key, []).append(pair)
        self._effects.setdefault(key, []).append(effect)
        self._uses.setdefault(key, ([], []))

    def _is_unchanged(self, key: str) -> bool:
        return all(place.same for place in self._places[key])

    def _must_be_tried(self, key: str) -> bool:
        alone = len(self._places[key]) == 2 and self._is_unchanged(key)  # Once on each side.
        return not (alone and self._effects[key][0].direction)

    def _free_tight_forks(self) -> None:
        """A tried quantity can leave what its fork's sum allows. The sum is then kept by the rest alone, which only
        widens the range.
        """
        while tight := {
            place
            for key in filter(self._must_be_tried, self._places)
            for place in self._places[key]
            if place.same and place.before.children and can_bind(place.before)
        }:
            for place in tight:
                place.same = False
        forks = {place for places in self._places.values() for place in places if not place.same}
        if any(can_bind(side) for fork in forks for side in (fork.before, fork.after) if side.children):
            self.exact = False

    def _places_to_try(self, key: str) -> Sequence[float]:
        effects, (before, after) = self._effects[key], self._uses[key]
        shapes = {effect.shape for effect in effects}
        twice = any(
            met_twice(key, tree_uses, parent) for tree_uses, parent in zip((before, after), self._parent, strict=True)
        )
        if twice or len(shapes) > 1 or None in shapes:
            return _GRID
        return _ENDS if shapes != {LINEAR} or len({effect.value for effect in effects}) == 1 else _WITH_THE_POINT

    def _afford(self, lowest: _Pair, times: int, allowed: float) -> bool:
        more, added = lowest.visits * (times - 1), []
        for pair in lowest.line():
            if pair is not lowest:
                more *= float(np.prod([len(places) for places in pair.tried.values()]))
            added.append((pair, more))
        if self.root.visits + more > allowed:
            return False
        for pair, visits in added:
            pair.visits += visits
        return True


class _PairPass:
    def __init__(self, scenario: InStep, upper: bool) -> None:
        self.scenario, self.upper, self.exact = scenario, upper, True

    def fall(self, pair: _Pair, before: Interval, after: Interval) -> Floats:
        """`before` and `after` are how often the node is reached, less the factors that both sides share."""
        work: Callable[[], Floats] = partial(self._settled, pair, *(pair.weights or (before, after)))
        for key, places in pair.tried.items():
            work = partial(self._best, key, places, work)
        return work()

    def _best(self, key: str, places: Sequence[float], work: Callable[[], Floats]) -> Floats:
        sign, tried = 1 if self.upper else -1, []
        for place in places:
            self.scenario.pinned[key] = place
            tried.append(sign * work())
        del self.scenario.pinned[key]
        values = np.array(np.broadcast_arrays(*tried))
        return sign * (values.max(axis=0) + (self._margin(values) if places is _GRID else 0))

    def _margin(self, values: Floats) -> Floats:
        """Where the peak may lie between two places of the grid, half the bend there covers it."""
        middle = values.argmax(axis=0).clip(1, len(values) - 2)
        left, centre, right = (np.take_along_axis(values, middle[None] + step, 0)[0] for step in (-1, 0, 1))
        bend = 2 * centre - left - right
        between = (np.abs(right - left) < 2 * bend) & (bend > 1e-9 * np.abs(values).max(axis=0))
        self.exact &= not between.any()
        return np.where(between, bend / 2, 0)

    def _settled(self, pair: _Pair, before: Interval, after: Interval) -> Floats:
        old, new, scenario = pair.before, pair.after, self.scenario
        if pair.models:
            return self._of_models(*pair.models, before, after)
        if not pair.children:
            sizes = [scenario.interval(leaf.consequence_key, leaf.consequence) for leaf in (old, new)]
            if pair.same:
                return np.atleast_1d(combined("*", combined("-", before, after), sizes[0])[self.upper])
            return self._lost(before, sizes[0], after, sizes[1])
        if not old.children:
            return sum((self.fall(child, before, after) for child in pair.children), np.zeros(1))
        if pair.same:
            return self._shared_out(old, [self.fall(child, before, after) for child in pair.children])
        branches = zip(pair.children, self._shares(old), self._shares(new), strict=True)
        return sum(
            (self.fall(child, combined("*", before, p), combined("*", after, q)) for child, p, q in branches),
            np.zeros(1),
        )

    def _lost(self, before: Interval, old: Interval, after: Interval, new: Interval) -> Floats:
        return np.atleast_1d(combined("-", combined("*", before, old), combined("*", after, new))[self.upper])

    def _of_models(self, old: Model, new: Model, before: Interval, after: Interval) -> Floats:
        first, second = (pll_bounds(model, self.scenario) for model in (old, new))
        if old.effects or new.effects:
            return self._lost(before, first, after, second)
        # Records are bounded by one accident more or less, and that accident is the same one on both sides.
        falls = [before[0] * first_loss - after[0] * other for first_loss, other in zip(first, second, strict=True)]
        return np.maximum(*falls) if self.upper else np.minimum(*falls)

    def _shared_out(self, fork: Node, falls: list[Floats]) -> Floats:
        intervals = branch_intervals(fork, self.scenario)
        if fork.is_root:
            return np.atleast_1d(combined("*", intervals[0], (falls[0], falls[0]))[self.upper])
        total = sum((low * fall for (low, _), fall in zip(intervals, falls, strict=True)), np.zeros(1))
        free = [(high - low, fall[None]) for (low, high), fall in zip(intervals, falls, strict=True) if low is not high]
        if not free:
            return total
        left = np.maximum(1 - sum(low for low, _ in intervals), 0)
        return total + hand_out(left, [slack for slack, _ in free], [fall for _, fall in free], self.upper)[0]

    def _shares(self, fork: Node) -> list[Interval]:
        """The rest takes what the others leave. Without one, a judged branch does."""
        intervals = branch_intervals(fork, self.scenario)
        takers = [child for child in fork.children if child.is_rest] or sorted(
            (child for child in fork.children if child.effects), key=lambda child: child.key
        )
        if takers and not fork.is_root:
            index, left = fork.children.index(takers[0]), _ALWAYS
            for other in (*intervals[:index], *intervals[index + 1 :]):
                left = combined("-", left, other)
            intervals[index] = left
        return intervals


@dataclass(frozen=True, eq=False)
class Reduction:
    """The least and the greatest fall in each draw."""

    least: Floats
    most: Floats
    exact: bool  # Otherwise outer bounds.

    @classmethod
    def certain(cls, value: float) -> Reduction:
        return cls(np.array([value]), np.array([value]), True)

    def interval(self, alpha: float) -> tuple[float, float]:
        return float(np.quantile(self.least, alpha / 2)), float(np.quantile(self.most, 1 - alpha / 2))

    def scaled(self, factor: float) -> Reduction:
        ends = self.least * factor, self.most * factor
        return Reduction(np.minimum(*ends), np.maximum(*ends), self.exact)

    def __add__(self, other: Reduction) -> Reduction:
        """Two ranges may come from one judged value, which cannot be at both their ends at once."""
        ranges = sum(not np.array_equal(side.least, side.most) for side in (self, other))
        return Reduction(self.least + other.least, self.most + other.most, self.exact and other.exact and ranges < 2)


def _drawn_together(parts: Sequence[Model]) -> set[frozenset[str]]:
    forks = (node for part in parts if isinstance(part, TreeModel) for node in part.nodes[1:])
    counted = (frozenset(child.key for child, _ in fork.counted_children()) for fork in forks)
    return {keys for keys in counted if len(keys) > 1}


def fall_range(before: Model, after: Model, alpha: float, draws: int, seed: Seed) -> Reduction | None:
    """None if the two sides are not made of the same parts."""
    old, new = Sum([before]).parts, Sum([after]).parts
    if len(old) != len(new):
        return None
    plan = _PairPlan([pair for parts in zip(old, new, strict=True) for pair in _parts(*parts)])
    # A change can take a counted branch out of its fork's joint draw. Both sides must then draw that fork singly.
    singly = frozenset[str]().union(*(_drawn_together(old) ^ _drawn_together(new)))
    scenario = InStep(seed, draws, alpha, by_quantile=True, singly=singly)
    passes = [_PairPass(scenario, upper) for upper in (False, True)]
    least, most = (sweep.fall(plan.root, _ALWAYS, _ALWAYS) for sweep in passes)
    return Reduction(least, most, plan.exact and all(sweep.exact for sweep in passes))


def fall_between(first: Model, other: Model, alpha: float, draws: int, seed: Seed) -> Reduction:
    """For two models that are built differently. They share their draws, but each takes its judged values alone."""
    scenario = InStep(seed, draws, alpha, by_quantile=True)
    (low, high), (their_low, their_high) = (pll_bounds(model, scenario) for model in (first, other))
    return Reduction(low - their_high, high - their_low, first.effects.keys().isdisjoint(other.effects))
