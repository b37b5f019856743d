"""Borders that are derived from a curve, and the test of risk aversion."""

import math

import numpy as np

from app.risk.border import Border
from app.risk.curve import Curve, Floats


def type_one_border(fit: Curve, limit: float, persons: float) -> Curve:
    """Scale the fitted curve until its PLL just meets the individual-risk limit."""
    return fit.scaled(limit * persons / fit.pll)


def type_two_border(fit: Curve, limit: float, persons: float, alpha: float) -> tuple[Curve, float] | None:
    """`alpha (N_max/n)^y f(n)` with the y that meets the limit; None if no y does."""
    from scipy.optimize import brentq
    from scipy.special import logsumexp

    base, lever = np.log(alpha * fit.n * fit.f), np.log(fit.n[-1] / fit.n)

    def excess(y: float) -> float:
        return float(logsumexp(base + y * lever) - math.log(limit * persons))

    if not excess(-1e5) < 0 < excess(1e3):
        return None
    y = brentq(excess, -1e5, 1e3, xtol=1e-13, maxiter=500)
    return Curve.from_outcomes(fit.n, np.exp(base + y * lever) / fit.n), y


def ideal_curve(f1: float, single_share: float, b: float, largest: int) -> Curve:
    """Kaneko and Yamada: a power law on 2 to the largest N, beside a given share of single deaths."""
    n = np.arange(1.0, largest + 1)
    weights = n[1:] ** -b
    return Curve.from_outcomes(n, f1 * np.append(single_share, (1 - single_share) * weights / weights.sum()))


def power_law_curve(pll: float, b: float, largest: int) -> Curve:
    n = np.arange(1.0, largest + 1)
    shape = Curve.from_outcomes(n, n**-b)
    return shape.scaled(pll / shape.pll)


def regression(curve: Curve) -> tuple[float, float]:
    """The slope and the intercept of log F on log N, to base 10."""
    slope, intercept = np.polyfit(np.log10(curve.n), np.log10(curve.F), 1)
    return float(slope), float(intercept)


def tangent(curve: Curve, b: float) -> float:
    """The least C for which C / N^b is nowhere below the curve."""
    return float(np.max(curve.F * curve.n**b))


def steepest_slope(curve: Curve, n: float, f: float) -> float | None:
    """Of the lines through (n, f) that contain the curve. None if there is none, or no bound."""
    before, after = curve.n < n, curve.n > n
    if not after.any() or curve.at(n) > f:
        return None
    with np.errstate(divide="ignore", invalid="ignore"):
        slopes = np.log(curve.F / f) / np.log(curve.n / n)
    steepest = float(slopes[after].max())
    return steepest if np.all(slopes[before] >= steepest) else None


def border_outcomes(border: Border, largest: int) -> Curve:
    """The curve of a ship that lies on the border up to `largest` deaths."""
    n = np.arange(1.0, math.floor(min(largest, border.last)) + 1)
    return Curve.from_steps(n, np.minimum.accumulate(border.at(np.maximum(n, border.first))))


def rising_ranges(curve: Curve) -> list[tuple[float, float]]:
    """Where n f(n) rises, against Principle A."""
    if not len(curve.n):
        return []
    loss: Floats = curve.n * curve.f
    rises = np.diff(np.concatenate([[0], loss[1:] > loss[:-1] * (1 + 1e-7), [0]]).astype(int))
    return list(zip(curve.n[rises == 1].tolist(), curve.n[rises == -1].tolist(), strict=True))


def least_steepness(largest: int) -> float:
    """What b must exceed for a straight border that ends at `largest` to keep Principle A there."""
    return 1 - math.log(2 - 1 / largest) / math.log(1 - 1 / largest)
