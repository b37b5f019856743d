"""The tornado and the sweep, of any result that has uncertain inputs."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from app.core.pages.page import Chart, Column, Series, Table
from app.core.results.drivers import Drivers, Outlines, Sweep
from app.core.results.result import Figure
from app.risk.uncertain.drivers import LEVELS, Swing
from app.text import number

Views = tuple[list[Table], list[Chart]]


def tornado(
    figure: Figure, names: Sequence[str], swings: Sequence[Swing], note: str, more: Sequence[Column] = ()
) -> Views:
    low, high = np.array([swing.outputs for swing in swings]).T
    columns = [
        Column("Input", names, key="input"),
        Column("Its low end", [swing.ends[0] for swing in swings], key="from"),
        Column("Its high end", [swing.ends[1] for swing in swings], key="to"),
        Column(f"{figure.name} at the low end", low, key="low"),
        Column(f"{figure.name} at the high end", high, key="high"),
    ]
    bars = Series("", np.arange(len(swings), dtype=float), np.maximum(low, high), "bars", base=np.minimum(low, high))
    axis = f"{figure.heading}; {number(figure.value)} at the point values"
    return (
        [Table("What drives the result", [*columns, *more], "drivers", note)],
        [Chart("Tornado", "Input", axis, [bars], categories=names, horizontal=True, key="tornado")],
    )


def sweep_chart(figure: Figure, sweep: Sweep) -> Chart:
    line = Series("", sweep.inputs, sweep.outputs)
    axis = f"{sweep.label} ({sweep.unit})" if sweep.unit else sweep.label
    return Chart("Sweep of one input", axis, figure.heading, [line], key="sweep")


def fuzzy_chart(title: str, axis: str, outlines: Outlines, key: str) -> Chart:
    levels = np.append(LEVELS, LEVELS[::-1])
    draws = zip(outlines[0].T, outlines[1].T, strict=True)
    lines = [Series("", np.append(least, most[::-1]), levels, thin=True) for least, most in draws]
    return Chart(title, axis, "Level alpha", lines, key=key)


def driver_views(drivers: Drivers | None, figure: Figure | None) -> Views:
    if not drivers or not figure:
        return [], []
    note = (
        f"Each input in turn is set to the ends of its own {number(100 * (1 - drivers.alpha))}% interval, while the "
        "others stay at their point values."
    )
    columns, further = [], []
    if (narrowing := drivers.narrowing) is not None:
        note += f" The narrowing is estimated from {drivers.draws} draws."
        columns.append(Column("Interval narrows if known", narrowing, key="narrows", style="percent"))
        bars = Series("", np.arange(len(narrowing), dtype=float), 100 * narrowing, "bars")
        title, axis = "If one input were known", f"The interval of {figure.name} narrows by (%)"
        further.append(Chart(title, "Input", axis, [bars], categories=drivers.names, horizontal=True, key="narrowing"))
    if drivers.sweep:
        further.append(sweep_chart(figure, drivers.sweep))
    if drivers.ensemble:
        further.append(fuzzy_chart("Fuzzy interval of each draw", figure.heading, drivers.ensemble, "ensemble"))
    tables, charts = tornado(figure, drivers.names, drivers.swings, note, columns)
    return tables, charts + further
