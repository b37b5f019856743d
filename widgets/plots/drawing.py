"""Paints a chart's areas and series, in the pixels of the plot area."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen

from app.core.pages.page import Area, Series
from widgets.plots.axis import Axis, elided
from widgets.plots.geometry import Frame, cut_between
from widgets.plots.regions import name_boxes
from widgets.plots.theme import Theme

_MOST_LABELS = 200
_CORNERS_A_STROKE = 48
_PROBES, _MOST_COMPARED = 100, 20


class ChartDrawing:
    def __init__(self, painter: QPainter, frame: Frame, theme: Theme, highlighted: str) -> None:
        self._painter, self._frame, self._theme, self._highlighted = painter, frame, theme, highlighted
        self._metrics = QFontMetricsF(painter.font())
        self._written: list[QRectF] = []
        self._covered: dict[int, int] = {}

    def paint(self, bottom: Axis, left: Axis) -> None:
        chart = self._frame.chart
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for area in sorted(chart.areas, key=lambda area: not area.region):
            self._area(area)
        self._grid(bottom.minor, left.minor, 0.05)
        self._grid(bottom.major, left.major, 0.17)
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        shapes = {"bars": self._bars, "line": self._line, "points": self._points}
        ordered = sorted(chart.series, key=lambda each: (each.shape != "bars", not each.thin, self._lit(each)))
        self._covered = self._layers_above([each for each in ordered if each.item_id and each.shape == "line"])
        for series in ordered:
            shapes[series.shape](series)
            if series.low is not None or series.high is not None:
                self._error_bars(series)
        self._region_names()
        for series in chart.series:
            if len(series.labels):
                self._labels(series)

    def _layers_above(self, curves: Sequence[Series]) -> dict[int, int]:
        """By the id of each curve, how many later ones run along it. It is drawn wider, and so still shows."""
        across = np.linspace(0, self._frame.width, _PROBES)
        heights = []
        for series in curves[-_MOST_COMPARED:]:
            x, y = self._frame.pixels(series.x, series.y)
            known = np.isfinite(x) & np.isfinite(y)
            heights.append(np.interp(across, x[known], y[known], np.nan, np.nan) if known.any() else across * np.nan)
        return {
            id(series): sum(
                bool((abs(levels - other) < 2).sum() > np.isfinite(levels).sum() / 5) for other in heights[place + 1 :]
            )
            for place, (series, levels) in enumerate(zip(curves[-_MOST_COMPARED:], heights, strict=True))
        }

    def _lit(self, series: Series) -> bool:
        return bool(self._highlighted) and series.item_id == self._highlighted

    def _grid(self, across: Sequence[float], up: Sequence[float], opacity: float) -> None:
        frame = self._frame
        lines = [QLineF(x, 0, x, frame.height) for x in frame.column(np.array(across)).tolist()]
        lines += [QLineF(0, y, frame.width, y) for y in frame.row(np.array(up)).tolist()]
        self._painter.setPen(QPen(self._theme.colour("ink", opacity), 1))
        for line in lines:
            self._painter.drawLine(line)

    def _area(self, area: Area) -> None:
        if len(area.lower_x) == 0 or len(area.upper_x) == 0:
            return
        frame = self._frame
        x, y = frame.pixels(np.append(area.upper_x, area.lower_x[::-1]), np.append(area.upper_y, area.lower_y[::-1]))
        known = np.isfinite(x) & np.isfinite(y)
        x, y = frame.cut(np.append(x[known], x[known][:1]), np.append(y[known], y[known][:1]))
        left, right = 0.0, frame.width
        if not frame.chart.horizontal:
            # Where only one edge is given nothing is known, and joining the two ends would draw a wedge.
            shared = [max(area.lower_x[0], area.upper_x[0]), min(area.lower_x[-1], area.upper_x[-1])]
            left, right = frame.pixels(shared, [1, 1])[0].clip(0, frame.width).tolist()
            x, y = cut_between(x, y, left, right)
        if left < right and len(x):
            self._painter.fillPath(
                pg.arrayToQPath(x.clip(left, right), y.clip(0, frame.height)), self._theme.tint(area)
            )

    def _line(self, series: Series) -> None:
        if len(series.x) == 1:
            self._points(series)
        x, y = self._frame.cut(*self._frame.pixels(series.x, series.y))
        inside = self._frame.holds(x, y)
        pen = self._theme.pen(series, self._lit(series))
        pen.setWidthF(pen.widthF() + 4 * min(self._covered.get(id(series), 0), 2))
        self._painter.setPen(pen)
        # The time Qt takes over a wide smooth line grows faster than its length, but dashes must run on unbroken.
        stroke = _CORNERS_A_STROKE if series.dash == "solid" and pen.widthF() > 1 else len(x)
        for start, stop in np.flatnonzero(np.diff(inside, prepend=False, append=False)).reshape(-1, 2).tolist():
            for first in range(start, stop - 1, stroke):
                piece = slice(first, min(first + stroke + 1, stop))
                polygon = pg.functions.create_qpolygonf(piece.stop - piece.start)
                corners = pg.functions.ndarray_from_qpolygonf(polygon)
                corners[:, 0], corners[:, 1] = x[piece], y[piece]
                self._painter.drawPolyline(polygon)

    def _points(self, series: Series) -> None:
        x, y = self._frame.pixels(series.x, series.y)
        inside = self._frame.holds(x, y)
        radius = (2.0 if series.thin else 3.5) + self._lit(series)
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(self._theme.colour(series.colour))
        for point in np.unique(np.round(2 * (x[inside] + 1j * y[inside])) / 2).tolist():
            self._painter.drawEllipse(QPointF(point.real, point.imag), radius, radius)

    def _bars(self, series: Series) -> None:
        for left, top, right, bottom in self._frame.bars(series).tolist():
            if left < right and top < bottom:
                box = QRectF(left, top, right - left, bottom - top)
                self._painter.fillRect(box, self._theme.colour(series.colour))

    def _error_bars(self, series: Series) -> None:
        frame = self._frame
        at, _ = frame.slot(series)
        x1, y1 = frame.pixels(at, series.y if series.low is None else series.low)
        x2, y2 = frame.pixels(at, series.y if series.high is None else series.high)
        ends = np.column_stack([x1, y1, x2, y2])
        across = frame.holds(0 * y1, y1) if frame.chart.horizontal else frame.holds(x1, 0 * x1)
        ends = ends[across & np.isfinite(ends).all(axis=1)]
        cap = QPointF(0, 3) if frame.chart.horizontal else QPointF(3, 0)
        self._painter.setPen(QPen(self._theme.colour("ink" if series.shape == "bars" else series.colour), 1))
        for line in ends.clip(0, [frame.width, frame.height] * 2).tolist():
            self._painter.drawLine(QLineF(*line))
        # An end that is out of view has no cap, so that the bar does not seem to stop at the edge.
        tips = ends.reshape(-1, 2)
        for x, y in tips[frame.holds(*tips.T)].tolist():
            self._painter.drawLine(QPointF(x, y) - cap, QPointF(x, y) + cap)

    def _region_names(self) -> None:
        regions = [area for area in self._frame.chart.areas if area.region and area.name]
        if not regions:
            return
        sizes = [QSizeF(self._metrics.horizontalAdvance(area.name) + 4, self._metrics.height()) for area in regions]
        self._painter.setPen(self._theme.colour("ink", 0.75))
        for region, box in zip(regions, name_boxes(self._frame, regions, sizes), strict=True):
            if box is not None:
                self._write(box, region.name)

    def _labels(self, series: Series) -> None:
        """Each label takes the first free corner of its mark, or is left out."""
        frame = self._frame
        x, y = frame.pixels(frame.slot(series)[0], series.y)
        view = QRectF(0, 0, frame.width, frame.height)
        self._painter.setPen(self._theme.colour())
        for index in np.flatnonzero(frame.holds(x, y)[: len(series.labels)])[:_MOST_LABELS]:
            text = elided(series.labels[index], self._metrics, frame.width / 3)
            width, height = self._metrics.horizontalAdvance(text) + 4, self._metrics.height()
            corners = [(4, -height), (4, 0.0), (-width - 4, -height), (-width - 4, 0.0)]
            if series.shape == "bars":
                corners.insert(0, (4, -height / 2) if frame.chart.horizontal else (-width / 2, -height))
            for right, down in corners if text else ():
                box = QRectF(x[index] + right, y[index] + down, width, height)
                if view.contains(box) and not any(box.intersects(other) for other in self._written):
                    self._write(box, text)
                    break

    def _write(self, box: QRectF, text: str) -> None:
        self._painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
        self._written.append(box)
