"""Completes the names of parameters while a value is typed, as Excel does in a formula."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem

from app.core.values.parameters import Parameter
from app.core.values.syntax import reference
from app.text import name_key

Parameters = Callable[[], Sequence[Parameter]]
_BEGUN = re.compile(r"(?:^|[-+*/^=(\[;,×])\s*('[^']*|[^\W\d][\w ]*)$")
_MOST = 8


class NameCompleter(QObject):
    """Tab takes the first name. Return takes one only if an arrow key has chosen it, so typed text is never replaced.

    QCompleter does not serve here: it takes the keyboard, and the cell's editor would need Return twice.
    """

    def __init__(self, line: QLineEdit, parameters: Parameters) -> None:
        super().__init__(line)
        self._line, self._parameters = line, parameters
        self._popup: QListWidget | None = None
        self.names: list[str] = []
        self._start = 0
        line.textEdited.connect(self._offer)
        line.installEventFilter(self)

    def _offer(self, text: str) -> None:
        begun = _BEGUN.search(text[: self._line.cursorPosition()][:1000])
        key = name_key(begun[1].lstrip("'")) if begun else ""
        fitting = [parameter for parameter in self._parameters() if key in parameter.key] if key else []
        fitting = sorted(fitting, key=lambda parameter: (parameter.key != key, not parameter.key.startswith(key)))[
            :_MOST
        ]
        if not begun or not fitting or [parameter.key for parameter in fitting] == [key]:
            self._close()
            return
        self.names, self._start = [parameter.name for parameter in fitting], begun.start(1)
        popup = self._popup = self._popup or self._new_popup()
        popup.clear()
        popup.addItems([f"{parameter.name} = {parameter.value} {parameter.unit}".strip() for parameter in fitting])
        width = min(max(popup.sizeHintForColumn(0) + 12, self._line.width()), 600)
        popup.resize(width, popup.sizeHintForRow(0) * len(fitting) + 6)
        corner = self._line.mapToGlobal(self._line.rect().bottomLeft())
        if corner.y() + popup.height() > self._line.screen().availableGeometry().bottom():
            corner.setY(corner.y() - self._line.height() - popup.height())
        popup.move(corner)
        popup.show()

    def _new_popup(self) -> QListWidget:
        popup = QListWidget(self._line)
        popup.setWindowFlags(Qt.WindowType.ToolTip | Qt.WindowType.WindowDoesNotAcceptFocus)
        popup.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        popup.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        popup.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        popup.setAccessibleName("Parameters to choose from")
        popup.itemPressed.connect(self._pressed)
        return popup

    def _pressed(self, entry: QListWidgetItem) -> None:
        self._take(entry.listWidget().row(entry))

    def _take(self, index: int) -> None:
        name = reference(self.names[index])
        self._line.setSelection(self._start, self._line.cursorPosition() - self._start)
        self._line.insert(name)
        self._close()

    def _close(self) -> None:
        self.names = []
        if self._popup:
            self._popup.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusOut, QEvent.Type.Hide, QEvent.Type.MouseButtonPress):
            self._close()
        if not (self.names and self._popup and isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress):
            return False
        key, chosen = event.key(), self._popup.currentRow()
        if key in (Qt.Key.Key_Down, Qt.Key.Key_Up):
            self._popup.setCurrentRow(min(max(chosen + (1 if key == Qt.Key.Key_Down else -1), 0), len(self.names) - 1))
            return True
        if key == Qt.Key.Key_Tab or (chosen >= 0 and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            self._take(max(chosen, 0))
            return True
        if key != Qt.Key.Key_Shift:
            self._close()
        return key == Qt.Key.Key_Escape
