"""From data to pixels. Between the two lie view units: decades on a log axis, data units on a linear one."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from app.core.pages.page import Chart, Series
from app.risk.curve import Floats

Span = tuple[float, float]

# Zero on a log axis lies so far down that a line to it is vertical at any zoom.
_LOG_OF_ZERO = -1e6
_BAR_GROUP = 0.8  # The share of a category's width that its bars fill.


def to_view(values: ArrayLike, log: bool) -> Floats:
    array = np.asarray(values, dtype=float)
    if not log:
        return np.clip(array, -1e200, 1e200)
    with np.errstate(divide="ignore"):
        return np.clip(np.log10(np.maximum(array, 0.0)), _LOG_OF_ZERO, -_LOG_OF_ZERO)


def first_view(chart: Chart) -> tuple[Span, Span]:
    """The chart's ranges of x and of y in view units, or else ranges that hold all its data."""
    bars = [series for series in chart.series if series.shape == "bars"]
    areas = [area for area in chart.areas if not (area.region and chart.series)]
    xs = [series.x for series in chart.series] + [area.upper_x for area in areas]
    xs += [np.asarray(series.x) + side for series in bars for side in (-0.5, 0.5)]
    x_range = chart.x_range or ((-0.5, len(chart.categories) - 0.5) if chart.categories else None)
    ys = [edge for area in areas for edge in (area.lower_y, area.upper_y)]
    ys += [y for series in chart.series for y in (series.y, series.low, series.high, series.base) if y is not None]
    on_zero = any(series.base is None for series in bars)
    low, high = _span(chart.y_range, [*ys, np.zeros(int(on_zero))], chart.log_y, on_zero)
    if on_zero and chart.log_y and not chart.y_range:
        low = math.floor(low - 0.2)  # Or the shortest bar would have next to no length.
    left, right = _span(x_range, xs, chart.log_x)
    if chart.log_x and chart.x_range:
        left -= (right - left) * 0.015  # Or the axis would hide the step at N = 1, often the highest of all.
    return (left, right), (low, high)


def _span(given: Span | None, arrays: list[Floats], log: bool, on_zero: bool = False) -> Span:
    if given:
        low, high = to_view(given, log).tolist()
        if low < high and np.isfinite(given).all() and (given[0] > 0 or not log):
            return low, high
    values = np.concatenate([np.zeros(0), *arrays])
    values = to_view(values[np.isfinite(values) & ((values > 0) | (not log))], log)
    if len(values) == 0:
        return 0.0, 1.0
    low, high = float(values.min()), float(values.max())
    margin = (high - low) * 0.05
    if margin <= 1e-10 * abs(high):
        margin = 0.5 if log or high == 0 else abs(high) / 10
    return (low if on_zero and low == 0 and not log else low - margin), high + margin


@dataclass(frozen=True)
class Frame:
    """A chart in a plot area of some size. `across` and `up` are the visible spans, in view units."""

    chart: Chart
    across: Span
    up: Span
    width: float
    height: float

    def pixels(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        u, v = to_view(x, self.chart.log_x), to_view(y, self.chart.log_y)
        if self.chart.horizontal:
            return self.column(v), self.row(u)
        return self.column(u), self.row(v)

    def column(self, u: Floats) -> Floats:
        return (u - self.across[0]) * (self.width / (self.across[1] - self.across[0]))

    def row(self, v: Floats) -> Floats:
        down = (v - self.up[0]) if self.chart.horizontal else (self.up[1] - v)
        return down * (self.height / (self.up[1] - self.up[0]))

    def data(self, column: float, row: float) -> tuple[float, float]:
        u = self.across[0] + column / self.width * (self.across[1] - self.across[0])
        down = row / self.height * (self.up[1] - self.up[0])
        x, y = (self.up[0] + down, u) if self.chart.horizontal else (u, self.up[1] - down)
        return 10 ** min(x, 308) if self.chart.log_x else x, 10 ** min(y, 308) if self.chart.log_y else y

    def slot(self, series: Series) -> tuple[Floats, float]:
        """The x of each mark and, for bars, which stand side by side, half their width."""
        x = np.asarray(series.x, dtype=float)
        if series.shape != "bars":
            return x, 0.0
        bars = [id(other) for other in self.chart.series if other.shape == "bars"]
        width = _BAR_GROUP / len(bars)
        return x + (bars.index(id(series)) + 0.5) * width - _BAR_GROUP / 2, width / 2

    def bars(self, series: Series) -> Floats:
        """Left, top, right and bottom of the visible part of each bar, one bar a row."""
        x, half = self.slot(series)
        x1, y1 = self.pixels(x - half, np.zeros(len(x)) if series.base is None else series.base)
        x2, y2 = self.pixels(x + half, series.y)
        edges = np.column_stack([np.minimum(x1, x2), np.minimum(y1, y2), np.maximum(x1, x2), np.maximum(y1, y2)])
        return edges.clip(0, [self.width, self.height] * 2)

    def holds(self, x: Floats, y: Floats) -> NDArray[np.bool_]:
        return (x >= -0.5) & (x <= self.width + 0.5) & (y >= -0.5) & (y <= self.height + 0.5)

    def cut(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The same line with a corner wherever it crosses an edge of the plot area.

        Qt would spend seconds on the dashes of a line that runs far outside, and some readers of SVG do not clip.
        """
        x, y = cut_between(x, y, 0.0, self.width)
        y, x = cut_between(y, x, 0.0, self.height)
        return x, y

    def nearest(self, series: Series, column: float, row: float) -> tuple[float, float]:
        """How many pixels away the series is, and the x of the mark, or the right-hand end of the piece, there."""
        x = np.asarray(series.x, dtype=float)
        if series.shape == "bars":
            left, top, right, bottom = self.bars(series).T
            away = np.hypot(column - np.clip(column, left, right), row - np.clip(row, top, bottom))
        else:
            u, v = self.pixels(x, series.y)
            u, v = u - column, v - row
            if series.shape == "line" and len(x) > 1:
                du, dv = np.diff(u), np.diff(v)
                with np.errstate(all="ignore"):
                    along = np.clip(-(u[:-1] * du + v[:-1] * dv) / np.maximum(du**2 + dv**2, 1e-300), 0, 1)
                u, v, x = u[:-1] + along * du, v[:-1] + along * dv, np.maximum(x[:-1], x[1:])
            away = np.hypot(u, v)
        if np.isnan(away).all():
            return math.inf, math.nan
        index = np.nanargmin(away)
        return float(away[index]), float(x[index])


def cut_between(a: Floats, b: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    """The same line with a corner wherever `a` passes `low` or `high`."""
    return _cut_at(*_cut_at(a, b, low), high)


def _cut_at(a: Floats, b: Floats, edge: float) -> tuple[Floats, Floats]:
    beyond = a > edge
    index = np.flatnonzero(beyond[:-1] != beyond[1:])
    if len(index) == 0:
        return a, b
    crossing = b[index] + (edge - a[index]) / (a[index + 1] - a[index]) * (b[index + 1] - b[index])
    return np.insert(a, index + 1, edge), np.insert(b, index + 1, crossing)
