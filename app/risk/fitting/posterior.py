"""All the mixtures that the accidents allow, each as often as it is likely: the source of a fit's band.

A bootstrap only draws from the best fit, and so never sees an accident beyond that fit's limit. Here the number of
sub-groups that matter and their limits are unknown too. The mixtures are drawn by sequential Monte Carlo with
tempering, and moved by Crank-Nicolson steps.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import exprel, ndtr, ndtri

from app.progress import Progress
from app.risk.curve import Band, Curve, Floats, Integers
from app.risk.fitting.mixture import EXPONENTS, Sample
from app.risk.fitting.search import Fixed

GROUPS = 4  # At most. Unless some parameters are fixed, each but the first is there with a chance of one half.
_PARTICLES, _MOVES, _LAST_MOVES, _MOST_STAGES = 1000, 24, 120, 80
# The prior: an exponent is normal, a limit uniform in its logarithm, and the logarithm of a weight normal.
_EXPONENT_MEAN, _EXPONENT_SPREAD, _WEIGHT_SPREAD = 1.3, 1.3, 2.0
# With a handful of large accidents the plain posterior holds the truth too seldom, as the benchmark of coverage shows.
# So its normal scores are stretched by this factor.
STRETCH = 1.5
_EXPONENT_STEP, _SUMMED, _MOST_CLASSES = 0.01, 200, 48


class PosteriorCurves(NamedTuple):
    """Curves that are all as likely. Their frequencies are relative to the fitted F(1)."""

    grid: Floats
    tails: Floats  # For each curve, F at the grid, and then just past each point before.
    losses: Floats

    def interval(self, frequency: float, confidence: float) -> tuple[float, float]:
        low, high = frequency * np.quantile(self.losses, [(1 - confidence) / 2, (1 + confidence) / 2])
        return float(low), float(high)

    def band(self, frequency: float, confidence: float) -> Band:
        """Between two points of the grid it keeps the wider edge."""
        tail, count = (1 - confidence) / 2, len(self.grid)
        low, high = (
            np.quantile(self.tails[:, :count], tail, axis=0),
            np.quantile(self.tails[:, count:], 1 - tail, axis=0),
        )
        lower, upper = (Curve.from_steps(self.grid, frequency * np.minimum.accumulate(edge)) for edge in (low, high))
        return Band(lower, upper, confidence)


def grid_up_to(cap: int) -> Floats:
    return np.unique(np.round(np.geomspace(1, cap, 400)))


def power_sums(exponents: Floats, ends: Integers) -> Floats:
    """The sum of n^-b from 1 to each end. Past the first terms an integral stands in, to about one part in 10,000."""
    b = exponents[:, None]
    first = np.cumsum(np.column_stack([0 * exponents, np.arange(1.0, _SUMMED + 1) ** -b]), axis=1)
    start = _SUMMED + 0.5
    length = np.log(np.maximum(ends + 0.5, start) / start)
    return np.asarray(first[:, np.minimum(ends, _SUMMED)] + start ** (1 - b) * length * exprel((1 - b) * length))


class _Mixtures:
    """A particle has a standard normal number for each parameter of each sub-group, so its prior needs no weighing."""

    def __init__(self, sample: Sample, fixed: Sequence[Fixed], cap: int) -> None:
        self.fixed, self.cap, self.grid = np.array(fixed, dtype=float).T, cap, grid_up_to(cap)
        self.worst = sample.worst
        if len(sample.n) <= _MOST_CLASSES:
            low, high, self.counts = sample.n - 1, sample.n, sample.counts
        else:
            high = np.unique([*np.round(np.geomspace(1, sample.worst, _MOST_CLASSES)), sample.worst - 1]).astype(int)
            counts = np.bincount(np.searchsorted(high, sample.n), sample.counts, len(high))
            low, high, self.counts = (
                np.append(0, high[:-1])[counts > 0],
                high[counts > 0],
                counts[counts > 0].astype(float),
            )
        held = self.fixed[1][~np.isnan(self.fixed[1])]
        self.ends = np.unique(np.concatenate([low, high, self.grid, self.grid - 1, held])).astype(int)
        self.low, self.high = np.searchsorted(self.ends, low), np.searchsorted(self.ends, high)
        exponents = np.arange(EXPONENTS[0], EXPONENTS[1] + _EXPONENT_STEP / 2, _EXPONENT_STEP)
        self.sums, self.moments = power_sums(exponents, self.ends), power_sums(exponents - 1, self.ends)

    def shape(self, normals: Floats, group: int) -> tuple[Integers, Integers]:
        """A sub-group's exponent and limit, as a row and a column of the sums."""
        b, limit = self.fixed[:2, group]
        exponents = _EXPONENT_MEAN + _EXPONENT_SPREAD * normals[:, 0] if np.isnan(b) else np.full(len(normals), b)
        limits = self.cap ** ndtr(normals[:, 1]) if np.isnan(limit) else np.full(len(normals), limit)
        rows = np.round((exponents.clip(*EXPONENTS) - EXPONENTS[0]) / _EXPONENT_STEP).astype(int)
        return rows[:, None], np.searchsorted(self.ends, limits).clip(1, len(self.ends) - 1)[:, None]

    def shares(self, normals: Floats) -> Floats:
        held = self.fixed[2]
        scores = normals[:, :, 2].copy()
        if np.isnan(self.fixed).all():  # The lower half of a score's range stands for “not there”.
            scores[:, 1:] = ndtri((2 * ndtr(scores[:, 1:]) - 1).clip(0, 1 - 1e-12))
        weights = np.exp(_WEIGHT_SPREAD * scores) * np.isnan(held)
        free = weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)
        return np.asarray(np.nan_to_num(held) + (1 - np.nansum(held)) * free)

    def chances(self, normals: Floats, group: int) -> Floats:
        """Of each class of accidents, within one sub-group."""
        rows, limits = self.shape(normals, group)
        mass = self.sums[rows, np.minimum(self.high, limits)] - self.sums[rows, np.minimum(self.low, limits)]
        return np.asarray(mass / self.sums[rows, limits])

    def log_likelihood(self, normals: Floats, chances: Floats) -> Floats:
        mixed = np.einsum("pg,pgc->pc", self.shares(normals), chances)
        with np.errstate(divide="ignore"):
            return np.asarray((np.log(mixed) * self.counts).sum(axis=1))

    def drawn(self, normals: Floats, scales: Floats) -> PosteriorCurves:
        below = np.searchsorted(self.ends, np.concatenate([self.grid - 1, [0], self.grid[:-1]]))
        tails, losses = np.zeros((len(normals), len(below))), np.zeros(len(normals))
        for group, shares in enumerate(self.shares(normals).T * scales):
            rows, limits = self.shape(normals[:, group], group)
            whole = self.sums[rows, limits]
            tails += shares[:, None] * (1 - self.sums[rows, np.minimum(below, limits)] / whole)
            losses += shares * (self.moments[rows, limits] / whole)[:, 0]
        # Records cannot show that a worse accident than theirs is possible, so the lower edge ends with them.
        tails[:, np.flatnonzero(self.grid > np.nanmax([self.worst, *self.fixed[1]]))] = 0
        return PosteriorCurves(self.grid, _stretched(tails), _stretched(losses[:, None])[:, 0])


