"""A mixture, a sample, and how well the one fits the other. All by direct sums."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from app.risk.curve import Curve, Floats, Integers, tail_sums

Method = Literal["least-squares", "likelihood"]
EXPONENTS = (-5.0, 10.0)


class Group(NamedTuple):
    exponent: float
    limit: int
    share: float

    def probabilities(self) -> Floats:
        """Its part of P(n), for n from 1 to its limit."""
        weights = np.arange(1.0, self.limit + 1) ** -self.exponent
        return self.share * weights / weights.sum()


@dataclass(frozen=True)
class Mixture:
    groups: tuple[Group, ...]

    @property
    def largest(self) -> int:
        return max(group.limit for group in self.groups)

    @cached_property
    def probabilities(self) -> Floats:
        total = np.zeros(self.largest)
        for group in self.groups:
            total[: group.limit] += group.probabilities()
        return total

    @property
    def mean(self) -> float:
        return float(np.sum(np.arange(1, self.largest + 1) * self.probabilities))

    def tail(self, n: ArrayLike) -> Floats:
        """P(at least n), for whole n from 1."""
        return np.append(tail_sums(self.probabilities), 0.0)[np.minimum(np.asarray(n, dtype=int) - 1, self.largest)]

    def curve(self, frequency: float) -> Curve:
        return Curve.from_outcomes(np.arange(1, self.largest + 1), frequency * self.probabilities)

    def draw(self, accidents: int, rng: np.random.Generator) -> Sample:
        counts = rng.multinomial(accidents, self.probabilities / self.probabilities.sum())
        return Sample(np.flatnonzero(counts) + 1, counts[counts > 0].astype(float))

    def with_shares_rescaled(self) -> Mixture:
        total = sum(group.share for group in self.groups)
        return Mixture(tuple(group._replace(share=group.share / total) for group in self.groups))


@dataclass(frozen=True, eq=False)
class Sample:
    """The distinct death counts, ascending, and how many accidents had each."""

    n: Integers
    counts: Floats

    @classmethod
    def of(cls, deaths: ArrayLike) -> Sample:
        n, counts = np.unique(np.asarray(deaths, dtype=np.int64), return_counts=True)
        return cls(n[n > 0], counts[n > 0].astype(float))

    @property
    def size(self) -> int:
        return int(self.counts.sum())

    @property
    def worst(self) -> int:
        return int(self.n[-1])

    @property
    def tail(self) -> Floats:
        return tail_sums(self.counts) / self.size


def residuals(mixture: Mixture, sample: Sample) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(mixture.tail(sample.n) / sample.tail)


def squared_error(mixture: Mixture, sample: Sample) -> float:
    return float(np.sum(residuals(mixture, sample) ** 2))


def log_likelihood(mixture: Mixture, sample: Sample) -> float:
    chances = np.append(mixture.probabilities, 0.0)[np.minimum(sample.n - 1, mixture.largest)]
    with np.errstate(divide="ignore"):
        return float(np.sum(sample.counts * np.log(chances)))


def objective(mixture: Mixture, sample: Sample, method: Method) -> float:
    """What the method minimises."""
    return squared_error(mixture, sample) if method == "least-squares" else -log_likelihood(mixture, sample)
