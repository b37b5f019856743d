"""The ship's saved fields."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, model_validator

from app.core.fields import setting
from app.core.items.consequences import NAMES, OwnConsequence
from app.core.items.item import Item
from app.core.items.people import People
from app.core.items.ship import (
    CURRENCY,
    MINOR_WEIGHT,
    SERVICE_LIFE,
    SEVERE_WEIGHT,
    SHIP_TYPES,
    Ship,
    ShipType,
    SpillPrice,
)
from app.core.units.conversion import same_unit
from app.errors import InputError, Place
from app.text import name_key

Pricing = Literal["none", "imo", "imo-large", "flat", "own"]
PRICES: dict[Pricing, SpillPrice] = {
    "imo": SpillPrice(67_275.0, 0.5893),
    "imo-large": SpillPrice(42_301.0, 0.7233),
    "flat": SpillPrice(80_000.0, 1.0),
}
# The figures that are kept as parameters, so that formulas and options can name them: their names and units.
FIGURES = {
    "people.crew": ("crew", "persons"),
    "people.passengers": ("passengers", "persons"),
    "people.crew_share": ("crew time on board", ""),
    "people.passenger_share": ("passenger time on board", ""),
    "years": ("service life", "years"),
}
_RESERVED = (*NAMES, *NAMES.values(), "branch", "value", "name", "source", "link")


class ShipItem(Item):
    title = "Ship"
    drawn = False

    kind: Literal["ship"] = "ship"
    type: ShipType = setting("", "Type", "Decides which criterion is offered.", choices=SHIP_TYPES)
    people: People = Field(default_factory=People)
    years: float = setting(
        SERVICE_LIFE, "Service life", "The years of service that the ship has left. 25 is usual.", "years", gt=0, le=200
    )
    currency: str = setting(
        CURRENCY,
        "Currency",
        "The currency of all amounts of money. A value in another currency needs your rate of exchange.",
        suggestions=("USD", "EUR", "GBP"),
        min_length=1,
    )
    by_group: bool = setting(False, "Deaths by group", "Event trees get columns for crew, passengers and the public.")
    injuries: bool = setting(False, "Injuries", "Event trees get columns for severe and minor injuries.")
    severe_weight: float = setting(
        SEVERE_WEIGHT, "Severe injury", "The IMO counts ten severe injuries as one death.", "fatalities", ge=0, le=1
    )
    minor_weight: float = setting(
        MINOR_WEIGHT, "Minor injury", "The IMO counts a hundred minor injuries as one death.", "fatalities", ge=0, le=1
    )
    consequences: tuple[OwnConsequence, ...] = ()
    pricing: Pricing = setting(
        "none",
        "Price of spills",
        "One spill of V tonnes costs A V^B. The IMO's figures were not checked against their source. The flat rate "
        "is that of Psarros, Skjong and Vanem (2011), and has their assurance factor of 1.5 in it.",
        choices={
            "none": "Not priced",
            "imo": "IMO, all spills: USD 67,275 V^0.5893",
            "imo-large": "IMO, above 0.1 t: USD 42,301 V^0.7233",
            "flat": "Flat: USD 80,000 a tonne",
            "own": "Your own A and B",
        },
    )
    spill_factor: float | None = setting(
        None,
        "A",
        "The cost of a spill of one tonne.",
        gt=0,
        le=1e15,
        blank="needed",
        money=True,
        measure="{currency} per tonne|{currency}",
    )
    spill_exponent: float = setting(1.0, "B", "The exponent in A V^B. With 1, every tonne costs the same.", gt=0, le=3)
    assurance: float = setting(
        1.0,
        "Assurance factor",
        "Multiplies the price, since society will pay more to prevent a spill than the spill costs.",
        "times",
        gt=0,
        le=1e3,
    )
    uncertainty: float = setting(
        1.0,
        "Uncertainty factor",
        "Multiplies the price, to cover costs that are missing from the records of spills.",
        "times",
        gt=0,
        le=1e3,
    )

    @model_validator(mode="after")
    def _consequences_are_distinct(self) -> Self:
        taken = {name_key(name.replace("_", " ")) for name in _RESERVED}
        for consequence in self.consequences:
            if not (key := name_key(consequence.name.replace("_", " "))):
                raise ValueError("A consequence needs a name")
            if key in taken:
                raise ValueError(
                    f"“{consequence.name}” is the name of another consequence or column; choose a different one"
                )
            taken.add(key)
        return self

    def settings(self) -> tuple[str, ...]:
        pricing = ["spill_factor", "spill_exponent"] if self.pricing == "own" else []
        pricing += ["assurance", "uncertainty"] if self.pricing != "none" else []
        people = ("crew", "crew_share", "passengers", "passenger_share", "public")
        return (
            "type",
            *(f"people.{path}" for path in (*people, *(("public_share",) if self.people.public else ()), "new_ship")),
            *("years", "currency", "by_group", "injuries", "severe_weight", "minor_weight", "pricing", *pricing),
        )

    def _spill_price(self) -> SpillPrice | None:
        if self.pricing == "none":
            return None
        if self.pricing == "own":
            if self.spill_factor is None:
                raise InputError("A: give the cost of a spill of one tonne.", Place("spill_factor"))
            price = SpillPrice(self.spill_factor, self.spill_exponent)
        elif not same_unit(self.currency, "USD"):
            raise InputError(
                f"This price of spills is in USD, and the ship's amounts in {self.currency}. "
                "Choose “Your own A and B”, and convert A.",
                Place("pricing"),
            )
        else:
            price = PRICES[self.pricing]
        return price._replace(factor=price.factor * self.assurance * self.uncertainty)

    @property
    def ship(self) -> Ship:
        """Raises InputError if its settings do not go together."""
        return Ship(
            True,
            self.id,
            self.type,
            self.people,
            self.years,
            self.currency,
            self.severe_weight,
            self.minor_weight,
            self.consequences,
            self._spill_price(),
        )
