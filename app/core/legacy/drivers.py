"""The tornado and the sweep, of any result that has uncertain inputs."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import partial

import numpy as np

from app.core.pages.page import Chart, Column, Series, Table
from app.core.results.result import Context, Figure, T
from app.core.values.units import Units
from app.risk.curve import Floats
from app.risk.uncertain import drivers
from app.risk.uncertain.formulas import plausible
from app.risk.uncertain.model import Model
from app.risk.uncertain.values import Judged, Random
from app.text import number

SHOWN = 12
_ENSEMBLE = 25
Views = tuple[list[Table], list[Chart]]


def tornado(
    figure: Figure, names: Sequence[str], swings: Sequence[drivers.Swing], note: str, more: Sequence[Column] = ()
) -> Views:
    low, high = np.array([one.outputs for one in swings]).T
    columns = [
        Column("Input", names, key="input"),
        Column("Its low end", [one.ends[0] for one in swings], key="from"),
        Column("Its high end", [one.ends[1] for one in swings], key="to"),
        Column(f"{figure.name} at the low end", low, key="low"),
        Column(f"{figure.name} at the high end", high, key="high"),
    ]
    bars = Series("", np.arange(len(swings), dtype=float), np.maximum(low, high), "bars", base=np.minimum(low, high))
    axis = f"{figure.heading}; {number(figure.value)} at the point values"
    return (
        [Table("What drives the result", [*columns, *more], "drivers", note)],
        [Chart("Tornado", "Input", axis, [bars], categories=names, horizontal=True, key="tornado")],
    )


def sweep_chart(figure: Figure, label: str, x: Floats, y: Floats) -> Chart:
    return Chart("Sweep of one input", label, figure.heading, [Series("", x, y)], key="sweep")


def tornado_and_sweep(
    output: drivers.Output,
    quantities: Mapping[str, Judged | Random],
    figure: Figure,
    alpha: float,
    context: Context,
    model: Model | None = None,
    draws: int = 0,
    others: Sequence[drivers.Swing] = (),
    kept_under: Hashable | None = None,
) -> Views:
    """The sweep is of the strongest input. With a `model`, also what knowing each input would gain.

    `others` are further bars, with their labels as their keys. The numbers are `kept_under` a model's identity.
    """

    def kept(name: str, compute: Callable[[], T], *more: object) -> T:
        return context.memo((name, kept_under, alpha, *more), compute) if kept_under else compute()

    own = kept("swings", lambda: drivers.swings(output, quantities, alpha))
    swings = drivers.widest_first([*own, *others])[:SHOWN]
    if not swings:
        return [], []
    context.progress("Finding what drives the result", None)
    keys = [one.key for one in swings]
    names = [context.label(key) if key in quantities else key for key in keys]
    note = (
        f"Each input in turn is set to the ends of its own {number(100 * (1 - alpha))}% interval, while the others "
        "stay at their point values."
    )
    sweeps = []
    for key in [key for key in keys if key in quantities][:1]:
        value = quantities[key]
        x = np.linspace(*plausible(value, 0 if isinstance(value, Judged) else 0.02), 41)
        sweeps.append(
            sweep_chart(
                figure, context.label(key), x, kept("sweep", partial(drivers.sweep, output, key, value, x), key)
            )
        )
    if model is None:
        tables, charts = tornado(figure, names, swings, note)
        return tables, [*charts, *sweeps]
    narrow = partial(drivers.narrowing, model, keys, alpha, draws, context.sampler)
    narrower = kept("narrowing", narrow, keys, draws, context.sampler)
    column = Column("Interval narrows if known", narrower, key="narrows", style="percent")
    tables, charts = tornado(figure, names, swings, f"{note} The narrowing is estimated from {draws} draws.", [column])
    known = Chart(
        "If one input were known",
        "Input",
        f"The interval of {figure.name} narrows by (%)",
        [Series("", np.arange(len(keys), dtype=float), 100 * narrower, "bars")],
        categories=names,
        horizontal=True,
        key="narrowing",
    )
    return tables, [*charts, known, *sweeps]


def _ensemble(model: Model, draws: int, context: Context, n: float | None) -> tuple[Floats, Floats]:
    arguments = min(draws, _ENSEMBLE), context.sampler, n
    return context.memo(("ensemble", model.identity, *arguments), lambda: drivers.ensemble(model, *arguments))


def fuzzy_frequency(model: Model, n: float, units: Units, draws: int, context: Context) -> Chart:
    """As in figure 4 of Sun et al. (2018)."""
    least, most = _ensemble(model, draws, context, n)
    title = f"Fuzzy interval of F({number(n)})"
    return Chart(title, f"F(N) ({units.frequency})", "Level alpha", _outlines(least[1], most[1]), key="fuzzy_frequency")


def _outlines(least: Floats, most: Floats) -> list[Series]:
    levels = np.append(drivers.LEVELS, drivers.LEVELS[::-1])
    return [Series("", np.append(a, b[::-1]), levels, thin=True) for a, b in zip(least.T, most.T, strict=True)]


def model_drivers(
    model: Model,
    figure: Figure,
    alpha: float,
    draws: int | None,
    context: Context,
    others: Sequence[drivers.Swing] = (),
    fuzzy_n: float | None = None,
) -> Views:
    """With `draws`, also the views that need the band's own kind of work.

    With the `fuzzy_n` of a later `fuzzy_frequency`, one calculation serves both.
    """
    if (model.certain and not others) or context.quick:
        return [], []
    strongest = context.memo(("strongest", model.identity, alpha), lambda: drivers.strongest(model, alpha))
    quantities = {key: model.quantities[key] for key in strongest}
    tables, charts = tornado_and_sweep(
        model.at,
        quantities,
        figure,
        alpha,
        context,
        None if draws is None else model,
        draws or 0,
        others,
        model.identity,
    )
    if draws is not None and tables and model.judged:
        least, most = _ensemble(model, draws, context, fuzzy_n)
        lines = _outlines(least[0], most[0])
        charts.append(Chart("Fuzzy interval of each draw", figure.heading, "Level alpha", lines, key="ensemble"))
    return tables, charts
