"""The Hazards dock with the risk matrix, and the worksheet in the middle of the window."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTableWidget, QTableWidgetItem, QVBoxLayout, QWidget

from app.core.results.result import Result
from app.errors import InputError, Place
from app.formats.plain_table import write_hazards
from app.importing.hazards import pasted_hazards
from app.importing.reloaded_items import reloaded_hazards
from app.models.hazards.findings import UNCHECKED_SCALE
from app.models.hazards.item import SCALE_HEADINGS, TECHNIQUES, HazardsItem
from app.models.hazards.register import RankedHazards, matrix_cell
from app.text import number
from widgets.common import file_kinds
from widgets.common.choices import Choice
from widgets.common.clipboard import clipboard_reader
from widgets.common.item_panel import ItemPanel, Makers, ready
from widgets.common.labels import action, button, heading, hint, label, row, tip
from widgets.common.table_view import TableView
from widgets.hazards.worksheet import REGION_TINTS, WorksheetModel

_MODELS = ("records", "subset", "typed", "fit", "profile", "tree", "flooding", "faulttree", "total")


class _Worksheet(TableView):
    def __init__(self, model: WorksheetModel, paste_with_headings: Callable[[], bool]) -> None:
        super().__init__(model, "Hazards")
        self._paste_with_headings = paste_with_headings

    def paste(self) -> None:
        if not self._paste_with_headings():
            super().paste()


class HazardsPanel(ItemPanel[HazardsItem]):
    title = "Hazards"
    kind = HazardsItem

    @classmethod
    def makers(cls) -> Makers:
        return {
            "&Hazard register": {name: ready(HazardsItem, name=name, technique=key) for key, name in TECHNIQUES.items()}
        }

    def build(self) -> None:
        self._order: tuple[str, bool] | None = None
        self._cells: dict[tuple[int, int], set[int]] = {}
        self.model = WorksheetModel(lambda hazards: self.change("Edit hazards", hazards=hazards))
        self.table, self.search, self.link = (
            _Worksheet(self.model, self._paste_with_headings),
            QLineEdit(placeholderText="Filter"),
            Choice("Model"),
        )
        self.matrix = QTableWidget()
        self.matrix.setAccessibleName("Risk matrix")
        self.matrix.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.matrix.setTabKeyNavigation(False)
        self.matrix.setMinimumHeight(210)
        for header in (self.matrix.horizontalHeader(), self.matrix.verticalHeader()):
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.matrix.itemSelectionChanged.connect(self._arrange)
        self.search.textChanged.connect(self._arrange)
        self.table.horizontalHeader().sectionClicked.connect(self.sort)
        self.link.chosen.connect(self._link)
        action(self.table, "Delete hazards", self._delete, "Ctrl+-", local=True)
        action(
            self.table,
            "Sort by this column",
            lambda: self.sort(self.table.currentIndex().column()),
            "Ctrl+R",
            local=True,
        )
        self.sheet = QWidget()
        self.sheet.setFocusProxy(self.table)
        layout = QVBoxLayout(self.sheet)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.addWidget(
            row(
                self.search,
                button("Show all", self._show_all),
                label("Link selected to", wrap=False),
                self.link,
                button("Delete", self._delete),
                stretch=0,
            )
        )
        layout.addWidget(self.table)
        self.scales = {field: self.grid(field, f"Scale of {field}") for field in SCALE_HEADINGS}
        self.harm = Choice("Matrix of")
        self.harm.offer({False: "Harm to people", True: "Harm to the environment"})
        self.harm.chosen.connect(self._show_matrix)
        self._spills = [heading("Scale of spills"), self.scales["spills"], hint(UNCHECKED_SCALE().message)]
        self.export_button = button("Export to Excel…", self._export)
        self.reload_button = button(
            "Reload from source…",
            lambda: self.ask_to_reload(reloaded_hazards),
            "The file's hazards take the place of these. Each keeps its model.",
        )
        self.add(
            heading("Risk matrix"),
            self.harm,
            self.matrix,
            hint("The rows are frequencies, and the columns are severities. Select cells to filter the list."),
            self.form,
            row(self.export_button),
            row(self.reload_button),
        )
        for field in ("frequencies", "severities"):
            self.add(heading(f"Scale of {field}"), self.scales[field])
        self.add(hint("The default scales are the IMO's."), *self._spills)

    def _paste_with_headings(self) -> bool:
        try:
            pasted = pasted_hazards(self.item, clipboard_reader()())
        except InputError:
            return False
        return pasted is not None and self.edit("Paste hazards", lambda _: pasted)

    def views(self) -> dict[str, QWidget]:
        return {"Hazards": self.sheet}

    def show_item(self, item: HazardsItem) -> None:
        self.model.names = self.session.study.choices(_MODELS)
        self.link.offer({None: "a model…", "": "no model", **self.model.names})
        for field, grid in self.scales.items():
            grid.show_rows(SCALE_HEADINGS[field], getattr(item, field))
        for widget in (self.harm, *self._spills):
            widget.setVisible(item.ranks_spills)
        if item.id != self.model.item.id:
            self._show_all()
        elif self.model.follow(item):
            self._fit_columns()

    def show_result(self, result: Result | None) -> None:
        self.model.show_result(result)
        self.matrix.setEnabled(bool(result and result.detail))
        if not result or not result.detail:
            return
        ranking = result.detail_as(RankedHazards)
        register = ranking.spills if self.harm.value and ranking.spills else ranking.people
        of_spills = register is ranking.spills
        places = {hazard: matrix_cell(register, hazard) for hazard in register.indices}
        self.matrix.setRowCount(len(register.frequencies))
        self.matrix.setColumnCount(len(register.severities))
        self.matrix.setVerticalHeaderLabels([number(index) for index in register.frequencies])
        self.matrix.setHorizontalHeaderLabels([number(index) for index in register.severities])
        self._cells = {}
        for down, (frequency, often) in enumerate(register.frequencies.items()):
            for across, (severity, bad) in enumerate(register.severities.items()):
                inside = self._cells[down, across] = {
                    hazard for hazard, place in places.items() if place == (frequency, severity)
                }
                region, cell = (
                    self.item.region(frequency + severity, of_spills),
                    QTableWidgetItem(str(len(inside) or "")),
                )
                cell.setBackground(REGION_TINTS[region])
                cell.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                cell.setToolTip(tip(f"{region}: risk index {number(frequency + severity)}. {often} {bad}"))
                self.matrix.setItem(down, across, cell)

    def _show_matrix(self) -> None:
        self.matrix.clearSelection()
        self.show_result(self.session.result(self.item.id))

    def _arrange(self) -> None:
        header = self.table.horizontalHeader()
        header.setSortIndicatorShown(self._order is not None)
        if self._order and self._order[0] in self.model.headings():
            direction = Qt.SortOrder.DescendingOrder if self._order[1] else Qt.SortOrder.AscendingOrder
            header.setSortIndicator(self.model.headings().index(self._order[0]), direction)
        chosen = [self._cells.get((index.row(), index.column()), set()) for index in self.matrix.selectedIndexes()]
        if self.model.arrange(self.item, self.search.text(), set().union(*chosen) if chosen else None, self._order):
            self._fit_columns()

    def _fit_columns(self) -> None:
        self.table.fit_columns()
        self.table.setColumnWidth(0, max(self.table.columnWidth(0), 200))

    def sort(self, column: int) -> None:
        title = self.model.headings()[column]
        self._order = (title, not self._order[1] if self._order and self._order[0] == title else "index" in title)
        self._arrange()

    def _show_all(self) -> None:
        self._order = None
        self.search.clear()
        self.matrix.clearSelection()
        self._arrange()

    def _export(self) -> None:
        result = self.session.result(self.item.id)
        risks = result.detail_as(RankedHazards).people.risks if result and result.detail else {}
        self.ask_to_export(file_kinds.EXPORTED_TABLES, partial(write_hazards, risks=risks, models=self.model.names))

    def _selected(self) -> set[int]:
        return {self.model.places[shown] for shown in self.table.selected_rows()}

    def _link(self, model: str | None) -> None:
        chosen = self._selected()
        if model is not None:
            self.change(
                "Link hazards",
                hazards=tuple(
                    hazard.changed(model=model) if i in chosen else hazard for i, hazard in enumerate(self.item.hazards)
                ),
            )
        self.link.setCurrentIndex(0)

    def _delete(self) -> None:
        chosen = self._selected()
        self.change(
            "Delete hazards", hazards=tuple(hazard for i, hazard in enumerate(self.item.hazards) if i not in chosen)
        )

    def go_to(self, place: Place) -> None:
        super().go_to(place)
        if place.field == "hazards" and place.column in self.model.headings():
            self._show_all()
            self.table.go_to(place.row or 0, self.model.headings().index(place.column))
