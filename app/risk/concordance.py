"""Agreement between experts who each rank the same hazards."""

import numpy as np
from scipy.special import chdtrc

from app.risk.curve import Floats


def concordance(scores: Floats) -> tuple[float, float, float] | None:
    """Kendall's W corrected for ties, its chi-square and p-value. A row an expert. None if everyone ties them all."""
    experts, hazards = scores.shape
    sums, ties = np.zeros(hazards), 0.0
    for row in scores:
        _, place, counts = np.unique(row, return_inverse=True, return_counts=True)
        sums += (np.cumsum(counts) - (counts - 1) / 2)[place]
        ties += float(np.sum(counts**3 - counts))
    most = experts**2 * (hazards**3 - hazards) - experts * ties
    if most <= 0:
        return None
    w = 12 * float(np.sum((sums - sums.mean()) ** 2)) / most
    statistic = experts * (hazards - 1) * w
    return w, statistic, float(chdtrc(hazards - 1, statistic))
