"""A fault tree from the top down, with the standard symbols."""

from collections.abc import Mapping

from numpy.typing import ArrayLike
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from app.core.items.outline import has_children, parents
from app.core.results.result import Result
from app.models.faults.symbols import foot_of, gate_sign, leaf_sign, outlines, top_of
from app.text import number
from widgets.outline.drawing import Cell, Drawing, Move

_WIDE, _HIGH, _BOX = 124, 112, 48
_CENTRED = Qt.AlignmentFlag.AlignHCenter


class FaultDrawing(Drawing):
    key = (*Drawing.key, ("derived", "= computed"), ("derived", "A symbol takes and, or, 2 of 3; a value, 0.05 a year"))

    later_values: tuple[Result | None, Mapping[str, float]] = (None, {})  # Of gates, with the result that they are for.

    def show_later_values(self, result: Result, values: Mapping[str, float]) -> None:
        self.later_values = result, values
        self.update()

    def rebuild(self) -> bool:
        rows = self.controller.rows
        self._gates = {row.label.strip() for index, row in enumerate(rows) if has_children(rows, index)}
        return super().rebuild()

    def lay_out(self) -> ArrayLike:
        rows, visible = self.controller.rows, self.controller.visible
        self._parents = parents(rows)

        self._open = {self._parents[index] for index in visible}
        self._middles = {
            index: (place + 0.5) * _WIDE for place, index in enumerate(row for row in visible if row not in self._open)
        }
        below: dict[int, list[float]] = {}
        for index in reversed(visible):
            if index in below:
                self._middles[index] = (below[index][0] + below[index][-1]) / 2
            below.setdefault(self._parents[index], []).append(self._middles[index])
        reach = []
        for index in visible:
            x, y = self._middles[index], rows[index].depth * _HIGH + 8
            joint = self._middles.get(self._parents[index], x)
            reach.append((min(x - _WIDE / 2, joint - 1), y - 16, max(x + _WIDE / 2, joint + 1), y + _HIGH))
        return reach

    def box(self, index: int) -> QRectF:
        top = self.controller.rows[index].depth * _HIGH + 8
        return QRectF(self._middles[index] - _WIDE / 2 + 4, top, _WIDE - 8, _BOX)

    def cells(self, index: int) -> dict[str, QRectF]:
        box = self.box(index)
        cells = {"label": box.adjusted(0, 0, 0, -16), "value": box.adjusted(0, _BOX - 16, 0, 0)}
        if has_children(self.controller.rows, index):
            del cells["value"]
        return cells | {"type": QRectF(box.center().x() - 22, box.bottom() + 4, 44, 38)}

    def moved(self, cell: Cell, move: Move) -> Cell:
        index, fields = cell.row, list(self.cells(cell.row))
        if move in ("left", "right"):
            return Cell(self.neighbour(index, -1 if move == "left" else 1), cell.field)
        place = fields.index(cell.field) + (-1 if move == "up" else 1)
        if 0 <= place < len(fields):
            return Cell(index, fields[place])
        if place < 0:
            return Cell(self._parents[index], "type") if self._parents[index] >= 0 else cell
        return Cell(index + 1, "label") if index in self._open else cell

    def _write_name(self, painter: QPainter, box: QRectF, name: str) -> None:
        """In two lines at most, broken between words if they then fit, and else anywhere."""
        metrics, words = painter.fontMetrics(), name.split()
        splits = [(" ".join(words[:count]), " ".join(words[count:])) for count in range(len(words), 0, -1)]
        lines = next((pair for pair in splits if max(map(metrics.horizontalAdvance, pair)) <= box.width()), None)
        if lines is None:
            end = len(metrics.elidedText(name, Qt.TextElideMode.ElideRight, int(box.width()))) - 1
            lines = name[:end], name[end:]
        if lines[1]:
            for line, half in zip(lines, (box.adjusted(0, 0, 0, -15), box.adjusted(0, 15, 0, 0)), strict=True):
                self.write(painter, half, line, _CENTRED)
        else:
            self.write(painter, box, lines[0], _CENTRED)

    def paint_row(self, painter: QPainter, index: int, ink: QColor) -> None:
        from app.models.faults.detail import FaultDetail  # It loads the solver, which the start can do without.

        event, box, x = self.controller.rows[index], self.box(index), self._middles[index]
        name, kind = event.label.strip(), event.type.strip().lower()
        painter.setPen(ink)
        painter.drawRect(box)
        words = QRectF(box.left() + 2, box.top() + 1, box.width() - 4, 30)
        self._write_name(painter, words, name)
        chance = self.result.detail_as(FaultDetail).probabilities.get(name) if self.result else None
        if chance is None and self.later_values[0] is self.result:
            chance = self.later_values[1].get(name)
        look, text = self.look(event, "value")
        if chance is not None and self.result and (not text or kind in ("rate", "human")):
            is_frequency = name in self.result.detail_as(FaultDetail).built.frequencies
            look, text = "derived", f"= {number(chance, 3)}{' a year' if is_frequency else ''}"
        elif kind == "frequency" and text:
            text += " a year"
        self.write_value(painter, QRectF(box.left() + 2, box.bottom() - 16, box.width() - 4, 15), look, text, _CENTRED)
        if event.depth:
            painter.drawLine(QLineF(x, box.top(), x, box.top() - 14))
            painter.drawLine(QLineF(x, box.top() - 14, self._middles[self._parents[index]], box.top() - 14))
        top = box.bottom() + 8
        shape, inside = gate_sign(kind) if index in self._open else leaf_sign(kind, event.group, name in self._gates)
        painter.drawLine(QLineF(x, box.bottom(), x, top + top_of(shape)))
        for line in outlines(shape):
            painter.drawPolyline(QPolygonF([QPointF(x + right, top + down) for right, down in line]))
        self.write(painter, QRectF(x - 20, top + 9, 40, 14), inside, _CENTRED)
        if index in self._open:
            painter.drawLine(QLineF(x, top + foot_of(shape), x, box.top() + _HIGH - 14))
