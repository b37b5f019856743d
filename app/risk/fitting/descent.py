"""Levenberg-Marquardt steps on many candidate mixtures at once, at a cost that does not depend on their limits.

A batch has the shape (candidates, 3, sub-groups): exponents, logarithms of the limits, logarithms of the shares.
Its power sums come from the Euler-Maclaurin formula and only steer the search; results are summed directly.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from app.risk.curve import Floats
from app.risk.fitting.mixture import EXPONENTS, Method, Sample

_DIRECT = 12  # Terms below this are summed one by one.
_LOG_SMALL = np.log(np.arange(1.0, _DIRECT))
_STEP = 1e-5


def _from(x: Floats, b: Floats) -> Floats:
    """The sum of n^-b from x on, up to a constant, for x of at least _DIRECT."""
    inverse = 1 / x
    corrections = b * inverse * (1 / 12 - (b + 1) * (b + 2) * (inverse * inverse / 720))
    return np.exp(-b * np.log(x)) * (x / (b - 1) + 0.5 + corrections)


def _sums(b: Floats, limit: Floats, n: Floats) -> tuple[Floats, Floats, Floats]:
    """Sums of the power law from each n to the limit, and from 1; and their slope in the limit."""
    b = np.where(np.abs(b - 1) < 3e-6, 1 + 3e-6, b)[..., None]
    terms = np.exp(-b * _LOG_SMALL)
    far = _from(np.maximum(n, _DIRECT), b)
    start = _from(np.array([float(_DIRECT)]), b)
    near = np.cumsum(terms[..., ::-1], axis=-1)[..., ::-1]
    few = int(np.searchsorted(n, _DIRECT))
    far[..., :few] += near[..., n[:few].astype(int) - 1]
    end = limit[..., None] + 1
    beyond = _from(np.maximum(end, _DIRECT), b)
    beyond += np.sum(terms * np.clip(np.arange(2.0, _DIRECT + 1) - end, 0, 1), axis=-1, keepdims=True)
    slope = np.where(end < _DIRECT, np.floor(end), end - 0.5) ** -b
    return np.maximum(far - beyond, 0), start + near[..., :1] - beyond, slope


@dataclass(frozen=True)
class Target:
    """What is fitted, with the fixed values (not-a-number where free) in the shape (3, sub-groups)."""

    method: Method
    n: Floats
    weights: Floats
    log_tail: Floats
    reach: Floats  # The least limit that covers each point.
    cap: int
    fixed: Floats

    @classmethod
    def of(cls, sample: Sample, method: Method, cap: int, fixed: Floats, most_points: int) -> Target:
        """A large sample is gathered into classes, narrow where its curve is steep or its accidents are few."""
        n, log_tail = sample.n.astype(float), np.log(sample.tail)
        weights = np.ones(len(n)) if method == "least-squares" else sample.counts
        if len(n) <= most_points:
            return cls(method, n, weights, log_tail, n, cap, fixed)
        way = np.log(n) - log_tail
        classes = np.unique(np.floor((way - way[0]) / (way[-1] - way[0]) * most_points), return_inverse=True)[1]
        last = np.flatnonzero(np.append(np.diff(classes), 1))
        total = np.bincount(classes, weights).astype(float)
        middle = np.searchsorted(np.cumsum(weights), np.cumsum(total) - total / 2)
        return cls(method, n[middle], total, log_tail[middle], n[last], cap, fixed)

    def shares(self, batch: Floats) -> Floats:
        free = np.isnan(self.fixed[2])
        weights = np.exp(batch[:, 2] - batch[:, 2].max(axis=1, keepdims=True)) * free
        rest = (1 - np.nansum(self.fixed[2])) / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)
        return np.where(free, weights * rest, self.fixed[2])

    def _parts(self, b: Floats, limit: Floats) -> tuple[Floats, Floats]:
        """Each sub-group's tail (or, for the likelihood, probability) at the points, and its slope in log limit."""
        if self.method == "likelihood":
            _, total, _ = _sums(b, limit, self.n[:0])
            parts = np.exp(-b[..., None] * np.log(self.n)) / total * (self.reach < limit[..., None] + 0.5)
            return parts, np.zeros_like(parts)
        tails, total, slope = _sums(b, limit, self.n)
        parts = tails / total
        return parts, (tails > 0) * (1 - parts) * (slope / total * limit[..., None])

    def examine(self, batch: Floats) -> tuple[Floats, Floats, Floats]:
        """The loss of each candidate, with its gradient and Gauss-Newton (for the likelihood, outer-product) matrix."""
        b, limit, shares = batch[:, 0], np.exp(batch[:, 1]), self.shares(batch)[..., None]
        parts, by_limit = self._parts(b, limit)
        by_exponent = (self._parts(b + _STEP, limit)[0] - parts) / _STEP
        fitted = np.maximum(np.sum(shares * parts, axis=1), 1e-100)
        free = shares * np.isnan(self.fixed[2])[:, None]
        free_mean = np.sum(free * parts, axis=1, keepdims=True) / np.maximum(free.sum(axis=1, keepdims=True), 1e-300)
        slopes = np.concatenate([shares * by_exponent, shares * by_limit, free * (parts - free_mean)], axis=1)
        slopes /= fitted[:, None]
        if self.method == "likelihood":
            errors, loss = -np.ones_like(fitted), -np.log(fitted) @ self.weights
        else:
            errors = np.log(fitted) - self.log_tail
            loss = errors**2 @ self.weights
        weighted = slopes * self.weights
        return loss, (weighted @ errors[..., None])[..., 0], weighted @ slopes.transpose(0, 2, 1)

    def weighed(self, batch: Floats) -> Floats:
        """With shares that suit the shapes, by multiplicative updates towards the observed tail; the best first."""
        tails, total, _ = _sums(batch[:, 0], np.exp(batch[:, 1]), self.n)
        parts = tails / total * np.exp(-self.log_tail) + 1e-30
        norm = parts.sum(axis=2, keepdims=True)
        shares = 1 / norm
        for _ in range(8):
            shares = shares * (parts @ (1 / (shares.transpose(0, 2, 1) @ parts)).transpose(0, 2, 1)) / norm
        fitted = (shares.transpose(0, 2, 1) @ parts)[:, 0]
        batch[:, 2] = np.log(shares[..., 0] / shares.sum(axis=1)).clip(-25)
        return batch[np.argsort(np.sum(np.log(fitted) ** 2, axis=1), kind="stable")]

    def bounds(self, batch: Floats, hold_limits: bool) -> tuple[Floats, Floats]:
        low, high = np.empty_like(batch), np.empty_like(batch)
        low[:, 0], high[:, 0] = EXPONENTS
        low[:, 1], high[:, 1] = 0.0, np.log(self.cap)
        low[:, 2], high[:, 2] = -30.0, 30.0
        low[np.arange(len(batch)), 1, batch[:, 1].argmax(axis=1)] = np.log(self.reach[-1])
        held = ~np.isnan(self.fixed)
        held[1] |= hold_limits or self.method == "likelihood"  # The likelihood jumps with a limit, so has no slope.
        return np.where(held, batch, low), np.where(held, batch, high)


