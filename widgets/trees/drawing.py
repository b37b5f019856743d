"""An event tree from left to right, as in an FSA report: a column for each stage, and then for each consequence."""

from __future__ import annotations

from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen

from app.core.items.outline import has_children, parents
from app.models.trees.detail import TreeDetail
from app.models.trees.item import Branch
from app.models.trees.reuse import enclosing
from app.text import number
from widgets.outline.drawing import Cell, Drawing, Look, Move, drawing_font, look_colour

_HIGH, _HEADER, _NARROWEST, _WIDEST = 34, 22, 56, 170
_DOMINANT = 0.1  # Of the PLL.
_SHORT = {"crew": "Crew", "passengers": "Passengers", "public": "Public", "severe": "Severe", "minor": "Minor"}
_FREQUENCY, _SHARE = " frequency", " share"  # The columns that are computed.
_LEFT, _RIGHT = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight
_REUSED = QColor(0, 160, 125, 28)


class TreeDrawing(Drawing):
    header_height = _HEADER
    key = (
        ("dominant", "<b>▬</b> 10% or more of the loss"),
        *Drawing.key,
        ("link", "↳ linked"),
    )

    def _label(self, row: Branch) -> str:
        """Under its heading, the answer to a question is enough."""
        return row.label.removeprefix(f"{self.controller.panel.item.stage(row.depth)}: ")

    def arrangement(self) -> object:
        controller, item = self.controller, self.controller.panel.item
        rows, metrics = controller.rows, QFontMetrics(drawing_font(QFont()))

        def width(texts: list[str]) -> int:
            longest = sorted(set(texts), key=len)[-3:]
            return min(max(max(map(metrics.horizontalAdvance, longest)) + 12, _NARROWEST), _WIDEST)

        sample = rows[:150]  # In a large tree the first rows have to do.
        depths = range(max((rows[index].depth for index in controller.visible), default=0) + 1)
        texts = [[f"{item.stage(depth)}  ", "rest 0.000"] for depth in depths]
        for row in (row for row in sample if row.depth in depths):
            texts[row.depth] += [
                f"{self._label(row)} ↳ {row.reuse_name}" if row.reuse else self._label(row),
                self.look(row, "value")[1],
            ]
        self._stages = [item.stage(depth) for depth in depths]
        self._edges = list(accumulate(map(width, texts), initial=0))
        fields = [field for field in controller.valued if field != "value"]
        self._titles = {
            _FREQUENCY: "Frequency",
            **{f: _SHORT.get(f, controller.columns[f]) for f in fields},
            _SHARE: "Share",
        }
        widths = [
            width([f"{title}  ", *(self.look(row, field)[1] for row in sample if field in fields)])
            for field, title in self._titles.items()
        ]
        lefts = accumulate(widths, initial=self._edges[-1])
        self._columns = {field: (left, wide) for field, left, wide in zip(self._titles, lefts, widths, strict=False)}
        self._inside = enclosing(rows) if any(row.reuse for row in rows) else [-1] * len(rows)
        return super().arrangement(), self._edges, self._columns

    def lay_out(self) -> ArrayLike:
        rows, visible = self.controller.rows, self.controller.visible
        self._parents = parents(rows)
        forks = {self._parents[index] for index in visible}
        self._ends = {index: place for place, index in enumerate(index for index in visible if index not in forks)}
        self._levels: dict[int, float] = {}
        # A fork lies level with its first branch, so that it stays in view at the top of a long subtree.
        for index in reversed(visible):
            if index in self._ends:
                self._levels[index] = _HEADER + 2 + (self._ends[index] + 0.5) * _HIGH
            self._levels[self._parents[index]] = self._levels[index]
        depths = np.array([rows[index].depth for index in visible], dtype=int)
        y, above = (
            np.array([self._levels[index] for index in shown_rows])
            for shown_rows in (visible, (self._parents[i] for i in visible))
        )
        edges, is_end = np.array(self._edges), [index in self._ends for index in visible]
        right = np.where(is_end, sum(self._columns[_SHARE]), edges[depths + 1])
        return np.column_stack([edges[depths] - 2, np.where(depths, above, y) - _HIGH, right, y + _HIGH / 2])

    def box(self, index: int) -> QRectF:
        depth = self.controller.rows[index].depth
        left, right = self._edges[depth], sum(self._columns[_SHARE]) if index in self._ends else self._edges[depth + 1]
        return QRectF(left, self._levels[index] - _HIGH / 2, right - left, _HIGH)

    def _figure_box(self, index: int, field: str) -> QRectF:
        left, wide = self._columns[field]
        return QRectF(left, self._levels[index] - _HIGH / 2, wide, _HIGH)

    def cells(self, index: int) -> dict[str, QRectF]:
        box, is_end = self.box(index), index in self._ends
        half = QRectF(box.left(), box.top(), self._edges[-1] - box.left() if is_end else box.width(), _HIGH / 2)
        cells = {"label": half, "value": half.translated(0, _HIGH / 2)}
        if is_end and not has_children(self.controller.rows, index):
            cells |= {field: self._figure_box(index, field) for field in list(self._columns)[1:-1]}
        return cells

    def moved(self, cell: Cell, move: Move) -> Cell:
        index, field = cell
        outcomes = list(self.cells(index))[2:]
        if field in outcomes:
            if move in ("left", "right", "tab"):
                place = min(outcomes.index(field) + (-1 if move == "left" else 1), len(outcomes) - 1)
                return Cell(index, outcomes[place] if place >= 0 else "value")
            ends, place = list(self._ends), self._ends[index] + (-1 if move == "up" else 1)
            return Cell(ends[place], field) if 0 <= place < len(ends) else cell
        if field == "label" and move in ("down", "return", "tab"):
            return Cell(index, "value")
        if move == "left":
            return Cell(self._parents[index] if self._parents[index] >= 0 else index, field)
        if move in ("right", "tab"):
            onward = Cell(index, outcomes[0]) if outcomes else cell
            return onward if index in self._ends else Cell(index + 1, field)
        if field == "value" and move == "up":
            return Cell(index, "label")
        other = self.neighbour(index, -1 if move == "up" else 1)
        return cell if other == index else Cell(other, "label" if move == "down" else "value")

    def headings(self) -> list[QRectF]:
        return [
            QRectF(left, 0, right - left, _HEADER) for left, right in zip(self._edges, self._edges[1:], strict=False)
        ]

    def paint_header(self, painter: QPainter, top: float, ink: QColor) -> None:
        if not self.shown:
            return
        painter.setPen(ink)
        for box, text in zip(self.headings(), self._stages, strict=True):
            self.write(painter, box.translated(0, top).adjusted(4, 0, -2, 0), text)
        for field, (left, wide) in self._columns.items():
            self.write(painter, QRectF(left, top, wide - 4, _HEADER), self._titles[field], _RIGHT)
        painter.setPen(QColor(140, 140, 140))
        painter.drawLine(QLineF(0, top + _HEADER, sum(self._columns[_SHARE]), top + _HEADER))

    def look(self, row: Branch, field: str) -> tuple[Look, str]:
        if field == "value" and row.link:
            return "link", f"↳ {self.controller.shown(row, field).removeprefix('from ')}"
        return super().look(row, field)

    def paint_row(self, painter: QPainter, index: int, ink: QColor) -> None:
        branch, x, y = self.controller.rows[index], self.box(index).left(), self._levels[index]
        result, cells = self.result, self.cells(index)
        points = result.detail_as(TreeDetail).points if result else None
        share = (
            points.losses[index] / result.curve.pll if points and result and result.curve and result.curve.pll else 0.0
        )
        strong = share >= _DOMINANT
        if self._inside[index] >= 0:
            painter.fillRect(self.box(index), _REUSED)
        painter.setPen(QPen(look_colour("dominant", ink) if strong else QColor(140, 140, 140), 2.5 if strong else 1))
        painter.drawLine(QLineF(x, y, cells["label"].right(), y))
        if branch.depth:
            painter.drawLine(QLineF(x, self._levels[self._parents[index]], x, y))
        painter.setPen(ink)
        folded = index in self._ends and has_children(self.controller.rows, index)
        label = cells["label"].adjusted(4, 0, -2, 0)
        self.write(painter, label, text := self._label(branch) + (" (folded)" if folded else ""))
        if branch.reuse:
            label.setLeft(label.left() + painter.fontMetrics().horizontalAdvance(f"{text} "))
            self.write_value(painter, label, "link", f"↳ {branch.reuse_name}", _LEFT)
        look, text = self.look(branch, "value")
        if points and look in ("derived", "link"):
            text = f"{text} {number(points.values[index], 3)}"
        self.write_value(painter, cells["value"].adjusted(4, 0, -2, 0), look if text else "derived", text or "?", _LEFT)
        if index not in self._ends:
            return
        figures: dict[str, tuple[Look, str]] = {field: self.look(branch, field) for field in list(cells)[2:]}
        if points:
            figures[_FREQUENCY] = "derived", number(points.frequencies[index], 3)
            figures[_SHARE] = "dominant" if strong else "derived", f"{share:.1%}"
        for field, (look, text) in figures.items():
            box = self._figure_box(index, field)
            if branch.reuse and field in cells:
                painter.fillRect(box, _REUSED)
            self.write_value(painter, box.adjusted(2, 0, -4, 0), look, text, _RIGHT)
