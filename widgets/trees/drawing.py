"""An event tree from left to right, as in an FSA report."""

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from app.core.consequences import GROUPS, INJURIES, in_order
from app.core.outline import has_children, parents
from app.core.units import FATALITIES
from app.models.trees.detail import TreeDetail
from app.text import number
from widgets.outline.diagram import Drawing

_WIDE, _HIGH, _FIGURE = 128, 32, 80
_DOMINANT = 0.1  # Of the PLL.
_SHORT = {"crew": "Crew", "passengers": "Passengers", "public": "Public", "severe": "Severe", "minor": "Minor"}
_STRONG = QColor("#D55E00")


class TreeDrawing(Drawing):
    def lay_out(self) -> dict[int, QRectF]:
        rows, visible = self.controller.rows, self.controller.visible
        self._parents = parents(rows)
        forks = {self._parents[index] for index in visible}
        self._ends = {index: place for place, index in enumerate(one for one in visible if one not in forks)}
        self._right = _WIDE * (max((rows[index].depth for index in visible), default=0) + 1)
        item = self.controller.panel.item
        used = {field for row in rows for field in row.consequences}
        used |= {FATALITIES} if not used.isdisjoint((*GROUPS, *INJURIES)) else set()
        titles = {field: _SHORT.get(field, title) for field, title in item.valued.items()}
        self._others = {field: titles[field] for field in in_order(titles) if field in used and field != item.measure}
        self._levels: dict[int, float] = {}
        # A fork lies level with its first branch, so that it stays in view at the top of a long subtree.
        for index in reversed(visible):
            if index in self._ends:
                self._levels[index] = (self._ends[index] + 1) * _HIGH
            self._levels[self._parents[index]] = self._levels[index]
        self.boxes, reach = {}, {}
        for index in visible:
            x, y = rows[index].depth * _WIDE, self._levels[index]
            self.boxes[index] = QRectF(
                x,
                y - _HIGH / 2,
                self._right + _FIGURE * (3 + len(self._others)) - x if index in self._ends else _WIDE,
                _HIGH,
            )
            top = self._levels[self._parents[index]] if rows[index].depth else y
            reach[index] = self.boxes[index].adjusted(-2, top - y - _HIGH / 2, 0, 0)
        return reach

    def field_at(self, index: int, x: float, y: float) -> str:
        if x <= self._right:
            return super().field_at(index, x, y)
        fields = [self.controller.panel.item.measure] * 3 + list(self._others)
        return fields[min(int((x - self._right) // _FIGURE), len(fields) - 1)]

    def paint_row(self, painter: QPainter, index: int, ink: QColor) -> None:
        branch, x, y = self.controller.rows[index], self.boxes[index].left(), self._levels[index]
        result = self.result
        share = (
            result.detail_as(TreeDetail).points.losses[index] / result.curve.pll
            if result and result.curve and result.curve.pll
            else 0.0
        )
        strong = share >= _DOMINANT
        painter.setPen(QPen(_STRONG if strong else QColor(140, 140, 140), 2.5 if strong else 1))
        painter.drawLine(QLineF(x, y, self._right if index in self._ends else x + _WIDE, y))
        if branch.depth:
            painter.drawLine(QLineF(x, self._levels[self._parents[index]], x, y))
        painter.setPen(ink)
        folded = index in self._ends and has_children(self.controller.rows, index)
        width = (self._right - x if index in self._ends else _WIDE) - 8
        self.write(painter, QRectF(x + 4, y - 15, width, 14), branch.label + (" (folded)" if folded else ""))
        value = (
            number(result.detail_as(TreeDetail).points.values[index], 3)
            if result
            else self.controller.shown(branch, "value")
        )
        name = self.controller.typed(branch, "name") if result else ""
        self.write(painter, QRectF(x + 4, y + 1, width, 14), f"{name} = {value}" if name else value)
        if result and index in self._ends:
            detail = result.detail_as(TreeDetail)
            sizes = {loss.key: number(own[index]) for loss, own in detail.others if index in own}
            size = "" if folded else number(detail.consequences[index])
            figures = (number(detail.points.frequencies[index], 3), size, f"{share:.1%}")
            lines = {y - 7: (*figures, *(sizes.get(field, "") for field in self._others))}
            if self._ends[index] == 0:
                lines[y - _HIGH] = ("Frequency", "N", "Share of loss", *self._others.values())
            for top, texts in lines.items():
                painter.setPen(_STRONG if strong and top == y - 7 else ink)
                for column, text in enumerate(texts):
                    self.write(
                        painter,
                        QRectF(self._right + column * _FIGURE, top, _FIGURE - 2, 14),
                        text,
                        Qt.AlignmentFlag.AlignRight,
                    )
