"""Which uncertain inputs drive a result: the numbers of its tornado and its sweep."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from app.core.results.result import Context, T
from app.core.values.labels import Label
from app.risk.curve import Floats
from app.risk.uncertain import drivers
from app.risk.uncertain.formulas import plausible
from app.risk.uncertain.model import Model
from app.risk.uncertain.values import Judged, Random

SHOWN = 12
_ENSEMBLE = 25

Outlines = tuple[Floats, Floats]  # The least and the most at each level alpha, with a column for each draw.


class Sweep(NamedTuple):
    label: str
    inputs: Floats
    outputs: Floats
    unit: str = ""  # Of the inputs.


@dataclass(frozen=True)
class Drivers:
    alpha: float
    names: Sequence[str]
    swings: Sequence[drivers.Swing]  # The widest first.
    sweep: Sweep | None  # Of the strongest input.
    draws: int = 0
    narrowing: Floats | None = None  # The share by which the interval narrows if each input is known.
    ensemble: Outlines | None = None  # Of the expected loss.


def find_drivers(
    output: drivers.Output,
    quantities: Mapping[str, Judged | Random],
    alpha: float,
    context: Context,
    others: Sequence[drivers.Swing] = (),
    kept_under: Hashable | None = None,
) -> Drivers | None:
    """None if nothing is uncertain. `others` are further bars, with their labels as their keys.

    The numbers are `kept_under` a model's identity, so that a new label computes nothing again.
    """

    def kept(name: str, compute: Callable[[], T], *more: object) -> T:
        return context.memo((name, kept_under, alpha, *more), compute) if kept_under else compute()

    swings = drivers.widest_first([*kept("swings", lambda: drivers.swings(output, quantities, alpha)), *others])[:SHOWN]
    if not swings:
        return None
    context.progress("Finding what drives the result", None)

    def as_named(key: str, inputs: Floats) -> Floats:
        label = context.label(key)
        return label.values(key, drivers.unscaled(quantities[key], inputs)) if isinstance(label, Label) else inputs

    def with_named_ends(swing: drivers.Swing) -> drivers.Swing:
        low, high = map(float, as_named(swing.key, np.array(swing.ends)))
        if low > high:
            return drivers.Swing(swing.key, (high, low), (swing.outputs[1], swing.outputs[0]))
        return replace(swing, ends=(low, high))

    swings = [with_named_ends(swing) if swing.key in quantities else swing for swing in swings]
    names, sweep = [str(context.label(swing.key)) if swing.key in quantities else swing.key for swing in swings], None
    if key := next((swing.key for swing in swings if swing.key in quantities), None):
        value = quantities[key]
        inputs = np.linspace(*plausible(value, 0 if isinstance(value, Judged) else 0.02), 41)
        outputs = kept("sweep", partial(drivers.sweep, output, key, value, inputs), key)
        sweep = Sweep(str(context.label(key)), as_named(key, inputs), outputs)
    return Drivers(alpha, names, swings, sweep)


def model_drivers(
    model: Model,
    alpha: float,
    context: Context,
    draws: int | None = None,
    others: Sequence[drivers.Swing] = (),
    fuzzy_n: float | None = None,
) -> Drivers | None:
    """With `draws`, also the numbers that need the band's own kind of work.

    With the `fuzzy_n` of a later `fuzzy_frequency`, one calculation serves both.
    """
    if (model.certain and not others) or context.quick:
        return None
    strongest = context.memo(("strongest", model.identity, alpha), lambda: drivers.strongest(model, alpha))
    quantities = {key: model.quantities[key] for key in strongest}
    tornado = find_drivers(model.at, quantities, alpha, context, others, model.identity)
    if not tornado or draws is None:
        return tornado
    arguments = [swing.key for swing in tornado.swings], alpha, draws, context.sampler
    narrowing = context.memo(("narrowing", model.identity, *arguments), lambda: drivers.narrowing(model, *arguments))
    ensemble = _ensemble(model, draws, context, fuzzy_n, 0) if model.judged else None
    return replace(tornado, draws=draws, narrowing=narrowing, ensemble=ensemble)


def fuzzy_frequency(model: Model, n: float, draws: int, context: Context) -> Outlines:
    """Of F(n), as in figure 4 of Sun et al. (2018)."""
    return _ensemble(model, draws, context, n, 1)


def _ensemble(model: Model, draws: int, context: Context, n: float | None, output: int) -> Outlines:
    """`output` is 0 for the expected loss, and 1 for F(n)."""
    arguments = min(draws, _ENSEMBLE), context.sampler, n
    least, most = context.memo(("ensemble", model.identity, *arguments), lambda: drivers.ensemble(model, *arguments))
    return least[output], most[output]
