"""Lists to choose from."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QListWidget, QListWidgetItem

from widgets.common.labels import VISIBLE_BOXES


class Choice(QComboBox):
    """`chosen` fires for the user's choice only."""

    chosen = Signal(object)

    def __init__(self, name: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._options: list[tuple[Any, str]] = []
        self.activated.connect(self._activated)

    def offer(self, options: Mapping[Any, str], current: Any = None) -> None:
        """Without `current`, the choice stays as it is where it can."""
        wanted = self.value if current is None else current
        with QSignalBlocker(self):
            if list(options.items()) != self._options:
                self._options = list(options.items())
                self.clear()
                self.addItems(list(options.values()))
                self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 700))
            self.setCurrentIndex(list(options).index(wanted) if wanted in options else 0 if current is None else -1)

    @property
    def value(self) -> Any:
        return self._options[self.currentIndex()][0] if 0 <= self.currentIndex() < len(self._options) else None

    def _activated(self, _: int) -> None:
        self.chosen.emit(self.value)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling a panel must not change the settings that pass under the pointer."""
        event.ignore()


class CheckList(QListWidget):
    edited = Signal()

    def __init__(self, options: Mapping[str, str], ticked: Iterable[str] = ()) -> None:
        super().__init__()
        self.setStyleSheet(VISIBLE_BOXES)
        self._options: dict[str, str] = {}
        self.offer(options, ticked)
        # Queued, since whoever listens may refill the list while Qt still holds the clicked entry.
        self.itemChanged.connect(self.edited, Qt.ConnectionType.QueuedConnection)

    def offer(self, options: Mapping[str, str], ticked: Iterable[str]) -> None:
        chosen = set(ticked)
        with QSignalBlocker(self):
            if list(options.items()) != list(self._options.items()) or self.count() != len(options):
                self._options = dict(options)
                self.clear()
                for key, text in options.items():
                    QListWidgetItem(text, self).setData(Qt.ItemDataRole.UserRole, key)
            for index, key in enumerate(options):
                self.item(index).setCheckState(Qt.CheckState.Checked if key in chosen else Qt.CheckState.Unchecked)

    def ticked(self) -> Sequence[str]:
        entries = map(self.item, range(self.count()))
        return [
            entry.data(Qt.ItemDataRole.UserRole) for entry in entries if entry.checkState() == Qt.CheckState.Checked
        ]
