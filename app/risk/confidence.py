"""The confidence that a change is no worse, from as many draws as it takes to tell."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from app.risk.difference import Reduction

MOST_DRAWS = 100_000
_FIRST_DRAWS, _LARGEST_CHUNK = 1000, 5000
_PRECISION = 0.01
# In standard errors. The side needs more than the usual 95%, since it is looked at again after each chunk of draws.
_FOR_PRECISION, _FOR_SIDE = 1.96, 3.0


def _wilson_interval(share: float, draws: int, errors: float) -> tuple[float, float]:
    """Unlike the normal approximation, it also holds for a share near 0 or 1."""
    weight = errors**2 / draws
    middle, half = share + weight / 2, math.sqrt(weight * share * (1 - share) + weight**2 / 4)
    return (middle - half) / (1 + weight), (middle + half) / (1 + weight)


class Confidence(NamedTuple):
    """The share of the draws in which the loss does not rise: for every judged value, and for some."""

    low: float
    high: float
    draws: int

    @property
    def is_precise(self) -> bool:
        intervals = (_wilson_interval(share, self.draws, _FOR_PRECISION) for share in (self.low, self.high))
        return all(most - least <= 2 * _PRECISION for least, most in intervals)

    def reaches(self, needed: float) -> bool | None:
        """None if the sampling error leaves that open. No draws can prove 100%, so for that all must agree."""
        least, most = _wilson_interval(self.low, self.draws, _FOR_SIDE)
        if least >= needed or (self.low == 1 and self.draws >= MOST_DRAWS):
            return True
        return False if self.low < 1 and most < needed else None


def drawn_confidence(fall: Callable[[int, int], Reduction], needed: float | None) -> Confidence:
    """`fall` takes a number of draws, and the number of their chunk. With no `needed`, one chunk is enough."""
    counts, draws, chunk = np.zeros(2), 0, 0
    while True:
        more = min(_FIRST_DRAWS * (chunk + 1), _LARGEST_CHUNK)
        drawn = fall(more, chunk)
        counts += [np.count_nonzero(np.broadcast_to(end >= 0, more)) for end in (drawn.least, drawn.most)]
        draws, chunk = draws + more, chunk + 1
        confidence = Confidence(float(counts[0] / draws), float(counts[1] / draws), draws)
        if needed is None or draws >= MOST_DRAWS or (confidence.is_precise and confidence.reaches(needed) is not None):
            return confidence
