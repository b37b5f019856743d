"""The Data import dock: one way in for every kind of table."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from app.core.findings import error_finding
from app.core.items.item import CurveItem, Item
from app.core.tables.reading_notes import saved_findings, source_findings, table_findings
from app.core.tables.table import DataTable, ReadOptions
from app.errors import InputError, Place, QuestionError
from app.importing.builder import adding, as_told, built, identified, questions
from app.importing.combine_sheets import Further
from app.importing.layout import Draft, Layout
from app.importing.layouts import LAYOUTS, Proposal, propose
from app.importing.reader import Document
from app.importing.trees import TREE
from app.models.criteria.item import SHIP_PRESETS, CriterionItem, preset, presets
from app.progress import Progress
from app.study.study import Study
from app.text import counted, listed, quoted
from widgets.common import file_kinds
from widgets.common.answers import AnswerButtons
from widgets.common.choices import Choice
from widgets.common.clipboard import clipboard_reader
from widgets.common.dialogs import ask_file
from widgets.common.form import Form
from widgets.common.item_panel import ScrollingPanel
from widgets.common.labels import WARNING_TINT, action, alert, button, heading, hint, label, menu_text, row, say
from widgets.common.table_view import TableView
from widgets.data.further import FurtherTables
from widgets.data.model import DataModel
from widgets.data.roles import RolesEditor
from widgets.data.row_filter import EXPLANATION, RowFilterDialog
from widgets.data.units import UnitsEditor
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
        self._ship_type = ""  # For which a criterion was last proposed.
        self.use_fleet, self.all_trees = QCheckBox(), QCheckBox()
        self.use_fleet.setChecked(True)
        self.all_trees.setChecked(True)
        self._alike: tuple[Draft, ...] = ()  # All the file's sheets of this kind, from the first look at it.
        self.further, self.filter = FurtherTables(session.jobs), label()
        self.filter_button = button("Filter rows…", self._ask_filter, EXPLANATION)
        action(self.preview, "Leave out / take in", self._toggle_rows, "Ctrl+L", local=True)
        self._recognised = True  # Until the user says what the file holds.
        self.roles, self.form, self.reading = RolesEditor(self._set_role), Form(self._set), Form(self._set_reading)
        self.units = UnitsEditor(self._set_unit)
        self.answers = AnswerButtons(lambda answer, _: self._set_unit(answer.old, answer.new))
        self.import_button = button("Import", self.finish)
        self._choices = QWidget()
        self._rows = QFormLayout(self._choices)
        self._rows.setContentsMargins(0, 0, 0, 0)
        for choice in (self.sheet, self.contents, self.target, self.criterion):
            self._rows.addRow(choice.accessibleName(), choice)
        self._rows.addRow("Exposure", self.use_fleet)
        self._rows.addRow("Trees", self.all_trees)
        self._row_parts = [heading("Rows"), self.further, row(self.filter_button), self.filter]
        self._parts = [
            row(self.import_button, button("Discard", self.discard)),
            self._choices,
            heading("Columns"),
            self.roles,
            self.units,
            self.form,
            *self._row_parts,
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
            self.answers,
            self.notes,
            *self._parts,
        )
        self.sheet.chosen.connect(self._choose_sheet)
        self.further.changed.connect(lambda: self._reread(self._options, self.contents.value))
        self.all_trees.clicked.connect(self._refresh)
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
        read = clipboard_reader()
        self._begin(lambda _: Document.pasted(read()), None)

    def discard(self) -> None:
        self.session.jobs.drop("import")
        self.proposal = self._document = None
        self._alike, self.further.further = (), Further()
        self._refresh()
        self.staged.emit(False)

    def _begin(self, opener: Callable[[Progress], Document], layout: str | None) -> None:
        def opened(document: Document) -> None:
            self._document, self._recognised, self.proposal = document, layout is None, None
            self._alike, self.further.further = (), Further()
            self._reread(ReadOptions(), layout)

        self.session.jobs.start("import", opener, opened)

    def _choose_sheet(self, sheet: str) -> None:
        self.further.further = Further()
        self._reread(ReadOptions(sheet=sheet), None if self._recognised else self.contents.value)

    def _choose_layout(self, key: str) -> None:
        self._recognised, self.further.further = False, Further()
        self._reread(self._options.changed(years_across="", indents=False), key)

    def _reread(self, options: ReadOptions, layout: str | None) -> None:
        document, self._options = self._document, options
        assert document is not None
        self.import_button.setEnabled(False)
        further = self.further.further

        def read(progress: Progress) -> tuple[Proposal, ReadOptions]:
            proposal = propose(document, LAYOUTS.get(layout or ""), options, progress)
            return replace(
                proposal, draft=further.added_to(proposal.draft, progress)
            ), proposal.draft.table.source.options

        self.session.jobs.start("import", read, lambda outcome: self._proposed(*outcome), self._refused)

    def _proposed(self, proposal: Proposal, options: ReadOptions) -> None:
        old = self.proposal.draft if self.proposal else None
        if old and old.layout is proposal.draft.layout and _sheet_of(old) == _sheet_of(proposal.draft):
            proposal = replace(proposal, draft=proposal.draft.with_choices_of(old))
        else:
            self._settings = {}
        self.proposal, self._options = proposal, options
        self._alike = (proposal.draft, *proposal.others) if proposal.others else self._alike
        self._refresh()
        self.staged.emit(True)

    def _refused(self, message: str) -> None:
        self.proposal = None
        self._refresh()
        say(self.question, message)
        self.staged.emit(True)

    def _with_table(self, table: DataTable) -> None:
        assert self.proposal is not None
        self._with_draft(replace(self.proposal.draft, table=table))

    def _with_draft(self, draft: Draft) -> None:
        assert self.proposal is not None
        self.proposal = replace(self.proposal, draft=draft)
        self._refresh()

    def _ask_filter(self) -> None:
        assert self.proposal is not None
        RowFilterDialog(self, self.proposal.draft.table, self._with_table)

    def _toggle_rows(self) -> None:
        if self.proposal:
            table, rows = self.proposal.draft.table, self.preview.selected_rows()
            self._with_table(table.omitting(rows, not set(rows) <= {omission.row for omission in table.omissions}))

    def _others(self) -> list[Draft]:
        """The sheets of the same kind that are not in the table."""
        assert self.proposal is not None
        draft = self.proposal.draft
        taken = {(source.sha256, source.options.sheet) for source in draft.table.source.every}
        return [other for other in self._alike if other.layout is draft.layout and _sheet_of(other) not in taken]

    def _other_trees(self) -> list[Item]:
        """With the settings that the form shows."""
        wanted = self._rows.isRowVisible(self.all_trees) and self.all_trees.isChecked()
        try:
            return [built(draft, self._settings) for draft in self._others()] if wanted else []
        except QuestionError as error:
            raise InputError(f"{error} Import the trees one at a time.") from error

    def _set_role(self, role: str, headers: Sequence[str]) -> None:
        assert self.proposal is not None
        self._with_draft(self.proposal.draft.choosing(role, headers))

    def _set_unit(self, header: str, unit: str) -> None:
        if self.proposal:
            self._with_table(self.proposal.draft.table.with_unit(header, unit))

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
            self._with_draft(as_told(self.proposal.draft, **{path: value}))

    def _item(self) -> Item:
        assert self.proposal is not None
        draft, fleet = self.proposal.draft, self.proposal.fleet
        target = self.session.study.find(self.target.value or "") if draft.layout.target else None
        if draft.layout.target and target is None:
            raise InputError(
                f"This table belongs to “{draft.layout.target.title}”. Import those first, or choose other contents."
            )
        further = [fleet] if fleet and self.use_fleet.isChecked() else []
        return built(draft, self._settings, *further, target=target, preview=True)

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
        self.answers.offer(())
        self.roles.setVisible(draft is not None)
        self.units.setVisible(draft is not None)
        for part in self._row_parts:
            part.setVisible(draft.layout.is_kept if draft else self.further.further != Further())
        self.further.show_draft(document, draft)
        self.filter_button.setEnabled(draft is not None)
        say(
            self.filter,
            "\n".join(f"Only the rows with {row_filter}." for row_filter in draft.table.only) if draft else "",
        )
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
            self.reading.show_fields(table, [*paths, *(draft.layout.reading if draft else ())])
        if draft:
            self._show_draft(draft)

    def _show_draft(self, draft: Draft) -> None:
        assert self.proposal is not None
        self._show_targets(draft.layout)
        self.roles.show_roles(draft.layout, draft.table)
        self.units.show_units(draft.layout, draft.table)
        fleet = self.proposal.fleet
        self._rows.setRowVisible(self.use_fleet, fleet is not None)
        self.use_fleet.setText(menu_text(f"Sheet “{fleet.table.source.options.sheet}”") if fleet else "")
        open_questions = questions(draft, self._settings)
        asked = list(map(str, open_questions))
        if any("take_in" in question.setting for question in open_questions):
            asked.append("Select the row in the preview. Ctrl+L takes it in, and a second Ctrl+L leaves it out.")
        is_curve, findings, notes = False, source_findings(draft.finished()), []
        alike = [other.table.source.options.sheet for other in self._others()]
        self._rows.setRowVisible(self.all_trees, draft.layout is TREE and bool(alike))
        self.all_trees.setText(menu_text(f"Also {quoted(alike, 2)}"))
        alike = [] if draft.layout is TREE and self.all_trees.isChecked() else alike
        try:
            if draft.layout.into_study:
                if not asked:
                    notes += _replaced(self.session.study, draft.layout.into_study(draft.table, self.session.study))
            elif draft.layout.settings or not asked:
                item = self._item()
                is_curve = isinstance(item, CurveItem)
                self.form.show_fields(item, draft.layout.settings)
                self.form.show()
                findings = table_findings(item) if draft.layout.is_kept else findings
                for tree in self._other_trees():
                    findings += saved_findings(tree.import_notes)
        except InputError as error:
            asked.append(str(error))
            self.answers.offer(error_finding(error).answers)
        self._show_criteria(is_curve)
        in_question = {setting for question in open_questions for setting in question.setting.split()}
        findings = [finding for finding in findings if finding.type.setting not in in_question]
        if alike:
            remedy = " Add its rows under Rows, if they belong here." if draft.layout.is_kept else ""
            notes.append(f"Not included, although similar: {quoted(alike)}.{remedy}")
        say(self.question, "\n".join(asked))
        say(self.notes, "\n".join([*(finding.for_author for finding in findings), *notes]))
        self.import_button.setEnabled(not asked)

    def _show_criteria(self, is_curve: bool) -> None:
        """Until the user chooses, it proposes the criterion of the ship's type, and never that of another type."""
        ship = self.session.study.ship
        ship_type, proposed = ship.type if ship else "", None
        if ship_type != self._ship_type:
            self._ship_type = ship_type
            proposed = ship_type if ship_type in SHIP_PRESETS else "" if ship_type else next(iter(presets()))
        self._rows.setRowVisible(self.criterion, is_curve and not self.session.study.of_kind(CriterionItem))
        self.criterion.offer(
            {key: criterion.name for key, criterion in presets().items()} | {"": "No criterion yet"}, proposed
        )

    def _show_targets(self, layout: Layout) -> None:
        targets = {item.id: item.name for item in self.session.study.of_kind(layout.target)} if layout.target else {}
        first_time = self.target.value not in targets and self.session.selected_id in targets
        self.target.offer(targets, self.session.selected_id if first_time else None)
        self._rows.setRowVisible(self.target, layout.target is not None)

    def finish(self) -> None:
        assert self.proposal is not None
        if refused := self.reading.refused() + (self.form.refused() if self.form.isVisibleTo(self) else []):
            say(self.question, f"KeelRisk did not accept {quoted(refused)}. Correct your entry before the import.")
            return
        if into_study := self.proposal.draft.layout.into_study:
            if self.session.edit("Import", partial(into_study, self.proposal.draft.finished())):
                self.discard()
                self.session.parameter_requested.emit(Place())
            return
        item = self._item()
        criteria = (
            [preset(self.criterion.value)] if self._rows.isRowVisible(self.criterion) and self.criterion.value else []
        )
        known, more = self.proposal.draft.layout.target, [*self._other_trees(), *criteria]

        def put(item: Item) -> None:
            if self.session.edit(
                "Import", lambda study: adding(study.replacing(item) if known else study.adding(item), *more), item.id
            ):
                self.discard()
                self.imported.emit()

        if known:
            put(item)
        else:  # A new item's id comes from all its cells, which takes too long for the window's thread.
            before = self.session.study
            self.session.jobs.start("identify", lambda _: identified(item, before), put)


def _sheet_of(draft: Draft) -> tuple[str, str]:
    return draft.table.source.sha256, draft.table.source.options.sheet


def _replaced(before: Study, after: Study) -> list[str]:
    """What an import of parameters would overwrite."""
    pairs = zip(before.parameters, after.parameters, strict=False)
    changes = [f"“{old.name}” from {old.value} to {new.value}" for old, new in pairs if old.value != new.value]
    return [f"It changes {listed(changes)}."] if changes else []
