"""Native charts over categories."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from openpyxl.chart import BarChart, LineChart
from openpyxl.chart._chart import ChartBase
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.series import Series as NativeSeries
from openpyxl.chart.shapes import GraphicalProperties

from app.core.description import Chart, Column, Series
from app.reporting import chart_style
from app.reporting.chart_data import ChartData
from app.reporting.clipping import span_of
from app.risk.curve import Floats

_Part = tuple[str, NativeSeries]  # With its name in the legend.


def bar_chart(chart: Chart, source: str, data: ChartData) -> ChartBase | None:
    filled = [series for series in chart.series if len(series.x)]
    if not filled:
        return None
    bars = [series for series in filled if series.shape == "bars"]
    flat = chart.horizontal and bool(bars)
    floating = any(series.base is not None for series in bars)
    categories = list(chart.categories) or [str(at) for at in range(int(max(max(s.x) for s in bars)) + 1)]
    # Floating bars are stacked on unseen ones, and stacks cannot stand side by side: each gets a slot of its own.
    slots = _Slots(chart, categories, len(bars) if floating else 1, source, data)
    parts: list[_Part] = []
    for place, series in enumerate(bars):
        parts += slots.floating_bars(series, place) if floating else [slots.plain_bars(series)]
    drawn: Any = BarChart(barDir="bar" if flat else "col", varyColors=False, gapWidth=50)
    drawn.series = [part for _, part in parts]
    if floating:
        drawn.grouping, drawn.overlap = "stacked", 100
    # Excel cannot lay a line over flat bars.
    if lines := [slots.line(series) for series in filled if series.shape != "bars" and not flat]:
        overlay = LineChart(varyColors=False)
        overlay.series = [part for _, part in lines]
        if bars:
            drawn += overlay
        else:
            drawn = overlay
        parts += lines
    chart_style.style_frame(drawn, chart.title, [name for name, _ in parts])
    chart_style.style_axis(drawn.x_axis, chart.x_label, grid=False)
    chart_style.style_axis(drawn.y_axis, chart.y_label)
    heights = [values for s in filled for values in (s.y, s.low, s.high, s.base) if values is not None]
    span = span_of(chart.y_range, heights, chart.log_y)
    # An axis left to LibreOffice takes no account of error bars, and cuts them off.
    fixed = chart.y_range is not None or any(series.high is not None for series in filled)
    chart_style.scale_axis(drawn.y_axis, span if chart.y_range else span.rounded(), fixed)
    drawn.y_axis.crossBetween = "between"  # Or the first and last bars can be cut in half.
    if not chart.log_y:
        drawn.x_axis.crosses = "autoZero"  # Bars grow from where the axes cross, so negative ones must hang from 0.
    if flat:
        drawn.x_axis.scaling.orientation = "maxMin"
        drawn.y_axis.crosses, drawn.y_axis.tickLblPos, drawn.y_axis.axPos = "max", "nextTo", "b"
    else:
        drawn.x_axis.axPos = "b"
    return drawn


class _Slots:
    """The places along the axis of categories, `each` to a category, and the series that fill them."""

    def __init__(self, chart: Chart, categories: Sequence[str], each: int, source: str, data: ChartData) -> None:
        self._chart, self._each, self._source, self._data = chart, each, source, data
        self._labels = [text for category in categories for text in (category, *[" "] * (each - 1))]

    def plain_bars(self, series: Series) -> _Part:
        return self._bars(series, series.name, self._spread(series, series.y), self._errors(series, series.y))

    def floating_bars(self, series: Series, place: int) -> Iterator[_Part]:
        """Excel stacks each side of zero apart, so a bar that crosses zero comes in two pieces."""
        base = np.zeros(len(series.y)) if series.base is None else series.base
        low, high = np.minimum(base, series.y), np.maximum(base, series.y)
        lead = np.maximum(low, 0) + np.minimum(high, 0)
        _, unseen = self._bars(series, "", self._spread(series, lead, place), [], "start of the bar")
        unseen.spPr = GraphicalProperties(noFill=True)
        yield "", unseen
        above = self._spread(series, np.maximum(high, 0) - np.maximum(low, 0), place)
        yield self._bars(series, series.name, above, self._errors(series, np.maximum(high, 0), place), "length above 0")
        if (low < 0).any():
            below = self._spread(series, np.minimum(low, 0) - np.minimum(high, 0), place)
            yield self._bars(series, "", below, [], "length below 0")

    def line(self, series: Series) -> _Part:
        if series.shape == "points":
            values, errors = self._spread(series, series.y), self._errors(series, series.y)
        else:
            at = np.arange(len(self._labels)) // self._each
            values, errors = np.interp(at, series.x, series.y, left=np.nan, right=np.nan), []
        part = self._native(series, series.name, values, errors, self._chart.y_label)
        chart_style.style_line(part, series)
        return series.name, part

    def _bars(self, series: Series, name: str, values: Floats, errors: list[Column], heading: str = "") -> _Part:
        part = self._native(series, name, values, errors, heading.capitalize() or self._chart.y_label)
        part.spPr, part.invertIfNegative = chart_style.fill(series.colour), False
        return name, part

    def _native(self, series: Series, name: str, values: Floats, errors: list[Column], heading: str) -> NativeSeries:
        if self._chart.log_y:
            values = np.where(values > 0, values, np.nan)
        columns = [Column(self._chart.x_label, self._labels), Column(heading, values), *errors]
        labels, heights, *ends = self._data.add(f"{self._source}: {series.name or 'unnamed series'}", columns)
        return NativeSeries(
            tx=chart_style.label(name),
            cat=AxDataSource(strRef=StrRef(f=labels)),
            val=chart_style.numbers(heights),
            errBars=chart_style.error_bars(ends[0], ends[1]) if ends else None,
        )

    def _errors(self, series: Series, start: Floats, place: int = 0) -> list[Column]:
        if series.low is None or series.high is None:
            return []
        return [
            Column("Error bar down", self._spread(series, start - series.low, place)),
            Column("Error bar up", self._spread(series, series.high - start, place)),
        ]

    def _spread(self, series: Series, values: Floats, place: int = 0) -> Floats:
        spread = np.full(len(self._labels), np.nan)
        at = np.rint(series.x).astype(int) * self._each + place
        shown = (at >= 0) & (at < len(spread)) & np.isfinite(values)
        spread[at[shown]] = np.asarray(values)[shown]
        return spread
