"""Monte Carlo with alpha-cuts, for any model that can bound its own outputs."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from app.parallel import in_threads
from app.progress import Progress, silent
from app.risk.curve import Band, Curve, Floats
from app.risk.uncertain.mean import DrawnBand, Mean, deviations
from app.risk.uncertain.model import NO_STEPS, Model
from app.risk.uncertain.sampling import Seed
from app.risk.uncertain.scenario import Scenario

CHUNK = 8192  # Part of the method: another size would give other draws.
MOST_STEPS = 128
_MOST_KEPT = 140_000_000  # Numbers of four bytes; beyond, the steps are taken in several passes.


@dataclass(frozen=True)
class Propagated:
    band: Band
    pll: tuple[float, float]
    pll_error: tuple[float, float]  # Half the 95% interval of each end that comes from sampling alone.
    thinned: bool


def _grid(steps: Floats, upper: bool) -> tuple[Floats, Floats]:
    """Where to evaluate, and up to where each value is drawn. Thinning errs outwards."""
    steps = steps[steps > 0]
    if len(steps) <= MOST_STEPS:
        return steps, steps
    by_size = np.searchsorted(steps, np.geomspace(steps[0], steps[-1], MOST_STEPS // 2)).clip(0, len(steps) - 1)
    # Both sides of a wide gap are kept, or the level before it would be drawn all across it.
    wide = (steps[-1] / steps[0]) ** (1 / (MOST_STEPS // 2 - 1))
    gaps = np.flatnonzero(steps[1:] > wide * steps[:-1])
    ends = np.unique([*by_size, *gaps, *(gaps + 1), *np.linspace(0, len(steps) - 1, MOST_STEPS // 2).astype(int)])
    return steps[np.append(0, ends[:-1] + 1) if upper else ends], steps[ends]


def propagate(model: Model, alpha: float, samples: int, seed: Seed, progress: Progress = silent) -> Propagated:
    """From the alpha/2 quantile of the least values to the 1 - alpha/2 quantile of the greatest."""
    tail = alpha / 2
    slip = 1.96 * np.sqrt(tail * (1 - tail) / max(samples, 1))
    (low_at, low_to), (high_at, high_to) = (_grid(model.steps(alpha, upper), upper) for upper in (False, True))
    shares = np.array([tail, 1 - tail, tail - slip, tail + slip, 1 - tail - slip, 1 - tail + slip]).clip(0, 1)
    sides = (
        [(low_at, False), (high_at, True)] if model.judged or not np.array_equal(low_at, high_at) else [(low_at, False)]
    )
    each = max(_MOST_KEPT // max(samples, 1) // len(sides) - 1, 1)
    passes = [
        _quantiles(
            model,
            [(n[start : start + each], upper) for n, upper in sides],
            Scenario(seed, samples, alpha),
            shares,
            progress,
        )
        for start in range(0, max(len(low_at), len(high_at), 1), each)
    ]
    low, high = (np.concatenate([passe[side][1:] for passe in passes]) for side in (0, -1))
    least, most = passes[0][0][0], passes[0][-1][0]
    mean_at, _ = _grid(model.steps(1.0, False), False)
    return Propagated(
        DrawnBand(
            Curve.from_steps(low_to, np.minimum.accumulate(low[:, 0])),
            Curve.from_steps(high_to, np.minimum.accumulate(high[:, 1])),
            1 - alpha,
            Mean.drawn(model.point, partial(deviations, model, n=mean_at), samples, seed, mean_at, progress),
        ),
        (float(least[0]), float(most[1])),
        (float(least[3] - least[2]) / 2, float(most[5] - most[4]) / 2),
        len(model.steps(alpha, True)) > MOST_STEPS + 1,
    )


def _quantiles(
    model: Model, sides: list[tuple[Floats, bool]], whole: Scenario, shares: Floats, progress: Progress
) -> list[Floats]:
    """For each side, a row for PLL and for each N, and a column for each share."""
    samples = whole.draws
    kept = [np.empty((len(n) + 1, max(samples, 1)), np.float32 if samples > CHUNK else float) for n, _ in sides]

    def fill(start: int) -> None:
        scenario = Scenario(whole.seed, min(CHUNK, samples - start), whole.alpha, start // CHUNK)
        for store, (n, upper) in zip(kept, sides, strict=True):
            store[:, start : start + CHUNK] = model.extreme(scenario, n, upper)

    in_threads(fill, range(0, max(samples, 1), CHUNK), "Drawing", progress)
    if samples > CHUNK:
        in_threads(np.ndarray.sort, [row for store in kept for row in store], "Finding the band", progress)
    else:
        for store in kept:
            store.sort(axis=1)
    place = shares * (max(samples, 1) - 1)
    below, above = np.floor(place).astype(int), np.ceil(place).astype(int)
    return [store[:, below] * (1 - (place - below)) + store[:, above] * (place - below) for store in kept]


def pll_bounds(model: Model, scenario: Scenario) -> tuple[Floats, Floats]:
    low = np.broadcast_to(model.extreme(scenario, NO_STEPS, False)[0], scenario.width)
    return low, np.broadcast_to(model.extreme(scenario, NO_STEPS, True)[0], scenario.width) if model.judged else low
