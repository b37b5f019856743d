"""The Data import dock: one way in for every kind of table."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from app.core.item import CurveItem, Item
from app.core.tables.table import DataTable, ReadOptions
from app.errors import InputError, Place
from app.importing.layout import Draft, Layout
from app.importing.layouts import LAYOUTS, Proposal, propose
from app.importing.reader import Document
from app.models.criteria.item import CriterionItem, preset, presets
from app.progress import Progress
from app.study.study import Study
from app.text import counted, listed, quoted
from widgets.common import file_kinds
from widgets.common.choices import Choice
from widgets.common.dialogs import ask_file
from widgets.common.form import Form
from widgets.common.item_panel import ScrollingPanel
from widgets.common.labels import WARNING_TINT, alert, button, heading, hint, label, menu_text, row, say
from widgets.common.table_view import TableView
from widgets.data.model import DataModel
from widgets.data.roles import RolesEditor
from widgets.session import Session


class ImportPanel(ScrollingPanel):
    staged = Signal(bool)  # Whether a table is waiting to be imported.
    imported = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.proposal: Proposal | None = None
        self._document: Document | None = None
        self._options = ReadOptions()
        self._settings: dict[str, Any] = {}
        self._model = DataModel()
        self.preview = TableView(self._model, "Preview")
        self.file, self.question, self.notes = label(), alert(), alert(WARNING_TINT)
        self.sheet, self.contents, self.target, self.criterion = (
            Choice("Sheet"),
            Choice("Contents"),
            Choice("For"),
            Choice("Judge by"),
        )
        self.use_fleet = QCheckBox()
        self.use_fleet.setChecked(True)
        self._recognised = True  # Until the user says what the file holds.
        self.roles, self.form, self.reading = RolesEditor(self._set_role), Form(self._set), Form(self._set_reading)
        self.import_button = button("Import", self.finish)
        self._choices = QWidget()
        self._rows = QFormLayout(self._choices)
        self._rows.setContentsMargins(0, 0, 0, 0)
        for choice in (self.sheet, self.contents, self.target, self.criterion):
            self._rows.addRow(choice.accessibleName(), choice)
        self._rows.addRow("Exposure", self.use_fleet)
        self._parts = [
            row(self.import_button, button("Discard", self.discard)),
            self._choices,
            heading("Columns"),
            self.roles,
            self.form,
            heading("Reading the file"),
            self.reading,
        ]
        self._welcome = hint(
            "Open or drop a workbook or a text table, or paste cells from Excel. You see a preview and the "
            "guessed columns before anything is added."
        )
        self.add(
            row(button("Open file…", self.ask), button("Paste from Excel", self.paste)),
            self._welcome,
            self.file,
            self.question,
            self.notes,
            *self._parts,
        )
        self.sheet.chosen.connect(
            lambda sheet: self._reread(ReadOptions(sheet=sheet), None if self._recognised else self.contents.value)
        )
        self.contents.chosen.connect(self._choose_layout)
        self.target.chosen.connect(self._refresh)
        session.study_changed.connect(self._refresh)
        self._refresh()

    def ask(self, layout: str | None = None) -> None:
        ask_file(
            self,
            f"Import {LAYOUTS[layout].title.lower() if layout else 'a table'}",
            file_kinds.IMPORTED_TABLES,
            lambda path: self.open(path, layout),
        )

    def open(self, path: Path, layout: str | None = None) -> None:
        self._begin(lambda progress: Document.open(path, progress), layout)

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        self._begin(lambda _: Document.pasted(text), None)

    def discard(self) -> None:
        self.session.jobs.drop("import")
        self.proposal = self._document = None
        self._refresh()
        self.staged.emit(False)

    def _begin(self, opener: Callable[[Progress], Document], layout: str | None) -> None:
        def opened(document: Document) -> None:
            self._document, self._recognised = document, layout is None
            self._reread(ReadOptions(), layout)

        self.session.jobs.start("import", opener, opened)

    def _choose_layout(self, key: str) -> None:
        self._recognised = False
        self._reread(self._options, key)

    def _reread(self, options: ReadOptions, layout: str | None) -> None:
        document, self._options = self._document, options
        assert document is not None
        self.import_button.setEnabled(False)
        self.session.jobs.start(
            "import",
            lambda progress: propose(document, LAYOUTS.get(layout or ""), options, progress),
            self._proposed,
            self._refused,
        )

    def _proposed(self, proposal: Proposal) -> None:
        self.proposal, self._settings, self._options = proposal, {}, proposal.draft.table.source.options
        self._refresh()
        self.staged.emit(True)

    def _refused(self, message: str) -> None:
        self.proposal = None
        self._refresh()
        say(self.question, message)
        self.staged.emit(True)

    def _with_table(self, table: DataTable) -> None:
        assert self.proposal is not None
        self.proposal = replace(self.proposal, draft=replace(self.proposal.draft, table=table))
        self._refresh()

    def _set_role(self, role: str, headers: Sequence[str]) -> None:
        assert self.proposal is not None
        self.proposal.draft.guess.unsure.pop(role, None)  # The user has answered, even with "none".
        self._with_table(self.proposal.draft.table.with_role(role, headers))

    def _set(self, path: str, value: Any) -> None:
        self._item().put(path, value)
        self._settings[path] = value
        self._refresh()

    def _set_reading(self, path: str, value: Any) -> None:
        if path.startswith("source.options."):
            self._reread(
                self._options.put(path.rpartition(".")[2], value), None if self._recognised else self.contents.value
            )
        elif self.proposal:
            self._with_table(self.proposal.draft.table.put(path, value))

    def _item(self) -> Item:
        assert self.proposal is not None
        draft, fleet = self.proposal.draft, self.proposal.fleet
        target = self.session.study.find(self.target.value or "") if draft.layout.target else None
        if draft.layout.target and target is None:
            raise InputError(
                f"This table belongs to “{draft.layout.target.title}”. Import those first, or choose other contents."
            )
        item = draft.layout.build(draft.finished(), target)
        if fleet and self.use_fleet.isChecked():
            item = fleet.layout.build(fleet.finished(), item)
        for path, value in self._settings.items():
            item = item.put(path, value)
        return item

    def _refresh(self) -> None:
        document = self._document
        self._welcome.setVisible(document is None)
        for part in self._parts:
            part.setVisible(document is not None)
        draft = self.proposal.draft if self.proposal else None
        self._model.show_table(
            draft.table if draft else DataTable(),
            {role.key: role.label for role in draft.layout.roles} if draft else {},
        )
        self.preview.fit_columns()
        say(self.file, f"{document.name}: {counted(draft.table.length if draft else 0, 'row')}" if document else "")
        say(self.question, "")
        say(self.notes, "")
        self.roles.setVisible(draft is not None)
        self.form.hide()
        self.import_button.setEnabled(False)
        if document:
            self.sheet.offer({sheet: sheet for sheet in document.sheets}, self._options.sheet)
            self._rows.setRowVisible(self.sheet, len(document.sheets) > 1)
            self.contents.offer(
                {key: layout.title for key, layout in LAYOUTS.items()}, draft.layout.key if draft else None
            )
            paths = ["source.options.header_row"]
            paths += ["source.options.separator", "source.options.encoding"] if document.sheets == [""] else []
            table = draft.table if draft else DataTable().put("source.options", self._options)
            self.reading.show_fields(table, [*paths, "decimal_mark", "date_order"])
        if draft:
            self._show_draft(draft)

    def _show_draft(self, draft: Draft) -> None:
        assert self.proposal is not None
        self._show_targets(draft.layout)
        self.roles.show_roles(draft.layout, draft.table)
        fleet = self.proposal.fleet
        self._rows.setRowVisible(self.use_fleet, fleet is not None)
        self.use_fleet.setText(menu_text(f"Sheet “{fleet.table.source.options.sheet}”") if fleet else "")
        questions = draft.questions(["consequence"] if self._settings.get("merge") == "count" else [])
        is_curve, notes = False, list(draft.finished().source.notes)
        try:
            if draft.layout.into_study:
                if not questions:
                    notes += _replaced(self.session.study, draft.layout.into_study(draft.table, self.session.study))
            elif draft.layout.settings or not questions:
                item = self._item()
                is_curve = isinstance(item, CurveItem)
                self.form.show_fields(item, draft.layout.settings)
                self.form.show()
        except InputError as error:
            questions.append(str(error))
        self._rows.setRowVisible(self.criterion, is_curve and not self.session.study.of_kind(CriterionItem))
        self.criterion.offer({key: one.name for key, one in presets().items()} | {"": "No criterion yet"})
        alike = [f"{quoted(self.proposal.alike)} looks alike, and is not included."] if self.proposal.alike else []
        say(self.question, "\n".join(questions))
        say(self.notes, "\n".join([*notes, *alike]))
        self.import_button.setEnabled(not questions)

    def _show_targets(self, layout: Layout) -> None:
        targets = {item.id: item.name for item in self.session.study.of_kind(layout.target)} if layout.target else {}
        first_time = self.target.value not in targets and self.session.selected_id in targets
        self.target.offer(targets, self.session.selected_id if first_time else None)
        self._rows.setRowVisible(self.target, layout.target is not None)

    def finish(self) -> None:
        assert self.proposal is not None
        if into_study := self.proposal.draft.layout.into_study:
            if self.session.edit("Import", partial(into_study, self.proposal.draft.table)):
                self.discard()
                self.session.parameter_requested.emit(Place())
            return
        item = self._item()
        criteria = (
            [preset(self.criterion.value)] if self._rows.isRowVisible(self.criterion) and self.criterion.value else []
        )
        known = self.session.study.find(item.id)
        if self.session.edit(
            "Import", lambda study: (study.replacing(item) if known else study.adding(item)).adding(*criteria), item.id
        ):
            self.discard()
            self.imported.emit()


def _replaced(before: Study, after: Study) -> list[str]:
    """What an import of parameters would overwrite."""
    pairs = zip(before.parameters, after.parameters, strict=False)
    changes = [f"“{old.name}” from {old.value} to {new.value}" for old, new in pairs if old.value != new.value]
    return [f"It changes {listed(changes)}."] if changes else []
