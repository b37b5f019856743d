"""From survival factors and an evacuation curve to deaths by capsize.

Every pair of a damage case and a sea state is a rate of capsize. They are gathered on a grid of rates once, so that
the cost is that of cases plus persons, and not of their product.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from app.risk.curve import Curve, Floats, Integers
from app.risk.uncertain.formulas import (
    Effect,
    Quantity,
    common_direction,
    effects_in,
    is_random,
    plausible,
    quantities_in,
)
from app.risk.uncertain.model import Model
from app.risk.uncertain.scenario import Scenario
from app.risk.uncertain.values import Judged, Random

_LOG_RATES = np.arange(-46.0, 18.0, 0.025)  # Of capsize, per 30 minutes.
_LOG_MINUTES = np.arange(-12.0, 14.0, 0.05)
_CRITICAL_STEP = 0.002  # Metres; the narrowest capsize band is 0.049.


def survival_factor(
    gz: Floats, extent: Floats, heel: Floats, targets: tuple[Floats | float, Floats | float], heels: tuple[float, float]
) -> Floats:
    k = np.sqrt(np.clip((heels[1] - heel) / (heels[1] - heels[0]), 0, 1))
    return k * (np.minimum(gz / targets[0], 1) * np.minimum(extent / targets[1], 1)) ** 0.25


def required_index(persons: float) -> float:
    """For passenger ships: SOLAS 2020, regulation II-1/6."""
    if persons < 400:
        return 0.722
    if persons <= 1350:
        return persons / 7580 + 0.66923
    if persons <= 6000:
        return 0.0369 * math.log(persons + 89.048) + 0.579
    return 1 - (852.5 + 0.03875 * persons) / (persons + 5000)


def required_cargo_index(length: float) -> float:
    """For cargo ships of a subdivision length from 80 m: SOLAS 2020, regulation II-1/6."""
    index = 1 - 128 / (length + 152)
    return index if length > 100 else 1 - 1 / (1 + length / 100 * index / (1 - index))


def critical_sea(s: ArrayLike) -> Floats:
    return (0.16 - np.log(-np.log(s))) / 1.2


def log_survival(sea: Floats, critical: Floats) -> Floats:
    """The logarithm of the chance to survive 30 minutes."""
    return log_ndtr((critical - sea) / (0.039 * np.maximum(critical, 0) + 0.049))


@cache
def collision_seas() -> tuple[Floats, Floats]:
    """Wave heights with their weights: Simpson's rule from 0 to 4 m, and all that lies beyond at either end."""
    heights = np.linspace(0, 4, 401)
    inner = np.exp(0.16 - 1.2 * heights)
    weights = 1.2 * inner * np.exp(-inner) * np.r_[1, np.tile([4, 2], 200)[:-1], 1] * 0.01 / 3
    weights[0] += np.exp(-inner[0])
    weights[-1] += 1 - np.exp(-inner[-1])
    return heights, weights


def _between(place: Floats) -> tuple[Integers, Floats]:
    below = np.floor(place).astype(np.int64)
    return below, place - below


@cache
def _capsized() -> Floats:
    """The chance of capsize by each time (rows) at each rate (columns)."""
    return -np.expm1(-np.exp(_LOG_MINUTES[:, None] + _LOG_RATES) / 30)


class Capsize:
    """Of cases with `weights` (w p) and survival factors `s`, given flooding."""

    def __init__(self, weights: Floats, s: Floats, seas: tuple[Floats, Floats]) -> None:
        self._weights, self._s, self._seas = weights, s, seas
        self.identity = tuple(array.tobytes() for array in (weights, s, *seas))
        self._open = (s > 0) & (s < 1)
        critical = critical_sea(s[self._open])
        nodes, self._below = np.unique(critical, return_inverse=True)
        self._part: Floats = np.zeros(len(critical))
        if len(nodes) * len(seas[0]) > 1_000_000:
            below, self._part = _between(np.asarray(critical / _CRITICAL_STEP, dtype=float))
            used = np.union1d(below, below + 1)
            nodes, self._below = np.asarray(used * _CRITICAL_STEP, dtype=float), np.searchsorted(used, below)
        shares = _spread(self._below, self._part, weights[self._open], len(nodes))
        rates = np.clip(-log_survival(seas[0], nodes[:, None]), *np.exp(_LOG_RATES[[0, -2]]))
        self._rate, self._rate_part = _between(np.maximum(np.log(rates) - _LOG_RATES[0], 0) / 0.025)
        self._by_rate = _spread(
            self._rate.ravel(), self._rate_part.ravel(), np.outer(shares, seas[1]).ravel(), len(_LOG_RATES)
        )
        self._kernel = _capsized()
        self._at_once = float(weights[s == 0].sum())
        self._log_table = np.log(np.maximum(self._kernel @ self._by_rate, 1e-300))

    def by(self, minutes: ArrayLike) -> Floats:
        """The chance of having capsized by then. After an endless time, every case with s below 1 has."""
        minutes = np.asarray(minutes, dtype=float)
        gradual = (
            np.exp(np.interp(np.log(np.maximum(minutes, 1e-300)), _LOG_MINUTES, self._log_table)) * self._open.any()
        )
        return np.where(
            minutes > 0, self._at_once + np.where(np.isinf(minutes), self._weights[self._open].sum(), gradual), 0.0
        )

    def deaths_by_case(self, times: Floats) -> Floats:
        """The expected deaths if a case occurs."""
        timed = times[(times > 0) & np.isfinite(times)]
        below, part = _between((np.log(timed).clip(_LOG_MINUTES[0], _LOG_MINUTES[-2]) - _LOG_MINUTES[0]) / 0.05)
        by_rate = _spread(below, part, np.ones(len(timed)), len(_LOG_MINUTES)) @ self._kernel + np.isinf(times).sum()
        by_node = np.append(_blend(by_rate, self._rate, self._rate_part) @ self._seas[1], 0.0)
        deaths = np.where(self._s == 0, float(np.sum(times > 0)), 0.0)
        deaths[self._open] = _blend(by_node, self._below, self._part)
        return deaths

    def curve(self, frequency: float, times: Floats) -> Curve:
        """`times` ascend: when each person is off the ship. At least N die if it capsizes before the Nth last is."""
        return Curve.from_steps(np.arange(1, len(times) + 1), np.minimum.accumulate(frequency * self.by(times[::-1])))


