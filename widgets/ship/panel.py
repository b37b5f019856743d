"""The Ship dock."""

from __future__ import annotations

from app.core.items.item import Item
from app.models.criteria.item import SHIP_PRESETS, CriterionItem, preset, presets
from app.models.ship.custom_consequences import declared
from app.models.ship.figures import as_typed
from app.models.ship.item import ShipItem
from app.study.study import Study
from widgets.common.item_panel import ItemPanel, Makers
from widgets.common.labels import button, heading, hint, row
from widgets.common.rows_editor import Rows, RowsEditor
from widgets.session import Session


def show_ship(session: Session) -> None:
    """Adds it first, at the top of the study, if there is none."""
    ship = session.study.ship or ShipItem(name="Ship")

    def adding(study: Study) -> Study:
        added = study.adding(ship)
        return added.changed(items=(added.items[-1], *added.items[:-1]))

    if session.study.find(ship.id) or session.edit("Describe the ship", adding, ship.id):
        session.select(ship.id)


class ShipPanel(ItemPanel[ShipItem]):
    title = "Ship"
    kind = ShipItem
    rarely_needed = (
        "people.public",
        "people.public_share",
        "people.new_ship",
        "by_group",
        "injuries",
        "severe_weight",
        "minor_weight",
        "assurance",
        "uncertainty",
    )

    @classmethod
    def makers(cls) -> Makers:
        return {"Sh&ip": lambda parent, session: show_ship(session)}

    def build(self) -> None:
        self.consequences = self.adopt(RowsEditor("consequences", "Further consequences", self._declare), (0, 1))
        self.criterion_button = button("Add its criterion", lambda: self.session.add(preset(self.item.type)))
        self.add(
            hint("Every model takes these figures, unless it has its own. Formulas can name them, like 80% * crew."),
            self.form,
            heading("Further consequences"),
            self.consequences,
            hint("Such as days out of service. Each gets a column in every event tree."),
        )
        self.column.insertWidget(2, row(self.criterion_button))

    def in_the_form(self, item: ShipItem) -> Item:
        return as_typed(item, self.session.study.parameters)

    def show_item(self, item: ShipItem) -> None:
        self.consequences.show_rows(("Name", "Unit"), tuple((custom.name, custom.unit) for custom in item.consequences))
        is_there = any(criterion.preset == item.type for criterion in self.session.study.of_kind(CriterionItem))
        self.criterion_button.setEnabled(item.type in SHIP_PRESETS and not is_there)
        self.criterion_button.setText(
            f"Add the criterion “{presets()[item.type].name}”"
            if item.type in SHIP_PRESETS
            else "Add its type's criterion"
        )

    def _declare(self, rows: Rows) -> None:
        self.edit("Edit consequences", lambda item: item.changed(consequences=declared(rows, item.consequences)))
