"""The Event tree dock, with its editor and diagram."""

from functools import partial
from operator import attrgetter

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

from app.core.items.consequences import GROUPS, INJURIES
from app.formats.plain_table import write_tree
from app.importing.reloaded_items import reloaded_tree
from app.models.ship.item import ShipItem
from app.models.trees.item import COLUMNS, Branch, TreeItem
from app.models.trees.starters import STARTERS, starter
from widgets.common import file_kinds
from widgets.common.choices import Choice
from widgets.common.item_panel import Makers, ready
from widgets.common.labels import button, heading, hint, label, row
from widgets.outline.panel import OutlinePanel
from widgets.trees.controller import TreeController
from widgets.trees.drawing import TreeDrawing
from widgets.trees.offers import BranchOffers


def _columns(item: TreeItem, ship: ShipItem | None) -> dict[str, str]:
    """Those of groups and injuries only if the ship asks for them, or the tree has such values."""
    used = {field for field in (*GROUPS, *INJURIES) if any(map(attrgetter(field), item.rows))}
    hidden = [
        field
        for fields, wanted in ((GROUPS, ship and ship.by_group), (INJURIES, ship and ship.injuries))
        if not wanted and used.isdisjoint(fields)
        for field in fields
    ]
    headings = {
        consequence.key: consequence.heading for consequence in (*(ship.consequences if ship else ()), *item.own)
    }
    shown = {field: title for field, title in COLUMNS.items() if field not in (*hidden, "source")}
    return shown | headings | {"source": COLUMNS["source"]}


class TreePanel(OutlinePanel[TreeItem]):
    title = "Event tree"
    tab_title = "Event tree"
    kind = TreeItem
    controller: TreeController
    rarely_needed = ("persons", "measure", "currency", "exposure")

    @classmethod
    def makers(cls) -> Makers:
        return {
            "&Event tree": {
                "Empty event tree": ready(TreeItem, name="Event tree"),
                **{name: ready(starter, name) for name in STARTERS},
            }
        }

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
        self.link, self.offers = Choice("Value from"), BranchOffers(self.session)
        self.link.chosen.connect(self._take_link)
        self.controller.selected.connect(self._show_link)
        self.add(
            row(self._confidence, self.slider, stretch=1),
            self.form,
            heading("Selected branch"),
            row(label("Value from", wrap=False), self.link, stretch=1),
            self.offers,
            row(button("Sweep its value", self.controller.sweep, "Adds a chart of the PLL against it.")),
            hint("Type a value as p_sink = 0.2 to make it a parameter, which any model can use."),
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
        branch = self.item.rows[index] if index >= 0 else Branch()
        self.link.offer({("", ""): "As typed", **self.controller.link_names()}, (branch.link, branch.link_part))
        self.offers.show_branches(self.item, self.controller.selection)

    def _take_link(self, link: tuple[str, str]) -> None:
        self.controller.put({self.controller.current: {"link": link[0], "link_part": link[1]}})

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
