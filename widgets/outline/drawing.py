"""What the drawings of event trees and of fault trees share. Only what is in view is painted."""

from __future__ import annotations

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from app.core.results.result import Result
from app.core.values.notation import as_literal, is_rest
from app.core.values.syntax import names_in
from widgets.common.marks import Marks, tint_of
from widgets.outline.controller import OutlineController

Look = Literal["plain", "parameter", "link", "uncertain", "derived", "dominant"]
Move = Literal["left", "right", "up", "down", "return", "tab"]
_SELECTED, _CURSOR = QColor(60, 140, 230, 45), QColor(60, 140, 230)
# On a light ground and on a dark one. Each look also has a sign or a slant, for those who cannot tell the colours.
_COLOURS: dict[Look, tuple[str, str]] = {
    "parameter": ("#0b5cad", "#7ab8f5"),
    "link": ("#00705a", "#4fd6ad"),
    "uncertain": ("#8a2b8f", "#e59fe8"),
    "derived": ("#666666", "#a8a8a8"),
    "dominant": ("#c24f00", "#ff9a55"),
}


def look_colour(look: Look, ink: QColor) -> QColor:
    return QColor(_COLOURS[look][ink.lightness() > 128]) if look in _COLOURS else ink


def drawing_font(like: QFont) -> QFont:
    font = QFont(like)
    font.setPixelSize(11)
    return font


class Cell(NamedTuple):
    """What can be typed into. A row below 0 stands for a heading: -1 for the first stage's, and so on."""

    row: int
    field: str


class Drawing(QGraphicsItem):
    """Subclasses lay the visible rows out, and paint one at a time."""

    key: tuple[tuple[Look, str], ...] = (("parameter", "<i>parameter</i>"), ("uncertain", "~ uncertain"))
    header_height = 0

    def __init__(self, controller: OutlineController) -> None:
        super().__init__()
        self.controller = controller
        self.result: Result | None = None
        self.marks: Marks = {}
        self.shown: set[int] = set()  # The rows that are laid out.
        self._reach = np.empty((0, 4))
        self._bounds = QRectF()
        self._shape: object = None
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemUsesExtendedStyleOption)

    def lay_out(self) -> ArrayLike:
        """For each visible row, the left, top, right and bottom of all that painting it may touch."""
        raise NotImplementedError

    def box(self, index: int) -> QRectF:
        """Of a visible row: what is tinted when it is selected."""
        raise NotImplementedError

    def paint_row(self, painter: QPainter, index: int, ink: QColor) -> None:
        raise NotImplementedError

    def cells(self, index: int) -> dict[str, QRectF]:
        """Of a visible row, by field."""
        raise NotImplementedError

    def moved(self, cell: Cell, move: Move) -> Cell:
        """Where a key leads."""
        raise NotImplementedError

    def headings(self) -> list[QRectF]:
        """Those that can be edited, by depth, for a header at the top of the drawing."""
        return []

    def paint_header(self, painter: QPainter, top: float, ink: QColor) -> None:
        """On the screen, the header stays in view."""

    def arrangement(self) -> object:
        """All that the layout depends on."""
        return [row.depth for row in self.controller.rows], self.controller.visible

    def cell_at(self, point: QPointF) -> Cell | None:
        for index in self.rows_in(QRectF(point, point)) if self.shown else ():
            for field, box in self.cells(index).items():
                if box.contains(point):
                    return Cell(index, field)
        return None

    def neighbour(self, index: int, by: int) -> int:
        """The next visible row of the same depth, or this one."""
        rows, visible = self.controller.rows, self.controller.visible
        onward = visible[visible.index(index) :: by][1:]
        return next((later for later in onward if rows[later].depth == rows[index].depth), index)

    def look(self, row: Any, field: str) -> tuple[Look, str]:
        """How a value is told from a plain number, and its text."""
        text, shown = row.cell(field), self.controller.shown(row, field)
        if is_rest(text):
            return "derived", text
        if field == "value" and (used := self.controller.used_values.get(text.strip())):
            shown = f"{used.partition(' ')[0]} ← {text}"  # The end of a long text is cut off here.
        if (notation := as_literal(text)) and notation.form not in ("", "exact"):
            return "uncertain", f"~ {shown}"
        return "parameter" if not notation and names_in(text) else "plain", shown

    def write_value(self, painter: QPainter, box: QRectF, look: Look, text: str, align: Qt.AlignmentFlag) -> None:
        pen, font = painter.pen(), painter.font()
        slanted = QFont(font)
        slanted.setItalic(look == "parameter")
        painter.setFont(slanted)
        painter.setPen(look_colour(look, pen.color()))
        self.write(painter, box, text, align)
        painter.setPen(pen)
        painter.setFont(font)

    def rebuild(self) -> bool:
        """Whether the layout changed. It is slow in a large tree, and most edits leave the shape as it was."""
        self.update()
        shape = self.arrangement()
        if shape == self._shape:
            return False
        self._shape = shape
        self.prepareGeometryChange()
        self._reach = np.array(self.lay_out(), dtype=float).reshape(-1, 4)
        self._order, self.shown = np.array(self.controller.visible, dtype=int), set(self.controller.visible)
        right, bottom = self._reach[:, 2:].max(axis=0, initial=10)
        self._bounds = QRectF(0, 0, right + 4, bottom + 8)
        return True

    def boundingRect(self) -> QRectF:
        return self._bounds

    def rows_in(self, area: QRectF) -> list[int]:
        left, top, right, bottom = self._reach.T
        return self._order[
            (right >= area.left()) & (left <= area.right()) & (bottom >= area.top()) & (top <= area.bottom())
        ].tolist()

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None) -> None:
        """With no `widget` it is for print: black, and no selection."""
        ink = widget.palette().text().color() if widget else QColor("black")
        painter.setFont(drawing_font(painter.font()))
        if not widget:
            self.paint_header(painter, self._bounds.top(), ink)
        for index in self.rows_in(option.exposedRect) if self.shown else ():
            if widget:  # A saved figure has no marks.
                self._mark(painter, index)
            self.paint_row(painter, index, ink)

    def _mark(self, painter: QPainter, index: int) -> None:
        is_selected = self.controller.is_selected(index)
        if not is_selected and not self.marks:
            return
        cells = self.cells(index)
        for field, box in cells.items():
            if tint := tint_of(self.marks.get((index, self.controller.columns.get(field, "")))):
                painter.fillRect(box, tint)
        if is_selected:
            painter.fillRect(self.box(index), _SELECTED)
            painter.setPen(QPen(_CURSOR, 2 if index == self.controller.current else 1))
            painter.drawRect(cells.get(self.controller.field, cells["label"]).adjusted(1, 1, -1, -1))

    @staticmethod
    def write(painter: QPainter, box: QRectF, text: str, align: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft) -> None:
        elided = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()))
        painter.drawText(box, align | Qt.AlignmentFlag.AlignVCenter, elided)
