"""A chart's scene: title, axes, plot area and legend.

The items are made once and all series are painted by one of them, so showing another chart creates nothing.
"""

from __future__ import annotations

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QResizeEvent
from PySide6.QtWidgets import QWidget

from app.core.pages.page import Chart
from widgets.plots.axis import Axis, elided
from widgets.plots.drawing import ChartDrawing
from widgets.plots.geometry import Frame, first_view
from widgets.plots.legend import Legend
from widgets.plots.theme import Theme

_MARGIN = 8
_BLANK = Chart("", "", "")


class PlotArea(pg.ViewBox):
    def __init__(self) -> None:
        super().__init__(enableMenu=False, defaultPadding=0)
        self.disableAutoRange()
        self.chart = _BLANK
        self.theme = Theme()
        self.highlighted = ""
        self.bottom, self.left = Axis("bottom"), Axis("left")

    def frame(self) -> Frame:
        (left, right), (low, high) = self.viewRange()
        return Frame(self.chart, (left, right), (low, high), max(self.width(), 1.0), max(self.height(), 1.0))

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.save()
        try:
            painter.setClipRect(self.rect(), Qt.ClipOperation.IntersectClip)
            painter.setFont(self.font())
            ChartDrawing(painter, self.frame(), self.theme, self.highlighted).paint(self.bottom, self.left)
        finally:
            painter.restore()


class Canvas(pg.GraphicsView):
    def __init__(self, parent: QWidget | None = None, titled: bool = False, legend_share: float = 0.22) -> None:
        self._ready = False  # pyqtgraph resizes from its constructor.
        super().__init__(parent)
        self._legend_share = legend_share
        self._placeholder = ""
        self.area, self.legend = PlotArea(), Legend()
        self._title = self.scene().addSimpleText("")
        self._title.setVisible(titled)
        self._parts = (self.area, self.area.bottom, self.area.left, self.legend)
        for part in self._parts:
            self.scene().addItem(part)
        self.area.bottom.linkToView(self.area)
        self.area.left.linkToView(self.area)
        self.area.sigRangeChanged.connect(self.arrange)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self._ready = True

    def restyle(self, theme: Theme, font: QFont) -> None:
        self.area.theme = self.legend.theme = theme
        self.setBackground(QColor(theme.ground))
        for axis in (self.area.bottom, self.area.left):
            axis.restyle(theme, font)
        self.area.setFont(font)
        self.legend.setFont(font)
        bold = QFont(font)
        bold.setBold(True)
        self._title.setFont(bold)
        self._title.setBrush(theme.colour())
        self.arrange()

    def draw(self, chart: Chart | None, placeholder: str = "", keep_view: bool = False) -> None:
        self._placeholder = placeholder if chart is None else ""
        for part in self._parts:
            part.setVisible(chart is not None)
        self.area.chart = chart = chart or _BLANK
        self.legend.describe(chart)
        x_axis, y_axis = self.area.bottom, self.area.left
        if chart.horizontal:
            x_axis, y_axis = y_axis, x_axis
        x_axis.describe(chart.x_label, chart.log_x, chart.categories)
        y_axis.describe(chart.y_label, chart.log_y, ())
        if not keep_view:
            self._show_first_view(chart)
        self.arrange()

    def highlight(self, item_id: str) -> None:
        self.area.highlighted = self.legend.highlighted = item_id
        self.viewport().update()

    def _show_first_view(self, chart: Chart) -> None:
        spans, logs = first_view(chart), (chart.log_x, chart.log_y)
        if chart.horizontal:
            spans, logs = (spans[1], spans[0]), (logs[1], logs[0])
        limits = {}
        for name, (low, high), log in zip("xy", spans, logs, strict=True):
            # Far enough for any use, and short of where floating point gives out.
            reach = 1e3 * (high - low)
            limits[f"{name}Min"], limits[f"{name}Max"] = (-307.0, 307.0) if log else (low - reach, high + reach)
            limits[f"min{name.upper()}Range"] = (high - low) * 1e-5
        self._ready = False
        self.area.invertY(chart.horizontal)
        self.area.setLimits(**limits)
        self.area.setRange(xRange=spans[0], yRange=spans[1], padding=0)
        self._ready = True

    def arrange(self, *_: object) -> None:
        if not self._ready:
            return
        area, frame = self.area, self.area.frame()
        width, height = self.width(), self.height()
        top = _MARGIN + 4.0
        if self._title.isVisible():
            self._title.setText(elided(area.chart.title, QFontMetricsF(self._title.font()), width - 2 * _MARGIN))
            self._title.setPos((width - self._title.boundingRect().width()) / 2, _MARGIN)
            top += round(self._title.boundingRect().height()) + _MARGIN
        legend = self.legend.arrange(width - 4 * _MARGIN, height * self._legend_share)
        self.legend.setGeometry(QRectF(2 * _MARGIN, height - legend - 4, width - 4 * _MARGIN, legend))
        below = area.bottom.arrange(frame.across, width)
        tall = max(height - top - below - legend - _MARGIN, 10)
        beside = area.left.arrange(frame.up, tall, width * 0.3)
        wide = max(width - beside - 4 - 3 * _MARGIN, 10)
        area.bottom.arrange(frame.across, wide)
        area.left.setWidth(beside)
        area.bottom.setHeight(below)
        area.setGeometry(QRectF(beside + 4, top, wide, tall))
        area.left.setGeometry(QRectF(4, top, beside, tall))
        area.bottom.setGeometry(QRectF(beside + 4, top + tall, wide, below))
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self.arrange()

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        if self._placeholder:
            painter.setPen(self.area.theme.colour("ink", 0.7))
            painter.setFont(self.area.font())
            box = QRectF(self.rect()).adjusted(24, 0, -24, 0)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self._placeholder)
