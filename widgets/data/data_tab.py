"""The selected item's imported tables, to view, correct, add to and leave out from."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.core.items.item import Item
from app.core.tables.cells import Cell
from app.core.tables.table import DataTable
from app.errors import Place
from app.importing.layouts import LAYOUTS
from app.importing.reader import Document
from app.importing.reloaded_tables import reloaded
from app.study.study import Study
from app.text import listed
from widgets.common import file_kinds
from widgets.common.choices import Choice
from widgets.common.dialogs import Dialog, ask_file
from widgets.common.form import Form
from widgets.common.labels import action, button, hint, row
from widgets.common.marks import marked_cells
from widgets.common.table_view import TableView
from widgets.data.model import DataModel
from widgets.data.roles import RolesEditor
from widgets.data.row_filter import EXPLANATION, RowFilterDialog
from widgets.data.units import UnitsEditor
from widgets.session import Session


class DataTab(QWidget):
    wanted = Signal()  # A problem points into one of its tables.

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.choice, self.model = Choice("Table"), DataModel(self._correct)
        self.view, self.source = TableView(self.model, "Records"), hint()
        self.add_button = button("Add row", self.add_row)
        self.omit_button = button(
            "Leave out / take in",
            self.toggle_rows,
            "Leaves out the selected rows, or takes them in again. The report lists the rows left out.",
        )
        self.columns_button = button("Columns…", self.choose_columns, "Which column means what.")
        self.reload_button = button(
            "Reload from source…", self.ask_reload, "Take a newer export with the same columns."
        )
        self.filter_button = button("Filter rows…", self.ask_filter, EXPLANATION)
        buttons = self.add_button, self.omit_button, self.filter_button, self.columns_button, self.reload_button
        bar = row(self.choice, *buttons, stretch=0)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        for widget in (bar, self.view, self.source):
            layout.addWidget(widget)
        action(self.view, "Leave out / take in", self.toggle_rows, "Ctrl+L", local=True)
        action(self.view, "Restore the file's values", self._revert, local=True)
        self.choice.chosen.connect(self._refresh)
        session.study_changed.connect(self._refresh)
        session.selection_changed.connect(self._refresh)
        session.results_changed.connect(self._mark)
        session.place_requested.connect(self._go_to)

    @property
    def owner(self) -> Item | None:
        """The selected item if it has tables, or else the one that it is listed under."""
        item = self.session.selected
        for _ in self.session.study.items:
            if item and not item.data_tables():
                item = self.session.study.find(item.parent_id)
        return item if item and item.data_tables() else None

    def _refresh(self) -> None:
        tables = self.owner.data_tables() if self.owner else {}
        self.choice.offer({field: LAYOUTS[field].title for field in tables})
        table = tables.get(self.choice.value, DataTable())
        names = {role.key: role.label for role in LAYOUTS[self.choice.value].roles} if tables else {}
        if self.model.show_table(table, names):
            self.view.fit_columns()
        self.source.setText(
            f"From {listed(source.label for source in table.source.every)}. "
            + "".join(f"Only the rows with {kept} count. " for kept in table.only)
            + "Blue cells are corrected, yellow ones have a problem; the file is never changed."
        )
        self._mark()

    def _mark(self) -> None:
        result = self.session.result(self.session.selected_id)
        cells = marked_cells(self.choice.value, result.findings if result else ())
        marks = {cell: f"{text}. {said}" if text else said for cell, text, said in cells}
        if marks != self.model.marks:
            self.model.marks = marks
            self.model.repaint()

    def _edit(self, text: str, change: Callable[[DataTable], DataTable]) -> None:
        if owner := self.owner:
            field = self.choice.value
            self.session.edit_item(text, owner.id, lambda item: item.put(field, change(item.get(field))))

    def _correct(self, values: dict[tuple[int, str], Cell]) -> None:
        self._edit("Correct cells", lambda table: table.correcting(values))

    def add_row(self) -> None:
        self._edit("Add row", lambda table: table.changed(added=table.added + 1))
        self.view.go_to(self.model.length() - 1, 0)

    def toggle_rows(self) -> None:
        rows = self.view.selected_rows()
        omit = not set(rows) <= {omission.row for omission in self.model.data_table.omissions}
        self._edit("Leave out" if omit else "Take in", lambda table: table.omitting(rows, omit))

    def _revert(self) -> None:
        table, rows = self.model.data_table, set(self.view.selected_rows())
        cells = [(correction.row, correction.column) for correction in table.corrections if correction.row in rows]
        self._correct({cell: table.original(*cell) for cell in cells})

    def ask_filter(self) -> None:
        def apply(filtered: DataTable) -> None:
            self._edit("Filter rows", lambda table: table.changed(only=filtered.only))

        RowFilterDialog(self, self.model.data_table, apply)

    def choose_columns(self) -> None:
        layout = LAYOUTS[self.choice.value]

        def set_role(role: str, headers: Sequence[str]) -> None:
            self._edit("Choose columns", lambda table: table.with_role(role, headers))
            show()

        def show() -> None:
            roles.show_roles(layout, self.model.data_table)
            units.show_units(layout, self.model.data_table)

        roles = RolesEditor(set_role)
        units = UnitsEditor(lambda header, unit: self._edit("Give unit", lambda table: table.with_unit(header, unit)))
        form = Form(lambda path, value: self._edit("Change the reading", lambda table: table.put(path, value)))
        show()
        form.show_fields(self.model.data_table, layout.reading)
        Dialog(self, f"Columns: {layout.title.lower()}", roles, units, form)

    def ask_reload(self) -> None:
        ask_file(
            self,
            "Reload from source",
            file_kinds.IMPORTED_TABLES,
            self._reload,
            start=self.model.data_table.source.path,
        )

    def _reload(self, path: Path) -> None:
        owner, field, old = self.owner, self.choice.value, self.model.data_table
        assert owner is not None

        def apply(study: Study, reading: tuple[DataTable, list[str]]) -> Study:
            table, changes = reading
            self.session.told.emit(f"Reloaded from {path.name}. {' '.join(changes)}")
            return study.replacing(owner.put(field, table))

        self.session.work_then_edit(
            "Reload", lambda progress: reloaded(old, Document.open(path, progress), progress), apply
        )

    def _go_to(self, place: Place) -> None:
        if self.owner and (table := self.owner.data_tables().get(place.field)):
            self.choice.offer({field: LAYOUTS[field].title for field in self.owner.data_tables()}, place.field)
            self._refresh()
            self.wanted.emit()
            self.view.go_to(place.row or 0, table.headers.index(place.column) if place.column in table.headers else 0)
