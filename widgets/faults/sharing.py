"""Shows which events a fault tree shares with others, and lets them be joined or separated."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QListWidget, QVBoxLayout, QWidget

from app.core.items import outline
from app.models.faults.events import DEFINITION, Namesake, betas, definitions, ids_of, namesakes
from app.models.faults.item import FaultTreeItem
from app.models.faults.sharing import joining, separating
from app.study.study import Study
from app.text import name_key, quoted
from widgets.common.labels import button, heading, hint, row
from widgets.session import Session


def _factors(text: str) -> str:
    return text if ":" in text else f"beta {text}"


def _identity(item: FaultTreeItem, one: Namesake) -> str:
    return ids_of(item, one.part)[one.key]


def _value(item: FaultTreeItem, one: Namesake) -> str:
    return definitions(item)[one.key].value if one.part == "event" else _factors(betas(item)[one.key])


def _state(item: FaultTreeItem) -> dict[str, Any]:
    """By their ids, all that other trees follow of its events and groups."""
    own = definitions(item)
    cells = {key: [getattr(event, field) for field in DEFINITION] for key, event in own.items()}
    return {identity: (key, cells.get(key)) for key, identity in item.event_ids.items()} | {
        identity: (key, betas(item).get(key), [cells[one] for one in own if name_key(own[one].group) == key])
        for key, identity in item.group_ids.items()
    }


def _separated(item: FaultTreeItem, parts: Sequence[Namesake]) -> FaultTreeItem:
    for one in parts:
        item = separating(item, one.part, one.key)
    return item


def _kept_apart(item: FaultTreeItem, one: Namesake) -> FaultTreeItem:
    return item.changed(separated=(*item.separated, _identity(item, one)))


class SharedEvents(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.list = session, QListWidget()
        self._lines: list[tuple[Namesake, FaultTreeItem | None]] = []  # With the tree in which it is another.
        self._item = FaultTreeItem()
        self.list.setAccessibleName("Events that also stand in other fault trees")
        self.list.setWordWrap(True)
        self.list.setMaximumHeight(110)
        self.join_button = button("Join", self._join, "They become one, with the value that the other tree has.")
        self.separate_button = button("Separate", self._separate, "This tree gets its own, independent of the others.")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (
            heading("Also in other fault trees"),
            self.list,
            row(self.join_button, self.separate_button),
            hint("One event has one value, and on a path through both trees it happens once."),
        ):
            layout.addWidget(widget)
        self.list.currentRowChanged.connect(self._enable)
        session.edited.connect(self._ask)

    def show_item(self, item: FaultTreeItem) -> None:
        self._item, current = item, self.list.currentRow()
        self._lines = [
            (one, other)
            for one in namesakes(item, self.session.study.contents)
            for other in (*([None] if one.joined else []), *one.apart)
        ]
        self.list.clear()
        self.list.addItems(
            [
                f"{one.label}: another {one.part} than in “{other.name}”"
                if other
                else f"{one.label}: one {one.part} with {quoted(tree.name for tree in one.joined)}"
                for one, other in self._lines
            ]
        )
        self.list.setCurrentRow(min(max(current, 0), len(self._lines) - 1))
        self.setVisible(bool(self._lines))

    def _enable(self, index: int) -> None:
        if 0 <= index < len(self._lines):
            one, other = self._lines[index]
            self.join_button.setEnabled(other is not None)
            self.separate_button.setText("Keep separate" if other else "Separate")
            self.separate_button.setEnabled(other is None or not one.confirmed)

    def _join(self) -> None:
        one, other = self._lines[self.list.currentRow()]
        if other:
            self._replace("Join", lambda: joining(self._item, one.part, one.key, other))

    def _separate(self) -> None:
        one, other = self._lines[self.list.currentRow()]
        self._replace("Separate", lambda: _kept_apart(self._item, one) if other else _separated(self._item, [one]))

    def _replace(self, text: str, make: Callable[[], FaultTreeItem], on: Study | None = None) -> None:
        """The user has decided, so nothing more is asked. `on` is an earlier study to make the edit in."""
        self.session.edited.disconnect(self._ask)
        self.session.edit(text, lambda study: (on or study).replacing(make()))
        self.session.edited.connect(self._ask)

    def _ask(self, before: Study, after: Study) -> None:
        known, contents = before.contents, after.contents
        added = [one for one in contents.of_kind(FaultTreeItem) if not known.find(one.id)]
        if len(added) > 1:  # They come from one model, which has said what they share.
            return
        item = added[-1] if added else self.session.selected
        if not isinstance(item, FaultTreeItem) or (earlier := known.find(item.id)) is item:
            return
        # A renamed parameter rewrites trees, and changes no event.
        if not added and before.parameters != after.parameters:
            return
        now = namesakes(item, contents)
        earlier = earlier if isinstance(earlier, FaultTreeItem) else FaultTreeItem()
        was = namesakes(earlier, known)
        shared = {_identity(earlier, one) for one in was if one.joined}
        doubted = {_identity(earlier, one) for one in was if not one.confirmed}
        old, new = _state(earlier), _state(item)
        if joined := [one for one in now if one.joined and _identity(item, one) not in shared]:
            trees = dict.fromkeys(tree.name for one in joined for tree in one.joined)
            self.session.asked.emit(
                f"This tree shares {quoted(one.label for one in joined)} with {quoted(trees)}. What is shared is the "
                "same there and here, so a change in one tree changes both.",
                {
                    "Keep as one": lambda: None,
                    "Separate them": lambda: self._replace("Separate", lambda: _separated(item, joined)),
                },
            )
        elif edited := [one for one in now if one.joined and old.get(key := _identity(item, one)) != new[key]]:
            trees = dict.fromkeys(tree.name for one in edited for tree in one.joined)
            self.session.asked.emit(
                f"This tree shares {quoted(one.label for one in edited)}, so the change applies in {quoted(trees)} "
                "too.",
                {
                    "Change it everywhere": lambda: None,
                    "Only here": lambda: self._replace("Separate", lambda: _separated(item, edited), before),
                },
            )
        elif apart := [one for one in now if not one.confirmed and _identity(item, one) not in doubted]:
            first, other = apart[0], apart[0].apart[0]
            self.session.asked.emit(
                f"“{first.label}” is also in “{other.name}”, with {_value(other, first)}. Here it is taken as another "
                f"{first.part}, independent of that one.",
                {
                    "Join them": lambda: self._replace("Join", lambda: joining(item, first.part, first.key, other)),
                    "Keep separate": lambda: self._replace("Separate", lambda: _kept_apart(item, first)),
                },
            )
        else:
            self._ask_of_repeat(before, earlier, item)

    def _ask_of_repeat(self, before: Study, earlier: FaultTreeItem, item: FaultTreeItem) -> None:
        """A label that was typed into one row, and that another row of the same tree had already."""
        if [one.id for one in earlier.rows] != [one.id for one in item.rows]:
            return
        keys = [name_key(one.label) for one in earlier.rows]
        typed = [
            i for i, one in enumerate(item.rows) if keys[i] != (key := name_key(one.label)) and key and key in keys
        ]
        if len(typed) != 1:
            return
        index, label = typed[0], item.rows[typed[0]].label
        free = next(name for count in range(2, len(keys) + 2) if name_key(name := f"{label} ({count})") not in keys)
        rows = outline.changing(earlier.rows, {index: {"label": free}})
        self.session.asked.emit(
            f"“{label}” is also in row {keys.index(name_key(label)) + 1}. The two rows are one event.",
            {
                "Keep as one": lambda: None,
                "Separate them": lambda: self._replace("Separate", lambda: earlier.changed(rows=rows), before),
            },
        )