def _stretched(values: Floats) -> Floats:
    """Each column's values keep their ranks, and move outwards within its distribution."""
    order, count = np.argsort(values, axis=0, kind="stable"), len(values)
    scores = ndtri((np.arange(count) + 0.5) / count)
    places = (count * ndtr(STRETCH * scores)).astype(int).clip(0, count - 1)
    moved = np.empty_like(values)
    np.put_along_axis(moved, order, np.take_along_axis(values, order[places], axis=0), axis=0)
    return moved


def _next_power(power: float, likelihoods: Floats) -> float:
    """The highest power of the likelihood, up to 1, at which half of the particles still count."""
    spread, step = likelihoods[np.isfinite(likelihoods)] - likelihoods.max(), 1 - power
    while (weights := np.exp(step * spread)).sum() ** 2 < (weights**2).sum() * len(spread) / 2:
        step *= 0.8
    return power + step if step < 1 - power else 1.0


def posterior(sample: Sample, fixed: Sequence[Fixed], cap: int, seed: int, progress: Progress) -> PosteriorCurves:
    """One sub-group for each entry of `fixed`, with no limit beyond `cap`."""
    rng, model, groups = np.random.default_rng([seed, cap]), _Mixtures(sample, fixed, cap), len(fixed)
    normals = rng.standard_normal((_PARTICLES, groups, 3))
    if (free := np.flatnonzero(np.isnan(model.fixed[1]))).size and not (model.fixed[1] >= sample.worst).any():
        least = np.log(sample.worst - 0.5) / np.log(cap)  # Some limit has to reach the worst accident.
        normals[np.arange(_PARTICLES), rng.choice(free, _PARTICLES), 1] = ndtri(rng.uniform(least, 1, _PARTICLES))
    chances = np.stack([model.chances(normals[:, group], group) for group in range(groups)], axis=1)
    likelihoods, power = model.log_likelihood(normals, chances), 0.0
    for stage in range(_MOST_STAGES):
        progress("Finding the band", power)
        earlier, power = power, _next_power(power, likelihoods) if stage < _MOST_STAGES - 1 else 1.0
        weights = np.exp((power - earlier) * (likelihoods - likelihoods.max()))
        kept = rng.choice(_PARTICLES, _PARTICLES, p=weights / weights.sum())
        normals, chances, likelihoods = normals[kept], chances[kept], likelihoods[kept]
        for move in range(_LAST_MOVES if power == 1 else _MOVES):
            group, tried, their_chances = move % groups, normals.copy(), chances.copy()
            # Steps of every size are tried, since the more accidents there are, the smaller they must be.
            size = np.exp(rng.uniform(-np.log(sample.size) / 2 - 0.5, 0.5, (_PARTICLES, 3))).clip(0, 1)
            tried[:, group] = np.sqrt(1 - size**2) * tried[:, group] + size * rng.standard_normal((_PARTICLES, 3))
            their_chances[:, group] = model.chances(tried[:, group], group)
            theirs = model.log_likelihood(tried, their_chances)
            taken = rng.exponential(size=_PARTICLES) > power * (likelihoods - theirs)
            normals[taken], chances[taken], likelihoods[taken] = tried[taken], their_chances[taken], theirs[taken]
        if power == 1:
            break
    return model.drawn(normals, rng.gamma(sample.size + 0.5, 1 / sample.size, _PARTICLES))
