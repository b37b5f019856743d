"""The Results dock: the verdict in a sentence, then the tables."""

from collections.abc import Sequence

from PySide6.QtWidgets import QPlainTextEdit, QSplitter, QVBoxLayout, QWidget

from app.core.pages.page import Column, Fact, Table
from app.text import shown
from widgets.common.choices import Choice
from widgets.common.labels import button, row, tip
from widgets.results.table import ResultsTable
from widgets.session import Session


def _facts_table(facts: Sequence[Fact]) -> Table:
    columns = [
        Column("Measure", [fact.label for fact in facts]),
        Column("Value", [fact.value if fact.style == "auto" else shown(fact.value, fact.style) for fact in facts]),
        Column("Unit", [fact.unit for fact in facts]),
        Column("Meaning", [fact.note for fact in facts]),
    ]
    return Table("Measures", columns)


class ResultsPanel(QSplitter):
    def __init__(self, session: Session) -> None:
        super().__init__(childrenCollapsible=False)
        self.session = session
        self._tables: dict[str, Table] = {}
        self.sentences = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.sentences.setAccessibleName("Verdict")
        self.choice, self.view = Choice("Table"), ResultsTable()
        self.model = self.view.description
        self.start_button = button(
            "Run long work (F9)",
            lambda: session.compute(long_work=True),
            "Bootstraps and large samples wait for you to start them.",
        )
        tables = QWidget()
        layout = QVBoxLayout(tables)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(row(self.choice, self.start_button, stretch=0))
        layout.addWidget(self.view)
        self.addWidget(self.sentences)
        self.addWidget(tables)
        self.setSizes([300, 700])
        self._wanted = ""
        self.choice.chosen.connect(self._choose)
        session.results_changed.connect(self._refresh)
        session.selection_changed.connect(self._refresh)

    def show_extra(self, table: Table) -> None:
        """A table that a click asked for. It lasts until the next result or selection."""
        self._refresh()
        self._offer([table, *self._tables.values()], table.title)

    def _refresh(self) -> None:
        evaluation = self.session.evaluation
        self.start_button.setVisible(bool(evaluation and evaluation.waiting))
        self.choice.setEnabled(evaluation is not None)
        if evaluation is None:
            self.sentences.setPlainText(self.session.waiting_text)
            self.view.show_table(None)
            return
        page = evaluation.pages.get(self.session.selected_id, evaluation.overview)
        self.sentences.setPlainText("\n".join(page.sentences))
        tables = [_facts_table(page.facts)] if page.facts else []
        tables += [table for table in page.tables if not table.is_input]
        if page is not evaluation.overview:
            tables += [
                Table(f"Whole study: {table.title.lower()}", table.columns, note=table.note)
                for table in evaluation.overview.tables
            ]
        # The user's choice lasts while it is on offer; one that was only all there was does not.
        self._offer(
            tables,
            self._wanted
            if self._wanted in [table.title for table in tables]
            else next((table.title for table in tables), None),
        )

    def _offer(self, tables: list[Table], current: str | None) -> None:
        self._tables = {table.title: table for table in tables}
        self.choice.offer({title: title for title in self._tables}, current)
        self._show_table(self.choice.value)

    def _choose(self, title: str) -> None:
        self._wanted = title
        self._show_table(title)

    def _show_table(self, title: str | None) -> None:
        table = self._tables.get(title or "")
        self.choice.setToolTip(tip(table.note if table else ""))
        self.view.show_table(table)
