"""A diagram of an outline that can be zoomed, edited and exported. It paints only what is in view."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QShowEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QGraphicsItem, QGraphicsScene, QGraphicsView, QLineEdit, QStyleOptionGraphicsItem, QWidget

from app.core.description import Problem
from app.core.result import Result
from app.errors import InputError
from widgets.common.completion import NameCompleter
from widgets.common.labels import ERROR_TINT, action, button, label, row
from widgets.outline.controller import OutlineController
from widgets.plots.scene_export import scene_bytes
from widgets.results.charts import FigureTab

_SELECTED = QColor(60, 140, 230, 70)


class Drawing(QGraphicsItem):
    """Subclasses lay the visible rows out, and paint one at a time."""

    def __init__(self, controller: OutlineController) -> None:
        super().__init__()
        self.controller = controller
        self.result: Result | None = None
        self.errors: set[int | None] = set()

        self.boxes: dict[int, QRectF] = {}  # By row: what a click selects.
        self._reach = np.empty((0, 4))
        self._bounds = QRectF()
        self._shape: tuple[list[int], list[int]] | None = None
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemUsesExtendedStyleOption)

    def lay_out(self) -> dict[int, QRectF]:
        """Fills `boxes`, and gives for each row all that painting it may touch."""
        raise NotImplementedError

    def paint_row(self, painter: QPainter, index: int, ink: QColor) -> None:
        raise NotImplementedError

    def field_at(self, index: int, x: float, y: float) -> str:
        """What a double click edits."""
        return "label" if y < self.boxes[index].center().y() else "value"

    def rebuild(self) -> bool:
        """Whether the layout changed. It is slow in a large tree, and most edits leave the shape as it was."""
        self.update()
        shape = ([one.depth for one in self.controller.rows], self.controller.visible)
        if shape == self._shape:
            return False
        self._shape = shape
        self.prepareGeometryChange()
        reach = self.lay_out()
        self._order = np.array(list(reach), dtype=int)
        self._reach = np.array([one.getCoords() for one in reach.values()], dtype=float).reshape(-1, 4)
        right, bottom = self._reach[:, 2:].max(axis=0, initial=10)
        self._bounds = QRectF(-8, -8, right + 16, bottom + 16)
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
        font = painter.font()
        font.setPixelSize(11)
        painter.setFont(font)
        for index in self.rows_in(option.exposedRect) if self.boxes else ():
            if index in self.errors:
                painter.fillRect(self.boxes[index], ERROR_TINT)
            if index == self.controller.current and widget:
                painter.fillRect(self.boxes[index], _SELECTED)
            self.paint_row(painter, index, ink)

    @staticmethod
    def write(painter: QPainter, box: QRectF, text: str, align: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft) -> None:
        elided = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()))
        painter.drawText(box, align | Qt.AlignmentFlag.AlignVCenter, elided)


class _View(QGraphicsView):
    def __init__(self, drawing: Drawing) -> None:
        super().__init__()
        self.drawing, self.controller = drawing, drawing.controller
        self.setScene(QGraphicsScene(self))
        self.scene().addItem(drawing)
        self.setAccessibleName("Tree diagram")
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        self.line = QLineEdit(self.viewport())
        self.line.hide()
        self._editing = (0, "")
        self.line.editingFinished.connect(self._finish)
        session = self.controller.panel.session
        NameCompleter(self.line, lambda: session.parameters() if self._editing[1] in self.controller.valued else ())

    def zoom(self, factor: float) -> None:
        scale = min(max(self.transform().m11() * factor, 0.1), 4)
        self.setTransform(QTransform.fromScale(scale, scale))

    def fit(self) -> None:
        self.fitInView(self.drawing.boundingRect(), Qt.AspectRatioMode.KeepAspectRatio)
        self.zoom(min(1, 1.3 / self.transform().m11()))

    def edit(self, field: str) -> None:
        if box := self.drawing.boxes.get(self.controller.current):
            self._editing = (self.controller.current, field)
            self.line.setText(self.controller.rows[self.controller.current].cell(field))
            self.line.setPlaceholderText(self.controller.columns[field])
            corner = self.mapFromScene(box.topLeft())
            self.line.setGeometry(max(corner.x(), 0), corner.y(), 200, self.line.sizeHint().height())
            self.line.show()
            self.line.selectAll()
            self.line.setFocus()

    def _finish(self) -> None:
        (index, field), self._editing = self._editing, (0, "")
        if field:
            self.setFocus()
            self.line.hide()
            self.controller.enter(index, field, self.line.text().strip())

    def _pick(self, event: QMouseEvent) -> str:
        point = self.mapToScene(event.position().toPoint())
        for index in self.drawing.rows_in(QRectF(point, point)) if self.drawing.boxes else ():
            if self.drawing.boxes[index].contains(point):
                self.controller.select(index)
                return self.drawing.field_at(index, point.x(), point.y())
        return ""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pick(event)
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if field := self._pick(event):
            self.edit(field)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.0015 ** event.angleDelta().y())
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps: dict[int, int] = {Qt.Key.Key_Up: -1, Qt.Key.Key_Left: -1, Qt.Key.Key_Down: 1, Qt.Key.Key_Right: 1}
        if event.key() == Qt.Key.Key_Escape:
            self._editing = (0, "")
            self.line.hide()
        elif event.key() in steps and self.line.isHidden():
            self.controller.step(steps[event.key()])
        else:
            super().keyPressEvent(event)


class OutlineDiagram(FigureTab):
    def __init__(self, drawing: Drawing) -> None:
        controller = self.controller = drawing.controller
        super().__init__(controller.panel.session)
        view = self.view = _View(drawing)
        self.drawing, self.summary = drawing, label()
        self.column.addWidget(row(self.summary, button("Fit", view.fit, "Home. Ctrl and the wheel zoom."), stretch=0))
        self.column.addWidget(view, 1)
        for text, keys, act in (
            ("Edit label", "F2", lambda: view.edit("label")),
            ("Edit value", "F3", lambda: view.edit("value")),
            ("Delete", "Del", controller.delete),
            ("Copy subtree", "Ctrl+C", controller.copy),
            ("Paste below", "Ctrl+V", controller.paste),
            ("Zoom in", "+;=", lambda: view.zoom(1.25)),
            ("Zoom out", "-", lambda: view.zoom(0.8)),
            ("Fit", "Home", view.fit),
            ("Save figure…", "", self.ask_to_save),
        ):
            action(view, text, act, keys, local=True)
        controller.offer_actions(view)
        controller.changed.connect(self._rebuild)
        controller.selected.connect(self._show_selection)
        controller.edit_asked.connect(lambda: view.edit("label") if view.hasFocus() else None)

    def show_result(self, result: Result | None, problems: Sequence[Problem]) -> None:
        self.drawing.result = None if result is None or result.error else result
        self.drawing.errors = {one.place.row for one in problems if one.severity == "error"}
        if result is None:
            self.summary.setText(self.session.waiting_text)
        else:
            self.summary.setText(result.error.message if result.error else result.sentences[0])
        self.drawing.update()

    def showEvent(self, event: QShowEvent) -> None:
        self._lay_out()

    def _lay_out(self) -> None:
        if self.drawing.rebuild():
            self.view.setSceneRect(self.drawing.boundingRect())

    def _rebuild(self) -> None:
        self.drawing.result = None  # Its rows may no longer be these.
        if self.isVisible():
            self._lay_out()
        if result := self.session.result(self.session.selected_id):
            self.show_result(result, result.problems)

    def _show_selection(self) -> None:
        if box := self.drawing.boxes.get(self.controller.current):
            self.view.ensureVisible(box, 10, 10)
        self.drawing.update()

    def figure(self, suffix: str) -> bytes:
        if self.session.evaluation is None:
            raise InputError("The tree is still being computed. Try again in a moment.")
        self._lay_out()
        return scene_bytes(self.view.scene(), self.drawing.boundingRect(), suffix)
