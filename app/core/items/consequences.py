"""What an accident can cost: lives, oil, money, and whatever else the user declares."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from pydantic import Field

from app.core.fields import Frozen
from app.core.units.reader import TONNES
from app.core.values.units import FATALITIES, Units
from app.risk.curve import Band, Curve
from app.risk.uncertain.model import Model
from app.text import folded

SPILL, COST = "spill", "cost"
GROUPS = ("crew", "passengers", "public")
INJURIES = ("severe", "minor")
OWN = "own:"  # Before the id of a consequence that the user has declared.
NAMES = {
    FATALITIES: "Fatalities",
    "crew": "Crew fatalities",
    "passengers": "Passenger fatalities",
    "public": "Public fatalities",
    "severe": "Severe injuries",
    "minor": "Minor injuries",
    SPILL: "Oil spilt",
    COST: "Cost",
}
# A curve in any other unit, such as “tonnes of cargo” or “kUSD”, is a consequence of its own, under that JSON key.
_OF_SPILLS = "(t|tonne|mt)s?"
_OF_COSTS = r"[$¥]|(us\$|[€£]|euro|usd|eur|gbp|jpy|cny|krw|nok|dkk|sek|sgd|aud|cad|chf)s?"
T = TypeVar("T")


class OwnConsequence(Frozen):
    """A consequence that the user declares, such as days out of service."""

    id: str = Field(min_length=1)
    name: str
    unit: str = ""

    @property
    def key(self) -> str:
        return OWN + self.id

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


@dataclass(frozen=True, eq=False)
class Loss:
    """One consequence of a result."""

    key: str
    name: str
    units: Units
    curve: Curve
    model: Model | None = None  # What its band comes from.
    band: Band | None = None
    interval: tuple[float, float] | None = None  # Of its expected value, at the band's confidence.

    @classmethod
    def of(cls, key: str, exposure: str, currency: str, curve: Curve, model: Model | None = None) -> Loss:
        """The loss of a built-in consequence, with its usual name and unit."""
        unit = {SPILL: TONNES, COST: currency}.get(key) or (NAMES[key].lower() if key in INJURIES else FATALITIES)
        return cls(key, NAMES[key], Units(consequence=unit, exposure=exposure), curve, model)

    @property
    def judged_curve(self) -> Curve:
        """The part of its curve that is drawn, judged and compared: for lives, that from N = 1."""
        return self.curve.starting_at(self.units.least_n)

    @property
    def judged_band(self) -> Band | None:
        return self.band and self.band.starting_at(self.units.least_n)

    @property
    def json_key(self) -> str:
        if self.key in (*GROUPS, *INJURIES):
            return self.name.lower().replace(" ", "_")
        return self.key if self.key in NAMES else self.name

    @property
    def in_words(self) -> str:
        return self.name.lower() if self.key in NAMES else f"“{self.name}”"

    @property
    def known_by_its_unit(self) -> bool:
        """Whether a criterion in its unit is meant for it. Tonnes of cargo, for one, are no spill."""
        return self.key == (built_in_key(self.units) or self.key) and self.key not in INJURIES

    @property
    def diagram_key(self) -> tuple[str, str]:
        return self.units.key if self.known_by_its_unit else (self.key, self.units.key[1])


def built_in_key(units: Units) -> str:
    """What a curve counts, as far as its unit tells."""
    if units.of_lives:
        return FATALITIES
    text = folded(units.consequence)
    return SPILL if re.fullmatch(_OF_SPILLS, text) else COST if re.fullmatch(_OF_COSTS, text) else ""


def in_order(by_key: Mapping[str, T]) -> dict[str, T]:
    """Sorts the built-in consequences first, and those that the user has declared after them."""
    return {key: by_key[key] for key in (*NAMES, *by_key) if key in by_key}
