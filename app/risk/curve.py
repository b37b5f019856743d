"""Exceedance curves: how often an accident has a consequence of at least N."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def tail_sums(values: Floats) -> Floats:
    """Sums along the last axis from each place to the end. Adding from the tail keeps small tails accurate."""
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]


@dataclass(frozen=True, eq=False)
class Curve:
    """A staircase, flat up to and including each `n`. `n` ascends and is above 0; every `f` is above 0."""

    n: Floats
    f: Floats
    F: Floats

    @classmethod
    def from_outcomes(cls, n: ArrayLike, f: ArrayLike) -> Curve:
        """Outcomes in any order. Equal consequences add up; those of 0 are no part of the curve."""
        n, f = np.asarray(n, dtype=float), np.asarray(f, dtype=float)
        harmful = (n > 0) & (f > 0)
        distinct, index = np.unique(n[harmful], return_inverse=True)
        merged = np.bincount(index, f[harmful], len(distinct)).astype(float)
        return cls(distinct, merged, tail_sums(merged))

    @classmethod
    def from_steps(cls, n: ArrayLike, exceedance: ArrayLike) -> Curve:
        """Ascending `n` with an `F` that never rises."""
        n, exceedance = np.asarray(n, dtype=float), np.asarray(exceedance, dtype=float)
        f = exceedance - np.append(exceedance[1:], 0.0)
        drops = (n > 0) & (f > 0)
        return cls(n[drops], f[drops], exceedance[drops])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Curve) and np.array_equal(self.n, other.n) and np.array_equal(self.F, other.F)

    def __hash__(self) -> int:
        return hash(self.F.tobytes())

    def at(self, n: ArrayLike) -> Floats:
        """F(N): the frequency of at least N."""
        return np.append(self.F, 0.0)[np.searchsorted(self.n, np.asarray(n, dtype=float), side="left")]

    def scaled(self, factor: float) -> Curve:
        if factor <= 0:
            return Curve.from_outcomes([], [])
        return Curve(self.n, self.f * factor, self.F * factor)

    def starting_at(self, least: float) -> Curve:
        """Without the outcomes below `least`. From there on, F(N) is the same."""
        first = int(np.searchsorted(self.n, least * (1 - 1e-9)))  # Rounding must not lose a step that lies on it.
        return Curve(self.n[first:], self.f[first:], self.F[first:]) if first else self

    @property
    def empty(self) -> bool:
        return len(self.n) == 0

    @cached_property
    def whole(self) -> bool:
        """Whether every consequence is a whole number, as deaths are."""
        return bool(np.all(self.n == np.round(self.n)))

    @property
    def frequency(self) -> float:
        """How often there is any consequence at all."""
        return 0.0 if self.empty else float(self.F[0])

    @cached_property
    def pll(self) -> float:
        return float(np.sum(self.n * self.f))

    @property
    def sigma(self) -> float:
        """The standard deviation of one year's consequence."""
        return float(np.sqrt(np.sum(self.n**2 * self.f)))


@dataclass(frozen=True)
class Band:
    """Pointwise limits of a curve."""

    lower: Curve
    upper: Curve
    confidence: float

    def starting_at(self, least: float) -> Band:
        return Band(self.lower.starting_at(least), self.upper.starting_at(least), self.confidence)


def total(curves: Sequence[Curve]) -> Curve:
    """The curve of disjoint scenarios together."""
    return Curve.from_outcomes(np.concatenate([c.n for c in curves]), np.concatenate([c.f for c in curves]))
