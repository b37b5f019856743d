"""The Flooding dock."""

from PySide6.QtWidgets import QWidget

from app.core.fields import new_id
from app.core.results.result import Result
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.flooding.item import PROTOTYPE, SEA_HEADINGS, FloodingItem
from widgets.common.item_panel import ItemPanel, Makers
from widgets.common.labels import button, heading, hint, label, row
from widgets.session import Session


class FloodingPanel(ItemPanel[FloodingItem]):
    title = "Flooding"
    kind = FloodingItem
    rarely_needed = ("gz_target", "range_target", "roro_gz", "roro_range", "heel_from", "heel_to", "stretch")

    @classmethod
    def makers(cls) -> Makers:
        return {"Collision and f&looding…": _ask_for_cases}

    def build(self) -> None:
        self.summary, self.seas = label(), self.grid("seas", "Sea states")
        self.compare_button = button("Duplicate and compare", self._duplicate)
        self._remove = button("Remove it", lambda: self.change("Remove evacuation table", evacuation=None))
        table = button(
            "Evacuation table…",
            lambda: self.session.import_asked.emit("evacuation"),
            "The number of persons off the ship at each time, or each person's exit time.",
        )
        about = hint("If this is empty, the distribution of sea states at collisions is used.")
        self.add(
            self.summary,
            row(table, self._remove),
            row(self.compare_button),
            self.form,
            heading("A route's own sea states"),
            self.seas,
            about,
        )

    def show_item(self, item: FloodingItem) -> None:
        self._remove.setVisible(item.evacuation is not None)
        self.seas.show_rows(SEA_HEADINGS, item.seas)

    def show_result(self, result: Result | None) -> None:
        text = PROTOTYPE
        if result and result.detail:  # Until then these modules, and SciPy with them, need not be loaded.
            from app.models.flooding.analysis import Flooding
            from app.models.flooding.page import index_sentence

            flooded = result.detail_if(Flooding)
            text = index_sentence(flooded.subdivision) if flooded else text
        self.summary.setText(text)

    def _duplicate(self) -> None:
        """The copy can take other damage cases, and is a design against this one."""
        copy = self.item.changed(id=new_id(), name=f"{self.item.name}, variant")
        comparisons = self.session.study.of_kind(ComparisonItem)
        known = next((other for other in comparisons if other.curve == self.item.id), None)
        comparison = known or ComparisonItem(name=f"Designs against {self.item.name}", curve=self.item.id)
        design = DesignItem(
            name=f"{copy.name}, as a design",
            comparison=comparison.id,
            curve=copy.id,
            replaces=self.item.id,
            visible=False,
        )
        self.session.add(copy, *(() if known else (comparison,)), design, text="Duplicate")


def _ask_for_cases(_: QWidget, session: Session) -> None:
    session.import_asked.emit("cases")
