"""Chooses further sheets and files for the table that is being imported."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.core.tables.table import ReadOptions
from app.errors import InputError
from app.importing.combine_sheets import Further, Part
from app.importing.layout import Draft, drafts
from app.importing.reader import Document
from app.progress import Progress
from app.text import folded, quoted
from widgets.common import file_kinds
from widgets.common.choices import CheckList, Choice
from widgets.common.dialogs import Dialog, ask_file
from widgets.common.labels import button, label, row, say
from widgets.jobs import JobRunner


class FurtherTables(QWidget):
    changed = Signal()

    def __init__(self, jobs: JobRunner) -> None:
        super().__init__()
        self._jobs, self.further = jobs, Further()
        self._document: Document | None = None
        self._draft: Draft | None = None
        self.sheets_button = button("Sheets…", lambda: self._ask_sheets(self._document), "Of this workbook.")
        self.file_button = button("File…", lambda: self._ask_file(self._stack), "Such as the export of another year.")
        self.join_button = button(
            "Join a table…", lambda: self._ask_file(self._ask_key), "Such as the vessels or persons of each occurrence."
        )
        self.clear_button, self._summary = button("Remove them", lambda: self._set(Further())), label()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(row(label("Add rows from", wrap=False), self.sheets_button, self.file_button))
        layout.addWidget(row(self.join_button, self.clear_button))
        layout.addWidget(self._summary)

    def show_draft(self, document: Document | None, draft: Draft | None) -> None:
        self._document, self._draft = document, draft
        self.sheets_button.setVisible(bool(document and len(document.sheets) > 1))
        for control in (self.sheets_button, self.file_button, self.join_button):
            control.setEnabled(draft is not None)
        self.clear_button.setVisible(self.further != Further())
        lines = [f"Rows from {_label(part)}." for part in self.further.under]
        if self.further.beside:
            lines.append(f"Joined to {_label(self.further.beside)}, by {quoted(self.further.on)}.")
        say(self._summary, "\n".join(lines))

    def _set(self, further: Further) -> None:
        self.further = further
        self.changed.emit()

    def _ask_file(self, then: Callable[[Document, dict[str, Sequence[str]]], None]) -> None:
        """`then` gets the headings of each sheet that holds a table."""
        assert self._draft is not None
        layout = self._draft.layout

        def read(path: Path, progress: Progress) -> tuple[Document, dict[str, Sequence[str]]]:
            document, headings = Document.open(path, progress), dict[str, Sequence[str]]()
            for sheet in document.visible_sheets:
                try:
                    headings[sheet] = drafts(layout, document, ReadOptions(sheet=sheet), None, progress)[
                        0
                    ].table.headers
                except InputError:
                    if len(document.visible_sheets) == 1:
                        raise
            return document, headings

        def chosen(path: Path) -> None:
            self._jobs.start("import", lambda progress: read(path, progress), lambda opened: then(*opened))

        ask_file(self, "Add a table", file_kinds.IMPORTED_TABLES, chosen)

    def _stack(self, document: Document, sheets: dict[str, Sequence[str]]) -> None:
        if len(sheets) == 1:
            self._set(replace(self.further, under=(*self.further.under, Part(document, *sheets))))
        else:
            self._ask_sheets(document)

    def _ask_sheets(self, document: Document | None) -> None:
        if not document or not self._draft:
            return
        first_sheet = self._draft.table.source.options.sheet if document is self._document else None
        others = tuple(part for part in self.further.under if part.document is not document)
        ticked = [part.sheet for part in self.further.under if part.document is document]
        sheets = CheckList({sheet: sheet for sheet in document.sheets if sheet != first_sheet}, ticked)

        def apply() -> None:
            self._set(replace(self.further, under=(*others, *(Part(document, sheet) for sheet in sheets.ticked()))))

        Dialog(self, "Add rows", label(f"Add the rows of these sheets of {document.name}:"), sheets, accepted=apply)

    def _ask_key(self, document: Document, sheets: dict[str, Sequence[str]]) -> None:
        if not self._draft:
            return
        table, sheet, keys = self._draft.table, Choice("Sheet"), CheckList({})
        sheet.offer({name: name for name in sheets})
        sheet.setHidden(len(sheets) < 2)

        def offer_keys() -> None:
            theirs = set(map(folded, sheets.get(sheet.value, ())))
            shared = [header for header in table.headers if folded(header) in theirs]
            keys.offer({header: header for header in shared}, shared if len(shared) == 1 else table.role("id"))

        def apply() -> None:
            if not keys.ticked():
                raise InputError(
                    "Tick the column by which the rows belong together. Both tables must have its heading."
                )
            self._set(replace(self.further, beside=Part(document, sheet.value), on=tuple(keys.ticked())))

        sheet.chosen.connect(offer_keys)
        offer_keys()
        Dialog(self, "Join a table", sheet, label(f"Match the rows of {document.name} by:"), keys, accepted=apply)


def _label(part: Part) -> str:
    return f"{part.document.name}, sheet “{part.sheet}”" if part.sheet else part.document.name
