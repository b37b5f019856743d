"""A legend in columns below the plot. If the entries do not all fit, a click on the last cell shows the next ones."""

from __future__ import annotations

import html
import math

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter
from PySide6.QtWidgets import QGraphicsWidget, QStyleOptionGraphicsItem, QWidget

from app.core.pages.page import Area, Chart, Series
from widgets.plots.axis import elided
from widgets.plots.theme import Theme

_SAMPLE = 30
_GAP = 6
_NARROWEST = 150


class Legend(QGraphicsWidget):
    def __init__(self) -> None:
        super().__init__()
        self.theme = Theme()
        self.highlighted = ""
        self._entries: list[Series | Area] = []
        self._columns = self._rows = 1
        self._cell = QRectF()
        self._page = 0

    def describe(self, chart: Chart) -> None:
        layers: list[Series | Area] = [*chart.series, *(area for area in chart.areas if not area.region)]
        self._entries = list({(layer.name, layer.colour): layer for layer in layers if layer.name}.values())

    def arrange(self, width: float, most_height: float) -> float:
        """Choose the columns, and return the height that they take."""
        if not self._entries:
            return 0.0
        metrics = QFontMetricsF(self.font())
        line, count = math.ceil(metrics.height()) + 1, len(self._entries)
        widest = max(metrics.horizontalAdvance(entry.name) for entry in self._entries) + _SAMPLE + 4 * _GAP
        most_rows = max(1, int(most_height / line))
        # Names stay whole while there are rows to spare.
        self._columns = max(1, int(width / widest), min(math.ceil(count / most_rows), int(width / _NARROWEST)))
        self._rows = min(most_rows, math.ceil(count / self._columns))
        self._cell = QRectF(0, 0, min(widest, width / self._columns), line)
        self.update()
        return self._rows * line

    def cells(self) -> list[tuple[QRectF, Series | Area | None]]:
        """The entries on show. None stands for those that are not."""
        shown: list[Series | Area | None] = list(self._entries)
        room = self._columns * self._rows
        if len(shown) > room:
            each = max(1, room - 1)
            first = self._page % math.ceil(len(shown) / each) * each
            shown = shown[first : first + each]
            shown += [None] * (room > 1)
        width, height = self._cell.width(), self._cell.height()
        return [
            (self._cell.translated(index // self._rows * width, index % self._rows * height), entry)
            for index, entry in enumerate(shown)
        ]

    def turn_page(self) -> None:
        self._page += 1
        self.update()

    def click(self, point: QPointF) -> None:
        if any(entry is None and cell.contains(point) for cell, entry in self.cells()):
            self.turn_page()

    def tip(self, point: QPointF) -> str:
        for cell, entry in self.cells():
            if cell.contains(point):
                return f"<qt>{html.escape(entry.name)}</qt>" if entry else "Click, or press Page Down, for the others."
        return ""

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        painter.setFont(self.font())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        metrics, cells = QFontMetricsF(self.font()), self.cells()
        for cell, entry in cells:
            if entry:
                self._sample(painter, entry, QRectF(cell.left(), cell.center().y() - 5, _SAMPLE, 10))
            text = entry.name if entry else f"{len(self._entries) - len(cells) + 1} more ›"
            box = cell.adjusted(_SAMPLE + _GAP, 0, -_GAP, 0)
            painter.setPen(self.theme.colour())
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, elided(text, metrics, box.width()))

    def _sample(self, painter: QPainter, entry: Series | Area, box: QRectF) -> None:
        if isinstance(entry, Area):
            painter.fillRect(box, self.theme.tint(entry))
        elif entry.shape == "bars":
            painter.fillRect(box, self.theme.colour(entry.colour))
        elif entry.shape == "points":
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(self.theme.colour(entry.colour))
            painter.drawEllipse(box.center(), 3.5, 3.5)
        else:
            painter.setPen(self.theme.pen(entry, bool(self.highlighted) and entry.item_id == self.highlighted))
            painter.drawLine(QLineF(box.left() + 2, box.center().y(), box.right() - 2, box.center().y()))
