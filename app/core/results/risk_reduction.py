"""The fall in an expected loss between two results, draw by draw."""

from __future__ import annotations

import numpy as np

from app.core.items.consequences import Loss
from app.risk.difference import Reduction, fall_between, fall_range
from app.risk.uncertain.model import Certain, Model
from app.risk.uncertain.sampling import Seed

DRAWS = 1000


def model_of(loss: Loss) -> Model:
    return loss.model or Certain(loss.curve)


def drawn_fall(
    before: Model, after: Model, size: float, alpha: float, seed: Seed, alike: bool = True
) -> Reduction | None:
    """None if the two sides are not made of the same parts.

    `size` is the expected loss, against which rounding is told from a fall. `alike` models differ only in values.
    """
    fall = (fall_range if alike else fall_between)(before, after, alpha, DRAWS, seed)
    if fall is None:
        return None
    least, most = (np.where(np.abs(end) > 1e-11 * size, end, 0.0) for end in (fall.least, fall.most))
    return Reduction(least, most, fall.exact)
