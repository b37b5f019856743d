"""Further sheets and files that go into one table: under its rows, or beside its columns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from app.core.tables.table import DataTable, ReadOptions
from app.importing.layout import Draft, Layout, draft, drafts, only_draft
from app.importing.reader import Document
from app.importing.reshaped_tables import joined, stacked
from app.progress import Progress


class Part(NamedTuple):
    document: Document
    sheet: str = ""  # None is named where only one holds such a table.

    def table(self, layout: Layout, progress: Progress) -> DataTable:
        return only_draft(
            drafts(layout, self.document, ReadOptions(sheet=self.sheet), progress=progress)
        ).table.changed(roles={})


@dataclass(frozen=True)
class Further:
    under: tuple[Part, ...] = ()
    beside: Part | None = None
    on: tuple[str, ...] = ()  # The columns by which the rows of `beside` are matched.

    def added_to(self, first: Draft, progress: Progress) -> Draft:
        """The columns are guessed anew, from all the tables together."""
        if not self.under and not self.beside:
            return first
        table = stacked([first.table.changed(roles={}), *(part.table(first.layout, progress) for part in self.under)])
        if self.beside:
            table = joined(table, self.beside.table(first.layout, progress), self.on)
        return draft(first.layout, table)
