"""The first page: a new assessment, an import, the examples and recent studies."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QListWidget, QListWidgetItem, QWidget

from app.examples import examples
from widgets import home
from widgets.common.icons import icon
from widgets.common.labels import button, heading, hint, row, tip


class StartPage(QWidget):
    def __init__(
        self,
        ask_new: Callable[[], object],
        ask_import: Callable[[], object],
        ask_open: Callable[[], object],
        open_path: Callable[[Path], object],
    ) -> None:
        super().__init__()
        self._open_path = open_path
        self.examples, self.recent = self._list("Examples"), self._list("Recent studies")
        for example in examples():
            self._add(self.examples, f"{example.title}\n{example.about}", example.path)
        grid = QGridLayout(self)
        grid.setContentsMargins(16, 12, 16, 12)
        grid.addWidget(heading("KeelRisk", 1.6), 0, 0, 1, 2)
        grid.addWidget(
            hint("Begin an assessment from a ship type, or drop a spreadsheet of casualties on this window."),
            1,
            0,
            1,
            2,
        )
        self.import_button = button("Import a spreadsheet…", ask_import)
        self.new_button = button("New assessment…", ask_new)
        self.new_button.setIcon(icon("ship"))
        self.import_button.setIcon(icon("import"))
        grid.addWidget(row(self.new_button, self.import_button, button("Open a study…", ask_open)), 2, 0, 1, 2)
        for column, entries in enumerate((self.examples, self.recent)):
            grid.addWidget(heading(entries.accessibleName()), 3, column)
            grid.addWidget(entries, 4, column)
            grid.setColumnStretch(column, 2 - column)

    def _list(self, name: str) -> QListWidget:
        entries = QListWidget()
        entries.setWordWrap(True)
        entries.setSpacing(2)
        entries.setAlternatingRowColors(True)
        entries.setAccessibleName(name)
        entries.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        entries.setResizeMode(QListWidget.ResizeMode.Adjust)
        entries.itemClicked.connect(self._open)
        entries.itemActivated.connect(self._open)
        return entries

    def _add(self, entries: QListWidget, text: str, path: Path) -> None:
        entry = QListWidgetItem(text, entries)
        entry.setData(Qt.ItemDataRole.UserRole, str(path))
        entry.setToolTip(tip(str(path)))

    def _open(self, entry: QListWidgetItem) -> None:
        self._open_path(Path(entry.data(Qt.ItemDataRole.UserRole)))

    def showEvent(self, event: QShowEvent) -> None:
        self.recent.clear()
        for path in home.recent_studies():
            self._add(self.recent, path.stem, path)
