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


def poisson_band(counts: Curve, exposure: float, confidence: float) -> Band:
    """The band of the curve whose steps hold `counts` accidents."""
    low, high = poisson_interval(counts.F, exposure, confidence)
    return Band(Curve.from_steps(counts.n, low), Curve.from_steps(counts.n, high), confidence)
