"""Where one curve lies above another."""

import numpy as np

from app.risk.curve import Curve


def higher_ranges(curve: Curve, reference: Curve) -> list[tuple[float, float]]:
    """Each range of N runs from just above its first number up to and including its second."""
    ends = np.union1d(curve.n, reference.n)
    # Two sizes that differ only by rounding are one step.
    ends = ends[np.append(True, np.diff(ends) > 1e-9 * ends[1:])] if len(ends) else ends
    ranges: list[tuple[float, float]] = []
    for start, end, is_higher in zip(
        [0.0, *ends], ends, curve.at(ends) > reference.at(ends) * (1 + 1e-9), strict=False
    ):
        if is_higher and ranges and ranges[-1][1] == start:
            ranges[-1] = ranges[-1][0], float(end)
        elif is_higher:
            ranges.append((float(start), float(end)))
    return ranges
