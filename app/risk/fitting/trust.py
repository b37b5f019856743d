"""How far to trust a fit: the chi-square test and the parametric bootstrap."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import chdtrc, chdtri

from app.parallel import in_processes
from app.progress import Progress
from app.risk.curve import Floats, Integers
from app.risk.fitting.mixture import Method, Mixture, Sample
from app.risk.fitting.search import Fixed, fit

_LEAST_EXPECTED = 5


@dataclass(frozen=True)
class ChiSquare:
    ends: Integers  # The largest n of each class.
    observed: Floats
    expected: Floats

    @property
    def statistic(self) -> float:
        return float(np.sum((self.observed - self.expected) ** 2 / self.expected))

    @property
    def degrees(self) -> int:
        return len(self.ends) - 1

    @property
    def critical(self) -> float | None:
        """The statistic above which the fit is rejected at the 5% level."""
        return float(chdtri(self.degrees, 0.05)) if self.degrees else None

    @property
    def p(self) -> float | None:
        """As published, with one degree of freedom less than there are classes. None with too little data."""
        return float(chdtrc(len(self.ends) - 1, self.statistic)) if len(self.ends) > 1 else None


def chi_square(mixture: Mixture, sample: Sample) -> ChiSquare:
    so_far = np.cumsum(mixture.probabilities) * sample.size
    ends, reached = [], 0.0
    while (index := int(np.searchsorted(so_far, reached + _LEAST_EXPECTED))) < len(so_far) and so_far[-1] - so_far[
        index
    ] >= _LEAST_EXPECTED:
        ends.append(index + 1)
        reached = so_far[index]
    edges = np.array([*ends, mixture.largest])
    observed = np.bincount(np.searchsorted(edges[:-1], sample.n), sample.counts, len(edges)).astype(float)
    return ChiSquare(edges, observed, np.diff(so_far[edges - 1], prepend=0))


@dataclass(frozen=True)
class Recipe:
    """How a fit was made, so that each resample is fitted in the same way."""

    mixture: Mixture
    accidents: int
    fixed: Sequence[Fixed]
    cap: int
    method: Method
    banded: bool = False  # Each sub-group is fitted from its own records.


@dataclass(frozen=True)
class Bootstrap:
    parameters: Floats  # Resample, sub-group, parameter.
    p_values: Floats

    def p(self, observed: float) -> float:
        """How often a sample from the fit itself, fitted anew, does as badly in the chi-square test."""
        known = self.p_values[~np.isnan(self.p_values)]
        return float((1 + np.sum(known <= observed)) / (1 + len(known)))


def bootstrap(recipe: Recipe, resamples: int, seed: int, progress: Progress) -> Bootstrap:
    rows = in_processes(partial(_resample, recipe, seed), range(resamples), "Bootstrap", progress)
    return Bootstrap(*(np.array(column, dtype=float) for column in zip(*rows, strict=True)))


def _resample(recipe: Recipe, seed: int, index: int) -> tuple[Floats, float | None]:
    rng = np.random.default_rng([seed, index])
    accidents = max(int(rng.poisson(recipe.accidents)), 2)
    if recipe.banded:
        sample, mixture = _refit_bands(recipe, accidents, rng)
    else:
        sample = recipe.mixture.draw(accidents, rng)
        mixture = fit(sample, recipe.fixed, recipe.cap, recipe.method, rng, recipe.mixture)
    free = all(value is None for row in recipe.fixed for value in row) and not recipe.banded
    groups = sorted(mixture.groups, key=lambda group: group.limit) if free else mixture.groups
    return np.array(groups, dtype=float), chi_square(mixture, sample).p


def _refit_bands(recipe: Recipe, accidents: int, rng: np.random.Generator) -> tuple[Sample, Mixture]:
    counts = rng.multinomial(accidents, [group.share for group in recipe.mixture.with_shares_rescaled().groups])
    groups, deaths = [], []
    for group, fixed, count in zip(recipe.mixture.groups, recipe.fixed, counts, strict=True):
        alone = Mixture((group._replace(share=1.0),))
        if count:
            sample = alone.draw(count, rng)
            alone = fit(sample, [(*fixed[:2], None)], recipe.cap, recipe.method, rng, alone)
            deaths.append(np.repeat(sample.n, sample.counts.astype(int)))
        groups.append(alone.groups[0]._replace(share=fixed[2] or max(count, 1e-9) / accidents))
    return Sample.of(np.concatenate(deaths)), Mixture(tuple(groups)).with_shares_rescaled()
