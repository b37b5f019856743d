"""The trend of a yearly rate, by Poisson regression on the year."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri, softmax

from app.risk.curve import Floats

_STEEPEST = 5.0  # In the logarithm of the rate, a year.


class Trend(NamedTuple):
    change: float  # The share by which the rate grows each year.
    low: float
    high: float
    rates: Floats


def trend(years: Floats, counts: Floats, exposures: Floats, confidence: float) -> Trend | None:
    """None where the accidents fall in fewer than two years. The interval is Wald's."""
    if np.count_nonzero(counts) < 2:
        return None
    time = years - np.average(years, weights=counts)

    def shares(slope: float) -> Floats:
        return np.asarray(softmax(np.log(exposures) + slope * time))

    # At the best slope, the expected accidents have the same mean year as the observed ones.
    if shares(-_STEEPEST) @ time >= 0 or shares(_STEEPEST) @ time <= 0:
        return None
    slope = brentq(lambda slope: shares(slope) @ time, -_STEEPEST, _STEEPEST)
    margin = ndtri((1 + confidence) / 2) / np.sqrt(counts.sum() * shares(slope) @ time**2)
    change, low, high = np.expm1([slope, slope - margin, slope + margin]).tolist()
    return Trend(change, low, high, counts.sum() * shares(slope) / exposures)
