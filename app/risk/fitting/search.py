"""The global search. The surface has a local minimum wherever a limit can sit between two accidents, so many starts
take a few steps together, the best go on, and the winners are tried again with one sub-group exchanged.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from app.progress import Progress, silent
from app.risk.curve import Floats
from app.risk.fitting.descent import Target, descend
from app.risk.fitting.mixture import Group, Method, Mixture, Sample, objective

Fixed = tuple[float | None, float | None, float | None]  # Exponent, limit and share; None where free.

_SHAPES = np.array([-5, -5, -5, -2, -0.5, 0.3, 0.8, 1.1, 1.4, 2, 3, 6])
_MOST_POINTS = 56


@dataclass(frozen=True)
class Effort:
    starts: int
    screening: int  # How many times as many fresh starts are looked at, with only their shares fitted.
    patience: int  # Rounds without gain after which the search ends.
    most_rounds: int


THOROUGH, QUICK = Effort(120, 12, 2, 10), Effort(36, 4, 1, 2)


def fit_each(
    sample: Sample, most: int, cap: int, method: Method, seed: int, progress: Progress = silent
) -> list[Mixture]:
    """The best mixtures of 1 to `most` sub-groups. Each starts from the one before, and is never worse."""
    fits: list[Mixture] = []
    elite = np.empty((0, 3, 0))
    for count in range(1, most + 1):
        progress(f"Fitting {count} of {most}", (count - 1) / most)
        search = _MixtureSearch(sample, [(None, None, None)] * count, cap, method, np.random.default_rng([seed, count]))
        elite = search.run(np.concatenate([elite, np.zeros((len(elite), 3, 1))], axis=2), THOROUGH, progress)
        best = search.finish(elite)
        if fits and objective(best, sample, method) > objective(fits[-1], sample, method):
            *others, last = fits[-1].groups
            best = Mixture((*others, *[last._replace(share=last.share / 2)] * 2))
        fits.append(Mixture(tuple(sorted(best.groups, key=lambda group: (group.limit, group.exponent)))))
    return fits


def fit(
    sample: Sample,
    fixed: Sequence[Fixed],
    cap: int,
    method: Method,
    rng: np.random.Generator,
    near: Mixture | None = None,
    progress: Progress = silent,
) -> Mixture:
    """One sub-group for each entry of `fixed`, in order. A mixture known to be `near` shortens the search."""
    search = _MixtureSearch(sample, fixed, cap, method, rng)
    known = (
        [[(group.exponent, np.log(group.limit), np.log(max(group.share, 1e-12))) for group in near.groups]]
        if near
        else []
    )
    elite = np.array(known).reshape(-1, len(fixed), 3).transpose(0, 2, 1)
    return search.finish(search.run(elite, QUICK if near else THOROUGH, progress, grow=False))


class _MixtureSearch:
    def __init__(
        self, sample: Sample, fixed: Sequence[Fixed], cap: int, method: Method, rng: np.random.Generator
    ) -> None:
        self.sample, self.rng, self.groups = sample, rng, len(fixed)
        self.fixed = np.array(fixed, dtype=float).T
        self.target = Target.of(sample, method, cap, self.fixed, _MOST_POINTS)

    def run(self, elite: Floats, effort: Effort, progress: Progress, grow: bool = True) -> Floats:
        """With `grow`, the last sub-group of `elite` is yet to be chosen."""
        starts = effort.starts if self.groups > 2 else effort.starts // (4 if self.groups == 1 else 2)
        best, idle = np.inf, 0
        for round_ in range(effort.most_rounds if self.groups > 1 else 1):
            progress(f"Fitting {self.groups} sub-groups", None)
            # Fresh starts are judged among themselves at first, or the winners' offspring would crowd them out.
            batch = [self.target.weighed(self._legal(self._fresh(starts * effort.screening)))[: starts // 3]]
            if len(elite):
                first = grow and round_ == 0
                parents = elite[np.minimum(self.rng.geometric(0.35, starts // 2), len(elite)) - 1]
                varied = self._legal(self._varied(parents, only_last=first))
                batch += [descend(self.target, varied, 4)[0][: starts // 8]] + ([] if first else [elite])
            candidates, losses = descend(self.target, np.concatenate(batch), 8)
            elite, losses = descend(self.target, _distinct(candidates, losses)[:10], 14)
            elite = _distinct(elite, losses)
            gain = 2e-4 * losses[0] if self.target.method == "least-squares" else 0.01
            idle = idle + 1 if losses[0] > best - gain - 1e-9 else 0
            best = min(best, losses[0])
            if idle >= min(effort.patience, self.groups - 1):
                break
        return elite

    def _shapes(self, count: int) -> Floats:
        """New sub-groups that end at or just past some accident, with a share that fits the tail there."""
        target, rng = self.target, self.rng
        # Half end anywhere, and half where few accidents are left, since each of those weighs heavily.
        depth = rng.uniform(target.log_tail[-1] - 0.5, 0, count)
        point = np.where(
            rng.random(count) < 0.5,
            rng.integers(len(target.n), size=count),
            np.searchsorted(-target.log_tail, -depth).clip(0, len(target.n) - 1),
        )
        ends = np.log(np.append(target.reach, target.cap))
        past = rng.random(count) if target.method == "least-squares" else 0
        b = rng.choice(_SHAPES, count)
        share = np.exp(target.log_tail[point]) * rng.uniform(0.15, 0.9, count) * np.where(b > 0.5, 4, 1)
        return np.column_stack([b, ends[point] + past * np.diff(ends)[point], np.log(np.minimum(share, 0.7))])

    def _fresh(self, count: int) -> Floats:
        batch = np.stack([self._shapes(count) for _ in range(self.groups)], axis=2)
        broad = self.rng.integers(self.groups, size=count)
        batch[np.arange(count), 0, broad] = self.rng.uniform(0.5, 2, count)
        return batch

    def _varied(self, parents: Floats, only_last: bool) -> Floats:
        count, rng = len(parents), self.rng
        every = np.arange(count)
        batch = parents.copy()
        batch[:, 2] -= batch[:, 2].max(axis=1, keepdims=True)
        slot = np.full(count, self.groups - 1) if only_last else rng.integers(self.groups, size=count)
        new, old = self._shapes(count), batch[every, :, slot]
        if not only_last:
            # A third keep their shape, and only move their limit past an accident or two.
            reach = np.log(self.target.reach)
            point = np.searchsorted(reach, old[:, 1] + 1e-9) - 1 + rng.choice([-3, -2, -1, 1, 2, 3], count)
            moved = rng.random(count) < 1 / 3
            old[:, 1] = reach[point.clip(0, len(reach) - 1)] + (0.01 if self.target.method == "least-squares" else 0)
            new[moved] = old[moved]
        batch[every, :, slot] = new
        return batch

    def _legal(self, batch: Floats) -> Floats:
        """With the fixed values in place, and a limit that reaches the worst accident."""
        free = np.isnan(self.fixed)
        batch[:, 0] = np.where(free[0], batch[:, 0], self.fixed[0])
        batch[:, 1] = np.where(free[1], batch[:, 1].clip(0, np.log(self.target.cap)), np.log(self.fixed[1]))
        worst = np.log(self.sample.worst)
        short = np.flatnonzero(batch[:, 1].max(axis=1) < worst - 1e-12)
        slot = np.where(free[1], batch[short, 1] + 3 * self.rng.random((len(short), self.groups)), -1).argmax(axis=1)
        room = np.log(self.target.cap) - worst if self.target.method == "least-squares" else 0
        batch[short, 1, slot] = worst + room * self.rng.random(len(short))
        return batch

    def finish(self, elite: Floats) -> Mixture:
        """Makes the limits whole, on the whole sample."""
        method, cap = self.target.method, self.target.cap
        target = Target.of(self.sample, method, cap, self.fixed, 1500)
        elite, losses = descend(target, elite[:4], 25)
        free = np.isnan(self.fixed[1])
        batch = []
        for rank, candidate in enumerate(elite):
            limits = np.exp(candidate[1]).round(6)
            choices = [
                {np.floor(limit), np.ceil(limit)} if is_free else {np.round(limit)}
                for limit, is_free in zip(limits, free, strict=True)
            ]
            if rank == 0 or losses[rank] < 1.2 * losses[0] or limits.min() < 30:
                batch += [
                    [candidate[0], np.log(whole), candidate[2]]
                    for whole in list(product(*map(sorted, choices)))[:16]
                    if max(whole) >= self.sample.worst
                ]
        descended, losses = descend(target, np.array(batch), 12, hold_limits=True)
        best, least = descended[0], losses[0]
        for _ in range(12):
            if not len(neighbours := self._neighbours(best, target)):
                break
            descended, losses = descend(target, neighbours, 6, hold_limits=True)
            if losses[0] > least - 1e-6 * abs(least):
                break
            best, least = descended[0], losses[0]
        best = descend(target, best[None], 40, hold_limits=True)[0]
        shares = target.shares(best)[0]
        return Mixture(
            tuple(
                Group(float(b), round(np.exp(limit)), float(share))
                for b, limit, share in zip(best[0, 0], best[0, 1], shares, strict=True)
            )
        )

    def _neighbours(self, best: Floats, target: Target) -> Floats:
        """One limit moved to the next whole number or, for the likelihood, to another accident."""
        candidates = []
        for slot in np.flatnonzero(np.isnan(self.fixed[1])):
            limit = round(np.exp(best[1, slot]))
            if target.method == "likelihood":
                moves = [-1, 1] if len(target.n) <= _MOST_POINTS else [-16, -4, -1, 1, 4, 16]
                others = target.reach[
                    (np.searchsorted(target.reach, limit) + np.array(moves)).clip(0, len(target.n) - 1)
                ]
            else:
                others = np.array([limit - 1, limit + 1]).clip(1, target.cap)
            for other in others:
                moved = best.copy()
                moved[1, slot] = np.log(other)
                if moved[1].max() > np.log(self.sample.worst) - 1e-12:
                    candidates.append(moved)
        return np.array(candidates)


def _distinct(batch: Floats, losses: Floats) -> Floats:
    """Without those that have run into the same minimum as a better one."""
    limits = np.sort(batch[:, 1], axis=1)
    same = (np.abs(limits[:, None] - limits).max(axis=2) < 0.03) & (
        np.abs(losses[:, None] - losses) < 0.02 * np.abs(losses)
    )
    return batch[~np.tril(same, -1).any(axis=1)]
