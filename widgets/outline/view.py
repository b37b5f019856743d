"""Edits an outline where it is drawn: select with the mouse or the arrows, and type."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QTransform, QWheelEvent
from PySide6.QtWidgets import QGraphicsScene, QGraphicsView, QLineEdit, QToolTip

from widgets.common.clipboard import clipboard_rows, copy_rows
from widgets.common.completion import NameCompleter
from widgets.common.labels import tip
from widgets.outline.drawing import Cell, Drawing, Move, drawing_font

_Key, _Modifier = Qt.Key, Qt.KeyboardModifier
_ARROWS: dict[int, Move] = {_Key.Key_Up: "up", _Key.Key_Down: "down", _Key.Key_Left: "left", _Key.Key_Right: "right"}
_ENDINGS: dict[int, Move] = {
    _Key.Key_Return: "return",
    _Key.Key_Enter: "return",
    _Key.Key_Tab: "tab",
    _Key.Key_Backtab: "left",
    _Key.Key_Up: "up",
    _Key.Key_Down: "down",
}


class OutlineView(QGraphicsView):
    def __init__(self, drawing: Drawing) -> None:
        super().__init__()
        self.drawing, self.controller = drawing, drawing.controller
        self.setScene(QGraphicsScene(self))
        self.scene().addItem(drawing)
        self.setAccessibleName("Tree diagram")
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)  # The header does not scroll.
        self.line = QLineEdit(self.viewport())
        self.line.hide()
        self._editing: Cell | None = None
        self._edited_rows: list[int] = []
        self._first_text = ""
        self.line.editingFinished.connect(self._finish)
        self.line.installEventFilter(self)  # Before the completer's, which thus sees each key first.
        session, valued = self.controller.panel.session, self.controller
        NameCompleter(
            self.line, lambda: session.parameters() if self._editing and self._editing.field in valued.valued else ()
        )
        session.study_changed.connect(self._drop)
        for bar in (self.horizontalScrollBar(), self.verticalScrollBar()):
            bar.actionTriggered.connect(self._finish)

    def zoom(self, factor: float) -> None:
        self._finish()
        scale = min(max(self.transform().m11() * factor, 0.1), 4)
        self.setTransform(QTransform.fromScale(scale, scale))

    def fit(self) -> None:
        self.fitInView(self.drawing.boundingRect(), Qt.AspectRatioMode.KeepAspectRatio)
        self.zoom(min(1, 1.3 / self.transform().m11()))

    @property
    def cursor_cell(self) -> Cell | None:
        index = self.controller.current
        if index not in self.drawing.shown:
            return None
        return Cell(index, self.controller.field if self.controller.field in self.drawing.cells(index) else "label")

    def show_selection(self) -> None:
        if cell := self.cursor_cell:
            self.ensureVisible(self.drawing.cells(cell.row)[cell.field], 10, 10 + self.drawing.header_height)
        self.drawing.update()

    def _header_top(self) -> float:
        return self.mapToScene(0, 0).y()

    def edit(self, field: str = "", typed: str = "") -> None:
        """With `typed`, that takes the place of the cell's text."""
        self.controller.field = field or self.controller.field
        if cell := self.cursor_cell:
            self.show_selection()
            text = self.controller.typed(self.controller.rows[cell.row], cell.field)
            self._open(cell, self.drawing.cells(cell.row)[cell.field], text, self.controller.columns[cell.field])
            if typed:
                self.line.insert(typed)

    def _open(self, cell: Cell, box: QRectF, text: str, placeholder: str) -> None:
        self._editing, self._first_text = cell, text
        self._edited_rows = [
            row
            for row in self.controller.selection
            if row in self.drawing.shown and cell.field in self.drawing.cells(row)
        ]
        self.line.setText(text)
        self.line.setPlaceholderText(placeholder)
        place, height = self.mapFromScene(box).boundingRect(), self.line.sizeHint().height()
        width = max(place.width(), 170)
        left = max(min(place.left(), self.viewport().width() - width), 0)
        self.line.setGeometry(left, max(place.center().y() - height // 2, 0), width, height)
        self.line.show()
        self.line.selectAll()
        self.line.setFocus()

    def _drop(self) -> Cell | None:
        """Ends the typing, and enters nothing."""
        cell, self._editing = self._editing, None
        if self.line.hasFocus():
            self.setFocus()
        self.line.hide()
        return cell

    def _finish(self) -> None:
        text, cell = self.line.text().strip(), self._drop()
        if cell and cell.row < 0:
            self.controller.panel.edit("Name the stage", lambda item: item.with_stage(-1 - cell.row, text))
        elif cell and (text != self._first_text or self.line.isModified()):
            self.controller.enter(self._edited_rows, cell.field, text)

    def _move(self, move: Move, extend: bool = False) -> None:
        if not (cell := self.cursor_cell):
            return
        chosen, target = self.controller.selection, self.drawing.moved(cell, move)
        if extend and move in ("up", "down"):
            target = Cell(self.drawing.neighbour(cell.row, 1 if move == "down" else -1), cell.field)
        self.controller.field = target.field
        self.controller.select(target.row, chosen if extend or target.row == cell.row else ())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self.line and isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.key() == _Key.Key_Escape:
                self._drop()
                return True
            if event.key() in _ENDINGS:
                is_heading = self._editing and self._editing.row < 0
                self._finish()
                if not is_heading:
                    self._move(_ENDINGS[event.key()])
                return True
        return super().eventFilter(watched, event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers = event.key(), event.modifiers()
        # AltGr, which types [ on many keyboards, arrives as Ctrl and Alt together.
        is_shortcut = bool(modifiers & _Modifier.ControlModifier) != bool(modifiers & _Modifier.AltModifier)
        if self._editing:
            event.ignore()
        elif key in _ARROWS and not is_shortcut:
            self._move(_ARROWS[key], bool(modifiers & _Modifier.ShiftModifier))
        elif key in (_Key.Key_Return, _Key.Key_Enter):
            self._move("return")
        elif key == _Key.Key_Backspace and (cell := self.cursor_cell):
            self.controller.enter(self.controller.selection, cell.field, "")
        elif event.text().strip() and event.text().isprintable() and not is_shortcut:
            if not self.controller.rows:
                self.controller.add(True)
            self.edit(typed=event.text())
        else:
            super().keyPressEvent(event)

    def delete(self) -> None:
        """On a label, the branches. On any other cell, its text."""
        if (cell := self.cursor_cell) and cell.field != "label":
            self.controller.enter(self.controller.selection, cell.field, "")
        else:
            self.controller.delete()

    def copy(self) -> None:
        """On a label, the subtree. On any other cell, its text."""
        if (cell := self.cursor_cell) and cell.field != "label":
            copy_rows([[self.controller.rows[cell.row].cell(cell.field)]])
        else:
            self.controller.copy()

    def paste(self) -> None:
        if self.controller.paste() or not (cell := self.cursor_cell):
            return
        if len(texts := [text for row in clipboard_rows() for text in row]) == 1:
            self.controller.enter(self.controller.selection, cell.field, texts[0].strip())
        elif texts:
            self.controller.panel.session.complained.emit("Nothing was pasted. Paste several cells in the Table tab.")

    def _cell_at(self, position: QPoint) -> Cell | None:
        point = self.mapToScene(position)
        if point.y() - self._header_top() >= self.drawing.header_height:
            return self.drawing.cell_at(point)
        boxes = enumerate(self.drawing.headings())
        return next((Cell(-1 - depth, "") for depth, box in boxes if box.left() <= point.x() < box.right()), None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._finish()
        self.setFocus()
        cell, controller = self._cell_at(event.position().toPoint()), self.controller
        is_left, chosen = event.button() == Qt.MouseButton.LeftButton, controller.selection
        if not cell or (not is_left and (cell.row < 0 or cell.row in chosen)):
            return
        if cell.row < 0:
            box = self.drawing.headings()[-1 - cell.row].translated(0, self._header_top())
            self._open(cell, box, controller.panel.item.stage(-1 - cell.row), "Heading")
            return
        self.controller.field = cell.field
        if event.modifiers() & _Modifier.ControlModifier:
            others = [row for row in chosen if row != cell.row]
            controller.select(others[0] if cell.row in chosen and others else cell.row, others)
        elif event.modifiers() & _Modifier.ShiftModifier and chosen:
            first, last = sorted((chosen[0], cell.row))
            depth = controller.rows[cell.row].depth
            controller.select(cell.row, [row for row in range(first, last + 1) if controller.rows[row].depth == depth])
        else:
            controller.select(cell.row)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        if (cell := self._cell_at(event.position().toPoint())) and cell.row >= 0:
            self.edit()

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().viewportEvent(event)
        cell, controller, text = self._cell_at(event.pos()), self.controller, ""
        if cell and cell.row >= 0:
            mark = self.drawing.marks.get((cell.row, controller.columns.get(cell.field, "")))
            row = controller.rows[cell.row]
            reused = f" (continues as “{name}”)" if (name := getattr(row, "reuse_name", "")) else ""
            text = mark.for_author if mark else controller.shown(row, cell.field) + reused
        QToolTip.showText(event.globalPos(), tip(text), self)
        return True

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._finish()
        if event.modifiers() & _Modifier.ControlModifier:
            self.zoom(1.0015 ** event.angleDelta().y())
        else:
            super().wheelEvent(event)

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        painter.setFont(drawing_font(painter.font()))
        if not self.controller.rows:
            painter.resetTransform()
            painter.setPen(self.palette().placeholderText().color())
            painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, "Type the name of the first event.")
        elif height := self.drawing.header_height:
            painter.fillRect(QRectF(rect.left(), self._header_top(), rect.width(), height), self.palette().window())
            self.drawing.paint_header(painter, self._header_top(), self.palette().text().color())