def capsize_of(weights: Floats, s: Floats, seas: tuple[Floats, Floats]) -> Capsize:
    """The last ones are kept, since most options leave the damage cases as they are."""
    return _kept_capsize(*(np.asarray(array, dtype=float).tobytes() for array in (weights, s, *seas)))


@lru_cache(maxsize=40)
def _kept_capsize(*arrays: bytes) -> Capsize:
    weights, s, heights, shares = (np.frombuffer(array) for array in arrays)
    return Capsize(weights, s, (heights, shares))


def _spread(below: Integers, part: Floats, weights: Floats, size: int) -> Floats:
    return (np.bincount(below, weights * (1 - part), size + 1) + np.bincount(below + 1, weights * part, size + 1))[
        :size
    ].astype(float)


def _blend(values: Floats, below: Integers, part: Floats) -> Floats:
    return values[below] * (1 - part) + values[below + 1] * part


@dataclass(frozen=True, eq=False)
class FloodingModel(Model):
    """The risk grows with each of the three inputs, so their ends give its bounds. Each comes with its key.

    Another number of persons keeps the evacuation curve's shape; `pace` stretches what follows the delay.
    """

    capsize: Capsize
    times: Floats
    delay: float
    frequency: tuple[str, Quantity]
    persons: tuple[str, Quantity]
    pace: tuple[str, Quantity]

    @property
    def identity(self) -> Hashable:
        return self.capsize.identity, self.times.tobytes(), self.delay, self.frequency, self.persons, self.pace

    @property
    def quantities(self) -> dict[str, Judged | Random]:
        inputs = (self.frequency, self.persons, self.pace)
        return {key: value for keyed_value in inputs for key, value in quantities_in(*keyed_value).items()}

    @property
    def effects(self) -> dict[str, Effect]:
        effects = dict(effects_in(*self.frequency))
        for keyed_value in (self.persons, self.pace):
            for key, effect in effects_in(*keyed_value).items():
                effects[key] = Effect(
                    effect.value, None, common_direction([effect.direction, effects.get(key, effect).direction])
                )
        return effects

    def steps(self, alpha: float, upper: bool) -> Floats:
        random = is_random(self.persons[1])
        most = plausible(self.persons[1], 0 if random else alpha)[upper or random]
        return np.arange(1.0, min(round(most), 10**6) + 1)

    def extreme(self, scenario: Scenario, n: Floats, upper: bool) -> Floats:
        frequency, persons, pace = (
            np.atleast_1d(scenario.interval(*keyed_value)[upper])
            for keyed_value in (self.frequency, self.persons, self.pace)
        )
        persons, pace = np.broadcast_arrays(
            np.maximum(np.round(persons), 1), np.maximum(pace / self.pace[1].point, 1e-9)
        )
        count, moving = len(self.times), self.times - self.delay
        place = np.ceil((persons - np.ceil(n)[:, None] + 1) / persons * count - 1e-9).astype(int)
        tails = self.capsize.by(np.where(place > 0, self.delay + pace * moving[place.clip(1, count) - 1], 0))
        paces = np.unique(np.geomspace(pace.min(), pace.max(), 25))
        means = np.interp(
            np.log(pace), np.log(paces), [self.capsize.by(self.delay + pace * moving).mean() for pace in paces]
        )
        return frequency * np.vstack([persons * means, tails])
