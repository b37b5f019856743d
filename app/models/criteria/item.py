"""A criterion's saved fields, and the presets."""

from __future__ import annotations

import json
from collections.abc import Sequence
from functools import cache
from typing import ClassVar, Literal, Self

from pydantic import Field

from app import RESOURCES
from app.core.fields import new_id, setting
from app.core.items.item import Item
from app.core.items.ship import Ship, ShipType
from app.core.units.reader import SHARE_OF_YEAR
from app.core.values.units import Units
from app.errors import InputError
from app.text import listed

Method = Literal[
    "line", "broken", "polyline", "point", "economic", "type1", "type2", "ideal", "regression", "tangent", "average"
]
YEARLY_HEADINGS = ("Year", "Deaths", "Persons exposed")
METHODS: dict[Method, str] = {
    "line": "Anchored line",
    "broken": "Broken line",
    "polyline": "Line through points",
    "point": "Single point",
    "economic": "Economic value (IMO MSC 72/16)",
    "type1": "Type I, from individual risk",
    "type2": "Type II, from individual risk",
    "ideal": "Ideal curve",
    "regression": "Regression",
    "tangent": "Tangent",
    "average": "Average individual risk",
}
SHIP_PRESETS = ("ropax", "cruise", "tanker", "bulk-carrier", "container")  # Each is for the ship type of its name.
CRUISE_ECONOMY = {"death_rate": 4.8, "revenue": 128.0}  # Of the cruise ship of Doupkaris (2014).
_LINE = ("decades", "first_n", "cutoff_n", "largest_n")
_FIELDS: dict[Method, tuple[str, ...]] = {
    "line": ("anchor_n", "anchor_f", "slope", *_LINE),
    "broken": ("anchor_n", "anchor_f", "slope", "slope_beyond", *_LINE),
    "polyline": _LINE,
    "point": ("anchor_n", "anchor_f"),
    "economic": (
        "death_rate",
        "national_deaths",
        "national_product",
        "revenue",
        "acceptable_pll",
        "slope",
        "largest_n",
    ),
    "type1": ("basis", "persons", "risk_upper", "risk_lower"),
    "type2": ("basis", "persons", "risk_upper", "risk_lower", "alpha"),
    "ideal": ("basis", "slope", "largest_n"),
    "regression": ("basis", "spread", "largest_n"),
    "tangent": ("basis", "slope", "decades", "largest_n"),
    "average": ("basis", "persons", "share_at_work", "slope", "largest_n"),
}


