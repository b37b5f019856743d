"""Gives every parameter its values, in many columns at once."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from app.risk.curve import Floats
from app.risk.uncertain.formulas import Formula, Quantity
from app.risk.uncertain.sampling import Sampler, Seed
from app.risk.uncertain.values import Interval, Judged, Numbers, Random


@dataclass
class Scenario:
    """`draws` draws of one chunk, repeated `repeats` times; with no draws, random values stay at their point values.

    A parameter's stream depends on the seed, its key and the chunk alone, so that every model that names it gets the
    same draws. With `by_quantile` that holds even if its distribution is changed, at some cost in time.
    """

    seed: Seed
    draws: int
    alpha: Numbers
    chunk: int = 0
    repeats: int = 1
    by_quantile: bool = False
    known: Mapping[str, NDArray[np.bool_]] = field(
        default_factory=dict
    )  # The columns in which it is held at its point.
    pinned: dict[str, Numbers] = field(default_factory=dict)  # Judged parameters that now have one value.
    singly: frozenset[str] = frozenset()  # Counted branches that are not drawn together with their siblings.
    _drawn: dict[tuple[str, Random], Floats] = field(default_factory=dict)
    _kept: dict[Hashable, Interval] = field(default_factory=dict)

    @property
    def width(self) -> int:
        return max(self.draws, 1) * self.repeats

    def random(self, key: str, value: Random) -> Numbers:
        if not self.draws:
            return value.point
        drawn = self._drawn.get((key, value))
        if drawn is None:
            sampler = self.seed if isinstance(self.seed, Sampler) else Sampler(self.seed)
            if sampler.is_plain(key) and not self.by_quantile:
                drawn = value.draw(sampler.stream(self.chunk, key), self.draws)
            else:
                drawn = value.quantile(sampler.shares(self.chunk, key, self.draws))
            if len(self._drawn) * self.draws < 4_000_000:
                self._drawn[key, value] = drawn
        drawn = np.tile(drawn, self.repeats) if self.repeats > 1 else drawn
        return np.where(self.known[key], value.point, drawn) if key in self.known else drawn

    def kept(self, owner: Hashable, keys: Iterable[str], compute: Callable[[], Interval]) -> Interval:
        """For a costly value of the quantities with these keys, which is asked for again while others are pinned."""
        state = owner, tuple(np.asarray(self.pinned[key]).tobytes() if key in self.pinned else None for key in keys)
        if state in self._kept:
            return self._kept[state]
        interval = compute()
        if len(self._kept) * self.width < 2_000_000:
            self._kept[state] = interval
        return interval

    def cut(self, key: str, value: Judged) -> tuple[Numbers, Numbers]:
        low, high = value.cut(self.alpha)
        if key in self.known:
            return np.where(self.known[key], value.point, low), np.where(self.known[key], value.point, high)
        return low, high

    def interval(self, key: str, value: Quantity) -> Interval:
        if isinstance(value, Formula):
            return value.interval(self.interval)
        if isinstance(value, Judged):
            return self.judged(key, value)
        drawn = self.random(key, value) if isinstance(value, Random) else value.point
        return drawn, drawn

    def judged(self, key: str, value: Judged) -> Interval:
        return (self.pinned[key],) * 2 if key in self.pinned else self.cut(key, value)


class AtPoints(Scenario):
    """Every quantity at its point value, except those that are `given`: a column for each state.

    A random quantity is given before its factor, since its places may scale it differently.
    """

    def __init__(self, given: Mapping[str, Floats]) -> None:
        super().__init__(0, 0, 1.0, repeats=max(map(len, given.values()), default=1))
        self.given = given

    def random(self, key: str, value: Random) -> Numbers:
        return self.given[key] * value.factor if key in self.given else value.point

    def judged(self, key: str, value: Judged) -> Interval:
        return (self.given.get(key, value.point),) * 2


class InStep(Scenario):
    """For two states of a study at once. A pinned quantity has a place in its cut, from -1 through 0 (its point value)
    to 1, so that it keeps in step with itself where an option has scaled it.
    """

    def judged(self, key: str, value: Judged) -> Interval:
        cut = self.cut(key, value)
        if key not in self.pinned:
            return cut
        place = float(self.pinned[key])
        return (value.point + abs(place) * (cut[place > 0] - value.point),) * 2
