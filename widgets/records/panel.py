"""The Records dock: years, filters, splitting and exposure."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QListWidget, QSpinBox

from app.core.results.result import Result
from app.core.tables.categories import categories
from app.models.records.item import Condition, RecordsItem, SelectionItem, SubsetItem
from widgets.common.choices import Choice
from widgets.common.form import Form
from widgets.common.item_panel import ItemPanel
from widgets.common.labels import action, button, heading, hint, row
from widgets.records.filter_dialog import FilterDialog
from widgets.records.spellings_dialog import SpellingsDialog


class RecordsPanel(ItemPanel[SelectionItem]):
    title = "Records"
    kind = SelectionItem

    def build(self) -> None:
        self.filters, self.column_choice = QListWidget(), Choice("Column")
        self.filters.setAccessibleName("Filters")
        self.filters.setFixedHeight(3 * self.fontMetrics().height() + 14)
        self.filters.itemActivated.connect(lambda entry: self.ask_filter(self.filters.row(entry)))
        action(self.filters, "Remove", self._remove_filter, "Del", local=True)
        self.column_choice.chosen.connect(lambda header: self.change("Choose the category", breakdown=header))
        self.period = QSpinBox(minimum=1, maximum=200, value=4, suffix=" years")
        self.period.setAccessibleName("Length of a period")
        self.filter_button = button("Add filter…", self.ask_filter)
        self.split_button = button(
            "Split by column",
            self.split_by_column,
            "One curve for each value. A ship type takes its own fleet, if there is one.",
        )
        self.periods_button = button("Split into periods", self.split_by_period, "Each period has its own exposure.")
        self.fleet_button = button(
            "Fleet table…",
            lambda: self.session.import_asked.emit("fleet"),
            "Ships by year, from another sheet or file.",
        )
        self.no_fleet_button = button("Remove fleet table", lambda: self.change("Remove fleet table", fleet=None))
        self.spellings_button = button("Spellings…", self.ask_spellings, "Merge spellings in the column chosen above.")
        self.rest = Form(self.put)
        self.forms.append(self.rest)
        self.add(
            self.form,
            heading("Compare"),
            row(self.column_choice, self.split_button, stretch=0),
            row(self.period, self.periods_button, stretch=0),
            hint("The column also gives the table and charts by category."),
            heading("Filters"),
            self.filters,
            row(self.filter_button, button("Remove", self._remove_filter), self.spellings_button),
            heading("Exposure and reading"),
            row(self.fleet_button, self.no_fleet_button),
            self.rest,
        )

    @property
    def records(self) -> RecordsItem | None:
        records = self.session.study.find(self.item.records_id)
        return records if isinstance(records, RecordsItem) else None

    def paths(self, item: SelectionItem) -> Sequence[str]:
        if isinstance(item, SubsetItem) and item.window:
            return ("window",)
        return "first_year", "last_year", *(("window",) if isinstance(item, SubsetItem) else ())

    def show_item(self, item: SelectionItem) -> None:
        self.filters.clear()
        self.filters.addItems([str(condition) for condition in item.conditions])
        self.filters.setVisible(bool(item.conditions))
        is_records = isinstance(item, RecordsItem)
        self.rest.show_fields(
            item,
            (
                *((*item.reading_settings(), "largest") if isinstance(item, RecordsItem) else ()),
                "confidence",
                "show_band",
            ),
            self.session.study,
        )
        self.fleet_button.setVisible(is_records)
        self.no_fleet_button.setVisible(isinstance(item, RecordsItem) and item.fleet is not None)
        if records := self.records:
            table = records.casualties
            self.column_choice.offer(
                {header: header for header in table.headers}, item.breakdown or next(iter(table.role("type")), "")
            )

    def show_result(self, result: Result | None) -> None:
        ready = bool(result and result.detail)
        self.split_button.setEnabled(ready and self.column_choice.value is not None)
        self.periods_button.setEnabled(ready)

    def ask_filter(self, index: int | None = None) -> None:
        def apply(condition: Condition) -> None:
            conditions = list(self.item.conditions)
            conditions[slice(len(conditions), None) if index is None else slice(index, index + 1)] = [condition]
            self.change("Filter", conditions=tuple(conditions))

        if records := self.records:
            FilterDialog(self, self.session, records, None if index is None else self.item.conditions[index], apply)

    def _remove_filter(self) -> None:
        gone = self.filters.currentRow() if self.filters.currentRow() >= 0 else len(self.item.conditions) - 1
        self.change("Remove filter", conditions=tuple(kept for i, kept in enumerate(self.item.conditions) if i != gone))

    def ask_spellings(self) -> None:
        records, header = self.records, self.column_choice.value or self.column_choice.itemText(0)
        if records is None:
            return

        def apply(merged: dict[str, str]) -> None:
            self.session.edit_item(
                "Merge spellings", records.id, lambda old: old.changed(spellings={**old.spellings, header: merged})
            )

        self.session.jobs.start(
            "categories",
            lambda _: categories(records.casualties.column(header)),
            lambda column: SpellingsDialog(self, header, column, records.spellings.get(header, {}), apply),
        )

    def split_by_column(self) -> None:
        from app.models.records.splitting import by_category

        self._split(by_category, self.column_choice.value)

    def split_by_period(self) -> None:
        from app.models.records.splitting import by_period

        self._split(by_period, self.period.value())

    def _split(self, split: Callable[[SelectionItem, Any, Any], list[SubsetItem]], how: object) -> None:
        item, result = self.item, self.session.result(self.item.id)
        if result and result.detail:
            self.session.work_then_edit(
                "Split", lambda _: split(item, result.detail, how), lambda study, subsets: study.adding(*subsets)
            )
