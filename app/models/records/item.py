"""The saved fields of casualty records, and of a subset of them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, Self

from pydantic import Field

from app.core.fields import Frozen, setting
from app.core.items.item import CurveItem
from app.core.items.ship import Ship
from app.core.tables.table import DataTable
from app.core.units.headings import currency_in
from app.core.units.reader import PERSONS, TONNES
from app.core.values.units import Units
from app.text import listed, number

CASUALTY_ROLES = {
    "consequence": "Deaths or other loss",
    "date": "Date or year",
    "type": "Accident type",
    "id": "Accident id",
    "crew": "Crew deaths",
    "passengers": "Passenger deaths",
    "public": "Deaths among the public",
    "severe": "Severe injuries",
    "minor": "Minor injuries",
    "spill": "Oil spilt, in tonnes",
    "cost": "Cost",
}
FLEET_ROLES = {"year": "Year", "exposure": "Ships or other exposure", "type": "Ship type"}

Merge = Literal["none", "sum", "max", "count"]


class Condition(Frozen):
    """Keeps the accidents whose value in a column is one of `values`, or else lies from `low` to `high`."""

    column: str
    values: tuple[str, ...] = ()
    low: float | None = None
    high: float | None = None

    def __str__(self) -> str:
        if self.values:
            return f"{self.column}: {listed(self.values, 30)}"
        limits = [
            f"{word} {number(limit)}"
            for word, limit in (("at least", self.low), ("at most", self.high))
            if limit is not None
        ]
        return f"{self.column}: {listed(limits) or 'any number'}"


class SelectionItem(CurveItem):
    """A curve of the accidents that some years and conditions select."""

    first_year: int | None = setting(
        None,
        "First year",
        "Selects accidents and exposure together.",
        editor="year",
        ge=1000,
        le=2200,
        blank="earliest",
    )
    last_year: int | None = setting(
        None, "Last year", "Counted in full.", editor="year", ge=1000, le=2200, blank="latest"
    )
    conditions: tuple[Condition, ...] = ()
    confidence: float = setting(
        90.0, "Confidence", "The confidence level of the Poisson band. Sun et al. (2018) use 90.", "%", gt=0, le=99.9999
    )
    show_band: bool = setting(
        True, "Draw the band", "Shows the band in the diagram. The verdict mentions the band even if it is not drawn."
    )
    breakdown: str = ""  # The column of the table by category; the accident type if blank.

    @property
    def records_id(self) -> str:
        return self.parent_id or self.id

    def settings(self) -> tuple[str, ...]:
        return "first_year", "last_year", "confidence"


class RecordsItem(SelectionItem):
    title = "Casualty records"

    kind: Literal["records"] = "records"
    casualties: DataTable
    fleet: DataTable | None = None
    exposure: float | None = setting(
        None,
        "Exposure",
        "The total over the selected years, where there is no fleet table. Without either, rates are per year.",
        "in all",
        measure="{fleet}",
        ge=1e-9,
        le=1e30,
        blank="none",
    )
    units: Units = Field(default_factory=Units)
    merge: Merge = setting(
        "none",
        "Rows with one id",
        "How the rows of one accident give its consequence.",
        choices={
            "none": "Are separate accidents",
            "sum": "Add up (a row a vessel)",
            "max": "Repeat it (take the largest)",
            "count": "Are counted (a row a victim)",
        },
    )
    severe_weight: float | None = setting(
        None,
        "Severe injury",
        "The IMO counts ten severe injuries as one death.",
        "fatalities",
        ge=0,
        le=1,
        blank="the ship's",
    )
    minor_weight: float | None = setting(
        None,
        "Minor injury",
        "The IMO counts a hundred minor injuries as one death.",
        "fatalities",
        ge=0,
        le=1,
        blank="the ship's",
    )
    largest: float | None = setting(
        None,
        "Largest possible N",
        "The most persons that can be on board. The band extends to this N, since such an accident is possible.",
        gt=0,
        le=1e15,
        blank="the ship's, or 10,000 persons",
        measure="{consequence}",
    )
    currency: str = setting(
        "", "Currency", "The currency of the column of costs.", blank="the heading's, or the ship's"
    )
    spellings: Mapping[str, Mapping[str, str]] = Field(default_factory=dict)  # By column: spelling to merged name.

    # Only an option sets these: by accident type, or under "" for all, a factor on the frequency.
    factors: Mapping[str, float] = Field(default_factory=dict)

    def with_ship_defaults(self, ship: Ship) -> Self:
        blank = {name: getattr(ship, name) for name in ("severe_weight", "minor_weight") if self.get(name) is None}
        currency = ship.currency_for(self.currency or currency_in(self.casualties.role("cost"), self.casualties.units))
        return super().with_ship_defaults(ship).with_fields(blank | {"currency": currency})

    def column_units(self, field: str) -> Mapping[str, str]:
        if field == "fleet":
            return {"exposure": self.units.fleet}
        persons = dict.fromkeys(("crew", "passengers", "public", "severe", "minor"), PERSONS)
        loss = PERSONS if self.units.of_lives else self.units.consequence
        return persons | {"consequence": loss, "spill": TONNES, "cost": self.currency or "money"}

    def reading_settings(self) -> tuple[str, ...]:
        paths = ["merge"] if self.casualties.role("id") or self.merge != "none" else []
        paths += [f"{injury}_weight" for injury in ("severe", "minor") if self.casualties.role(injury)]
        paths += ["currency"] if self.casualties.role("cost") else []
        paths += ["units.consequence"] + ([] if self.fleet else ["exposure"])
        return (*paths, "units.exposure") if self.fleet or self.exposure else tuple(paths)

    def settings(self) -> tuple[str, ...]:
        return *super().settings(), "largest", *self.reading_settings()


class SubsetItem(SelectionItem):
    """Another selection from the same records. It does not inherit their filter."""

    title = "Subset of records"

    kind: Literal["subset"] = "subset"
    records: str
    window: str = setting(
        "",
        "Time window",
        "Uses the years that this time window recommends, also when they change later.",
        editor="item",
        kinds=("window",),
        blank="none",
    )

    def settings(self) -> tuple[str, ...]:
        return ("window", "confidence") if self.window else (*super().settings(), "window")

    def with_ship_defaults(self, ship: Ship) -> Self:
        """It has the people of its records."""
        return self

    @property
    def parent_id(self) -> str:
        return self.records
