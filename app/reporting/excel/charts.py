"""A described chart as a native one, which a reader can edit in Excel."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from app.core.pages.page import Chart, Column, Series
from app.reporting.excel import chart_style
from app.reporting.excel.bar_charts import bar_chart
from app.reporting.excel.chart_data import ChartData
from app.reporting.excel.chart_style import FEWEST_DOTS, NativeChart, Options
from app.reporting.excel.clipping import clipped_lines, span_of, visible_points


def native_chart(chart: Chart, page_title: str, data: ChartData) -> NativeChart | None:
    """The native chart, or None if there is nothing to draw, or only a dot or two."""
    source = f"{page_title}: {chart.title}"
    with np.errstate(all="ignore"):  # What is not finite is left undrawn.
        if chart.categories or any(series.shape == "bars" for series in chart.series):
            return bar_chart(chart, source, data)
        return _scatter_chart(chart, source, data)


def _band_edges(chart: Chart) -> Iterator[Series]:
    """The edges of areas as lines, since a scatter chart cannot tint. A region's borders are series already."""
    for area in chart.areas:
        if not area.region:
            yield Series(area.name, area.upper_x, area.upper_y, colour=area.colour, dash="dotted", thin=True)
            yield Series("", area.lower_x, area.lower_y, colour=area.colour, dash="dotted", thin=True)


def _captions(chart: Chart, series: Series, shown: Iterable[int], source: str, data: ChartData) -> Iterator[Options]:
    """An unseen series for each labelled point: a series' name is the one free text that every program shows."""
    for at in shown:
        if at < len(series.labels) and (text := series.labels[at]):
            columns = [Column(chart.x_label, [series.x[at]]), Column(chart.y_label, [series.y[at]])]
            yield data.series(f"{source}: label “{text}”", text, columns) | chart_style.caption()


def _continues(series: Series, earlier: Series) -> bool:
    """Whether both are lines without a name that look alike."""
    looks = {(line.name, line.shape, line.colour, line.dash, line.thin) for line in (series, earlier)}
    return len(looks) == 1 and not series.name and series.shape == "line"


def _scatter_chart(chart: Chart, source: str, data: ChartData) -> NativeChart | None:
    everything = [*chart.series, *_band_edges(chart)]
    across = span_of(chart.x_range, [series.x for series in everything], chart.log_x)
    heights = [values for s in everything for values in (s.y, s.low, s.high) if values is not None]
    up = span_of(chart.y_range, heights, chart.log_y)
    drawn: list[tuple[Series, list[Column], Iterable[int]]] = []  # With the indices of the dots that are in sight.
    lines = clipped_lines([(line.x, line.y) for line in everything if line.shape != "points"], across, up)
    for series in everything:
        x, y = np.asarray(series.x, float), np.asarray(series.y, float)
        errors, shown = [], np.arange(0)
        if series.shape == "points":
            shown = visible_points(x, y, across, up)
            if series.low is not None and series.high is not None:
                low, high = np.clip([series.low, series.high], up.low, up.high)
                errors = [Column("Error bar down", (y - low)[shown]), Column("Error bar up", (high - y)[shown])]
            x, y = x[shown], y[shown]
        else:
            x, y = next(lines)
        if len(x) and drawn and _continues(series, drawn[-1][0]):
            # One series with gaps looks the same as many, and is much quicker to write and to open.
            earlier = drawn[-1][1]
            earlier[:] = [
                replace(column, values=np.concatenate([column.values, [np.nan], more]))
                for column, more in zip(earlier, (x, y), strict=True)
            ]
        elif len(x):
            drawn.append((series, [Column(chart.x_label, x), Column(chart.y_label, y), *errors], shown))
    only_dots = all(series.shape == "points" for series, _, _ in drawn)
    if only_dots and sum(len(columns[0].values) for _, columns, _ in drawn) < FEWEST_DOTS:
        return None
    parts = [
        data.series(f"{source}: {series.name or 'unnamed series'}", series.name, columns) | chart_style.line(series)
        for series, columns, _ in drawn
    ]
    return NativeChart(
        {"type": "scatter", "subtype": "straight_with_markers"},
        chart.title,
        parts,
        chart_style.axis(chart.x_label) | chart_style.scale(across, chart.x_range is not None),
        chart_style.axis(chart.y_label) | chart_style.scale(up, chart.y_range is not None),
        captions=[part for series, _, dots in drawn for part in _captions(chart, series, dots, source, data)],
    )
