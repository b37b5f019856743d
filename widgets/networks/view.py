"""Edits a network where it is drawn."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from pathlib import Path

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QShowEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QGraphicsScene, QGraphicsView, QToolTip, QVBoxLayout, QWidget

from app.core.pages.sketch import Box, Point, Rect, Shape, Sketch
from app.errors import InputError
from app.files import write_bytes
from app.models.networks import drawing
from app.models.networks.item import NetworkNode
from app.models.networks.layout import NetworkLayout
from app.text import number
from widgets.common import file_kinds
from widgets.common.dialogs import ask_file
from widgets.common.labels import action, button, hint, row, tip
from widgets.networks.controller import NetworkController
from widgets.plots.sketching import SketchItem
from widgets.plots.theme import Theme

_Key = Qt.Key
_STEPS: dict[int, Point] = {_Key.Key_Left: (-1, 0), _Key.Key_Right: (1, 0), _Key.Key_Up: (0, -1), _Key.Key_Down: (0, 1)}
_HANDLE = 12


def _handle(box: Rect) -> Rect:
    return Rect(box.right - _HANDLE / 2, box.middle[1] - _HANDLE / 2, _HANDLE, _HANDLE)


class NetworkView(QGraphicsView):
    def __init__(self, controller: NetworkController) -> None:
        super().__init__()
        self.controller, self.drawing = controller, SketchItem()
        self.layout_shown = NetworkLayout({}, {})
        self._probabilities: Mapping[str, float] = {}
        self._wrong: Collection[str] = ()
        self._fitted = ""
        self._grip: tuple[str, Point, bool] | None = None  # The node, where it was pressed, and whether by its handle.
        self._pointer: Point | None = None  # Once it has been dragged.
        self.setScene(QGraphicsScene(self))
        self.scene().addItem(self.drawing)
        self.setAccessibleName("Network diagram")
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        controller.selected.connect(self._show_selection)
        action(self, "Add node", controller.add, "Ins", local=True)
        action(self, "Add parent", lambda: controller.add(as_parent=True), "Ctrl+Return", local=True)
        action(self, "Rename", controller.name_wanted.emit, "F2", local=True)
        action(self, "Delete node", controller.delete, "Del", local=True)

    def show_item(self) -> None:
        self.layout_shown = drawing.layout_of(self.controller.item)
        self._draw()
        self._fit_once()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fit_once()

    def _fit_once(self) -> None:
        """When another network is shown, as much of it as can still be read."""
        if self.isVisible() and self.controller.item and self._fitted != self.controller.item.id:
            self._fitted = self.controller.item.id
            self.fit()
            self.zoom(min(max(self.transform().m11(), 0.7), 1) / self.transform().m11())

    def show_result(self, probabilities: Mapping[str, float], wrong: Collection[str]) -> None:
        self._probabilities, self._wrong = probabilities, wrong
        self._draw()

    def sketch(self, layout: NetworkLayout | None = None, *marks: Shape) -> Sketch:
        item, layout = self.controller.item, layout or self.layout_shown
        shapes = drawing.shapes(item.nodes, layout, self._probabilities, self._wrong)
        return Sketch(item.name, layout.size[0] + _HANDLE, layout.size[1], [*shapes, *marks])

    def _draw(self) -> None:
        layout, marks = self.layout_shown, list[Shape]()
        if self._grip and self._pointer:
            key, pressed, by_handle = self._grip
            if by_handle:
                marks += drawing.arrow([pressed, self._pointer])
            else:
                x, y = self._dropped_at()
                layout = NetworkLayout({**layout.boxes, key: layout.boxes[key]._replace(x=x, y=y)}, {})
        if node := self.controller.node:
            box = layout.boxes[node.id]
            marks += [
                Box(Rect(box.x - gap, box.y - gap, box.width + 2 * gap, box.height + 2 * gap), radius=5)
                for gap in (1, 2)
            ]
            marks.append(Box(_handle(box), "ink", "bar", _HANDLE / 2))
        self.drawing.show_sketch(self.sketch(layout, *marks), Theme.of(self.palette()))
        if not self._pointer:  # Otherwise the drawing would slide away under the mouse.
            self.setSceneRect(self.drawing.boundingRect())

    def _show_selection(self) -> None:
        self._draw()
        if (node := self.controller.node) and not self._grip:
            self.ensureVisible(*self.layout_shown.boxes[node.id], 10, 10)

    def zoom(self, factor: float) -> None:
        scale = min(max(self.transform().m11() * factor, 0.1), 4)
        self.setTransform(QTransform.fromScale(scale, scale))

    def fit(self) -> None:
        self.fitInView(self.drawing.boundingRect(), Qt.AspectRatioMode.KeepAspectRatio)
        self.zoom(min(1, 1.3 / self.transform().m11()))

    def _point(self, position: QPointF) -> Point:
        inside = self.mapToScene(position.toPoint())
        return inside.x(), inside.y()

    def _node_at(self, point: Point) -> NetworkNode | None:
        return next(
            (node for node in reversed(self.controller.item.nodes) if self.layout_shown.boxes[node.id].holds(point)),
            None,
        )

    def _state_at(self, node: NetworkNode, point: Point) -> int | None:
        rows = drawing.state_rows(node, self.layout_shown.boxes[node.id])
        return next((place for place, rect in enumerate(rows) if rect.holds(point)), None)

    def _dropped_at(self) -> Point:
        assert self._grip and self._pointer
        key, (x, y), _ = self._grip
        box = self.layout_shown.boxes[key]
        return box.x + self._pointer[0] - x, box.y + self._pointer[1] - y

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, current = self._point(event.position()), self.controller.node
        by_handle = bool(current and _handle(self.layout_shown.boxes[current.id]).holds(point))
        if node := current if by_handle else self._node_at(point):
            self._grip = (node.id, point, by_handle) if event.button() == Qt.MouseButton.LeftButton else None
            self.controller.select(node.id)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = self._point(event.position())
        if self._grip and (
            self._pointer or abs(complex(*point) - complex(*self._grip[1])) * self.transform().m11() > 5
        ):
            self._pointer = point
            self._draw()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self._grip:
            return
        (key, pressed, by_handle), pointer = self._grip, self._pointer
        moved_to = self._dropped_at() if pointer else None
        self._grip = self._pointer = None
        if by_handle:
            if pointer and (child := self._node_at(pointer)) and child.id != key:
                self.controller.set_parents(child.id, [*child.parents, key])
        elif moved_to:
            self.controller.move(key, moved_to)
        elif (node := self.controller.node) and (state := self._state_at(node, pressed)) is not None:
            self.controller.toggle_evidence(state)
        self._draw()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = self._point(event.position())
        if not (node := self._node_at(point)):
            self.controller.add(point)
        elif self._state_at(node, point) is None:
            self.controller.name_wanted.emit()
        else:
            self.mousePressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.2 ** (event.angleDelta().y() / 120))
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        node, step = self.controller.node, _STEPS.get(event.key())
        if node and step and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            box = self.layout_shown.boxes[node.id]
            self.controller.move(node.id, (box.x + 20 * step[0], box.y + 20 * step[1]))
        elif node and step:
            self._go(node, complex(*step))
        elif event.text() == "0":
            self.controller.set_evidence("")
        elif event.text().isdecimal():
            self.controller.toggle_evidence(int(event.text()) - 1)
        else:
            super().keyPressEvent(event)

    def _go(self, node: NetworkNode, heading: complex) -> None:
        """To the nearest node ahead. One that lies off to a side counts as further away."""
        start = complex(*self.layout_shown.boxes[node.id].middle)
        ways = {key: (complex(*box.middle) - start) / heading for key, box in self.layout_shown.boxes.items()}
        if ahead := [key for key, way in ways.items() if way.real > 1]:
            self.controller.select(min(ahead, key=lambda key: ways[key].real + 3 * abs(ways[key].imag)))

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            point = self._point(QPointF(event.pos()))
            node, text = self._node_at(point), ""
            if node and (place := self._state_at(node, point)) is not None:
                value = self._probabilities.get(node.states[place].id)
                text = node.saying(node.states[place]) + ("" if value is None else f": {number(value, 6)}")
            QToolTip.showText(event.globalPos(), tip(text or (node.name if node else "")), self)
            return True
        return super().viewportEvent(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.drawing.show_sketch(self.drawing.sketch, Theme.of(self.palette()))
        super().changeEvent(event)


class NetworkDiagram(QWidget):
    def __init__(self, controller: NetworkController) -> None:
        super().__init__()
        self.view = NetworkView(controller)
        self.buttons = {
            text: button(text, clicked, explanation)
            for text, clicked, explanation in (
                ("Add node", controller.add, "Or double-click in the drawing, or press Insert."),
                ("Add parent", lambda: controller.add(as_parent=True), "A cause of the selected node (Ctrl+Return)."),
                ("Delete", controller.delete, "The selected node (Del)."),
                ("Clear evidence", controller.clear_evidence, "Of all nodes."),
                ("Arrange", controller.arrange, "Places the causes on the left, and their effects on the right."),
                ("Fit", self.view.fit, "Shows the whole network. Ctrl and the mouse wheel zoom."),
                ("Save figure…", self._ask_to_save, "As PNG, SVG or PDF."),
            )
        }
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 2, 2, 2)
        layout.addWidget(row(*self.buttons.values()))
        layout.addWidget(self.view, 1)
        layout.addWidget(
            hint("Click a state to set it as evidence. Drag a node's round handle to another node for an arrow.")
        )
        self.setFocusProxy(self.view)

    def _ask_to_save(self) -> None:
        session, sketch = self.view.controller.panel.session, self.view.sketch()

        def save(path: Path) -> None:
            from widgets.plots.figure import sketch_bytes  # It loads pyqtgraph.

            try:
                content = sketch_bytes(sketch, path.suffix)
            except InputError as error:
                session.complained.emit(str(error))
            else:
                session.write(
                    path, lambda _: write_bytes(path, content), lambda _: session.informed.emit(f"Saved {path}")
                )

        ask_file(self, "Save the figure", file_kinds.FIGURES, save, f"{sketch.title}.png")
