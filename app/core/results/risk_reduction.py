"""The fall in an expected loss between two results, draw by draw."""

from __future__ import annotations

import numpy as np

from app.core.items.consequences import Loss
from app.risk.difference import Reduction, fall_between, fall_range
from app.risk.total import Sum
from app.risk.uncertain.counts import ResampledModel
from app.risk.uncertain.model import Certain, Model
from app.risk.uncertain.sampling import Seed

DRAWS = 1000


def model_of(loss: Loss) -> Model:
    return loss.model or Certain(loss.curve)


def _resampled(model: Model) -> int:
    return sum(map(_resampled, model.parts)) if isinstance(model, Sum) else int(isinstance(model, ResampledModel))


def drawn_fall(
    before: Model, after: Model, size: float, alpha: float, seed: Seed, alike: bool = True
) -> Reduction | None:
    """None where a bootstrap cannot be repeated for the changed model.

    `size` is the expected loss, against which rounding is told from a fall. `alike` models differ only in values.
    """
    if alike and _resampled(before) != _resampled(after):
        return None
    fall = (fall_range if alike else fall_between)(before, after, alpha, DRAWS, seed)
    if fall is None:
        return None
    least, most = (np.where(np.abs(end) > 1e-11 * size, end, 0.0) for end in (fall.least, fall.most))
    return Reduction(least, most, fall.exact)
