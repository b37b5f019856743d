"""What the panels of options and of designs share: the list of their changes."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtWidgets import QHeaderView, QLineEdit, QWidget

from app.core.items.changes import Change, ChangedItem
from app.core.results.result import Result
from app.errors import InputError
from widgets.common.choices import Choice
from widgets.common.completion import NameCompleter
from widgets.common.dialogs import Dialog
from widgets.common.grouping import refuse_grouped
from widgets.common.input_picker import InputPicker, find_input, input_title
from widgets.common.item_panel import ItemPanel
from widgets.common.labels import button, hint, row
from widgets.common.rows_editor import Rows, RowsEditor
from widgets.session import Session

Kind = TypeVar("Kind", bound=ChangedItem)
_HEADINGS = ("Input", "How", "Value")


class ChangeDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, item: ChangedItem, apply: Callable[[Change], object]) -> None:
        self._apply = apply
        self._taken = {changed.identity for change in item.changes if (changed := find_input(session, change.target))}
        self.picker, self.how, self.value = InputPicker(session), Choice("How"), QLineEdit("0.5")
        self.value.setAccessibleName("Factor or value")
        NameCompleter(self.value, session.parameters)
        self.how.offer({"scale": "Scale it by", "set": "Set it to"})
        super().__init__(
            parent, "Change an input", self.picker, row(self.how, self.value, stretch=1), accepted=self._finish
        )

    def _finish(self) -> None:
        chosen, text = self.picker.chosen(), self.value.text().strip()
        if chosen.identity in self._taken:
            raise InputError(f"It changes “{chosen.label}” already, in all its places. Edit that change.")
        refuse_grouped(text, is_value=True)
        self._apply(Change(target=chosen.target, how=self.how.value, value=text))


class ChangesPanel(ItemPanel[Kind]):
    def build(self) -> None:
        self.changes = RowsEditor("changes", "Changes", self._edited, spare=False)
        self.changes.setMaximumHeight(150)
        self.adopt(self.changes, text_columns=(0, 1))
        self.add_button = button("Add change…", lambda: ChangeDialog(self, self.session, self.item, self._add_change))
        about = hint(
            "Under “How”, choose “scale” to multiply the input, or “set” to replace it. The models themselves stay "
            "as they are."
        )
        self.add(self.changes, about, row(self.add_button, button("Remove", self._remove)), self.form)

    def show_item(self, item: Kind) -> None:
        rows = tuple((input_title(self.session, change.target), change.how, change.value) for change in item.changes)
        self.changes.show_rows(_HEADINGS, rows)
        for column in (1, 2):
            self.changes.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.ResizeToContents)

    def show_result(self, result: Result | None) -> None:
        if result:  # A fit's inputs are known only from its result.
            self.show_item(self.item)

    def _add_change(self, change: Change) -> None:
        self.change("Add change", changes=(*self.item.changes, change))

    def _edited(self, rows: Rows) -> None:
        def edited(item: Kind) -> Kind:
            pairs = zip(item.changes, rows, strict=True)
            return item.changed(
                changes=tuple(old.changed(how=how.lower(), value=value) for old, (_, how, value) in pairs)
            )

        self.edit("Edit change", edited)

    def _remove(self) -> None:
        gone = self.changes.selected_rows() or [len(self.item.changes) - 1]
        self.change(
            "Remove change",
            changes=tuple(change for index, change in enumerate(self.item.changes) if index not in gone),
        )
