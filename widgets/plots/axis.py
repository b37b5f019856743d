"""An axis of decades, plain numbers or categories, whose labels never overlap."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetricsF

from app.text import number
from widgets.plots.geometry import Span
from widgets.plots.theme import Theme

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
Ticks = list[tuple[float, str]]


def elided(text: str, metrics: QFontMetricsF, width: float) -> str:
    """One line that fits. The middle goes, since names that begin alike differ at the end."""
    return metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideMiddle, width)


def symbol_and_unit(title: str) -> tuple[str, str]:
    """“F: frequency of N or more (per ship-year)” gives “F” and “per ship-year”."""
    name, _, unit = title.partition(" (") if title.endswith(")") else (title, "", "")
    return name.partition(":")[0], unit[:-1]


def _step(least: float) -> float:
    decade = 10.0 ** math.floor(math.log10(least))
    return next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least * (1 - 1e-9))


def _multiples(span: Span, step: float) -> list[float]:
    return [k * step for k in range(math.ceil(span[0] / step - 1e-6), math.floor(span[1] / step + 1e-6) + 1)]


def linear_ticks(span: Span, most: float) -> Ticks:
    largest = max(abs(span[0]), abs(span[1]))
    step = _step(max((span[1] - span[0]) / max(most, 2.5), largest * 1e-12, 1e-300))
    ticks = [float(f"{at:.14g}") for at in _multiples(span, step)]
    if span[0] >= 1900 and span[1] <= 2200:  # Years have no thousands mark.
        return [(at, f"{at:.14g}") for at in ticks]
    return [(at, number(at, 14)) for at in ticks]


def log_ticks(span: Span, most: float) -> tuple[Ticks, list[float]]:
    """Labelled ticks and the unlabelled ones between them, in decades."""
    decades = span[1] - span[0]
    if decades < 0.8:
        ticks = linear_ticks((10 ** span[0], 10 ** span[1]), most / 2)
        return [(math.log10(at), text) for at, text in ticks if at > 0], []
    step = _step(max(1.0, decades / max(most, 2.5)))
    major = [(k, "10" + str(round(k)).translate(_RAISED)) for k in _multiples(span, step)]
    if step > 1:
        return major, _multiples(span, 1) if step <= 5 else []
    between = [(k + math.log10(m), m, k) for k in range(math.floor(span[0]), math.ceil(span[1])) for m in range(2, 10)]
    between = [tick for tick in between if span[0] <= tick[0] <= span[1]]
    if len(major) < 2:
        major += [(at, f"{m}×10{str(k).translate(_RAISED)}") for at, m, k in between if m in (2, 5)]
    return major, [at for at, _, _ in between]


class Axis(pg.AxisItem):
    """Its values are view units: pyqtgraph's own log mode mixes tick styles and leaves some items untransformed."""

    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=4)
        self.enableAutoSIPrefix(False)
        self.setStyle(hideOverlappingLabels=False, textFillLimits=[(0, 100)], autoExpandTextSpace=False)
        self.major: list[float] = []
        self.minor: list[float] = []
        self._upright = side == "left"
        self._title = ""
        self._log = False
        self._categories: Sequence[str] = ()
        self._metrics = QFontMetricsF(QFont())
        self._ink = Theme().colour()

    def restyle(self, theme: Theme, font: QFont) -> None:
        self._metrics, self._ink = QFontMetricsF(font), theme.colour()
        self.setPen(theme.colour("ink", 0.6))
        self.setTextPen(self._ink)
        self.setTickFont(font)
        self.label.setFont(font)

    def describe(self, title: str, log: bool, categories: Sequence[str]) -> None:
        self._title, self._log, self._categories = title, log, categories

    def arrange(self, span: Span, length: float, room: float = 0.0) -> float:
        """Choose the ticks for `length` pixels, with labels at most `room` wide if upright; return the thickness."""
        line = self._metrics.height()
        major, self.minor = self._choose(span, max(length, 1.0), room)
        self.major = [] if self._categories else [at for at, _ in major]
        self.setTicks([major, [(at, "") for at in self.minor]])
        title = self._title
        if self._metrics.horizontalAdvance(title) > length + line:
            symbol, unit = symbol_and_unit(title)
            title = f"{symbol} ({unit})" if unit else title
        title = html.escape(elided(title, self._metrics, length + line))
        self.setLabel(title, color=self._ink.name())
        labels = line
        if self._upright:
            labels = max([2.5 * line, *(self._metrics.horizontalAdvance(text) for _, text in major)])
        return math.ceil(labels + 12 + (line + 2 if title else 0))

    def _choose(self, span: Span, length: float, room: float) -> tuple[Ticks, list[float]]:
        line = self._metrics.height()
        if self._categories:
            each = length / (span[1] - span[0])
            shown = range(max(0, math.ceil(span[0])), min(len(self._categories), math.floor(span[1]) + 1))
            names = self._categories[shown.start : max(shown.start, shown.stop)]
            widest = self._metrics.horizontalAdvance(max(names, key=len, default=""))
            every = max(1, math.ceil((line if self._upright else min(widest, 4 * line) + 10) / each))
            width = room if self._upright else min(every * each - 8, length)
            return [(k, elided(self._categories[k], self._metrics, width)) for k in shown if k % every == 0], []
        if self._log:
            return log_ticks(span, length / (line * (1.3 if self._upright else 3.5)))
        ticks = linear_ticks(span, length / (line * (2.5 if self._upright else 4.5)))
        widest = max((self._metrics.horizontalAdvance(text) for _, text in ticks), default=0.0)
        if not self._upright and widest > 4 * line:
            ticks = linear_ticks(span, length / (widest + line))
        return ticks, []
