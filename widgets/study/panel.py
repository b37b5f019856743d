"""The Study dock: tick to draw, select to edit."""

from PySide6.QtCore import QEvent, QItemSelectionModel, QSignalBlocker, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QStyle, QTreeWidget, QTreeWidgetItem

from app.core.item import Item
from app.core.palette import hex_colour
from app.study.diagram import colours
from app.text import quoted
from widgets.common.labels import VISIBLE_BOXES, action, tip
from widgets.session import Session

_ID = Qt.ItemDataRole.UserRole


class StudyPanel(QTreeWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setIconSize(QSize(12, 12))  # A taller error icon would shift the rows under a click as it comes and goes.
        self.setStyleSheet(VISIBLE_BOXES)
        self.session = session
        self.setAccessibleName("Study")
        self.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.setEditTriggers(QTreeWidget.EditTrigger.EditKeyPressed | QTreeWidget.EditTrigger.DoubleClicked)
        self._entries: dict[str, QTreeWidgetItem] = {}
        self._shape: list[tuple[str, str]] = []
        self.item_actions = [
            action(self, "&Rename", self._rename, local=True),
            action(self, "D&uplicate", self.duplicate, "Ctrl+D", local=True),
            action(self, "&Delete", self.delete, "Del", local=True),
        ]
        self.currentItemChanged.connect(self._picked)
        self.itemChanged.connect(self._edited)
        session.study_changed.connect(self._refresh)
        session.results_changed.connect(self._refresh)
        session.selection_changed.connect(self._show_selection)

    def entry(self, item_id: str) -> QTreeWidgetItem:
        return self._entries[item_id]

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "_shape"):
            self._refresh()

    def _refresh(self) -> None:
        study = self.session.study
        with QSignalBlocker(self):
            if (shape := [(item.id, item.parent_id) for item in study.items]) != self._shape:
                self._shape, self._entries = shape, {}
                self.clear()
                for item in study.items:
                    entry = self._entries[item.id] = QTreeWidgetItem(self._entries.get(item.parent_id, self))
                    entry.setFlags(entry.flags() | Qt.ItemFlag.ItemIsEditable)
                    entry.setData(0, _ID, item.id)
                self.expandAll()
            colour = colours(study)
            for item in study.items:
                self._fill(self._entries[item.id], item, colour.get(item.id))
        self._show_selection()

    def _fill(self, entry: QTreeWidgetItem, item: Item, colour: int | None) -> None:
        result = self.session.result(item.id)
        error = result.error if result else None
        entry.setText(0, item.name)
        entry.setToolTip(0, tip(f"{item.title}: {item.name}. {error.message if error else ''}"))
        if item.drawn:
            entry.setCheckState(0, Qt.CheckState.Checked if item.visible else Qt.CheckState.Unchecked)
        if error:
            entry.setIcon(0, self.style().standardIcon(QStyle.StandardPixmap.SP_MessageBoxCritical))
        elif colour is None:
            entry.setIcon(0, QIcon())
        else:
            swatch = QPixmap(12, 4)
            swatch.fill(QColor(hex_colour(colour, self.palette().base().color().lightness() < 128)))
            entry.setIcon(0, QIcon(swatch))

    def _show_selection(self) -> None:
        entry = self._entries.get(self.session.selected_id)
        if entry and entry is not self.currentItem():
            with QSignalBlocker(self):
                # Left to itself, Qt adds to the selection while the Ctrl of a shortcut is down.
                self.setCurrentItem(entry, 0, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        for one in self.item_actions:
            one.setEnabled(entry is not None)

    def _picked(self, entry: QTreeWidgetItem | None) -> None:
        if entry:
            self.session.select(entry.data(0, _ID))

    def _edited(self, entry: QTreeWidgetItem) -> None:
        item = self.session.study.item(entry.data(0, _ID), Item)
        name, visible = entry.text(0).strip(), entry.checkState(0) == Qt.CheckState.Checked or not item.drawn
        text = "Rename" if name != item.name else "Show" if visible else "Hide"
        if not self.session.edit_item(text, item.id, lambda old: old.changed(name=name, visible=visible)):
            QTimer.singleShot(0, self, self._refresh)

    def _rename(self) -> None:
        self.editItem(self.entry(self.session.selected_id))

    def duplicate(self) -> None:
        if self.session.edit("Duplicate", lambda study: study.duplicating(self.session.selected_id)):
            self.session.select(self.session.study.items[-1].id)

    def delete(self) -> None:
        chosen = [entry.data(0, _ID) for entry in self.selectedItems()] or [self.session.selected_id]
        before = self.session.study
        self.session.edit("Delete", lambda study: study.removing(chosen))
        if more := [
            item.name for item in before.items if item.id not in chosen and not self.session.study.find(item.id)
        ]:
            self.session.told.emit(f"What was listed under it was deleted too: {quoted(more)}. Ctrl+Z brings all back.")
