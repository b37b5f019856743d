"""The saved fields of a decision and of its options."""

from __future__ import annotations

from typing import Any, Literal, Self

from app.core.changes import ChangedItem
from app.core.fields import setting
from app.core.item import Item
from app.core.ship import SERVICE_LIFE, Ship

MOST_COMBINED = 14
IMO_THRESHOLD = 3e6  # In USD.


def _sum(label: str, explanation: str, unit: str = "") -> Any:
    return setting(0.0, label, explanation, unit, ge=0, le=1e15, money=True, uncertain=True)


class DecisionItem(Item):
    title = "Cost-benefit assessment"
    drawn = False
    reads_ship = True

    kind: Literal["decision"] = "decision"
    curve: str = setting(
        "", "Risk to lower", "The curve on which every option is measured.", editor="item", blank="choose"
    )
    criterion: str = setting(
        "",
        "Criterion",
        "Decides what must be done.",
        editor="item",
        kinds=("criterion",),
        blank="those that are ticked",
    )
    threshold: float = setting(
        IMO_THRESHOLD, "Threshold", "The IMO's USD 3 million for a fatality averted.", "a fatality", gt=0, le=1e15
    )
    spill_threshold: float | None = setting(
        None,
        "Threshold for spills",
        "For CATS, where the ship has no price of spills. There is no default.",
        "a tonne",
        gt=0,
        le=1e15,
        blank="none",
    )
    currency: str = setting("", "Currency", "Of all costs, benefits and thresholds.", blank="the ship's")
    price_year: int | None = setting(
        None, "Price year", "Of all sums; nothing is converted.", editor="year", ge=1900, le=2200, blank="not given"
    )
    rate: float = setting(
        5.0, "Discount rate", "5 is usual in an FSA. Sums are paid at each year's end.", "%", ge=0, le=100
    )
    discount_lives: bool = setting(False, "Discount lives too", "Usually they are not.")
    count_losses: bool = setting(
        True,
        "Count the models' losses",
        "The fall in their cost and spills is a benefit. Switch it off if you have typed that in yourself.",
    )
    switching: int = setting(
        3,
        "Switching values for",
        "Each option's strongest parameters. 0 saves the time.",
        "parameters",
        editor="whole",
        ge=0,
        le=50,
    )
    budget: float | None = setting(None, "Budget", "As a present value.", ge=0, le=1e15, blank="none")
    recommendation: str = setting(
        "",
        "Recommendation",
        "Your own words, in place of those that follow from the verdicts.",
        editor="paragraph",
        blank="as it follows from the results",
    )

    def aboard(self, ship: Ship) -> Self:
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

    kind: Literal["option"] = "option"
    decision: str
    cost: float = _sum("Cost now", "In the assessment's currency. Like the sums below, it may be uncertain.")
    upkeep: float = _sum("Upkeep", "Running costs.", "a year")
    renewal: float = _sum("Renewal", "A cost that comes back every few years.")
    renewal_years: float = setting(
        5.0, "Renewed every", "Not at the very end of its service.", "years", ge=0.01, le=200
    )
    benefit: float = _sum("Other benefit", "Beyond the fall in the models' own losses, such as fuel saved.", "a year")
    years: float | None = setting(
        None, "Years of service", "25 is a usual life of a ship.", "years", gt=0, le=200, blank="the ship's"
    )
    excludes: tuple[str, ...] = ()

    @property
    def parent_id(self) -> str:
        return self.decision

    @property
    def life(self) -> float:
        return self.years or SERVICE_LIFE

    def aboard(self, ship: Ship) -> Self:
        return self.with_fields({"years": self.years or ship.years})

    def settings(self) -> tuple[str, ...]:
        renews = self.renewal or "renewal" in self.formulas
        return "cost", "upkeep", "renewal", *(("renewal_years",) if renews else ()), "benefit", "years"
