"""A curve as the corners of a line to draw."""

from __future__ import annotations

import numpy as np

from app.risk.curve import Curve, Floats, Integers

_MOST_TREADS = 600


def thinned(n: Floats, values: Floats) -> Integers:
    """The indices of enough points of a dense falling curve to draw it to within a pixel."""
    if len(n) <= _MOST_TREADS:
        return np.arange(len(n))
    way = np.log(n / n[0]) + np.maximum.accumulate(np.log(values[0] / np.maximum(values, 1e-300)))
    after = np.searchsorted(way, np.linspace(0, way[-1], _MOST_TREADS // 2)).clip(1, len(n) - 1)
    return np.unique(np.concatenate([after - 1, after]))


def staircase(curve: Curve, start: float | None = None) -> tuple[Floats, Floats]:
    """The corners of a curve, from `start` to its drop to nothing."""
    if curve.empty:
        return np.array([]), np.array([])
    kept = thinned(curve.n, curve.F)
    n, level = curve.n[kept], curve.F[kept]
    start = min(1.0, n[0]) if start is None else min(start, n[0])
    return np.append(start, np.repeat(n, 2)), np.append(np.repeat(level, 2), 0.0)
