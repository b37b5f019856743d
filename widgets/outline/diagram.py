"""The tab in which an outline is drawn and edited, with its buttons and its key."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QPushButton

from app.core.results.result import Result
from app.errors import InputError
from widgets.common.labels import action, button, hint, row
from widgets.common.marks import marks_in
from widgets.outline.controller import OutlineCommand
from widgets.outline.drawing import Drawing, look_colour
from widgets.outline.view import OutlineView
from widgets.plots.scene_export import scene_bytes
from widgets.results.charts import FigureTab


class OutlineDiagram(FigureTab):
    def __init__(self, drawing: Drawing) -> None:
        controller = self.controller = drawing.controller
        super().__init__(controller.panel.session)
        view = self.view = OutlineView(drawing)
        self.drawing, self.key = drawing, hint()
        self.key.setTextFormat(Qt.TextFormat.RichText)  # It holds none of the user's text.
        self.buttons = {
            command.text: button(command.text, partial(self._run, command), command.keys.partition(";")[0])
            for command in controller.commands()
        }
        more = QPushButton("More")
        more.setMenu(menu := QMenu(more))
        menu.aboutToShow.connect(view.setFocus)
        self.column.addWidget(row(*self.buttons.values(), more))
        self.column.addWidget(view, 1)
        self.column.addWidget(self.key)
        self.setFocusProxy(view)
        controller.offer_actions(view)
        for text, keys, act in (
            ("Select all alike", "Ctrl+A", controller.select_alike),
            ("Edit", "F2", view.edit),
            ("Edit value", "F3", lambda: view.edit("value")),
            ("Delete", "Del", view.delete),
            ("Copy", "Ctrl+C", view.copy),
            ("Paste", "Ctrl+V", view.paste),
            ("Zoom in", "Ctrl++;Ctrl+=", lambda: view.zoom(1.25)),
            ("Zoom out", "Ctrl+-", lambda: view.zoom(0.8)),
            ("Fit", "Home", view.fit),
            ("Save figure…", "", self.ask_to_save),
        ):
            action(view, text, act, keys, local=True)
        menu.addActions([action for action in view.actions() if action.text() not in self.buttons])
        controller.changed.connect(self._rebuild)
        controller.selected.connect(view.show_selection)
        controller.edit_asked.connect(lambda: view.edit("label") if view.hasFocus() else None)
        self._write_key()

    def _run(self, command: OutlineCommand) -> None:
        self.view.setFocus()
        command.run()

    def _write_key(self) -> None:
        ink = self.palette().text().color()
        parts = [
            f'<span style="color: {look_colour(look, ink).name()}">{text}</span>' for look, text in self.drawing.key
        ]
        self.key.setText(" &nbsp;|&nbsp; ".join([*parts, "Type to edit. Ctrl+A selects all alike."]))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "key"):
            self._write_key()

    def show_result(self, result: Result | None) -> None:
        self.drawing.result = None if result is None or result.obstacle else result
        self.drawing.marks = marks_in("rows", result.findings if result else ())
        if result and (used := self.drawing.controller.panel.used_values) != self.drawing.controller.used_values:
            self.drawing.controller.used_values = used
            self._lay_out()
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
            self.show_result(result)

    def figure(self, suffix: str) -> bytes:
        if self.session.evaluation is None:
            raise InputError("The tree is still being computed. Try again in a moment.")
        self._lay_out()
        return scene_bytes(self.view.scene(), self.drawing.boundingRect(), suffix)
