"""The Criteria dock."""

from functools import partial

from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.core.items.item import CurveItem
from app.core.items.ship import ShipType
from app.models.criteria.item import (
    METHODS,
    SHIP_PRESETS,
    YEARLY_HEADINGS,
    CriterionItem,
    Method,
    blank_criterion,
    preset,
    presets,
)
from app.models.records.item import SelectionItem
from app.risk.individual import CREW_LIMIT, PASSENGER_LIMIT
from widgets.common.choices import Choice
from widgets.common.item_panel import ItemPanel, Makers, ready
from widgets.common.labels import button, hint, row
from widgets.session import Session


class CriterionPanel(ItemPanel[CriterionItem]):
    title = "Criteria"
    kind = CriterionItem
    rarely_needed = ("national_deaths", "national_product", "classes")

    @classmethod
    def makers(cls) -> Makers:
        return {
            "&Criterion": {criterion.name: ready(preset, key) for key, criterion in presets().items()},
            "Criterion of &your own": {title: partial(_new_criterion, method) for method, title in METHODS.items()},
        }

    def build(self) -> None:
        self.points = self.grid("points", "Points of the upper border")
        self.yearly = self.grid("yearly", "Yearly deaths")
        self.add(self.points, self.yearly, self.form)

    def show_item(self, item: CriterionItem) -> None:
        self.points.setVisible(item.method == "polyline")
        self.points.show_rows(("N", "F"), item.points)
        self.yearly.setVisible(item.method == "average" and not item.basis)
        self.yearly.show_rows(YEARLY_HEADINGS, item.yearly)


class CriteriaDock(QWidget):
    """It shows the selected criterion. While another item is selected, it offers the presets."""

    def __init__(self, session: Session, panel: CriterionPanel) -> None:
        super().__init__()
        self.session, self.panel = session, panel
        self.presets = Choice("Preset")
        self.presets.offer({key: f"{item.name} (per {item.units.exposure})" for key, item in presets().items()})
        self.add_button = button("Add", lambda: session.add(preset(self.presets.value)))
        self._about = hint()
        self.presets.chosen.connect(self._refresh)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        self._bar = row(self.add_button, button("Add one of your own", self._add_own))
        top = QVBoxLayout()
        top.setContentsMargins(8, 6, 8, 0)
        for widget in (self.presets, self._bar, self._about):
            top.addWidget(widget)
        layout.addLayout(top)
        layout.addWidget(panel, 100)
        layout.addStretch(1)
        session.selection_changed.connect(self._refresh)
        session.study_changed.connect(self._offer_fitting)
        self._ship_type: ShipType = ""
        self._refresh()

    def _add_own(self) -> None:
        self.session.add(blank_criterion("line", self._ship_type).changed(name="Own criterion"))

    def _offer_fitting(self) -> None:
        ship_type = ship.type if (ship := self.session.study.ship) else ""
        if ship_type != self._ship_type and ship_type in SHIP_PRESETS:
            self.presets.setCurrentIndex(list(presets()).index(ship_type))
            self._refresh()
        self._ship_type = ship_type

    def _refresh(self) -> None:
        self.panel.setVisible(self.panel.active)
        for part in (self.presets, self._bar, self._about):
            part.setVisible(not self.panel.active)
        self._about.setText(
            f"{presets()[self.presets.value].source}\n\nTo edit a criterion, select it in the Study panel."
        )


def _new_criterion(method: Method, _: QWidget, session: Session) -> CriterionItem:
    ship = session.study.ship
    item = blank_criterion(method, ship.type if ship else "")
    if curve := session.nearest(SelectionItem if method == "average" else CurveItem):
        people = (result.people if (result := session.result(curve.id)) else None) or curve.people
        only_crew = bool(people.crew and not people.passengers)
        item = item.changed(
            basis=curve.id,
            persons=None if ship and not curve.people.given else people.on_board or None,
            risk_upper=CREW_LIMIT if only_crew else PASSENGER_LIMIT,
        )
    return item
