"""What the panels of event trees and fault trees share: a drawing to edit in, and a table as a second view."""

from typing import ClassVar

from PySide6.QtWidgets import QWidget

from app.core.results.result import Result
from app.errors import Place
from widgets.common.item_panel import ItemPanel, Kind
from widgets.outline.diagram import OutlineDiagram
from widgets.outline.drawing import Drawing
from widgets.outline.editor import OutlineEditor


class OutlinePanel(ItemPanel[Kind]):
    tab_title: ClassVar[str]

    def set_up(self, drawing: Drawing) -> None:
        self.controller = drawing.controller
        self.outline, self.diagram = OutlineEditor(self.controller), OutlineDiagram(drawing)

    def views(self) -> dict[str, QWidget]:
        return {self.tab_title: self.diagram}

    def editor(self) -> QWidget:
        return self.outline

    def show_item(self, item: Kind) -> None:
        self.controller.show_rows(item.get("rows"))

    def show_result(self, result: Result | None) -> None:
        self.diagram.show_result(result)
        self.outline.table.viewport().update()
        self.outline.table.mark(self.diagram.drawing.marks)

    def go_to(self, place: Place) -> None:
        super().go_to(place)
        if place.field == "rows" and place.row is not None:
            self.controller.select(place.row)
            table, titles = self.outline.table, list(self.controller.columns.values())
            table.go_to(table.currentIndex().row(), titles.index(place.column) if place.column in titles else 0)
