"""Rates from counts, with their exact intervals."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from app.risk.curve import Band, Curve, Floats


def poisson_interval(count: ArrayLike, exposure: ArrayLike, confidence: float) -> tuple[Floats, Floats]:
    """The exact (Garwood) interval of a rate. Half a chi-square quantile of 2c degrees is a gamma quantile of c."""
    count, exposure = np.asarray(count, dtype=float), np.asarray(exposure, dtype=float)
    tail = (1 - confidence) / 2
    low = np.where(count > 0, gammaincinv(np.where(count > 0, count, 1), tail), 0.0)
    return low / exposure, gammaincinv(count + 1, 1 - tail) / exposure


def poisson_band(counts: Curve, exposure: float, confidence: float, reach: float | None = None) -> Band:
    """The band of the curve whose steps hold `counts` accidents. Between the worst and `reach`, none was seen."""
    low, high = poisson_interval(counts.F, exposure, confidence)
    n = counts.n
    if reach and reach > n.max(initial=0):
        n, high = np.append(n, reach), np.append(high, poisson_interval(0, exposure, confidence)[1])
    return Band(Curve.from_steps(counts.n, low), Curve.from_steps(n, high), confidence)


def loss_interval(counts: Curve, exposure: float, confidence: float, reach: float | None = None) -> tuple[float, float]:
    """Of the expected loss, by the Fay-Feuer gamma method.

    Its upper end allows for one accident more, as large as any can be.
    """
    tail, largest = (1 - confidence) / 2, max(reach or 0.0, float(counts.n.max(initial=0)))

    def end(mean: float, variance: float, share: float) -> float:
        return float(gammaincinv(mean**2 / variance, share)) * variance / mean / exposure if mean else 0.0

    mean, variance = counts.pll, counts.sigma**2
    return end(mean, variance, tail), end(mean + largest, variance + largest**2, 1 - tail)
