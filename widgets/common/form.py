"""A form made from the fields' own labels, units and explanations."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QCompleter, QGridLayout, QLineEdit, QPlainTextEdit, QVBoxLayout, QWidget

from app.core.fields import Frozen, Setting
from app.core.items.contents import Contents
from app.core.items.item import Item, Refusal
from app.core.tables.numbers import readings, typed_number
from app.core.values.reader import Reader
from app.core.values.scope import Scope
from app.errors import InputError
from app.study.evaluate_formulas import may_be_fraction, resolved
from app.study.study import Study
from app.text import exact
from widgets.common.choices import Choice
from widgets.common.completion import NameCompleter
from widgets.common.grouping import refuse_grouped, ungrouped
from widgets.common.labels import VISIBLE_BOXES, alert, hint, label, say, tip
from widgets.common.typing import TypedInto

Apply = Callable[[str, Any], object]  # Takes a field's path and value. May raise InputError.


class Typed(NamedTuple):
    """What a field for a number gives in place of one: a formula, a name, or a value with a unit."""

    text: str


def entered(item: Item, path: str, value: Any, contents: Contents) -> Item:
    """A formula that cannot be worked out is kept too. It is then the item's error, and the item has no result."""
    if isinstance(value, Refusal):
        return item.with_refusal(path, value)
    item = item.with_refusal(path, None)
    if not isinstance(value, Typed):
        return item.put(path, value).with_formula(path, "")
    item = item.with_formula(path, value.text)
    with suppress(InputError):  # The number decides which further fields the form shows.
        item = item.put(
            path, resolved(item.changed(refused={}), Reader(Scope(contents.parameters)), contents).get(path)
        )
    return item