class CriterionItem(Item):
    title = "Criterion"
    reads_ship = True
    grids: ClassVar = {"points": ("N", "F"), "yearly": YEARLY_HEADINGS}

    kind: Literal["criterion"] = "criterion"
    preset: str = ""  # A preset's values are copied in, so that a later edition of it changes no saved study.
    unchecked: bool = setting(
        False, "Not yet confirmed", "Its figures were not checked against their source. Untick this once you have."
    )
    source: str = setting("", "Source", "The rule or publication that defines the criterion.", editor="paragraph")
    units: Units = Field(default_factory=Units)
    method: Method = setting(
        "line",
        "Method",
        "How the borders (criterion lines) are set. Between them, risk must be as low as reasonably practicable "
        "(ALARP).",
        choices=METHODS,
    )
    anchor_n: float = setting(
        10.0,
        "Anchor N",
        "The N of one point on the upper border (criterion line). A broken line bends at this point.",
        gt=0,
        le=1e15,
        measure="{consequence}",
    )
    anchor_f: float | None = setting(
        1e-2,
        "Anchor F",
        "The highest frequency that is tolerated at the anchor N.",
        "frequency",
        gt=0,
        le=1e9,
        blank="needed",
        measure="{frequency}",
    )
    slope: float = setting(1.0, "Steepness b", "F falls as N to the power -b. IMO uses 1.", "exponent", ge=0, le=10)
    slope_beyond: float = setting(
        2.0,
        "Steepness beyond",
        "The steepness b after the bend. 2 is usual for irreversible losses.",
        "exponent",
        ge=0,
        le=10,
    )
    points: tuple[tuple[str, str], ...] = (("1", "1e-1"), ("100", "1e-3"), ("1000", "1e-5"))
    decades: float | None = setting(
        2.0,
        "Lower border",
        "How far it lies below the upper border. One decade is a factor of 10. IMO uses 2.",
        "decades",
        gt=0,
        le=20,
        blank="none",
    )
    first_n: float | None = setting(
        None,
        "First N",
        "Accidents with a smaller N are not compared with the borders.",
        gt=0,
        blank="none",
        measure="{consequence}",
    )
    cutoff_n: float | None = setting(
        None,
        "Cut-off N",
        "Any accident with a larger N makes the risk intolerable.",
        gt=0,
        blank="none",
        measure="{consequence}",
    )
    largest_n: int | None = setting(
        None,
        "Largest N",
        "The most persons on board the ship that the border is derived for. The border is not cut off there.",
        "persons",
        editor="whole",
        ge=1,
        le=1_000_000,
        blank="not given",
    )
    death_rate: float | None = setting(
        None,
        "Deaths per product, r or q",
        "Deaths per billion of economic output in the industry used for comparison: r for passengers, q for crew.",
        "per billion",
        blank="needed",
        gt=0,
        le=1e9,
        measure="per billion money|per billion",
    )
    national_deaths: float | None = setting(
        None,
        "National deaths",
        "Used to compute r or q. Give the country's deaths in transport for r, and its deaths at work for q.",
        "a year",
        gt=0,
        le=1e9,
        blank="not used",
        measure="per year|persons",
    )
    national_product: float | None = setting(
        None,
        "National product",
        "For r, give the part of the national product that comes from transport. For q, give all of it.",
        "billion",
        gt=0,
        le=1e9,
        blank="not used",
        measure="billion money|billion money per year",
    )
    classes: str = setting(
        "",
        "Classes of accident",
        "Marked on the F-N diagram, such as Major 10; Very major 30.",
        blank="none",
        reported=False,
    )
    revenue: float | None = setting(
        None,
        "Yearly revenue EV",
        "The economic value (EV): one ship's yearly revenue, in the same currency as r or q.",
        "million",
        blank="needed",
        gt=0,
        le=1e9,
        measure="million money|million money per year",
    )
    acceptable_pll: float | None = setting(
        None,
        "Acceptable PLL",
        "The acceptable potential loss of life (PLL). If you give it, it is used in place of r times EV.",
        "per year",
        gt=0,
        le=1e9,
        blank="r times EV",
        measure="per year|persons",
    )

    basis: str = setting(
        "", "Derived from", "The borders follow this curve as it changes.", editor="item", blank="none"
    )
    persons: float | None = setting(
        None,
        "Persons on board",
        "The average number. It converts the potential loss of life (PLL) into individual risk.",
        "persons",
        gt=0,
        le=1e9,
        blank="the ship's",
    )
    risk_upper: float = setting(
        1e-4,
        "Individual risk limit",
        "The highest tolerable risk of death for one person. IMO MSC 72/16: 1e-4 for passengers, 1e-3 for crew.",
        "per year",
        ge=1e-12,
        le=1,
    )
    risk_lower: float = setting(
        1e-6,
        "Negligible risk",
        "An individual risk below this is negligible. IMO MSC 72/16 gives 1e-6.",
        "per year",
        ge=1e-15,
        le=1,
    )
    alpha: float = setting(
        2.0,
        "Alpha",
        "The border's F divided by the curve's F at the largest N. Kaneko et al. (2015) use 2.",
        "times",
        ge=1e-6,
        le=1e6,
    )
    spread: float = setting(
        1.0,
        "Borders either side",
        "The distance from the middle line to each border. IMO uses one decade, which is a factor of 10.",
        "decades",
        gt=0,
        le=10,
    )
    share_at_work: float = setting(
        2080 / 8760,
        "Time at work",
        "The share of a year that a person is at work. The default is 2,080 of 8,760 hours.",
        "of a year",
        ge=1e-6,
        le=1,
        measure=SHARE_OF_YEAR,
    )
    yearly: tuple[tuple[str, str, str], ...] = ()

    @property
    def basis_id(self) -> str:
        return self.basis if "basis" in _FIELDS[self.method] else ""

    def with_ship_defaults(self, ship: Ship) -> Self:
        return (
            self.with_fields({"persons": self.persons or ship.people.on_board or None})
            if "persons" in _FIELDS[self.method]
            else self
        )

    def border_settings(self) -> tuple[str, ...]:
        economy = (
            ("death_rate", "national_deaths", "national_product", "revenue", "acceptable_pll")
            if self.method == "ideal" and not self.basis
            else ()
        )
        return (
            "method",
            *_FIELDS[self.method],
            *economy,
            *(() if self.basis_id else ("units.consequence", "units.exposure")),
        )

    def grid_units(self, field: str) -> Sequence[str]:
        return (self.units.consequence, self.units.frequency) if field == "points" else ()

    def settings(self) -> tuple[str, ...]:
        return tuple(
            dict.fromkeys(
                (
                    *self.border_settings(),
                    "persons",
                    *(("risk_upper",) if self.persons else ()),
                    "source",
                    "classes",
                    *(("unchecked",) if self.unchecked or self.preset in SHIP_PRESETS[2:] else ()),
                )
            )
        )


@cache
def presets() -> dict[str, CriterionItem]:
    """By their names on the command line."""
    entries = json.loads((RESOURCES / "criteria.json").read_text(encoding="utf-8"))
    return {entry["preset"]: CriterionItem.model_validate(entry) for entry in entries}


def preset(name: str) -> CriterionItem:
    """A new item from a preset."""
    if name not in presets():
        raise InputError(f"There is no criterion “{name}”. Choose from {listed(presets(), 20)}.")
    return presets()[name].changed(id=new_id())


def blank_criterion(method: Method, ship_type: ShipType) -> CriterionItem:
    """It starts from the figures of the study's own type of ship, or empty, and never from another type's."""
    for_ship = presets()[ship_type] if ship_type in SHIP_PRESETS else None
    item = CriterionItem(name=METHODS[method].partition(",")[0], method=method, anchor_f=None, points=())
    if for_ship and "anchor_f" in _FIELDS[method]:
        item = item.changed(anchor_n=for_ship.anchor_n, anchor_f=for_ship.anchor_f, unchecked=for_ship.unchecked)
    return item.changed(**CRUISE_ECONOMY) if ship_type == "cruise" else item
