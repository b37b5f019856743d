"""The saved fields of a decision and of its options."""

from __future__ import annotations

from typing import Literal, Self

from app.core.changes import Change
from app.core.fields import setting
from app.core.item import CurveItem, Entry, Item, Rewrite
from app.errors import Place

MOST_COMBINED = 14


class DecisionItem(Item):
    title = "Cost-benefit assessment"
    drawn = False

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
        3e6, "Threshold", "The IMO's USD 3 million for a fatality averted.", "a fatality", gt=0, le=1e15
    )
    spill_threshold: float | None = setting(
        None, "Threshold for spills", "There is no default.", "a tonne", gt=0, le=1e15, blank="none"
    )
    currency: str = setting("USD", "Currency", "Of all costs, benefits and thresholds.", min_length=1)
    price_year: int | None = setting(
        None, "Price year", "Of all sums; nothing is converted.", editor="year", ge=1900, le=2200, blank="not given"
    )
    rate: float = setting(
        5.0, "Discount rate", "5 is usual in an FSA. Sums are paid at each year's end.", "%", ge=0, le=100
    )
    discount_lives: bool = setting(False, "Discount lives too", "Usually they are not.")
    budget: float | None = setting(None, "Budget", "As a present value.", ge=0, le=1e15, blank="none")
    recommendation: str = setting(
        "",
        "Recommendation",
        "Your own words, in place of those that follow from the verdicts.",
        editor="paragraph",
        blank="as it follows from the results",
    )

    def settings(self) -> tuple[str, ...]:
        return (
            "curve",
            "criterion",
            "budget",
            "threshold",
            "spill_threshold",
            "currency",
            "price_year",
            "rate",
            "discount_lives",
        )


class OptionItem(CurveItem):
    """Its curve is the decision's, after the changes."""

    title = "Risk control option"

    kind: Literal["option"] = "option"
    decision: str
    changes: tuple[Change, ...] = ()
    cost: float = setting(0.0, "Cost now", "In the assessment's currency.", ge=0, le=1e15)
    upkeep: float = setting(0.0, "Upkeep", "Running costs.", "a year", ge=0, le=1e15)
    benefit: float = setting(
        0.0, "Economic benefit", "Such as damage avoided. It counts in NCAF only.", "a year", ge=0, le=1e15
    )
    years: float = setting(25.0, "Years of service", "25 is a usual life of a ship.", "years", gt=0, le=200)
    excludes: tuple[str, ...] = ()

    @property
    def parent_id(self) -> str:
        return self.decision

    def settings(self) -> tuple[str, ...]:
        return "cost", "upkeep", "benefit", "years"

    def rewritten(self, rewrite: Rewrite) -> Self:
        changes = tuple(
            one.changed(value=rewrite(Entry(Place("changes", row, "Value"), f"Change {row + 1}", one.value)))
            for row, one in enumerate(self.changes)
        )
        return super().rewritten(rewrite).with_fields({"changes": changes})

    def reported_settings(self) -> tuple[str, ...]:
        """With no persons of its own, it has those of the curve that it lowers."""
        return super().reported_settings() if self.people.on_board else (*self.settings(), "aversion")
