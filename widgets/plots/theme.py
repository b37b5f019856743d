"""The colours and pens of a chart on a light or a dark ground."""

from __future__ import annotations

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette, QPen

from app.core.pages.page import Area, Colour, Series
from app.core.pages.palette import hex_colour

_DASHES = {
    "solid": Qt.PenStyle.SolidLine,
    "dashed": Qt.PenStyle.DashLine,
    "dotted": Qt.PenStyle.DotLine,
    "dash-dot": Qt.PenStyle.DashDotLine,
}


@dataclass(frozen=True)
class Theme:
    ground: str = "#ffffff"
    dark: bool = False

    @classmethod
    def of(cls, palette: QPalette) -> Theme:
        ground = palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Base)
        return cls(ground.name(), ground.lightness() < 128)

    def colour(self, colour: Colour = "ink", opacity: float = 1.0) -> QColor:
        result = QColor(hex_colour(colour, self.dark))
        result.setAlphaF(opacity)
        return result

    def tint(self, area: Area) -> QColor:
        return self.colour(area.colour, 0.11 if area.region else 0.22)

    def pen(self, series: Series, highlighted: bool = False) -> QPen:
        # Unnamed thin lines come in hundreds, and show their density only if each is faint.
        faint = series.thin and not series.name
        width = (1.0 if series.thin else 2.0) + (1.5 if highlighted and not faint else 0.0)
        pen = QPen(self.colour(series.colour, 0.35 if faint else 1.0), width, _DASHES[series.dash])
        pen.setCapStyle(Qt.PenCapStyle.SquareCap if series.dash == "solid" else Qt.PenCapStyle.FlatCap)
        return pen
