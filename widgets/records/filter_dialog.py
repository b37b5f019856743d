"""Asks for one condition on a column."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from app.core.tables.categories import Categories, categories
from app.core.tables.numbers import typed_number
from app.errors import InputError
from app.models.records.item import Condition, RecordsItem
from app.text import exact
from widgets.common.choices import CheckList, Choice
from widgets.common.dialogs import Dialog
from widgets.common.grouping import refuse_grouped
from widgets.common.labels import label, row
from widgets.session import Session

_MOST_VALUES = 1000


class FilterDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        session: Session,
        records: RecordsItem,
        old: Condition | None,
        apply: Callable[[Condition], object],
    ) -> None:
        self._session, self._records, self._old, self._apply = session, records, old, apply
        self.column, self.values, self._ask = Choice("Column"), CheckList({}), label()
        self.low, self.high = QLineEdit(placeholderText="at least"), QLineEdit(placeholderText="at most")
        table = records.casualties
        self.column.offer(
            {header: header for header in table.headers}, old.column if old else next(iter(table.role("type")), None)
        )
        if old:
            self.low.setText("" if old.low is None else exact(old.low))
            self.high.setText("" if old.high is None else exact(old.high))
        limits = row(label("Or numbers:", wrap=False), self.low, self.high)
        super().__init__(parent, "Filter", self.column, self._ask, self.values, limits, accepted=self._finish)
        self.column.chosen.connect(self._list)
        self.finished.connect(lambda: session.jobs.drop("categories"))
        self._list(self.column.value)

    def _list(self, header: str) -> None:
        records = self._records
        self.values.clear()
        self._session.jobs.start(
            "categories",
            lambda _: categories(records.casualties.column(header), records.spellings.get(header)),
            self._listed,
        )

    def _listed(self, tally: Categories) -> None:
        ticked = self._old.values if self._old and self._old.column == self.column.value else ()
        options = {
            name: f"{name} ({count:,})" for name, count in zip(tally.labels[:_MOST_VALUES], tally.counts, strict=False)
        }
        self.values.offer({name: name for name in ticked} | options, ticked)
        cut = f" (the {_MOST_VALUES:,} commonest)" if len(tally.labels) > _MOST_VALUES else ""
        self._ask.setText(f"Keep the accidents with these values{cut}:")

    def _finish(self) -> None:
        texts = [line.text().strip() for line in (self.low, self.high)]
        for text in texts:
            refuse_grouped(text)
        low, high = (typed_number(text) if text else None for text in texts)
        values = tuple(self.values.ticked())
        if bool(values) == (low is not None or high is not None):
            raise InputError("Either tick some values, or give a range of numbers.")
        self._apply(Condition(column=self.column.value, values=values, low=low, high=high))
