"""The F-N diagram: curves and bands over the regions of a criterion."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from app.core.items.consequences import Loss
from app.core.items.item import Item
from app.core.pages.page import Area, Chart, Plot, Series
from app.core.pages.palette import COLOURS
from app.core.pages.staircase import staircase, thinned
from app.core.pages.verdicts import REGION_NAMES
from app.core.results.bands import loss_without_band
from app.core.results.result import Result
from app.core.results.verdicts import gravest_first, verdict_by
from app.core.values.units import Units
from app.models.catalogue import kind_of
from app.risk.border import Border
from app.risk.criterion import Criterion
from app.risk.curve import Floats
from app.study.study import Study
from app.text import number

_MOST_DECADES = 10
_BEYOND = 1e4  # How far past the first view borders and regions run, for zooming out.
_SKY = 1e30


@lru_cache(64)  # Each item's own diagram draws the same borders.
def border_line(border: Border, low: float, high: float) -> tuple[Floats, Floats]:
    """The corners of a border between two values of N."""
    first, last = max(low, border.first), min(high, border.last)
    if first > last:
        return np.array([]), np.array([])
    inner = border.ends[(border.ends > first) & (border.ends < last)]
    ends = np.append(inner[thinned(inner, border.at(inner))], last)
    starts = np.append(first, ends[:-1])
    x = np.column_stack([starts, ends]).ravel()
    return x, border.on_piece(np.repeat(border.piece(ends), 2), x)


def diagrams(study: Study, results: Mapping[str, Result], leading: str = "") -> dict[tuple[str, str], Chart]:
    """One diagram of the ticked items for each consequence and pair of units. Those of their own curves come first."""
    shown = [item for item in study.items if item.visible]
    curves = [item for item in shown if results[item.id].curve is not None]
    losses = [results[item.id].main for item in curves]
    losses += [loss for item in curves for loss in results[item.id].losses.values()]
    kinds: dict[tuple[str, str], Loss | Units] = {}
    for loss in losses:
        kinds.setdefault(loss.diagram_key, loss)
    for units in (results[item.id].units for item in shown if results[item.id].criterion and not curves):
        kinds.setdefault(units.key, units)
    return {key: diagram(study, results, curves, kind, leading=leading) for key, kind in kinds.items()}


def _title(shown: Loss | Units) -> str:
    if isinstance(shown, Loss) and not shown.known_by_its_unit:
        return f"Exceedance diagram, {shown.name}"
    units = shown.units if isinstance(shown, Loss) else shown
    return "F-N diagram" if units.of_lives else f"Exceedance diagram, {units.consequence}"


def diagram(
    study: Study,
    results: Mapping[str, Result],
    curves: Sequence[Item],
    shown: Loss | Units,
    criteria: Sequence[Item] = (),
    bands: Mapping[str, bool] | None = None,
    leading: str = "",
) -> Chart:
    """Those of `curves` that have the consequence, against `criteria` or all that are ticked.

    `bands` says by an item's id whether its band is drawn, in place of what the item itself asks for. The regions are
    those of the criterion that gives the gravest verdict: on the curve with the id `leading`, or else on any curve.
    """
    units, key = (shown.units, shown.diagram_key) if isinstance(shown, Loss) else (shown, shown.key)
    drawn = [
        (item, loss, _plot(item, results[item.id], loss, bands or {}))
        for item in curves
        for loss in results[item.id].losses.values()
        if loss.diagram_key == key
    ]
    criteria = (criteria or [item for item in study.items if item.visible]) if key == units.key else ()
    bordering = [item for item in criteria if results[item.id].units.can_judge(units)]
    borders = {item.name: criterion for item in bordering if (criterion := results[item.id].criterion)}
    bordering = [item for item in bordering if item.name in borders]
    x_range, y_range = _view([(loss, plot) for _, loss, plot in drawn], list(borders.values()))
    low, high = units.least_n or x_range[0] / _BEYOND, x_range[1] * _BEYOND
    layers: list[Series | Area] = []
    if borders:
        shaded = _deciding([(item, loss) for item, loss, _ in drawn], leading, bordering, results).name
        whose = f" ({shaded[:24]})" if len(borders) > 1 else ""
        layers += [replace(area, name=area.name + whose) for area in _regions(borders[shaded], low, high)]
    colour = study.colours
    for item, loss, plot in drawn:
        layers += _curve_layers(item, loss, plot, colour[item.id], x_range[0])
    for index, (name, criterion) in enumerate(borders.items()):
        layers += _border_layers(name, criterion, index, low, high)
    layers += [mark for item in bordering for mark in kind_of(item).plot(results[item.id]).overlays]
    return Chart(
        _title(shown),
        f"N ({units.consequence})",
        f"F: frequency of N or more ({units.frequency})",
        [layer for layer in layers if isinstance(layer, Series)],
        [layer for layer in layers if isinstance(layer, Area)],
        log_x=True,
        log_y=True,
        x_range=x_range,
        y_range=y_range,
        key="exceedance",
    )


def _deciding(
    drawn: Sequence[tuple[Item, Loss]], leading: str, criteria: Sequence[Item], results: Mapping[str, Result]
) -> Item:
    drawn = [(item, loss) for item, loss in drawn if item.id == leading] or drawn
    verdicts = gravest_first(
        verdict_by(item, results[item.id], loss, criterion, results[criterion.id])
        for item, loss in (drawn if len(criteria) > 1 else ())
        for criterion in criteria
    )
    return verdicts[0].criterion if verdicts else criteria[0]


def _plot(item: Item, result: Result, loss: Loss, bands: Mapping[str, bool]) -> Plot:
    """Its overlays belong to its own curve alone."""
    plot = kind_of(item).plot(result)
    draws_band = bands.get(item.id, plot.draws_band)
    return replace(plot, draws_band=draws_band) if loss is result.main else Plot(draws_band)


def _decades(values: Iterable[float]) -> tuple[float, float]:
    logs = [math.log10(value) for value in values if 1e-200 < value < 1e200] or [0.0]
    return 10.0 ** math.floor(min(logs)), 10.0 ** math.floor(max(logs) + 1.001)


def _view(
    drawn: Sequence[tuple[Loss, Plot]], criteria: Sequence[Criterion]
) -> tuple[tuple[float, float], tuple[float, float]]:
    curves = [loss.judged_curve for loss, _ in drawn]
    curves += [band.upper for loss, plot in drawn if plot.draws_band and (band := loss.judged_band)]
    curves = [curve for curve in curves if not curve.empty]
    points = [criterion.upper.first for criterion in criteria if criterion.upper.first]
    sizes = [float(n) for curve in curves for n in curve.n[[0, -1]]] or [999.0]
    x_range = _decades([*sizes, *points, *([1.0] if min(sizes) < 1e3 else [])])
    levels = [float(level) for curve in curves for level in curve.F[[0, -1]]]
    for criterion in criteria:
        for border in filter(None, (criterion.upper, criterion.lower)):
            _, y = border_line(border, max(x_range[0], min(1.0, x_range[1])), x_range[1])
            # Enough of each border to see which side of it the curves are on.
            levels += [float(level) for level in (y[:1] if curves else y)]
    bottom, top = _decades(levels)
    return x_range, (max(bottom / 10, top / 10**_MOST_DECADES), top)


def _curve_layers(item: Item, loss: Loss, plot: Plot, colour: int, start: float) -> list[Series | Area]:
    layers: list[Series | Area] = []
    if (band := loss.judged_band) and plot.draws_band and not band.upper.empty:
        name = f"{item.name}, {number(100 * band.confidence)}% band"
        name += " (some parts only)" * bool(loss_without_band(loss))
        upper_x, upper_y = staircase(band.upper, start)
        lower_x, lower_y = staircase(band.lower, start)
        if len(lower_x) == 0:
            lower_x, lower_y = np.array([start]), np.zeros(1)
        layers.append(Area(name, np.append(lower_x, upper_x[-1]), np.append(lower_y, 0.0), upper_x, upper_y, colour))
    x, y = staircase(loss.judged_curve, start)
    known = len(x) if plot.extrapolated_above is None else int(np.searchsorted(x, plot.extrapolated_above, "right"))
    # Once the palette is used up, its colours come round again dotted.
    layers.append(
        Series(
            item.name,
            x[:known],
            y[:known],
            colour=colour,
            dash="dotted" if colour // COLOURS % 2 else "solid",
            item_id=item.id,
        )
    )
    if known < len(x):
        rest = slice(max(known - 1, 0), None)
        layers.append(
            Series(f"{item.name}, extrapolated", x[rest], y[rest], colour=colour, dash="dashed", item_id=item.id)
        )
    return layers + [replace(layer, colour=colour) for layer in plot.overlays]


def _border_layers(name: str, criterion: Criterion, index: int, low: float, high: float) -> list[Series]:
    layers = []
    for border, side in ((criterion.upper, "upper"), (criterion.lower, "lower")):
        if border:
            x, y = border_line(border, low, high)
            layers.append(
                Series(
                    f"{name}, {side}" if criterion.lower else name,
                    x,
                    y,
                    "points" if border.first == border.last else "line",
                    "intolerable" if side == "upper" else "negligible",
                    ("dash-dot", "dashed", "dotted", "solid")[index % 4],
                    thin=index >= 4,
                )
            )
    return layers


def _regions(criterion: Criterion, low: float, high: float) -> list[Area]:
    x, y = border_line(criterion.upper, low, high)
    if len(x) == 0:
        return []
    if criterion.upper.first == criterion.upper.last:  # A curve passes above a point by entering the corner beyond it.
        x = np.array([x[0], high])
    ends, ground = x[[0, -1]], np.zeros(2)
    areas = [Area(REGION_NAMES["intolerable"], x, y, ends, np.full(2, _SKY), "intolerable", region=True)]
    if criterion.upper.first == criterion.upper.last:
        return areas
    floor = border_line(criterion.lower, low, high) if criterion.lower else (ends, ground)
    areas.append(Area(REGION_NAMES["alarp"], *floor, x, y, "alarp", region=True))
    if criterion.lower:
        areas.append(Area(REGION_NAMES["negligible"], ends, ground, *floor, "negligible", region=True))
    return areas
