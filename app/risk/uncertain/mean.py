"""The mean of the draws. Where random inputs are shared or correlated, it can lie far from the point value.

Only random inputs move it. Judged inputs have no distribution, and so stay at their point values, as do records.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.progress import Progress, silent
from app.risk.curve import Band, Curve, Floats
from app.risk.uncertain.model import NO_STEPS, Model
from app.risk.uncertain.sampling import Seed
from app.risk.uncertain.scenario import Scenario
from app.risk.uncertain.values import Judged, Numbers, Random

_LEAST_GAP, _SURE_GAP = 0.02, 0.5  # As shares of the point value.
_CHUNK, _MOST_CHUNKS, _WANTED_ERROR = 8192, 5, 0.1


class RandomOnly(Scenario):
    """Draws the random inputs, and holds the judged ones at their point values."""

    def cut(self, key: str, value: Judged) -> tuple[Numbers, Numbers]:
        return (value.point,) * 2


def deviations(model: Model, scenario: RandomOnly, n: Floats = NO_STEPS) -> Floats:
    """By how much each draw lies above the point value: a row for the expected loss, and one for F at each `n`."""
    parts = (part for part in model.addends if any(isinstance(value, Random) for value in part.quantities.values()))
    moves = (part.extreme(scenario, n, False) - part.extreme(RandomOnly(0, 0, 1.0), n, False) for part in parts)
    return sum(moves, np.zeros((len(n) + 1, scenario.width)))


def _sampling_error(draws: Floats) -> Floats:
    """Half the 95% interval of a mean."""
    return np.asarray(1.96 * draws.std(axis=-1) / np.sqrt(draws.shape[-1]))


def _clear_shift(shift: Numbers, error: Numbers, point: Numbers) -> Floats:
    """The shift of a mean from its point value, or 0 where chance alone could have given it.

    The error of a very skewed result is itself poorly known, so a large shift always counts.
    """
    size = np.abs(point)
    return np.where(np.abs(shift) > np.clip(1.5 * error, _LEAST_GAP * size, _SURE_GAP * size), shift, 0.0)


@dataclass(frozen=True, eq=False)
class Mean:
    point: float  # The expected loss at the point values.
    n: Floats
    shifts: Floats  # From the point values: of the expected loss, and then of F at each `n`.
    errors: Floats
    draws: int

    @classmethod
    def drawn(
        cls,
        point: float,
        deviations_in: Callable[[RandomOnly], Floats],
        samples: int,
        seed: Seed,
        n: Floats = NO_STEPS,
        progress: Progress = silent,
    ) -> Mean:
        """The mean of a skewed result rests on its rare large draws, so more are made while its error is large."""
        moves = deviations_in(RandomOnly(seed, min(samples, _CHUNK), 1.0))
        for chunk in range(1, _MOST_CHUNKS):
            error = _sampling_error(moves[0])
            if not error or (moves.shape[1] >= samples and error <= _WANTED_ERROR * abs(point + moves[0].mean())):
                break
            progress("Finding the mean of the draws", None)
            moves = np.hstack([moves, deviations_in(RandomOnly(seed, _CHUNK, 1.0, chunk))])
        return cls(point, n, moves.mean(axis=1), _sampling_error(moves), moves.shape[1])

    @property
    def pll(self) -> float:
        return self.point + float(self.shifts[0])

    @property
    def error(self) -> float:
        return float(self.errors[0])

    @property
    def clear_shift(self) -> float:
        """Of the expected loss."""
        return float(_clear_shift(self.shifts[0], self.error, self.point))

    def curve(self, point: Curve) -> Curve:
        """It keeps the levels of the `point` curve wherever the draws do not clearly show others.

        It is known only at some N, and so goes below the point curve only if the expected loss falls too.
        """
        levels = point.at(self.n)
        shifts = _clear_shift(self.shifts[1:], self.errors[1:], levels)
        if self.clear_shift < 0:
            return Curve.from_steps(self.n, np.minimum.accumulate(np.maximum(levels + shifts, 0)))
        if not (shifts > 0).any():
            return point
        higher = Curve.from_steps(self.n, np.maximum.accumulate(((levels + shifts) * (shifts > 0))[::-1])[::-1])
        n = np.union1d(point.n, higher.n)
        return Curve.from_steps(n, np.maximum(point.at(n), higher.at(n)))


@dataclass(frozen=True)
class DrawnBand(Band):
    mean: Mean


def mean_of(band: Band | None) -> Mean | None:
    """None unless the band comes from draws."""
    return band.mean if isinstance(band, DrawnBand) else None
