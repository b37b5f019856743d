"""What drives a result: each uncertain input moved alone."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from app.risk.curve import Floats
from app.risk.uncertain.formulas import plausible
from app.risk.uncertain.model import Model
from app.risk.uncertain.propagation import pll_bounds
from app.risk.uncertain.sampling import Seed
from app.risk.uncertain.scenario import AtPoints, Scenario
from app.risk.uncertain.values import Judged, Numbers, Random

_MOST_TRIED = 60
_AT_ONCE = 200
LEVELS = np.linspace(0, 1, 21)

Output = Callable[[AtPoints], Numbers]


@dataclass(frozen=True)
class Swing:
    """The result with one input at either end of its own interval, and all others at their point values."""

    key: str
    ends: tuple[float, float]
    outputs: tuple[float, float]


def unscaled(value: Judged | Random, numbers: Floats) -> Floats:
    """Values of a quantity, as `AtPoints` takes them."""
    return numbers / (value.factor or 1) if isinstance(value, Random) else numbers


def at_the_ends(
    output: Output, quantities: Mapping[str, Judged | Random], alpha: float
) -> dict[str, tuple[float, float]]:
    keys, ends = list(quantities), dict[str, tuple[float, float]]()
    for start in range(0, len(keys), _AT_ONCE):
        chosen, given = keys[start : start + _AT_ONCE], {}
        for index, key in enumerate(chosen):
            column = np.full(2 * len(chosen), quantities[key].point)
            column[2 * index : 2 * index + 2] = plausible(quantities[key], alpha)
            given[key] = unscaled(quantities[key], column)
        outputs = np.broadcast_to(output(AtPoints(given)), 2 * len(chosen)).reshape(-1, 2)
        ends |= {key: (float(low), float(high)) for key, (low, high) in zip(chosen, outputs, strict=True)}
    return ends


def strongest(model: Model, alpha: float) -> list[str]:
    """In a large model, only the inputs that a first-order estimate ranks highest are tried."""
    if len(model.quantities) <= _MOST_TRIED:
        return list(model.quantities)
    sizes = model.swings(alpha)
    return sorted(sizes, key=lambda key: (-sizes[key], key))[:_MOST_TRIED]


def swings(output: Output, quantities: Mapping[str, Judged | Random], alpha: float) -> list[Swing]:
    varying = {key: value for key, value in quantities.items() if len(set(plausible(value, alpha))) > 1}
    measured = [
        Swing(key, plausible(varying[key], alpha), outputs)
        for key, outputs in at_the_ends(output, varying, alpha).items()
    ]
    return widest_first(measured)


def widest_first(unsorted: Sequence[Swing]) -> list[Swing]:
    return sorted(unsorted, key=lambda swing: -abs(swing.outputs[1] - swing.outputs[0]))


def sweep(output: Output, key: str, value: Judged | Random, x: Floats) -> Floats:
    return np.broadcast_to(output(AtPoints({key: unscaled(value, x)})), x.shape)


def narrowing(model: Model, keys: Sequence[str], alpha: float, draws: int, seed: Seed) -> Floats:
    """By what share the interval of PLL shrinks if each input in turn is known to be its point value."""
    block = np.repeat(np.arange(len(keys) + 1), max(draws, 1))
    scenario = Scenario(
        seed, draws, alpha, repeats=len(keys) + 1, known={key: block == i for i, key in enumerate(keys, 1)}
    )
    low, high = (side.reshape(len(keys) + 1, -1) for side in pll_bounds(model, scenario))
    widths = np.quantile(high, 1 - alpha / 2, axis=1) - np.quantile(low, alpha / 2, axis=1)
    return 1 - widths[1:] / widths[0] if widths[0] > 0 else np.zeros(len(keys))


def ensemble(model: Model, draws: int, seed: Seed, n: float | None = None) -> tuple[Floats, Floats]:
    """The least and the greatest PLL and, with `n`, F(n). The axes are these figures, the levels and the draws."""
    scenario = Scenario(seed, draws, np.repeat(LEVELS, max(draws, 1)), repeats=len(LEVELS))
    at = np.array([] if n is None else [n])
    rows = len(at) + 1
    low, high = (np.broadcast_to(model.extreme(scenario, at, upper), (rows, scenario.width)) for upper in (False, True))
    return low.reshape(rows, len(LEVELS), -1), high.reshape(rows, len(LEVELS), -1)
