"""A described chart as a native one, which a reader can edit in Excel."""

from collections.abc import Iterable, Iterator

import numpy as np
from openpyxl.chart import ScatterChart
from openpyxl.chart._chart import ChartBase
from openpyxl.chart.data_source import AxDataSource, NumRef
from openpyxl.chart.series import XYSeries

from app.core.description import Chart, Column, Series
from app.reporting import chart_style
from app.reporting.bar_charts import bar_chart
from app.reporting.chart_data import ChartData
from app.reporting.clipping import clipped_line, span_of, visible_points

_MOST_SERIES = 255  # Excel's limit.


def native_chart(chart: Chart, page_title: str, data: ChartData) -> ChartBase | None:
    """None if there is nothing to draw."""
    source = f"{page_title}: {chart.title}"
    with np.errstate(all="ignore"):  # What is not finite is left undrawn.
        if chart.categories or any(series.shape == "bars" for series in chart.series):
            return bar_chart(chart, source, data)
        return _scatter_chart(chart, source, data)


def _band_edges(chart: Chart) -> Iterator[Series]:
    """A scatter chart cannot tint an area. Regions need nothing, as their borders are series already."""
    for area in chart.areas:
        if not area.region:
            yield Series(area.name, area.upper_x, area.upper_y, colour=area.colour, dash="dotted", thin=True)
            yield Series("", area.lower_x, area.lower_y, colour=area.colour, dash="dotted", thin=True)


def _captions(chart: Chart, series: Series, shown: Iterable[int], source: str, data: ChartData) -> Iterator[XYSeries]:
    """An unseen series for each labelled point: a series' name is the one free text that every program shows."""
    for at in shown:
        if at < len(series.labels) and (text := series.labels[at]):
            columns = [Column(chart.x_label, [series.x[at]]), Column(chart.y_label, [series.y[at]])]
            x, y = data.add(f"{source}: label “{text}”", columns)
            part = XYSeries(tx=chart_style.label(text), xVal=AxDataSource(NumRef(f=x)), yVal=chart_style.numbers(y))
            chart_style.style_caption(part)
            yield part


def _scatter_chart(chart: Chart, source: str, data: ChartData) -> ChartBase | None:
    everything = [*chart.series, *_band_edges(chart)]
    across = span_of(chart.x_range, [series.x for series in everything], chart.log_x)
    heights = [values for s in everything for values in (s.y, s.low, s.high) if values is not None]
    up = span_of(chart.y_range, heights, chart.log_y)
    drawn = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    names, parts = [], []
    captions: list[XYSeries] = []
    for series in everything:
        x, y = np.asarray(series.x, float), np.asarray(series.y, float)
        errors = []
        if series.shape == "points":
            shown = visible_points(x, y, across, up)
            if series.low is not None and series.high is not None:
                low, high = np.clip([series.low, series.high], up.low, up.high)
                errors = [Column("Error bar down", (y - low)[shown]), Column("Error bar up", (high - y)[shown])]
            captions += _captions(chart, series, np.arange(len(x))[shown], source, data)
            x, y = x[shown], y[shown]
        else:
            x, y = clipped_line(x, y, across, up)
        if not len(x):
            continue
        columns = [Column(chart.x_label, x), Column(chart.y_label, y), *errors]
        xs, ys, *ends = data.add(f"{source}: {series.name or 'unnamed series'}", columns)
        part = XYSeries(
            tx=chart_style.label(series.name), xVal=AxDataSource(NumRef(f=xs)), yVal=chart_style.numbers(ys)
        )
        chart_style.style_line(part, series)
        if ends:
            part.errBars = chart_style.error_bars(ends[0], ends[1], "y")
        parts.append(part)
        names.append(series.name)
    if not parts:
        return None
    drawn.series = [*parts, *captions][:_MOST_SERIES]
    names += [""] * len(captions)
    cut = f" (the first {_MOST_SERIES} of {len(parts)} series)" if len(parts) > _MOST_SERIES else ""
    chart_style.style_frame(drawn, chart.title + cut, names[:_MOST_SERIES])
    chart_style.style_axis(drawn.x_axis, chart.x_label)
    chart_style.style_axis(drawn.y_axis, chart.y_label)
    chart_style.scale_axis(drawn.x_axis, across, chart.x_range is not None)
    chart_style.scale_axis(drawn.y_axis, up, chart.y_range is not None)
    drawn.x_axis.axPos = "b"
    return drawn
