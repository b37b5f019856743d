"""The range of the fall in PLL between two states of a study, with the same draws and judged values on both sides.

The two states' trees are walked side by side. Each fork passes down how often its branches are reached before and
after, and each leaf gives the difference of its two losses. A judged quantity that stands once, in a place that the
change leaves alone, is settled there. Every other is tried at several values in its cut, the same in all its places.

A quantity that is new evidence is the exception. It has other draws, and another judged value, on the second side.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import NamedTuple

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
from app.risk.uncertain.sampling import Sampler, Seed
from app.risk.uncertain.scenario import InStep
from app.risk.uncertain.values import Interval, Judged, Random

_ENDS, _WITH_THE_POINT, _GRID = (-1.0, 1.0), (-1.0, 0.0, 1.0), tuple(np.linspace(-1, 1, 9))
_MOST_VISITS = 12_000  # Of branches; a larger tree may still be walked 16 times.
_LINK_VISITS, _MODEL_VISITS = 10, 60  # What a fault tree and a whole other model cost, counted in branches.
_ALWAYS: Interval = (1.0,) * 2
_NEVER: Interval = (0.0,) * 2
Scenarios = dict[Hashable, InStep]


class _Judgement(NamedTuple):
    """A judged quantity, and the sides on which it has one value. 0 is before, and 1 is after."""

    key: str
    sides: tuple[int, ...]


@dataclass(eq=False)
class _Pair:
    """A node before and after. An initiating event's own frequency is a fork of one branch."""

    before: Node
    after: Node
    children: list[_Pair]
    same: bool  # Whether its branches, or a leaf's consequence, are unchanged and may be settled here.
    visits: float = 1.0
    tried: dict[_Judgement, Sequence[float]] = field(default_factory=dict)
    parent: _Pair | None = None
    models: tuple[Model, Model] | None = None  # In place of nodes, for what is no tree.
    weights: tuple[Interval, Interval] | None = None  # For a part that only one side has.
    sides: tuple[int, int] = (0, 1)  # Those of its two nodes or models. Such a part stands in both places.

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


def _together(before: Model, after: Model) -> list[_Pair]:
    if before.identity == after.identity:
        return []
    if isinstance(before, TreeModel) and isinstance(after, TreeModel):
        return _events(before, after, True)
    return [_Pair(Node(), Node(), [], False, _MODEL_VISITS, models=(before, after))]


def _alone(model: Model, side: int) -> list[_Pair]:
    whole = _Pair(Node(), Node(), [], True, _MODEL_VISITS, models=(model, model))
    pairs = _events(model, model, False) if isinstance(model, TreeModel) else [whole]
    for pair in pairs:
        pair.weights, pair.sides = (_NEVER, _ALWAYS) if side else (_ALWAYS, _NEVER), (side, side)
    return pairs


def _parts(old: Sequence[Model], new: Sequence[Model]) -> list[_Pair]:
    """Sets each part against the one most like it. Any choice gives true bounds, and this gives narrow ones."""

    def unlikeness(places: tuple[int, int]) -> tuple[bool, int, int]:
        before, after = old[places[0]], new[places[1]]
        shared = before.quantities.keys() & after.quantities.keys()
        return before.identity != after.identity, -len(shared), abs(places[0] - places[1])

    builds = [[part.build for part in parts] for parts in (old, new)]
    alike = [(i, j) for i, j in product(range(len(old)), range(len(new))) if builds[0][i] == builds[1][j]]
    partners: dict[int, int] = {}
    for i, j in sorted(alike, key=unlikeness):
        if i not in partners and j not in partners.values():
            partners[i] = j
    pairs = [_together(part, new[partners[i]]) if i in partners else _alone(part, 0) for i, part in enumerate(old)]
    pairs += [_alone(part, 1) for j, part in enumerate(new) if j not in partners.values()]
    return [pair for of_part in pairs for pair in of_part]


