"""The edits of an outline. Its table and its diagram share one of these, and so one selection."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from app.core.items import outline
from app.core.items.changes import CellTarget, Change
from app.core.items.outline import Row
from app.core.values.notation import same_value
from app.core.values.parameter_units import on_its_own
from app.core.values.parameters import Parameter
from app.core.values.scope import Scope
from app.core.values.syntax import reference, sole_name
from app.errors import InputError
from app.study.parameter_edits import merging, setting_value
from app.study.study import Study
from app.text import name_key
from widgets.common.clipboard import copy_rows
from widgets.common.grouping import marked_if_grouped
from widgets.common.item_panel import ItemPanel
from widgets.common.labels import action
from widgets.options.new_items import add_option
from widgets.sensitivity.new_analysis import add_sweep

Changes = dict[int, dict[str, str]]
# The last subtree copied, with the text that stands for it on the clipboard, and its item's id. A QMimeData made in
# Python and left on the clipboard can crash the process at exit.
_copied: dict[type[Row], tuple[str, Sequence[Row], str]] = {}
_DEFINITION = re.compile(r"\s*([^\W\d][\w ]*?)\s*=\s*(\S.*)")  # Such as p_sink = 0.2.


class OutlineCommand(NamedTuple):
    text: str
    keys: str
    run: Callable[[], object]


class OutlineController(QObject):
    changed = Signal()  # The rows, or which of them are folded away.
    selected = Signal()
    edit_asked = Signal()  # For the label of the row that was just added.
    valued: Sequence[str] = ("value",)  # The fields that hold values.

    def __init__(self, panel: ItemPanel[Any], row_type: type[Row], columns: Mapping[str, str], noun: str) -> None:
        super().__init__(panel)
        self.panel, self.row_type, self.columns, self.noun = panel, row_type, columns, noun
        self.rows: Sequence[Any] = ()
        self.used_values: Mapping[str, str] = {}  # As in `ItemPanel`.
        self.visible: list[int] = []
        self.current, self._item_id = -1, ""
        self.field = "label"  # Of the current row, the cell that the cursor is in.
        self._further: set[str] = set()  # The ids of the rows that are selected beside the current one.
        self.folded: set[str] = set()

    def new_row(self, siblings: Sequence[Any], parent: Any) -> Row:
        raise NotImplementedError

    def adjusted(self, changes: Changes) -> Changes:
        """With whatever else has to change along with them."""
        return changes

    def parameter(self, text: str) -> Parameter | None:
        """The one that a cell only names."""
        name = sole_name(text)
        return Scope(self.panel.session.study.parameters).find(name) if name else None

    def typed(self, row: Any, field: str) -> str:
        """What a cell's editor begins with."""
        return row.cell(field)

    def shown(self, row: Any, field: str) -> str:
        text = self.typed(row, field)
        parameter = self.parameter(text) if field in self.valued else None
        shown = f"{parameter.name} = {on_its_own(parameter)}" if parameter else text
        return f"{shown} = {used}" if field in self.valued and (used := self.used_values.get(text.strip())) else shown

    def show_rows(self, rows: Sequence[Any]) -> None:
        if self._item_id != self.panel.item.id:
            self._item_id, self._further = self.panel.item.id, set()
        if rows is not self.rows:
            self.rows = rows
            self.current = min(max(self.current, 0), len(rows) - 1)
            self._layout()

    def show_columns(self, columns: Mapping[str, str]) -> None:
        if list(columns.items()) != list(self.columns.items()):
            self.columns = columns
            self.changed.emit()

    def _layout(self) -> None:
        self.visible, hidden_below = [], outline.MOST_DEPTH
        for index, row in enumerate(self.rows):
            if row.depth <= hidden_below:
                self.visible.append(index)
                hidden_below = row.depth if row.id in self.folded else outline.MOST_DEPTH
        self.changed.emit()

    @property
    def selection(self) -> list[int]:
        """The current row comes first."""
        further = (i for i, row in enumerate(self.rows if self._further else ()) if row.id in self._further)
        return list(dict.fromkeys([self.current, *further])) if self.current >= 0 else []

    def is_selected(self, index: int) -> bool:
        return index == self.current or self.rows[index].id in self._further

    def select_alike(self) -> None:
        """All rows with the current one's label, at its depth."""
        if self.current >= 0:
            selected_row = self.rows[self.current]
            self.select(
                self.current,
                [
                    i
                    for i, row in enumerate(self.rows)
                    if (row.label, row.depth) == (selected_row.label, selected_row.depth)
                ],
            )

    def select(self, index: int, further: Sequence[int] = ()) -> None:
        if 0 <= index < len(self.rows):
            self.current, self._further = index, {self.rows[index].id for index in further}
            if index not in self.visible:
                above, parent = outline.parents(self.rows), index
                while (parent := above[parent]) >= 0:
                    self.folded.discard(self.rows[parent].id)
                self._layout()
            self.selected.emit()

    def fold(self, folded: bool | None = None) -> None:
        if self.current >= 0 and outline.has_children(self.rows, self.current):
            row_id = self.rows[self.current].id
            fold = row_id not in self.folded if folded is None else folded
            (self.folded.add if fold else self.folded.discard)(row_id)
            self._layout()

    def _edit(self, text: str, change: Callable[[], tuple[Sequence[Any], int]]) -> bool:
        try:
            rows, place = change()
        except InputError as error:
            self.panel.session.complained.emit(str(error))
            return False
        wanted = rows[min(place, len(rows) - 1)].id if rows else ""
        done = self.panel.change(text, rows=tuple(rows))
        # By its id, since the other uses of a linked subtree may have grown too.
        self.select(next((i for i, row in enumerate(self.rows) if row.id == wanted), min(place, len(self.rows) - 1)))
        return done

    @staticmethod
    def as_reference(text: str) -> str:
        return reference(match[1]) if (match := _DEFINITION.fullmatch(text)) else text

    def defining(self, study: Study, typed: Iterable[tuple[str, str]]) -> Study:
        """A value typed as “name = value” makes that parameter. Each entry is a cell's new text, and its old one.

        Only a cell that already names a parameter may change it, since it may be in use anywhere.
        """
        defined: dict[str, tuple[str, str]] = {}
        for name, value, old in (
            (match[1], match[2], old) for new, old in typed if (match := _DEFINITION.fullmatch(new))
        ):
            known = self.parameter(reference(name))
            if known and self.parameter(old) != known and not same_value(on_its_own(known), value):
                raise InputError(
                    f"The parameter “{known.name}” is {on_its_own(known)} already. Type its name alone to use it, "
                    "choose another name, or change it under Parameters."
                )
            if defined.setdefault(name_key(name), (name, value))[1] != value:
                raise InputError(f"“{name}” is given two values. One name has one value: rename one.")
        return (
            merging(study, [{"name": name, "value": value} for name, value in defined.values()]) if defined else study
        )

    def spelled_out(self, changes: Changes) -> Changes:
        """With any shorthand of its kind written in full."""
        return changes

    def put(self, changes: Changes) -> None:
        self.panel.session.preview(None)
        changes = self.spelled_out(changes)
        typed = [
            (text, self.rows[row].cell(field))
            for row, row_cells in changes.items()
            for field, text in row_cells.items()
            if field in self.valued
        ]
        cells = {
            row: {field: self.as_reference(text) if field in self.valued else text for field, text in row_cells.items()}
            for row, row_cells in changes.items()
        }

        def change(study: Study) -> Study:
            rows = outline.changing(self.rows, self.adjusted(cells))
            return self.defining(study, typed).replacing(self.panel.item.changed(rows=rows))

        self.panel.session.edit(f"Edit {self.noun}", change)

    def enter(self, indices: Sequence[int], field: str, text: str) -> None:
        """What the user typed in the drawing, for each of these rows."""
        is_new_value = field in self.valued and text != self.rows[indices[0]].cell(field)
        self.put({index: {field: marked_if_grouped(text) if is_new_value else text} for index in indices})

    def preview(self, changes: Changes | None) -> None:
        session = self.panel.session
        try:
            rows = outline.changing(self.rows, self.adjusted(changes)) if changes else None
            session.preview(session.study.replacing(self.panel.item.changed(rows=rows)) if rows else None)
        except InputError:
            session.preview(None)

    def add(self, as_child: bool) -> None:
        index = self.current
        parent = index if as_child or index < 0 else outline.parents(self.rows)[index]
        siblings = [self.rows[index] for index in outline.children(self.rows).get(parent, ())]
        new = self.new_row(siblings, self.rows[parent] if parent >= 0 else None)
        if self._edit(f"Add {self.noun}", lambda: self.inserted([new], as_child)):
            self.edit_asked.emit()

    def inserted(self, new: Sequence[Any], as_child: bool) -> tuple[Sequence[Any], int]:
        return outline.inserting(self.rows, self.current, new, as_child)

    def delete(self) -> None:
        if self.current >= 0:
            rows, chosen = self.rows, self.selection
            for index in sorted(chosen, reverse=True):
                rows = outline.deleting(rows, index)
            self._edit(f"Delete {self.noun}", lambda: (rows, min(chosen)))

    def move(self, down: bool) -> None:
        if self.current >= 0:
            self._edit(f"Move {self.noun}", lambda: outline.moving(self.rows, self.current, down))

    def copy(self) -> None:
        if self.current >= 0:
            rows = self.rows[self.current : outline.end_of(self.rows, self.current)]
            _copied[self.row_type] = (
                copy_rows([row.cell(field) for field in self.columns] for row in rows),
                rows,
                self.panel.item.id,
            )

    def cut(self) -> None:
        self.select(self.current)  # Only what is copied may go.
        self.copy()
        self.delete()

    def copied(self) -> Sequence[Any]:
        """The subtree on the clipboard, if it holds one."""
        text, rows, _ = _copied.get(self.row_type, ("", (), ""))
        return rows if QGuiApplication.clipboard().text().replace("\r\n", "\n") == text else ()

    @property
    def copied_from(self) -> str:
        """The item's id. A duplicate of a tree has rows with the same ids."""
        return _copied[self.row_type][2]

    def paste(self, as_child: bool = True) -> bool:
        """Whether the clipboard held a subtree."""
        if not (new := self.copied()):
            return False
        self._edit("Paste", lambda: self.inserted(new, as_child))
        return True

    def ask_value(self) -> None:
        from widgets.outline.value_dialog import ValueDialog

        if (index := self.current) < 0:
            return
        field = self.field if self.field in self.valued and self.field != "conditions" else "value"
        if parameter := self.parameter(self.rows[index].cell(field)):
            name, edit = parameter.name, self.panel.session.edit
            ValueDialog(
                self.panel,
                parameter.value,
                lambda text: edit("Edit parameter", lambda study: setting_value(study, name, text)),
            ).setWindowTitle(f"Value of “{name}”, in all its uses")
        else:
            ValueDialog(self.panel, self.rows[index].cell(field), lambda text: self.put({index: {field: text}}))

    def target(self) -> CellTarget:
        """The value of the selected row."""
        return CellTarget(item=self.panel.item.id, table="rows", row=self.rows[self.current].id, column="value")

    def make_option(self) -> None:
        if self.current >= 0:
            row = self.rows[self.current]
            add_option(
                self.panel.session,
                f"Less: {row.label}",
                Change(target=self.target(), value="0.5"),
            )

    def sweep(self) -> None:
        if self.current >= 0:
            add_sweep(self.panel.session, self.panel.item.id, self.target(), self.rows[self.current].label)

    def commands(self) -> list[OutlineCommand]:
        """Those that get a button above the drawing."""
        return [
            OutlineCommand(f"Add {self.noun} below", "Ins;Ctrl+Shift+Return", lambda: self.add(True)),
            OutlineCommand(f"Add {self.noun} beside", "Ctrl+Return", lambda: self.add(False)),
        ]

    def further_commands(self) -> list[OutlineCommand]:
        return []

    def offer_actions(self, on: QWidget) -> None:
        for text, keys, act in (
            *self.commands(),
            *self.further_commands(),
            ("Value form…", "F4", self.ask_value),
            ("Make an option from this value", "", self.make_option),
            ("Sweep this value", "", self.sweep),
            ("Cut subtree", "Ctrl+X", self.cut),
            ("Paste beside", "Ctrl+Shift+V", lambda: self.paste(False)),
            ("Move up", "Ctrl+Up", lambda: self.move(False)),
            ("Move down", "Ctrl+Down", lambda: self.move(True)),
            ("Fold", "Ctrl+Left", lambda: self.fold(True)),
            ("Unfold", "Ctrl+Right", lambda: self.fold(False)),
        ):
            action(on, text, act, keys, local=True)
