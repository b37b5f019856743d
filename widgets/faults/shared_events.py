"""Shows which events a fault tree shares with others, and lets them be joined or separated."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QListWidget, QVBoxLayout, QWidget

from app.core.items import outline
from app.models.faults.events import DEFINITION, Namesake, betas, definitions, ids_of, namesakes
from app.models.faults.item import FaultTreeItem
from app.models.faults.shared_events import joining, separating
from app.study.study import Study
from app.text import name_key, quoted
from widgets.common.labels import button, heading, hint, row
from widgets.session import Session


def _factors(text: str) -> str:
    return text if ":" in text else f"beta {text}"


def _identity(item: FaultTreeItem, namesake: Namesake) -> str:
    return ids_of(item, namesake.part)[namesake.key]


def _value(item: FaultTreeItem, namesake: Namesake) -> str:
    return definitions(item)[namesake.key].value if namesake.part == "event" else _factors(betas(item)[namesake.key])


def _state(item: FaultTreeItem) -> dict[str, Any]:
    """By their ids, all that other trees follow of its events and groups."""
    events = definitions(item)
    cells = {key: [getattr(event, field) for field in DEFINITION] for key, event in events.items()}
    return {identity: (key, cells.get(key)) for key, identity in item.event_ids.items()} | {
        identity: (
            key,
            betas(item).get(key),
            [cells[member] for member in events if name_key(events[member].group) == key],
        )
        for key, identity in item.group_ids.items()
    }


def _separated(item: FaultTreeItem, parts: Sequence[Namesake]) -> FaultTreeItem:
    for namesake in parts:
        item = separating(item, namesake.part, namesake.key)
    return item


def _kept_apart(item: FaultTreeItem, namesake: Namesake) -> FaultTreeItem:
    return item.changed(separated=(*item.separated, _identity(item, namesake)))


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
            (namesake, other)
            for namesake in namesakes(item, self.session.study.contents)
            for other in (*([None] if namesake.joined else []), *namesake.apart)
        ]
        self.list.clear()
        self.list.addItems(
            [
                f"{namesake.label}: another {namesake.part} than in “{other.name}”"
                if other
                else f"{namesake.label}: one {namesake.part} with {quoted(tree.name for tree in namesake.joined)}"
                for namesake, other in self._lines
            ]
        )
        self.list.setCurrentRow(min(max(current, 0), len(self._lines) - 1))
        self.setVisible(bool(self._lines))

    def _enable(self, index: int) -> None:
        if 0 <= index < len(self._lines):
            namesake, other = self._lines[index]
            self.join_button.setEnabled(other is not None)
            self.separate_button.setText("Keep separate" if other else "Separate")
            self.separate_button.setEnabled(other is None or not namesake.confirmed)

    def _join(self) -> None:
        namesake, other = self._lines[self.list.currentRow()]
        if other:
            self._replace("Join", lambda: joining(self._item, namesake.part, namesake.key, other))

    def _separate(self) -> None:
        namesake, other = self._lines[self.list.currentRow()]
        self._replace(
            "Separate", lambda: _kept_apart(self._item, namesake) if other else _separated(self._item, [namesake])
        )

    def _replace(self, text: str, make: Callable[[], FaultTreeItem], on: Study | None = None) -> None:
        """The user has decided, so nothing more is asked. `on` is an earlier study to make the edit in."""
        self.session.edited.disconnect(self._ask)
        self.session.edit(text, lambda study: (on or study).replacing(make()))
        self.session.edited.connect(self._ask)

    def _ask(self, before: Study, after: Study) -> None:
        known, contents = before.contents, after.contents
        added = [tree for tree in contents.of_kind(FaultTreeItem) if not known.find(tree.id)]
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
        shared = {_identity(earlier, entry) for entry in was if entry.joined}
        doubted = {_identity(earlier, entry) for entry in was if not entry.confirmed}
        old, new = _state(earlier), _state(item)
        if joined := [entry for entry in now if entry.joined and _identity(item, entry) not in shared]:
            trees = dict.fromkeys(tree.name for entry in joined for tree in entry.joined)
            self.session.asked.emit(
                f"This tree shares {quoted(entry.label for entry in joined)} with {quoted(trees)}. What is shared is "
                "the same there and here, so a change in one tree changes both.",
                {
                    "Keep as one": lambda: None,
                    "Separate them": lambda: self._replace("Separate", lambda: _separated(item, joined)),
                },
            )
        elif edited := [entry for entry in now if entry.joined and old.get(key := _identity(item, entry)) != new[key]]:
            trees = dict.fromkeys(tree.name for entry in edited for tree in entry.joined)
            self.session.asked.emit(
                f"This tree shares {quoted(entry.label for entry in edited)}, so the change applies in {quoted(trees)} "
                "too.",
                {
                    "Change it everywhere": lambda: None,
                    "Only here": lambda: self._replace("Separate", lambda: _separated(item, edited), before),
                },
            )
        elif apart := [entry for entry in now if not entry.confirmed and _identity(item, entry) not in doubted]:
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
        if [event.id for event in earlier.rows] != [event.id for event in item.rows]:
            return
        keys = [name_key(event.label) for event in earlier.rows]
        typed = [
            i for i, event in enumerate(item.rows) if keys[i] != (key := name_key(event.label)) and key and key in keys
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