class _PairPlan:
    """Which judged quantities are tried where."""

    def __init__(self, parts: list[_Pair], apart: frozenset[str]) -> None:
        self.root = _Pair(Node(), Node(), parts, False)
        self.exact, self._apart = True, apart
        self._places: dict[_Judgement, list[_Pair]] = {}
        self._uses: dict[_Judgement, tuple[list[Use], list[Use]]] = {}
        self._effects: dict[_Judgement, list[Effect]] = {}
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
        for model, side in zip(pair.models or (), pair.sides, strict=False):
            for key, effect in model.effects.items():
                self._note(key, side, pair, effect)
        for side, fork in enumerate((pair.before, pair.after)):
            for child, below in zip(fork.children, pair.children, strict=False):
                self._parent[side][child] = fork
                for key, use in uses_in(fork, child):
                    if not use.in_consequence or below.before.row >= 0:
                        noted = self._note(key, pair.sides[side], below if use.in_consequence else pair, use.effect)
                        self._uses[noted][side].append(use)
        for below in pair.children:
            below.parent, below.sides = pair, below.sides if pair is self.root else pair.sides
            self._collect(below)
            pair.visits += below.visits

    def _note(self, quantity: str, side: int, pair: _Pair, effect: Effect) -> _Judgement:
        key = _Judgement(quantity, (side,) if quantity in self._apart else (0, 1))
        self._places.setdefault(key, []).append(pair)
        self._effects.setdefault(key, []).append(effect)
        self._uses.setdefault(key, ([], []))
        return key

    def _is_unchanged(self, key: _Judgement) -> bool:
        return all(place.same for place in self._places[key])

    def _must_be_tried(self, key: _Judgement) -> bool:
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

    def _places_to_try(self, key: _Judgement) -> Sequence[float]:
        effects, (before, after) = self._effects[key], self._uses[key]
        shapes = {effect.shape for effect in effects}
        twice = any(
            met_twice(key.key, tree_uses, parent)
            for tree_uses, parent in zip((before, after), self._parent, strict=True)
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
    def __init__(self, scenarios: tuple[InStep, InStep], upper: bool) -> None:
        self.scenarios, self.upper, self.exact = scenarios, upper, True

    def fall(self, pair: _Pair, before: Interval, after: Interval) -> Floats:
        """`before` and `after` are how often the node is reached, less the factors that both sides share."""
        work: Callable[[], Floats] = partial(self._settled, pair, *(pair.weights or (before, after)))
        for key, places in pair.tried.items():
            work = partial(self._best, key, places, work)
        return work()

    def _best(self, judged: _Judgement, places: Sequence[float], work: Callable[[], Floats]) -> Floats:
        sign, tried = 1 if self.upper else -1, []
        for place in places:
            for side in judged.sides:
                self.scenarios[side].pinned[judged.key] = place
            tried.append(sign * work())
        for side in judged.sides:
            self.scenarios[side].pinned.pop(judged.key, None)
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
        old, new, (first, second) = pair.before, pair.after, (self.scenarios[side] for side in pair.sides)
        if pair.models:
            return self._of_models(pair.models, (first, second), before, after)
        if not pair.children:
            sizes = (
                first.interval(old.consequence_key, old.consequence),
                second.interval(new.consequence_key, new.consequence),
            )
            if pair.same:
                return np.atleast_1d(combined("*", combined("-", before, after), sizes[0])[self.upper])
            return self._lost(before, sizes[0], after, sizes[1])
        if not old.children:
            return sum((self.fall(child, before, after) for child in pair.children), np.zeros(1))
        if pair.same:
            return self._shared_out(old, first, [self.fall(child, before, after) for child in pair.children])
        branches = zip(pair.children, self._shares(old, first), self._shares(new, second), strict=True)
        return sum(
            (self.fall(child, combined("*", before, p), combined("*", after, q)) for child, p, q in branches),
            np.zeros(1),
        )

    def _lost(self, before: Interval, old: Interval, after: Interval, new: Interval) -> Floats:
        return np.atleast_1d(combined("-", combined("*", before, old), combined("*", after, new))[self.upper])

    def _of_models(
        self, models: Sequence[Model], scenarios: Sequence[InStep], before: Interval, after: Interval
    ) -> Floats:
        first, second = map(pll_bounds, models, scenarios)
        if any(model.effects for model in models):
            return self._lost(before, first, after, second)
        # Records are bounded by one accident more or less, and that accident is the same one on both sides.
        falls = [before[0] * first_loss - after[0] * other for first_loss, other in zip(first, second, strict=True)]
        return np.maximum(*falls) if self.upper else np.minimum(*falls)

    def _shared_out(self, fork: Node, scenario: InStep, falls: list[Floats]) -> Floats:
        intervals = branch_intervals(fork, scenario)
        if fork.is_root:
            return np.atleast_1d(combined("*", intervals[0], (falls[0], falls[0]))[self.upper])
        total = sum((low * fall for (low, _), fall in zip(intervals, falls, strict=True)), np.zeros(1))
        free = [(high - low, fall[None]) for (low, high), fall in zip(intervals, falls, strict=True) if low is not high]
        if not free:
            return total
        left = np.maximum(1 - sum(low for low, _ in intervals), 0)
        return total + hand_out(left, [slack for slack, _ in free], [fall for _, fall in free], self.upper)[0]

    def _shares(self, fork: Node, scenario: InStep) -> list[Interval]:
        """The rest takes what the others leave. Without one, a judged branch does."""
        intervals = branch_intervals(fork, scenario)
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


def _is_scaled(old: Judged | Random, new: Judged | Random) -> bool:
    if isinstance(old, Judged) and isinstance(new, Judged):
        first, second = (np.array([value.a, value.b, value.c, value.d]) for value in (old, new))
    elif isinstance(old, Random) and isinstance(new, Random):
        first, second = (value.quantile(np.array([0.1, 0.5, 0.9])) for value in (old, new))
    else:
        return False
    return np.allclose(first * second[-1], second * first[-1], 1e-9, 0)


def _new_evidence(before: Model, after: Model, renewed: frozenset[str]) -> frozenset[str]:
    """The quantities that were set to something else, and those whose new distribution no factor explains.

    The second and later uncertain values in one cell have the cell's key, a # and their number.
    """
    old, new = before.quantities, after.quantities
    return frozenset(
        key
        for key in old.keys() & new.keys()
        if old[key] != new[key] and (renewed & {key, key.partition("#")[0]} or not _is_scaled(old[key], new[key]))
    )


def fall_range(
    before: Model,
    after: Model,
    alpha: float,
    draws: int,
    seed: Seed,
    renewed: frozenset[str] = frozenset(),
    chunk: int = 0,
    known: Scenarios | None = None,
) -> Reduction:
    """`renewed` are the keys of the values that a change has replaced. Each `chunk` has other draws.

    Calls with the same `known` share their draws and costly branch values, as the consequences of one tree can.
    """
    old, new, apart = Sum([before]).parts, Sum([after]).parts, _new_evidence(before, after, renewed)
    plan, forks = _PairPlan(_parts(old, new), apart), (_drawn_together(old), _drawn_together(new))
    # A change can take a counted branch out of its fork's joint draw. Both sides must then draw that fork singly.
    singly = frozenset[str]().union(
        *(keys for keys in forks[0] ^ forks[1] if keys & before.quantities.keys() & after.quantities.keys())
    )
    scenarios = {} if known is None else known

    def scenario(drawn_by: Seed) -> InStep:
        new = InStep(drawn_by, draws, alpha, chunk, by_quantile=True, singly=singly)
        return scenarios.setdefault((drawn_by, draws, alpha, chunk, singly), new)

    first = second = scenario(seed)
    if apart:
        # If all the counts of a fork are new, so is the count of its rest.
        rests = {"+".join(sorted(keys)) for keys in forks[1] if keys <= apart}
        sampler = (seed if isinstance(seed, Sampler) else Sampler(seed))._replace(apart=apart | rests)
        second = scenario(sampler)
    passes = [_PairPass((first, second), upper) for upper in (False, True)]
    least, most = (sweep.fall(plan.root, _ALWAYS, _ALWAYS) for sweep in passes)
    return Reduction(least, most, plan.exact and all(sweep.exact for sweep in passes))
