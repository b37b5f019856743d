"""Gives every parameter its values, in many columns at once."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from app.risk.curve import Floats
from app.risk.uncertain.values import Judged, Numbers, Random, Value


@dataclass
class Scenario:
    """`draws` draws of one chunk, repeated `repeats` times; with no draws, random values stay at their point values.

    A parameter's stream depends on the seed, its key and the chunk alone, so that every model that names it gets the
    same draws. With `by_quantile` that holds even if its distribution is changed, at some cost in time.
    """

    seed: int
    draws: int
    alpha: Numbers
    chunk: int = 0
    repeats: int = 1
    by_quantile: bool = False
    known: Mapping[str, NDArray[np.bool_]] = field(
        default_factory=dict
    )  # The columns in which it is held at its point.
    pinned: dict[str, Numbers] = field(default_factory=dict)  # Judged parameters that now have one value.
    _drawn: dict[tuple[str, Random], Floats] = field(default_factory=dict)

    @property
    def width(self) -> int:
        return max(self.draws, 1) * self.repeats

    def random(self, key: str, value: Random) -> Numbers:
        if not self.draws:
            return value.point
        drawn = self._drawn.get((key, value))
        if drawn is None:
            digest = hashlib.blake2b(
                f"{self.seed}/{self.chunk}/{key}".encode(errors="replace"), digest_size=16
            ).digest()
            rng = np.random.Generator(np.random.SFC64(int.from_bytes(digest)))
            drawn = value.quantile(rng.random(self.draws)) if self.by_quantile else value.draw(rng, self.draws)
            if len(self._drawn) * self.draws < 4_000_000:
                self._drawn[key, value] = drawn
        drawn = np.tile(drawn, self.repeats) if self.repeats > 1 else drawn
        return np.where(self.known[key], value.point, drawn) if key in self.known else drawn

    def cut(self, key: str, value: Judged) -> tuple[Numbers, Numbers]:
        low, high = value.cut(self.alpha)
        if key in self.known:
            return np.where(self.known[key], value.point, low), np.where(self.known[key], value.point, high)
        return low, high

    def interval(self, key: str, value: Value) -> tuple[Numbers, Numbers]:
        """Both ends are the same object where there is only one value."""
        if isinstance(value, Judged) and key not in self.pinned:
            return self.cut(key, value)
        one = (
            self.pinned[key]
            if isinstance(value, Judged)
            else self.random(key, value)
            if isinstance(value, Random)
            else value.point
        )
        return one, one
