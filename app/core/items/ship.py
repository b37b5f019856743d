"""The ship that a study describes, as its models see it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from app.core.items.consequences import NAMES, OwnConsequence, built_in_key
from app.core.items.people import People
from app.core.units.conversion import same_unit
from app.core.values.units import Units

ShipType = Literal["", "ropax", "cruise", "passenger", "tanker", "bulk-carrier", "container", "cargo", "other"]
SHIP_TYPES: dict[ShipType, str] = {
    "": "Not stated",
    "ropax": "RoPax ship",
    "cruise": "Cruise ship",
    "passenger": "Other passenger ship",
    "tanker": "Tanker",
    "bulk-carrier": "Bulk carrier",
    "container": "Container ship",
    "cargo": "Other cargo ship",
    "other": "Other",
}
SERVICE_LIFE, SEVERE_WEIGHT, MINOR_WEIGHT, CURRENCY = 25.0, 0.1, 0.01, "USD"


class SpillPrice(NamedTuple):
    """One spill of V tonnes costs `factor` V^`exponent`, in the ship's currency."""

    factor: float
    exponent: float


@dataclass(frozen=True)
class Ship:
    """A study that describes no ship has these defaults."""

    described: bool = False
    id: str | None = None  # Of its item.
    type: ShipType = ""
    people: People = field(default_factory=People)
    years: float = SERVICE_LIFE
    currency: str = CURRENCY
    severe_weight: float = SEVERE_WEIGHT
    minor_weight: float = MINOR_WEIGHT
    own: tuple[OwnConsequence, ...] = ()
    spill_price: SpillPrice | None = None

    def currency_for(self, given: str) -> str:
        """Its own, unless an item gives another. A dollar sign is not another than USD."""
        return given if given and not same_unit(given, self.currency) else self.currency

    def consequence_in(self, units: Units) -> tuple[str, str]:
        """The key and the name of what a curve counts, if it says only its unit."""
        fitting = [
            custom
            for custom in self.own
            if units.key in (units.changed(consequence=text).key for text in (custom.name, custom.unit) if text)
        ]
        if key := built_in_key(units):
            return key, NAMES[key]
        return (fitting[0].key, fitting[0].name) if len(fitting) == 1 else (f"unit:{units.key[0]}", units.consequence)
