"""The Parameters tab: the table, and the places where the selected parameter is used."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QSplitter, QVBoxLayout, QWidget

from app.core.items.changes import Change, ParameterTarget
from app.core.values.parameters import COLUMNS
from app.errors import Place
from app.formats.plain_table import write_parameters
from app.importing.parameters import PARAMETERS
from app.study.parameter_states import ParameterUse
from widgets.common import file_kinds
from widgets.common.clipboard import clipboard_rows
from widgets.common.dialogs import ask_file
from widgets.common.labels import WARNING_TINT, action, alert, button, hint, row, say
from widgets.common.table_view import TableView
from widgets.options.new_items import add_option
from widgets.parameters.correlations import CorrelationDialog
from widgets.parameters.model import VALUE, ParametersModel
from widgets.sensitivity.new_analysis import add_sweep
from widgets.session import Session

_MOST_USES = 500


class _Table(TableView):
    def __init__(self, model: ParametersModel) -> None:
        super().__init__(model, "Parameters")
        self.parameters = model
        for column, width in enumerate((20, 22, 13, 16, 13)):
            self.setColumnWidth(column, width * self.fontMetrics().averageCharWidth())
        self.horizontalHeader().setStretchLastSection(True)
        self.take_values(model.session.parameters, lambda column: column == VALUE)

    def paste(self) -> None:
        rows = clipboard_rows()
        if min(self._selected_columns(), default=0) == 0 and sum(map(len, rows)) > 1:
            self.parameters.merge(rows)
        else:
            self.paste_rows(rows)


class ParametersTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.model = session, ParametersModel(session)
        self.view, self.uses, self.problem = _Table(self.model), QListWidget(), alert()
        self.uses.setAccessibleName("Where it is used")
        self._uses: list[ParameterUse] = []
        self.notes, self.clear_button = alert(WARNING_TINT), button("Clear these notes", self._clear_notes)
        self._notes_row = row(self.notes, self.clear_button, stretch=0)
        self.import_button = button("Import…", lambda: session.import_asked.emit(PARAMETERS.key))
        self.export_button = button("Export…", self._ask_to_export)
        self.delete_button = button("Delete", self._delete, "The selected rows.")
        self.option_button = button("Make an option", self._make_option, "A measure that changes this parameter.")
        self.sweep_button = button("Sweep", self._sweep, "Shows a result against this parameter.")
        self.correlate_button = button("Correlations…", lambda: CorrelationDialog(self, session))
        split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        split.addWidget(self.view)
        split.addWidget(self.uses)
        split.setStretchFactor(0, 1)
        split.setSizes([300, 4 * self.fontMetrics().height()])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        for widget in (
            self._notes_row,
            row(
                self.import_button,
                self.export_button,
                self.delete_button,
                self.option_button,
                self.sweep_button,
                self.correlate_button,
            ),
            hint("Type a parameter's name into any number of any model, alone or in a formula such as 1 - p_sink."),
            self.problem,
        ):
            layout.addWidget(widget)
        layout.addWidget(split, 1)
        action(self.view, "Delete rows", self._delete, "Ctrl+-", local=True)
        action(self.view, "Value form…", self._ask_value, "F4", local=True)
        self.view.selectionModel().currentRowChanged.connect(self._show_selected)
        self.uses.itemClicked.connect(self._go_to_use)
        self.uses.itemActivated.connect(self._go_to_use)
        session.study_changed.connect(self._refresh)
        session.results_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.model.refresh()
        notes = self.session.study.upgrade_notes
        more = [f"Problems lists {len(notes) - 3} more."] if len(notes) > 3 else []
        say(self.notes, "\n".join([*notes[:3], *more]))
        self._notes_row.setVisible(bool(notes))
        self.export_button.setEnabled(bool(self.model.parameters))
        self._show_selected()

    def _show_selected(self) -> None:
        index = self.view.currentIndex().row()
        state = self.model.state(index)
        for action_button in (self.delete_button, self.option_button, self.sweep_button):
            action_button.setEnabled(0 <= index < len(self.model.parameters))
        say(self.problem, f"“{state.parameter.name}”: {state.error}" if state and state.error else "")
        self._uses = list(state.uses[:_MOST_USES]) if state else []
        self.uses.clear()
        self.uses.addItems([f"{use.owner}: {use.label}" for use in self._uses])
        if not self._uses:
            text = "Nothing uses it yet." if state else "Select a parameter to see where it is used."
            QListWidgetItem(text, self.uses).setFlags(Qt.ItemFlag.NoItemFlags)

    def _go_to_use(self, entry: QListWidgetItem) -> None:
        if self._uses and (use := self._uses[self.uses.row(entry)]).item_id:
            self.session.select(use.item_id, use.place)
        elif self._uses:
            self.go_to(use.place)

    def go_to(self, place: Place) -> None:
        titles = list(COLUMNS.values())
        self.view.go_to(place.row or 0, titles.index(place.column) if place.column in titles else 0)

    def _delete(self) -> None:
        self.model.delete(self.view.selected_rows())

    def _clear_notes(self) -> None:
        self.session.edit("Clear the notes", lambda study: study.changed(upgrade_notes=()))

    def _ask_value(self) -> None:
        from widgets.outline.value_dialog import ValueDialog

        if 0 <= (index := self.view.currentIndex().row()) < len(self.model.parameters):
            ValueDialog(self, self.model.parameters[index].value, lambda text: self.model.put({(index, VALUE): text}))

    def _make_option(self) -> None:
        parameter = self.model.parameters[self.view.currentIndex().row()]
        change = Change(target=ParameterTarget(parameter=parameter.id), value="0.5")
        add_option(self.session, f"Less: {parameter.name}", change)

    def _sweep(self) -> None:
        parameter, session = self.model.parameters[self.view.currentIndex().row()], self.session
        results = session.evaluation.results if session.evaluation else {}
        resting = [
            item_id for item_id, result in results.items() if result.figure and parameter.key in result.basis.parameters
        ]
        # The selected result if it will move, or else the one that builds on the most.
        models = [item_id for item_id in resting if (item := session.study.find(item_id)) and not item.parent_id]
        widest = max(models or resting, key=lambda item_id: len(results[item_id].basis.items), default="")
        result_id = session.selected_id if session.selected_id in resting else widest
        add_sweep(session, result_id, ParameterTarget(parameter=parameter.id), parameter.name)

    def _ask_to_export(self) -> None:
        def export(path: Path) -> None:
            parameters, session = self.model.parameters, self.session
            session.write(
                path,
                lambda _: write_parameters(parameters, path),
                lambda _: session.informed.emit(f"Saved {path}."),
            )

        ask_file(self, "Export the parameters", file_kinds.EXPORTED_TABLES, export, "Parameters.xlsx")
