"""The saved fields of a decision and of its options."""

from __future__ import annotations

from typing import Any, Literal, Self

from app.core.fields import setting
from app.core.items.changes import ChangedItem
from app.core.items.item import Item
from app.core.items.ship import SERVICE_LIFE, Ship

MOST_COMBINED = 14
YEARLY_SUM = "{currency} per year|{currency}"
IMO_THRESHOLD = 3e6  # In USD.


def _sum(label: str, explanation: str, unit: str = "") -> Any:
    measure = YEARLY_SUM if unit else "{currency}"
    return setting(0.0, label, explanation, unit, ge=0, le=1e15, money=True, uncertain=True, measure=measure)


class DecisionItem(Item):
    title = "Cost-benefit assessment"
    drawn = False
    reads_ship = True

    kind: Literal["decision"] = "decision"
    curve: str = setting(
        "",
        "Risk to lower",
        "The risk curve on which the effect of every option is measured.",
        editor="item",
        blank="choose",
    )
    criterion: str = setting(
        "",
        "Criterion",
        "Decides whether the risk is intolerable, negligible, or to be made as low as reasonably practicable (ALARP).",
        editor="item",
        kinds=("criterion",),
        blank="those that are ticked",
    )
    threshold: float = setting(
        IMO_THRESHOLD,
        "Threshold",
        "The limit for the gross and net cost of averting a fatality (GCAF and NCAF). The IMO uses USD 3 million.",
        "a fatality",
        gt=0,
        le=1e15,
        measure="{currency}",
    )
    spill_threshold: float | None = setting(
        None,
        "Threshold for spills",
        "The limit for the cost of averting a tonne of oil spilt (CATS). Used if the ship has no price of spills.",
        "a tonne",
        gt=0,
        le=1e15,
        blank="none",
        measure="{currency} per tonne|{currency}",
    )
    currency: str = setting("", "Currency", "The currency of all costs, benefits and thresholds.", blank="the ship's")
    price_year: int | None = setting(
        None,
        "Price year",
        "The year in whose prices all amounts are given. Nothing is adjusted for inflation.",
        editor="year",
        ge=1900,
        le=2200,
        blank="not given",
    )
    rate: float = setting(
        5.0,
        "Discount rate",
        "5 is usual in a Formal Safety Assessment (FSA). Yearly amounts are paid at the end of each year.",
        "%",
        ge=0,
        le=100,
    )
    discount_lives: bool = setting(
        False,
        "Discount lives too",
        "Discounts lives saved in later years at the same rate as money. This is usually not done.",
    )
    count_losses: bool = setting(
        True,
        "Count the models' losses",
        "Counts lower accident costs and spills in the models as a benefit. Switch it off if you typed that in.",
    )
    switching: int = setting(
        3,
        "Switching values for",
        "For this many of an option's main parameters, finds the value at which its conclusion changes. 0 is fastest.",
        "parameters",
        editor="whole",
        ge=0,
        le=50,
    )
    budget: float | None = setting(
        None,
        "Budget",
        "The most that the options may cost together, as a present value.",
        ge=0,
        le=1e15,
        blank="none",
        measure="{currency}",
    )
    recommendation: str = setting(
        "",
        "Recommendation",
        "Your own text. It replaces the recommendation that KeelRisk writes from the results.",
        editor="paragraph",
        blank="as it follows from the results",
    )

    def with_ship_defaults(self, ship: Ship) -> Self:
        return self.with_fields({"currency": self.currency or ship.currency})

    def settings(self) -> tuple[str, ...]:
        return (
            "curve",
            "criterion",
            "budget",
            "count_losses",
            "threshold",
            "spill_threshold",
            "currency",
            "price_year",
            "rate",
            "discount_lives",
            "switching",
        )


class OptionItem(ChangedItem):
    """Its curve is the decision's, after the changes."""

    title = "Risk control option"
    is_measure = True

    kind: Literal["option"] = "option"
    decision: str
    cost: float = _sum(
        "Cost now", "The initial cost, in the assessment's currency. This and the amounts below may be uncertain."
    )
    upkeep: float = _sum("Upkeep", "Running costs.", "a year")
    renewal: float = _sum("Renewal", "A cost that comes back every few years.")
    renewal_years: float = setting(
        5.0,
        "Renewed every",
        "The time between renewals. No renewal is counted at the very end of the option's service.",
        "years",
        ge=0.01,
        le=200,
    )
    benefit: float = _sum(
        "Other benefit", "A benefit that the models do not already count as lower losses, such as fuel saved.", "a year"
    )
    years: float | None = setting(
        None,
        "Years of service",
        "How long the option is in use. A ship's service life is usually 25 years.",
        "years",
        gt=0,
        le=200,
        blank="the ship's",
    )
    excludes: tuple[str, ...] = ()

    @property
    def parent_id(self) -> str:
        return self.decision

    @property
    def life(self) -> float:
        return self.years or SERVICE_LIFE

    def with_ship_defaults(self, ship: Ship) -> Self:
        return self.with_fields({"years": self.years or ship.years})

    def settings(self) -> tuple[str, ...]:
        renews = self.renewal or "renewal" in self.formulas
        return "cost", "upkeep", "renewal", *(("renewal_years",) if renews else ()), "benefit", "years"
