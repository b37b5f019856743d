"""Finds an input of the study by its name, for an option or a sweep."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from app.core.items.changes import Input, ParameterTarget, Target
from app.core.values.scope import Scope
from app.errors import InputError
from app.study import inputs
from app.text import name_key
from widgets.common.choices import Choice
from widgets.session import Session

_MOST = 500


def find_input(session: Session, target: Target) -> Input | None:
    study = session.study
    if isinstance(target, ParameterTarget):
        return next(
            (inputs.of_parameter(parameter) for parameter in study.parameters if parameter.id == target.parameter), None
        )
    item = study.find(target.item)
    item_inputs = inputs.of_item(item, session.result(item.id)) if item else []
    return next(
        (inputs.behind(entry, Scope(study.parameters)) for entry in item_inputs if entry.target == target), None
    )


def input_title(session: Session, target: Target) -> str:
    if not (entry := find_input(session, target)):
        return "(not found)"
    label = entry.label.rpartition(" > ")[2]
    return label if isinstance(entry.target, ParameterTarget) else f"{label} ({entry.owner})"


class InputPicker(QWidget):
    """Lists each input once. A cell that only names a parameter is found under that parameter."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        study, scope = session.study, Scope(session.study.parameters)
        self._every = inputs.every_input(study.contents, session.result)
        self._places: dict[object, list[Input]] = {}  # By identity: where else it can be looked for.
        for item in study.items:
            for entry in inputs.of_item(item, session.result(item.id)):
                self._places.setdefault(inputs.behind(entry, scope).identity, []).append(entry)
        self._shown: list[Input] = []
        self.search, self.model, self.list = QLineEdit(placeholderText="Find by name"), Choice("Model"), QListWidget()
        self.search.setAccessibleName("Find by name")
        self.list.setAccessibleName("Inputs")
        self.list.setMinimumSize(620, 240)
        owners = [entry.owner for entry in self._every] + [
            entry.owner for place in self._places.values() for entry in place
        ]
        self.model.offer({"": "The whole study", **{owner: owner for owner in owners}})
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.search, self.model, self.list):
            layout.addWidget(widget)
        self.model.chosen.connect(self._fill)
        self.search.textChanged.connect(self._fill)
        self._fill()

    def _fill(self) -> None:
        wanted, owner = name_key(self.search.text()), self.model.value
        words = [name_key(word) for word in self.search.text().split()]
        fitting = [
            entry
            for entry in self._every
            if (places := [entry, *self._places.get(entry.identity, ())])
            and any(all(word in name_key(place.label) for word in words) for place in places)
            and (not owner or any(place.owner == owner for place in places))
        ]
        self._shown = sorted(fitting, key=lambda entry: name_key(entry.label) != wanted)[:_MOST]
        self.list.clear()
        self.list.addItems([self._text(entry) for entry in self._shown])
        if more := len(fitting) - len(self._shown):
            QListWidgetItem(f"Type a part of a name to find {more:,} more.", self.list).setFlags(
                Qt.ItemFlag.NoItemFlags
            )
        self.list.setCurrentRow(0)

    def _text(self, entry: Input) -> str:
        owners = ", ".join(dict.fromkeys(place.owner for place in self._places.get(entry.identity, ())))
        if isinstance(entry.target, ParameterTarget):
            owners = f"parameter, in {owners}" if owners else "parameter"
        return f"{entry.label} = {entry.text}   ({owners})" if entry.text else f"{entry.label}   ({owners})"

    def chosen(self) -> Input:
        if not 0 <= self.list.currentRow() < len(self._shown):
            raise InputError("Choose an input.")
        return self._shown[self.list.currentRow()]
