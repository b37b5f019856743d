"""The Option dock, and that of the assessment."""

from collections.abc import Callable

from PySide6.QtWidgets import QHeaderView, QLineEdit, QWidget

from app.core.changes import Change
from app.core.result import Result
from app.errors import InputError
from app.models.options.item import DecisionItem, OptionItem
from widgets.common.choices import CheckList, Choice
from widgets.common.completion import NameCompleter
from widgets.common.dialogs import Dialog
from widgets.common.form import Form
from widgets.common.grouping import refuse_grouped
from widgets.common.input_picker import InputPicker, find_input, input_title
from widgets.common.item_panel import ItemPanel
from widgets.common.labels import button, heading, hint, row
from widgets.common.rows_editor import Rows, RowsEditor
from widgets.options.making import add_option
from widgets.session import Session

_HEADINGS = ("Input", "How", "Value")


class ChangeDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, item: OptionItem, apply: Callable[[Change], object]) -> None:
        self._apply = apply
        self._taken = {found.identity for one in item.changes if (found := find_input(session, one.target))}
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
            raise InputError(f"This option changes “{chosen.label}” already, in all its places. Edit that change.")
        refuse_grouped(text, is_value=True)
        self._apply(Change(target=chosen.target, how=self.how.value, value=text))


class OptionPanel(ItemPanel[OptionItem]):
    title = "Option"
    kind = OptionItem

    def build(self) -> None:
        self.changes = RowsEditor("changes", "Changes", self._edited, spare=False)
        self.changes.setMaximumHeight(150)
        self.adopt(self.changes, text_columns=(0, 1))
        self.add_button = button(
            "Add change…",
            lambda: ChangeDialog(
                self, self.session, self.item, lambda one: self.change("Add change", changes=(*self.item.changes, one))
            ),
        )
        self.excludes = CheckList({})
        self.excludes.setAccessibleName("Cannot go with")
        self.excludes.setMaximumHeight(110)
        self.excludes.edited.connect(lambda: self.change("Exclude options", excludes=tuple(self.excludes.ticked())))
        about = hint("How is “scale” or “set”. The models themselves stay as they are.")
        self.add(
            self.changes,
            about,
            row(self.add_button, button("Remove", self._remove)),
            self.form,
            heading("Cannot go with"),
            self.excludes,
        )

    def show_item(self, item: OptionItem) -> None:
        rows = tuple((input_title(self.session, one.target), one.how, one.value) for one in item.changes)
        self.changes.show_rows(_HEADINGS, rows)
        for column in (1, 2):
            self.changes.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.ResizeToContents)
        others = [
            one for one in self.session.study.of_kind(OptionItem) if one.decision == item.decision and one.id != item.id
        ]
        self.excludes.offer({one.id: one.name for one in others}, item.excludes)

    def show_result(self, result: Result | None) -> None:
        if result:  # A fit's inputs are known only from its result.
            self.show_item(self.item)

    def _edited(self, rows: Rows) -> None:
        self.edit(
            "Edit change",
            lambda item: item.changed(
                changes=tuple(
                    one.changed(how=how.lower(), value=value)
                    for one, (_, how, value) in zip(item.changes, rows, strict=True)
                )
            ),
        )

    def _remove(self) -> None:
        gone = self.changes.selected_rows() or [len(self.item.changes) - 1]
        self.change(
            "Remove change", changes=tuple(one for index, one in enumerate(self.item.changes) if index not in gone)
        )


class DecisionPanel(ItemPanel[DecisionItem]):
    title = "Decision"
    kind = DecisionItem

    def build(self) -> None:
        self._advice, self.words = "", Form(self.put)
        self.forms.append(self.words)
        self.draft_button = button(
            "Edit the drafted words", lambda: self.change("Draft the recommendation", recommendation=self._advice)
        )
        self.add(
            row(button("Add option", lambda: add_option(self.session))), self.form, self.words, row(self.draft_button)
        )

    def show_item(self, item: DecisionItem) -> None:
        self.words.show_fields(item, ("recommendation",))

    def show_result(self, result: Result | None) -> None:
        self._advice = (result and result.detail_if(str)) or ""
        self.draft_button.setEnabled(bool(self._advice))
