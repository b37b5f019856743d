"""Paints a sketch, in the window's colours or on white."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from app.core.pages.sketch import FONT, Box, Line, Shape, Sketch, Text, Tone
from widgets.plots.theme import Theme

# On a light ground, and on a dark one.
_COLOURS: dict[Tone, tuple[str, str]] = {
    "ink": ("#202020", "#e6e6e6"),
    "faint": ("#6b6b6b", "#a0a0a0"),
    "shade": ("#e8edf3", "#3a424d"),
    "bar": ("#a9cdf0", "#2d5f8f"),
    "marked": ("#ffcf66", "#8a6410"),
    "error": ("#c62d10", "#ff8266"),
}


def _colour(tone: Tone, theme: Theme) -> QColor:
    return QColor(theme.ground if tone == "ground" else _COLOURS[tone][theme.dark])


def paint_shapes(painter: QPainter, shapes: Iterable[Shape], theme: Theme, within: QRectF | None = None) -> None:
    """Text outside `within` is passed over, since text takes most of the time."""
    fonts = {bold: QFont(painter.font()) for bold in (False, True)}
    for bold, font in fonts.items():
        font.setPixelSize(FONT)
        font.setBold(bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # So that widths hold at any zoom.
    for shape in shapes:
        if isinstance(shape, Text):
            if shape.text and (within is None or within.intersects(QRectF(*shape.rect))):
                _write(painter, shape, fonts[shape.bold], theme)
            continue
        painter.setBrush(QBrush(_colour(shape.fill, theme)) if shape.fill else Qt.BrushStyle.NoBrush)
        if isinstance(shape, Box):
            width = 2.5 if shape.outline == "error" else 1
            painter.setPen(QPen(_colour(shape.outline, theme), width) if shape.outline else Qt.PenStyle.NoPen)
            painter.drawRoundedRect(QRectF(*shape.rect), shape.radius, shape.radius)
        elif isinstance(shape, Line):
            painter.setPen(QPen(_colour(shape.tone, theme), shape.width))
            points = QPolygonF([QPointF(*point) for point in shape.points])
            (painter.drawPolygon if shape.fill else painter.drawPolyline)(points)


def _write(painter: QPainter, text: Text, font: QFont, theme: Theme) -> None:
    metrics, rect = QFontMetricsF(font), text.rect
    wanted = max(metrics.horizontalAdvance(text.text), 1)
    width = min(wanted, rect.width)
    x = rect.x + (rect.width - width) * {"left": 0, "middle": 0.5, "right": 1}[text.align]
    painter.save()
    painter.setFont(font)
    painter.setPen(_colour(text.tone, theme))
    painter.translate(x, rect.middle[1] + (metrics.ascent() - metrics.descent()) / 2)
    painter.scale(width / wanted, 1)
    painter.drawText(QPointF(0, 0), text.text)
    painter.restore()


class SketchItem(QGraphicsItem):
    def __init__(self, sketch: Sketch | None = None) -> None:
        super().__init__()
        self.sketch, self.theme = sketch or Sketch("", 1, 1, ()), Theme()
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemUsesExtendedStyleOption)

    def show_sketch(self, sketch: Sketch, theme: Theme) -> None:
        self.prepareGeometryChange()
        self.sketch, self.theme = sketch, theme
        self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, self.sketch.width, self.sketch.height)

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        paint_shapes(painter, self.sketch.shapes, self.theme, option.exposedRect)