def descend(target: Target, batch: Floats, steps: int, hold_limits: bool = False) -> tuple[Floats, Floats]:
    """The candidates after some steps, with their losses, the best first."""
    count, shape = len(batch), batch.shape
    low, high = (bound.reshape(count, -1) for bound in target.bounds(batch, hold_limits))
    place = batch.reshape(count, -1).copy()
    loss, gradient, matrix = target.examine(batch)
    damping, identity = np.full(count, 1e-2), np.eye(place.shape[1])
    for _ in range(steps):
        moving = ~(((place <= low) & (gradient >= 0)) | ((place >= high) & (gradient <= 0)))
        system = matrix * (moving[:, :, None] & moving[:, None, :])
        diagonal = np.einsum("mii->mi", system)
        system = system + identity * (damping[:, None] * (0.02 * diagonal + 0.05) + 1e-12 * diagonal)[:, None]
        step = np.linalg.solve(system, -(gradient * moving)[..., None])[..., 0]
        trial = np.clip(place + np.clip(step, -3, 3), low, high)
        new_loss, new_gradient, new_matrix = target.examine(trial.reshape(shape))
        better = new_loss < loss
        settled = np.where(better, loss - new_loss < 1e-8 * (np.abs(loss) + 1e-3), damping > 1e5)
        place[better], loss[better] = trial[better], new_loss[better]
        gradient[better], matrix[better] = new_gradient[better], new_matrix[better]
        damping = np.clip(np.where(better, damping / 5, damping * 8), 1e-7, 1e9)
        if settled.all():
            break
    order = np.argsort(loss, kind="stable")
    return place.reshape(shape)[order], loss[order]
