"""The Study dock: the items under the five steps of the assessment. Tick to draw, select to edit."""

from PySide6.QtCore import QEvent, QItemSelectionModel, QSignalBlocker, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from app.core.items.item import Item
from app.core.pages.palette import hex_colour
from app.models.catalogue import kind_of
from app.models.options.item import DecisionItem
from app.study.pages.headline import obstacle_mark
from app.text import quoted
from widgets.common.icons import icon
from widgets.common.labels import VISIBLE_BOXES, action, tip
from widgets.session import Session

_ID, _SHORTCUT = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
PARAMETERS = -1  # Beside the steps: the one entry that is neither a step nor an item.
# Each step's heading, and how to begin it.
STEPS = {
    0: ("", "Describe the ship…"),
    1: ("1  Hazards", "List the hazards…"),
    2: ("2  Risk", "Add a model…"),
    3: ("3  Options", "Add an option…"),
    4: ("4  Cost and benefit", "Weigh the options…"),
    5: ("5  Recommendation", "Follows from step 4"),
}
_MARKS = {"intolerable": "Intol.", "alarp": "ALARP", "negligible": "Negl."}


class StudyPanel(QTreeWidget):
    step_asked = Signal(int)  # For an empty step, the parameters or the recommendation.

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setHeaderHidden(True)
        self.setColumnCount(2)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().resizeSection(1, self.fontMetrics().horizontalAdvance("ALARP") + 10)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setIndentation(8)
        self.setWordWrap(True)
        self.setIconSize(QSize(16, 16))
        self.setStyleSheet(VISIBLE_BOXES + " QTreeView::branch { border-image: none; image: none; }")
        self.session = session
        self.setAccessibleName("Study")
        self.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        self._entries: dict[str, QTreeWidgetItem] = {}
        self.shortcuts: dict[int, QTreeWidgetItem] = {}
        self._shape: list[tuple[str, str]] | None = None
        self.item_actions = [
            action(self, "&Rename", self._rename, "F2", local=True),
            action(self, "D&uplicate", self.duplicate, "Ctrl+D", local=True),
            action(self, "&Delete", self.delete, "Del", local=True),
        ]
        self.currentItemChanged.connect(self._picked)
        self.itemChanged.connect(self._edited)
        self.itemClicked.connect(self._follow)
        self.itemActivated.connect(self._follow)
        self.itemDoubleClicked.connect(lambda entry: self._rename() if entry.data(0, _ID) else None)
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
                self._shape = shape
                self._rebuild()
            colours = study.colours
            for item in study.items:
                self._fill(self._entries[item.id], item, colours.get(item.id))
        self._show_selection()

    def _rebuild(self) -> None:
        self.clear()
        self._entries, self.shortcuts, study = {}, {}, self.session.study
        for step, (title, beginning) in STEPS.items():
            group = QTreeWidgetItem(self, [title]) if title else self.invisibleRootItem()
            if title:
                group.setFlags(Qt.ItemFlag.ItemIsEnabled)
                group.setFirstColumnSpanned(True)
                font = self.font()
                font.setBold(True)
                group.setFont(0, font)
            children: dict[str, QTreeWidgetItem] = {}
            for item in (item for item in study.items if kind_of(item).step == step):
                entry = children[item.id] = QTreeWidgetItem(children.get(item.parent_id, group))
                entry.setFlags(entry.flags() | Qt.ItemFlag.ItemIsEditable)
                entry.setData(0, _ID, item.id)
            self._entries |= children
            if step == 5 and study.of_kind(DecisionItem):
                self._add_shortcut(group, step, "The advice", "recommendation")
            elif not children:
                self._add_shortcut(group, step, beginning)
            if not title:
                self._add_shortcut(group, PARAMETERS, "Parameters", "parameters")
        self.expandAll()

    def _add_shortcut(self, group: QTreeWidgetItem, step: int, text: str, icon_name: str = "") -> None:
        entry = self.shortcuts[step] = QTreeWidgetItem(group, [text])
        entry.setData(0, _SHORTCUT, step)
        entry.setFlags(Qt.ItemFlag.ItemIsEnabled)
        entry.setFirstColumnSpanned(True)
        if icon_name:
            entry.setIcon(0, icon(icon_name))
        else:
            entry.setForeground(0, QColor("#4a86c0"))

    def _follow(self, entry: QTreeWidgetItem) -> None:
        if (step := entry.data(0, _SHORTCUT)) is not None:
            # Later, since what follows rebuilds the list while Qt still holds the clicked entry.
            QTimer.singleShot(0, self, lambda: self.step_asked.emit(step))

    def _make_room(self, entry: QTreeWidgetItem, item: Item) -> None:
        """A long name takes up to three lines."""
        metrics, depth = self.fontMetrics(), 2 if (parent := entry.parent()) and parent.parent() else 1
        room = self.viewport().width() - self.columnWidth(1) - depth * self.indentation() - (52 if item.drawn else 32)
        height = metrics.boundingRect(0, 0, max(room, 20), 0, Qt.TextFlag.TextWordWrap, item.name[:200]).height()
        entry.setSizeHint(0, QSize(0, max(min(height, 3 * metrics.lineSpacing()), 16) + 2))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._shape and event.size().width() != event.oldSize().width():
            QTimer.singleShot(0, self, self._refresh)  # A scroll bar may go while the list is being rebuilt.

    def _fill(self, entry: QTreeWidgetItem, item: Item, colour: int | None) -> None:
        evaluation, result = self.session.evaluation, self.session.result(item.id)
        error = result.obstacle if result else None
        overall = evaluation.overall.get(item.id) if evaluation else None
        region, is_dark = overall.region if overall else None, self.palette().base().color().lightness() < 128
        waits = bool(evaluation and item.id in evaluation.waiting)
        entry.setText(0, item.name)
        self._make_room(entry, item)
        entry.setIcon(0, icon(item.kind) if colour is None else icon(item.kind, hex_colour(colour, is_dark)))
        entry.setToolTip(0, tip(f"{item.title}: {item.name}. {error.message if error else ''}"))
        if item.drawn:
            entry.setCheckState(0, Qt.CheckState.Checked if item.visible else Qt.CheckState.Unchecked)
        mark = "F9" if waits and region != "intolerable" else _MARKS.get(region or "", "")
        entry.setText(1, obstacle_mark(error) if error else "New" if result and result.first_step else mark)
        entry.setToolTip(
            1, entry.toolTip(0) if error else tip("A long calculation is waiting: press F9." if waits else region or "")
        )
        entry.setForeground(
            1,
            QColor(
                hex_colour("intolerable" if (error and error.is_error) or region == "intolerable" else "ink", is_dark)
            ),
        )

    def _show_selection(self) -> None:
        entry = self._entries.get(self.session.selected_id)
        if entry and entry is not self.currentItem():
            with QSignalBlocker(self):
                # Left to itself, Qt adds to the selection while the Ctrl of a shortcut is down.
                self.setCurrentItem(entry, 0, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        for item_action in self.item_actions:
            item_action.setEnabled(entry is not None)

    def _picked(self, entry: QTreeWidgetItem | None) -> None:
        if entry and entry.data(0, _ID):
            self.session.select(entry.data(0, _ID))

    def _edited(self, entry: QTreeWidgetItem) -> None:
        item = self.session.study.item(entry.data(0, _ID), Item)
        name, visible = entry.text(0).strip(), entry.checkState(0) == Qt.CheckState.Checked or not item.drawn
        text = "Rename" if name != item.name else "Show" if visible else "Hide"
        if not self.session.edit_item(text, item.id, lambda old: old.changed(name=name, visible=visible)):
            QTimer.singleShot(0, self, self._refresh)

    def _rename(self) -> None:
        self.editItem(self.entry(self.session.selected_id), 0)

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