class _Field(TypedInto):
    def __init__(self, path: str, about: Setting, apply: Apply) -> None:
        super().__init__()
        self.path, self.about, self._apply = path, about, apply
        self._shown: Any = self
        self._refused = self._marked = ""
        self._taken = ""  # The text as last shown or entered. A completer changes it without Qt's flag for that.
        self._study: Study | None = None  # With one, a number may be a formula of its parameters.
        self.editor = self._editor()
        self.editor.setAccessibleName(about.label)
        self.editor.setToolTip(tip(about.explanation))
        self.problem = alert()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(1)
        grid.setColumnStretch(1, 1)
        # A long unit beside the field would leave no room for an uncertain value.
        unit = "" if about.editor == "value" and len(about.unit) > 8 else about.unit
        title = label(about.label if unit == about.unit else f"{about.label} {about.unit}")
        if about.editor == "paragraph":
            grid.addWidget(title, 0, 0, 1, 3)
            grid.addWidget(self.editor, 1, 0, 1, 3)
        else:
            title.setFixedWidth(self.fontMetrics().averageCharWidth() * 17)
            grid.addWidget(title, 0, 0)
            grid.addWidget(self.editor, 0, 1, 1, 1 if unit else 2)
        if unit:
            grid.addWidget(label(unit, wrap=False), 0, 2)
        self._hint = hint(about.explanation or " ")
        policy = self._hint.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._hint.setSizePolicy(policy)
        self.problem.setFont(self._hint.font())
        self.problem.setStyleSheet(self.problem.styleSheet() + " padding: 0px;")
        self.problem.setAlignment(Qt.AlignmentFlag.AlignTop)
        grid.addWidget(self._hint, 2, 0, 1, 3)
        self._grid = grid
        self.problem.setParent(self)
        self._confirmation: QCheckBox | None = None

    def offer_confirming(self, is_confirmed: bool | None, confirm: Callable[[str, bool], object]) -> None:
        """A tick box under a default that the author should look at. None takes it away."""
        if self._confirmation is None and is_confirmed is not None:
            self._confirmation = QCheckBox("This default suits the ship")
            self._confirmation.setFont(self._hint.font())
            self._confirmation.setStyleSheet(VISIBLE_BOXES)
            self._confirmation.setToolTip(tip("Until you tick this, the report's checklist lists the default as open."))
            self._confirmation.clicked.connect(lambda is_ticked: confirm(self.path, is_ticked))
            policy = self._confirmation.sizePolicy()
            policy.setRetainSizeWhenHidden(True)  # Typing another value must not move the fields below.
            self._confirmation.setSizePolicy(policy)
            self._grid.addWidget(self._confirmation, 4, 0, 1, 3)
        if self._confirmation:
            self._confirmation.setVisible(is_confirmed is not None)
            self._confirmation.setChecked(bool(is_confirmed))

    def _editor(self) -> QWidget:
        if self.about.editor in ("choice", "item"):
            choice = Choice()
            choice.chosen.connect(self._submit)
            return choice
        if self.about.editor == "switch":
            box = QCheckBox()
            box.setStyleSheet(VISIBLE_BOXES)
            box.clicked.connect(self._submit)
            return box
        if self.about.editor == "paragraph":
            text = QPlainTextEdit(tabChangesFocus=True)
            text.setFixedHeight(self.fontMetrics().lineSpacing() * 4 + 12)
            text.setPlaceholderText(self.about.blank)
            text.installEventFilter(self)
            return text
        line = QLineEdit(placeholderText=self.about.blank)
        if self.about.suggestions:
            line.setCompleter(completer := QCompleter(list(self.about.suggestions), line))
            completer.activated.connect(self.commit, Qt.ConnectionType.QueuedConnection)
        elif self.about.is_number or self.about.editor == "value":
            self.completer = NameCompleter(line, lambda: self._study.parameters if self._study else ())
        line.editingFinished.connect(self.commit)
        return line

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut:
            self.commit()
        return False

    def typed_text(self) -> str | None:
        if isinstance(self.editor, QPlainTextEdit) and self.editor.document().isModified():
            return self.editor.toPlainText()
        if isinstance(self.editor, QLineEdit) and (self.editor.isModified() or self.editor.text() != self._taken):
            return self.editor.text().strip()
        return None

    def try_typing(self) -> None:
        if (text := self.typed_text()) is not None and (self._study or self.about.editor == "paragraph"):
            self._submit(text)

    def commit(self) -> None:
        if (text := self.typed_text()) is None:
            return
        if isinstance(self.editor, QPlainTextEdit):
            self.editor.document().setModified(False)
        elif isinstance(self.editor, QLineEdit):
            self.editor.setModified(False)
            self._taken = self.editor.text()
        self._submit(text)

    def _submit(self, value: Any) -> None:
        self._refused, typed = "", value
        try:
            if self.about.editor in ("number", "whole") or self.about.unit == "persons":
                value = ungrouped(value, self.about.editor == "whole", self.about.unit == "persons")
            if self.about.editor == "value":
                refuse_grouped(value, is_value=True)
            if self.about.is_number:
                value = None if not value and self.about.blank else self._number(value)
            self._apply(self.path, value)
        except InputError as error:
            if self._study and isinstance(self.editor, QLineEdit):
                self._apply(self.path, Refusal(text=typed, reason=str(error)))
            else:
                self._refused = f"{error} The earlier value is still used."
        self.mark(self._marked)

    def _number(self, text: str) -> float | Typed:
        if self._study and text and readings(text) == (None, None):
            refuse_grouped(text, is_value=True)
            return Typed(text)
        has_sign, in_percent = text.endswith("%"), self.about.unit == "%"
        value = typed_number(text) * (100 if has_sign and in_percent else 1)
        if has_sign and self.about.unit == "persons":
            raise InputError("A number of persons is needed here, and not a percentage.")
        # Without its sign, a small percentage would be asked about, and the end of a sweep could be misread.
        if self._study and has_sign and (may_be_fraction(value) if in_percent else not self.about.unit):
            return Typed(text)
        if self.about.editor == "number":
            return value
        if not value.is_integer():
            raise InputError(f"“{text}” is not a whole number.")
        return int(value)

    @property
    def is_refused(self) -> bool:
        return bool(self._refused)

    def show_used(self, used: Mapping[str, str]) -> None:
        value = used.get(self._taken.strip())
        self._hint.setText(f"This is {value}." if value else self.about.explanation or " ")

    def mark(self, message: str) -> None:
        self._marked = message
        text = self._refused or message
        # A message lies over the explanation, and moves nothing. Its panel has it in full, and a refusal has no panel.
        if self._refused:
            self._grid.addWidget(self.problem, 3, 0, 1, 3)
        else:
            self._grid.removeWidget(self.problem)
            self.problem.setGeometry(self._hint.geometry())
        self._hint.setVisible(not text)
        self.problem.setToolTip(tip(text))
        say(self.problem, text)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if not self._refused:
            self.problem.setGeometry(self._hint.geometry())

    def show_value(self, owner: Frozen, study: Study | None) -> None:
        self._study = study
        value = owner.formulas.get(self.path, owner.get(self.path)) if isinstance(owner, Item) else owner.get(self.path)
        if isinstance(owner, Item) and self.path in owner.refused:
            value = owner.refused[self.path].text
        state = (getattr(owner, "id", ""), value)
        if isinstance(self.editor, Choice):
            named = study.choices(self.about.kinds, state[0]) if study and self.about.editor == "item" else {}
            if study and isinstance(owner, Item):
                named = owner.choices(self.path, {item.id: item for item in study.items}) or named
            if self.about.editor == "item" and value and value not in named:
                named[value] = "(a deleted item)"
            self.editor.offer(
                ({"": self.about.blank} if self.about.blank else {}) | named | dict(self.about.choices), value
            )
        elif isinstance(self.editor, QCheckBox):
            self.editor.setChecked(bool(value))
        elif state != self._shown:  # Otherwise what the user is typing stays.
            text = "" if value is None else value if isinstance(value, str) else exact(value)
            with QSignalBlocker(self.editor):
                # Setting the same text again would move the cursor.
                if isinstance(self.editor, QPlainTextEdit) and text != self.editor.toPlainText():
                    self.editor.setPlainText(text)
                elif isinstance(self.editor, QLineEdit) and text != self.editor.text():
                    self.editor.setText(text)
                    self.editor.setCursorPosition(0)
            self._taken = self.editor.text() if isinstance(self.editor, QLineEdit) else text
        if state != self._shown:
            self._shown, self._refused = state, ""
            self.mark("")


