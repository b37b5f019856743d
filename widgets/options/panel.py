"""The Option dock, and that of the assessment."""

from collections.abc import Callable

from PySide6.QtWidgets import QHeaderView, QLineEdit, QListWidget, QWidget

from app.core.changes import Change
from app.core.result import Result
from app.errors import InputError
from app.models.options.item import DecisionItem, OptionItem
from app.text import folded
from widgets.common.choices import CheckList, Choice
from widgets.common.dialogs import Dialog
from widgets.common.form import Form
from widgets.common.grouping import refuse_grouped
from widgets.common.item_panel import ItemPanel
from widgets.common.labels import button, heading, hint, row
from widgets.common.rows_editor import Rows, RowsEditor
from widgets.options.making import add_option
from widgets.session import Session

_HEADINGS = ("Input", "How", "Value")


class ChangeDialog(Dialog):
    def __init__(self, parent: QWidget, session: Session, apply: Callable[[Change], object]) -> None:
        self._apply, self._keys = apply, list[str]()
        self._inputs = {item.id: own for item in session.study.items if (own := inputs(item, session.result(item.id)))}
        self.model, self.search, self.list, self.how, self.value = (
            Choice("Model"),
            QLineEdit(placeholderText="Filter"),
            QListWidget(),
            Choice("How"),
            QLineEdit("0.5"),
        )
        self.model.offer({item.id: item.name for item in session.study.items if item.id in self._inputs})
        self.how.offer({"scale": "Scale it by", "set": "Set it to"})
        self.list.setMinimumSize(560, 240)
        super().__init__(
            parent,
            "Change an input",
            self.model,
            self.search,
            self.list,
            row(self.how, self.value, stretch=1),
            accepted=self._finish,
        )
        self.model.chosen.connect(self._fill)
        self.search.textChanged.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        own = {
            key: text
            for key, text in self._inputs.get(self.model.value, {}).items()
            if folded(self.search.text()) in folded(text)
        }
        self._keys = list(own)
        self.list.clear()
        self.list.addItems(list(own.values()))
        self.list.setCurrentRow(0)

    def _finish(self) -> None:
        if not self._keys:
            raise InputError("Choose an input.")
        refuse_grouped(self.value.text().strip())
        self._apply(
            Change(
                item=self.model.value,
                input=self._keys[self.list.currentRow()],
                how=self.how.value,
                value=self.value.text().strip(),
            )
        )


class OptionPanel(ItemPanel[OptionItem]):
    title = "Option"
    kind = OptionItem

    def build(self) -> None:
        self.changes = RowsEditor("changes", "Changes", self._edited, spare=False)
        self.changes.setMaximumHeight(150)
        self.grids.append(self.changes)
        self.add_button = button(
            "Add change…",
            lambda: ChangeDialog(
                self, self.session, lambda one: self.change("Add change", changes=(*self.item.changes, one))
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
        def named(change: Change) -> str:
            model = self.session.study.find(change.item)
            label = inputs(model, self.session.result(model.id)).get(resolved(model, change).input) if model else None
            return f"{label.rpartition(' > ')[2]} ({model.name})" if model and label else "(not found)"

        self.changes.show_rows(_HEADINGS, tuple((named(one), one.how, one.value) for one in item.changes))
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
