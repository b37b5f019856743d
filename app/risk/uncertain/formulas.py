"""A value that is computed from uncertain quantities, and how those act on it."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from typing import NamedTuple

import numpy as np

from app.risk.curve import Floats
from app.risk.uncertain.arithmetic import Leaf, Term, applied, interval_of, leaves
from app.risk.uncertain.values import Exact, Interval, Judged, Numbers, Random, Value, stream

LINEAR = "linear"
_SLICES = 32
_TRIED_ALONG, _TRIED_ACROSS = 33, 64
_DRAWS = 2000


class Effect(NamedTuple):
    """How a judged quantity acts in one place.

    Places with one `shape` all see the quantity through the same rising or falling function, so a sum of them is
    greatest and least at the ends of its cut. None stands for a place that can peak between the ends.
    """

    value: Judged
    shape: Hashable | None
    direction: int  # 1 if the place's value rises with it, -1 if it falls, 0 if it may do either.


@dataclass(frozen=True)
class Formula:
    """A draw that would fall below 0 or above `most` is held there."""

    term: Term
    most: float = math.inf

    @cached_property
    def quantities(self) -> dict[str, Judged | Random]:
        return {leaf.key: leaf.value for leaf in leaves(self.term)}

    @cached_property
    def point(self) -> float:
        return float(np.clip(self.unbounded(lambda leaf: leaf.value.point), 0, self.most))

    def scaled(self, factor: float) -> Formula:
        return Formula(applied("*", float(factor), self.term), self.most)

    def unbounded(self, value_of: Callable[[Leaf], Numbers]) -> Numbers:
        """Its value before it is held within its bounds."""
        with np.errstate(all="ignore"):
            return interval_of(self.term, lambda leaf: (point := value_of(leaf), point))[0]

    @cached_property
    def _places(self) -> dict[str, Floats]:
        """For each quantity, places from 0 to 1 in its range: the bottom, the top, corners, and others."""
        places = {}
        for key in self.quantities:
            uniforms = stream(key).random(_TRIED_ACROSS)
            uniforms[: _TRIED_ACROSS // 2] = uniforms[: _TRIED_ACROSS // 2].round()
            uniforms[:2] = 0, 1
            places[key] = uniforms
        return places

    def along(self, key: str, with_random: bool = True) -> Floats:
        """Unbounded values: a row for each step through one quantity's range, a column for each state of the others."""
        places = self._places | {key: np.linspace(0, 1, _TRIED_ALONG)[:, None]}

        def value_of(leaf: Leaf) -> Numbers:
            if isinstance(value := leaf.value, Judged):
                return value.a + places[leaf.key] * (value.d - value.a)
            return value.quantile(0.001 + 0.998 * places[leaf.key]) if with_random else value.point

        return np.broadcast_to(self.unbounded(value_of), (_TRIED_ALONG, _TRIED_ACROSS))

    @cached_property
    def effects(self) -> dict[str, Effect]:
        """Found by trying each judged quantity across its range, against many states of the others."""
        effects = {}
        for key, value in self.quantities.items():
            if isinstance(value, Judged):
                values = np.nan_to_num(self.along(key)).clip(0, self.most)
                steps, rounding = np.diff(values, axis=0), 1e-12 * values.max(axis=0)
                direction = 1 if (steps >= -rounding).all() else -1 if (steps <= rounding).all() else 0
                is_linear = (np.abs(steps - steps[0]) <= rounding).all()
                effects[key] = Effect(value, LINEAR if is_linear else self if direction else None, direction)
        return effects

    @property
    def is_monotone(self) -> bool:
        return all(effect.direction for effect in self.effects.values())

    def interval(self, of_quantity: Callable[[str, Value], Interval]) -> Interval:
        """Exact if every quantity with a range acts in one direction, and otherwise an outer bound."""
        ends = {leaf: of_quantity(leaf.key, leaf.value) for leaf in leaves(self.term)}
        ranged = [leaf for leaf, (low, high) in ends.items() if low is not high]
        with np.errstate(all="ignore"):
            low = self._extreme(ends, ranged, False)
            return low, self._extreme(ends, ranged, True) if ranged else low

    def _extreme(self, ends: dict[Leaf, Interval], ranged: list[Leaf], upper: bool) -> Numbers:
        ends, turning = dict(ends), []
        for leaf in ranged:
            if direction := self.effects[leaf.key].direction:
                end = ends[leaf][upper == (direction > 0)]
                ends[leaf] = end, end
            else:
                turning.append(leaf)
        states = [ends]
        if turning:  # Interval arithmetic overshoots less on narrow slices.
            low, high = ends[turning[0]]
            edges = [low + (high - low) * step / _SLICES for step in range(_SLICES + 1)]
            states = [ends | {turning[0]: (edges[step], edges[step + 1])} for step in range(_SLICES)]
        slice_ends = (interval_of(self.term, state.__getitem__)[upper] for state in states)
        extreme = reduce(np.maximum if upper else np.minimum, slice_ends)
        return np.clip(np.nan_to_num(extreme, nan=self.most if upper and ranged else 0.0), 0, min(self.most, 1e100))


Quantity = Value | Formula


def as_term(key: str, value: Quantity) -> Term:
    return value.term if isinstance(value, Formula) else value.point if isinstance(value, Exact) else Leaf(key, value)


def quantities_in(key: str, value: Quantity | None) -> Mapping[str, Judged | Random]:
    return (
        value.quantities if isinstance(value, Formula) else {key: value} if isinstance(value, Judged | Random) else {}
    )


def effects_in(key: str, value: Quantity | None) -> Mapping[str, Effect]:
    if isinstance(value, Formula):
        return value.effects
    return {key: Effect(value, LINEAR, 1)} if isinstance(value, Judged) else {}


def is_random(value: Quantity | None) -> bool:
    return any(isinstance(quantity, Random) for quantity in quantities_in("", value).values())


def is_judged(value: Quantity | None) -> bool:
    return any(isinstance(quantity, Judged) for quantity in quantities_in("", value).values())


def common_direction(directions: Iterable[int]) -> int:
    distinct = set(directions)
    return distinct.pop() if len(distinct) == 1 else 0


def end_quantiles(value: Quantity, alpha: float, shares: Floats, upper: bool) -> Floats:
    """Over the draws, the quantiles of one end of a value's cut."""
    if isinstance(value, Random):
        return value.quantile(shares)
    if not isinstance(value, Formula):
        return np.full(len(shares), value.cut(alpha)[upper] if isinstance(value, Judged) else value.point)

    def of_quantity(key: str, quantity: Value) -> Interval:
        if isinstance(quantity, Random):
            drawn = quantity.draw(stream(key), _DRAWS)
            return drawn, drawn
        assert isinstance(quantity, Judged)
        return quantity.cut(alpha)

    return np.quantile(value.interval(of_quantity)[upper], shares)


@lru_cache(maxsize=8192)
def plausible(value: Quantity, alpha: float) -> tuple[float, float]:
    """A value's own interval of confidence 1 - alpha."""
    if isinstance(value, Exact | Judged):
        low, high = value.cut(alpha) if isinstance(value, Judged) else (value.point, value.point)
        return float(low), float(high)
    tail = max(alpha / 2, 1e-4)
    return (
        float(end_quantiles(value, alpha, np.array([tail]), False)[0]),
        float(end_quantiles(value, alpha, np.array([1 - tail]), True)[0]),
    )