class Form(QWidget):
    confirmed = Signal(str, bool)  # The path of a default, and whether its tick is now set.

    def __init__(self, apply: Apply) -> None:
        super().__init__()
        self._apply = apply
        self._fields: dict[tuple[str, Setting], _Field] = {}
        self._order: list[_Field] = []
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    def show_fields(self, owner: Frozen, paths: Sequence[str], study: Study | None = None) -> None:
        wanted = []
        for path in paths:
            key = (path, owner.explain(path))
            if key not in self._fields:
                self._fields[key] = _Field(*key, self._apply)
                self._layout.addWidget(self._fields[key])
            wanted.append(self._fields[key])
            wanted[-1].show_value(owner, study)
        if wanted != self._order:
            self._order = wanted
            for index, field in enumerate(wanted):
                self._layout.insertWidget(index, field)
                if index:
                    self.setTabOrder(wanted[index - 1].editor, field.editor)
            for field in self._fields.values():
                field.setVisible(field in wanted)

    def offer_confirming(self, defaults: Mapping[str, bool]) -> None:
        """By their paths, whether the defaults that need a look are confirmed."""
        for field in self._order:
            field.offer_confirming(defaults.get(field.path), self.confirmed.emit)

    def editor(self, path: str) -> QWidget | None:
        return next((field.editor for field in self._order if field.path == path), None)

    def refused(self) -> list[str]:
        """The labels of the fields whose text was not taken, and is kept nowhere else."""
        return [field.about.label for field in self._order if field.is_refused]

    def mark(self, messages: dict[str, str], used: Mapping[str, str] | None = None) -> None:
        """`messages` are by path. `used` has, by a typed text, the value that it is converted to."""
        for field in self._order:
            field.show_used(used or {})
            field.mark(messages.get(field.path, ""))

    def go_to(self, path: str) -> QWidget | None:
        if editor := self.editor(path):
            editor.setFocus(Qt.FocusReason.OtherFocusReason)
        return editor
