"""The Event tree dock, with its editor and diagram."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

from app.core.consequences import GROUPS, INJURIES
from app.core.outline import has_children
from app.core.syntax import reference
from app.importing.reloading_items import reloaded_tree
from app.models.ship.item import ShipItem
from app.models.trees.item import COLUMNS, Branch, TreeItem
from app.reporting.plain_table import write_tree
from widgets.common import file_kinds
from widgets.common.choices import Choice
from widgets.common.labels import button, heading, hint, label, row
from widgets.outline.controller import Changes, OutlineController
from widgets.outline.panel import OutlinePanel
from widgets.trees.drawing import TreeDrawing

_LINKABLE = ("window", "faulttree")


def _columns(item: TreeItem, ship: ShipItem | None) -> dict[str, str]:
    """Those of groups and injuries only if the ship asks for them, or the tree has such values."""
    used = {field for branch in item.rows for field in branch.consequences}
    hidden = [
        field
        for fields, wanted in ((GROUPS, ship and ship.by_group), (INJURIES, ship and ship.injuries))
        if not wanted and used.isdisjoint(fields)
        for field in fields
    ]
    own = {one.key: one.heading for one in (*(ship.consequences if ship else ()), *item.own)}
    shown = {field: title for field, title in COLUMNS.items() if field not in (*hidden, "source")}
    return shown | own | {"source": COLUMNS["source"]}


class TreeController(OutlineController):
    def show_columns(self, columns: Mapping[str, str]) -> None:
        self.valued = [field for field in columns if field not in ("label", "name", "source")]
        super().show_columns(columns)

    def new_row(self, siblings: Sequence[Any], parent: Any) -> Branch:
        takes_rest = parent and siblings and not any(one.value == "rest" for one in siblings)
        return Branch(
            label=f"{'Branch' if parent else 'Event'} {len(siblings) + 1}", value="rest" if takes_rest else ""
        )

    def inserted(self, new: Sequence[Any], as_child: bool) -> tuple[Sequence[Any], int]:
        """A leaf that becomes a fork hands its consequences on to its first branch."""
        rows, place = super().inserted(new, as_child)
        if not as_child or self.current < 0 or has_children(self.rows, self.current):
            return rows, place
        edited, leaf = list(rows), self.rows[self.current]
        edited[self.current] = leaf.with_cells(dict.fromkeys(leaf.consequences, ""))
        if len(new) == 1:
            edited[place] = rows[place].with_cells(leaf.consequences | rows[place].consequences)
        elif leaf.consequences:
            self.panel.session.told.emit(f"“{leaf.label}” is now a fork, so its own consequences were cleared.")
        return edited, place

    def adjusted(self, changes: Changes) -> Changes:
        return {index: self._adjusted(self.rows[index], cells) for index, cells in changes.items()}

    def _adjusted(self, row: Branch, cells: dict[str, str]) -> dict[str, str]:
        cells = {field: text for field, text in cells.items() if field == "link" or text != self.typed(row, field)}
        if cells.get("value") and "link" not in cells:
            cells["link"] = ""  # Otherwise the typed value would be ignored.
        if "name" in cells and "value" not in cells and (parameter := self.parameter(row.value)):
            # The branch leaves its parameter: for another one, or with a copy of its value.
            cells["value"] = "" if self.parameter(reference(cells["name"])) else parameter.value
        return cells

    def typed(self, row: Any, field: str) -> str:
        parameter = self.parameter(row.value) if field == "name" and not row.name and not row.link else None
        return parameter.name if parameter else row.cell(field)

    def shown(self, row: Any, field: str) -> str:
        if field == "value" and row.link:
            linked = self.panel.session.study.find(row.link)
            return f"from “{linked.name}”" if linked else "from a deleted item"
        return super().shown(row, field)


class TreePanel(OutlinePanel[TreeItem]):
    title = "Event tree"
    tab_title = "Event tree"
    kind = TreeItem

    def build(self) -> None:
        self.set_up(TreeDrawing(TreeController(self, Branch, COLUMNS, "branch")))
        self.slider, self._confidence = QSlider(Qt.Orientation.Horizontal), label(wrap=False)
        self.slider.setRange(0, 100)
        self.slider.setAccessibleName("Confidence")
        self.slider.valueChanged.connect(self._slid)
        self.slider.sliderReleased.connect(lambda: self._slid(self.slider.value()))
        self.reload_button = button(
            "Reload from source…",
            lambda: self.ask_to_reload(reloaded_tree),
            "The file's branches take the place of these. Options and links stay with their branches.",
        )
        self.link = Choice("Value from")
        self.link.chosen.connect(lambda link: self.controller.put({self.controller.current: {"link": link}}))
        self.controller.selected.connect(self._show_link)
        self.add(
            row(self._confidence, self.slider, stretch=1),
            self.form,
            heading("Selected branch"),
            row(label("Value from", wrap=False), self.link, stretch=1),
            row(button("Sweep its value", self.controller.sweep, "Adds a chart of the PLL against it.")),
            hint("A name in the Name column makes the value a parameter, which any model can use."),
            row(button("Export as a table…", self._export)),
            row(self.reload_button),
        )

    def show_item(self, item: TreeItem) -> None:
        self.controller.show_columns(_columns(item, self.session.study.ship))
        super().show_item(item)
        self.slider.blockSignals(True)
        self.slider.setValue(round(100 * (1 - item.alpha)))
        self.slider.blockSignals(False)
        self._confidence.setText(f"Confidence {self.slider.value()}%")
        self._show_link()

    def _show_link(self) -> None:
        index = self.controller.current
        self.link.setEnabled(index >= 0)
        self.link.offer(
            {"": "As typed", **self.session.study.choices(_LINKABLE)}, self.item.rows[index].link if index >= 0 else ""
        )

    def _slid(self, percent: int) -> None:
        alpha = (100 - percent) / 100
        self._confidence.setText(f"Confidence {percent}%")
        if self.slider.isSliderDown():
            self.session.preview(self.session.study.replacing(self.item.changed(alpha=alpha)))
        else:
            self.session.preview(None)
            self.change("Change the confidence", alpha=alpha)

    def _export(self) -> None:
        self.ask_to_export(file_kinds.EXPORTED_TABLES, partial(write_tree, parameters=self.session.study.parameters))
