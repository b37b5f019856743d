"""Native charts over categories."""

from collections.abc import Iterator, Sequence

import numpy as np

from app.core.pages.page import Chart, Column, Series
from app.reporting.excel import chart_style
from app.reporting.excel.chart_data import ChartData
from app.reporting.excel.chart_style import FEWEST_DOTS, NativeChart, Options
from app.reporting.excel.clipping import span_of
from app.risk.curve import Floats


def bar_chart(chart: Chart, source: str, data: ChartData) -> NativeChart | None:
    filled = [series for series in chart.series if len(series.x)]
    only_dots = all(series.shape == "points" for series in filled)
    if only_dots and sum(np.isfinite(series.y).sum() for series in filled) < FEWEST_DOTS:
        return None
    bars = [series for series in filled if series.shape == "bars"]
    flat = chart.horizontal and bool(bars)
    floating = any(series.base is not None for series in bars)
    categories = list(chart.categories) or [str(at) for at in range(int(max(max(s.x) for s in bars)) + 1)]
    # Floating bars are stacked on unseen ones, and stacks cannot stand side by side: each gets a slot of its own.
    slots = _Slots(chart, categories, len(bars) if floating else 1, source, data)
    parts: list[Options] = []
    for place, series in enumerate(bars):
        parts += slots.floating_bars(series, place) if floating else [slots.plain_bars(series)]
    # Excel cannot lay a line over flat bars.
    lines = [slots.line(series) for series in filled if series.shape != "bars" and not flat]
    heights = [values for s in filled for values in (s.y, s.low, s.high, s.base) if values is not None]
    span = span_of(chart.y_range, heights, chart.log_y)
    # An axis left to LibreOffice takes no account of error bars, and cuts them off.
    fixed = chart.y_range is not None or any(series.high is not None for series in filled)
    values = chart_style.axis(chart.y_label) | chart_style.scale(span if chart.y_range else span.rounded(), fixed)
    if not chart.log_y:
        del values["crossing"]  # Bars grow from where the axes cross, so negative ones must hang from 0.
    # Without "between", the first and last bars can be cut in half.
    names = chart_style.axis(chart.x_label, grid=False) | {"position_axis": "between", "text_axis": True}
    if not bars:
        return NativeChart({"type": "line"}, chart.title, lines, names, values)
    kind = {"type": "bar" if flat else "column"} | ({"subtype": "stacked"} if floating else {})
    if flat:
        names |= {"reverse": True, "crossing": "max"}
        return NativeChart(kind, chart.title, parts, values | {"label_position": "next_to"}, names)
    return NativeChart(kind, chart.title, parts, names, values, overlay=lines)


class _Slots:
    """The places along the axis of categories, `each` to a category, and the series that fill them."""

    def __init__(self, chart: Chart, categories: Sequence[str], each: int, source: str, data: ChartData) -> None:
        self._chart, self._each, self._source, self._data = chart, each, source, data
        self._labels = [text for category in categories for text in (category, *[" "] * (each - 1))]

    def plain_bars(self, series: Series) -> Options:
        return self._bars(series, series.name, self._spread(series, series.y), self._errors(series, series.y))

    def floating_bars(self, series: Series, place: int) -> Iterator[Options]:
        """Excel stacks each side of zero apart, so a bar that crosses zero comes in two pieces."""
        base = np.zeros(len(series.y)) if series.base is None else series.base
        low, high = np.minimum(base, series.y), np.maximum(base, series.y)
        lead = np.maximum(low, 0) + np.minimum(high, 0)
        unseen = self._bars(series, "", self._spread(series, lead, place), [], "start of the bar")
        yield unseen | {"fill": {"none": True}}
        above = self._spread(series, np.maximum(high, 0) - np.maximum(low, 0), place)
        yield self._bars(series, series.name, above, self._errors(series, np.maximum(high, 0), place), "length above 0")
        if (low < 0).any():
            below = self._spread(series, np.minimum(low, 0) - np.minimum(high, 0), place)
            yield self._bars(series, "", below, [], "length below 0")

    def line(self, series: Series) -> Options:
        if series.shape == "points":
            values, errors = self._spread(series, series.y), self._errors(series, series.y)
        else:
            at = np.arange(len(self._labels)) // self._each
            values, errors = np.interp(at, series.x, series.y, left=np.nan, right=np.nan), []
        return self._native(series, series.name, values, errors, self._chart.y_label) | chart_style.line(series)

    def _bars(self, series: Series, name: str, values: Floats, errors: list[Column], heading: str = "") -> Options:
        part = self._native(series, name, values, errors, heading.capitalize() or self._chart.y_label)
        return part | chart_style.bars(series.colour) | {"gap": 50}

    def _native(self, series: Series, name: str, values: Floats, errors: list[Column], heading: str) -> Options:
        if self._chart.log_y:
            values = np.where(values > 0, values, np.nan)
        columns = [Column(self._chart.x_label, self._labels), Column(heading, values), *errors]
        return self._data.series(f"{self._source}: {series.name or 'unnamed series'}", name, columns)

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
