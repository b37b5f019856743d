"""The fall in an expected loss between two results, draw by draw."""

from __future__ import annotations

import numpy as np

from app.core.items.consequences import Loss
from app.risk.difference import Reduction, Scenarios, fall_range
from app.risk.uncertain.model import Certain, Model
from app.risk.uncertain.sampling import Seed

DRAWS = 1000


def model_of(loss: Loss) -> Model:
    return loss.model or Certain(loss.curve)


def drawn_fall(
    before: Model,
    after: Model,
    size: float,
    alpha: float,
    seed: Seed,
    renewed: frozenset[str],
    draws: int = DRAWS,
    chunk: int = 0,
    known: Scenarios | None = None,
) -> Reduction:
    """`size` is the expected loss, against which rounding is told from a fall. See also `fall_range`."""
    fall = fall_range(before, after, alpha, draws, seed, renewed, chunk, known)
    least, most = (np.where(np.abs(end) > 1e-11 * size, end, 0.0) for end in (fall.least, fall.most))
    return Reduction(least, most, fall.exact)
