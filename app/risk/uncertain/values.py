"""The kinds of value."""

from __future__ import annotations

import hashlib
import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from app.risk.curve import Floats

Numbers = Floats | float
Interval = tuple[Numbers, Numbers]  # Both ends are the same object where there is only one value.
Family = Literal["beta", "gamma", "lognormal", "uniform", "normal", "histogram"]
_Z95 = 1.6448536269514722  # An error factor is the 95th percentile over the median.


@dataclass(frozen=True)
class Exact:
    point: float

    def scaled(self, factor: float) -> Exact:
        return Exact(self.point * factor)


@dataclass(frozen=True)
class Judged:
    """A trapezoid of possibility: nothing outside `a` to `d`, full from `b` to `c`. It is never sampled."""

    a: float
    b: float
    c: float
    d: float

    @property
    def point(self) -> float:
        return (self.b + self.c) / 2

    def cut(self, alpha: Numbers) -> tuple[Numbers, Numbers]:
        return self.a + alpha * (self.b - self.a), self.d - alpha * (self.d - self.c)

    def scaled(self, factor: float) -> Judged:
        return Judged(self.a * factor, self.b * factor, self.c * factor, self.d * factor)


@dataclass(frozen=True)
class Random:
    """`factor` times a variable of a family. One estimated from `counts` keeps their ratio as its point value.

    No draw is negative: those of a normal variable are held at 0. A histogram reaches from `p` to `q`.
    """

    family: Family
    p: float
    q: float
    factor: float = 1.0
    counts: tuple[float, float] | None = None
    bins: tuple[tuple[float, float], ...] = ()  # Of a histogram: each one's upper edge and its weight.

    @property
    def point(self) -> float:
        p, q = self.p, self.q
        if self.counts:
            return self.factor * self.counts[0] / self.counts[1]
        match self.family:
            case "beta":
                return self.factor * p / (p + q)
            case "gamma":
                return self.factor * p / q
            case "lognormal":
                return self.factor * p * math.exp((math.log(q) / _Z95) ** 2 / 2)
            case "normal":
                return self.factor * p
            case "histogram":
                edges, shares = self._steps()
                return self.factor * float(shares @ (edges[:-1] + edges[1:])) / 2
        return self.factor * (p + q) / 2

    def _steps(self) -> tuple[Floats, Floats]:
        """A histogram's edges, and the probability between each two."""
        edges, weights = np.array(self.bins).T
        return np.append(self.p, edges), weights / weights.sum()

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        p, q = self.p, self.q
        match self.family:
            case "beta":
                drawn = rng.beta(p, q, size)
            case "gamma":
                drawn = rng.gamma(p, 1 / q, size)
            case "lognormal":
                drawn = rng.lognormal(math.log(p), math.log(q) / _Z95, size)
            case "uniform":
                drawn = rng.uniform(p, q, size)
            case "normal":
                drawn = np.maximum(rng.normal(p, q, size), 0)
            case "histogram":
                return self.quantile(rng.random(size))
        return drawn if self.factor == 1 else drawn * self.factor

    def quantile(self, share: Numbers) -> Floats:
        from scipy.special import betaincinv, gammaincinv, ndtri

        p, q = self.p, self.q
        match self.family:
            case "beta":
                return self.factor * betaincinv(p, q, share)
            case "gamma":
                return self.factor * gammaincinv(p, share) / q
            case "lognormal":
                return self.factor * p * np.exp(ndtri(share) * math.log(q) / _Z95)
            case "normal":
                return self.factor * np.maximum(p + q * ndtri(share), 0)
            case "histogram":
                edges, shares = self._steps()
                return self.factor * np.asarray(np.interp(share, np.append(0, shares.cumsum()), edges))
        return self.factor * (p + (q - p) * np.asarray(share))

    def scaled(self, factor: float) -> Random:
        return replace(self, factor=self.factor * factor)


Value = Exact | Judged | Random


def stream(name: str) -> np.random.Generator:
    """The same name always gives the same draws."""
    digest = hashlib.blake2b(name.encode(errors="replace"), digest_size=16).digest()
    return np.random.Generator(np.random.SFC64(int.from_bytes(digest)))


@lru_cache(maxsize=8192)
def from_counts(count: float, size: float, is_rate: bool) -> Random:
    """The beta with mean c/S whose 90% interval is nearest the Poisson one; a gamma for a rate that can pass 1."""
    from scipy.optimize import minimize_scalar

    from app.risk.poisson import poisson_interval

    if not is_rate and 2 / 3 < count / size < 1:  # The Poisson interval is for what is rare, so the others are counted.
        others = from_counts(size - count, size, False)
        return Random("beta", others.q, others.p, 1.0, (count, size))
    ends = np.array(poisson_interval(count, size, 0.9))
    mean, counts, as_gamma = count / size, (count, size), is_rate and ends[1] > 1
    if count == 0 or (count == size and not as_gamma):
        return (
            Random("gamma", 0.5, size, 1.0, counts)
            if as_gamma
            else Random("beta", count + 0.5, size - count + 0.5, 1.0, counts)
        )

    def candidate(log_weight: float) -> Random:
        weight = math.exp(log_weight)
        return (
            Random("gamma", mean * weight, weight, 1.0, counts)
            if as_gamma
            else Random("beta", mean * weight, (1 - mean) * weight, 1.0, counts)
        )

    def distance(log_weight: float) -> float:
        return float(
            np.sum(
                (candidate(log_weight).quantile(np.array([0.05, 0.95])) - (ends if as_gamma else ends.clip(0, 1))) ** 2
            )
        )

    # The distance has a second, false minimum where the distribution is so wide that its quantiles fold back.
    grid = math.log(size) + np.linspace(-7, 1.5, 35)
    start = grid[
        int(
            np.argmin(
                [distance(log_factor) + (mean * math.exp(log_factor) < 0.1 * min(count, 1)) for log_factor in grid]
            )
        )
    ]
    return candidate(
        minimize_scalar(distance, bounds=(start - 0.25, start + 0.25), method="bounded", options={"xatol": 1e-9}).x
    )
