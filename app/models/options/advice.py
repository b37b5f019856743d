"""What follows from the sets of options: the duty of the risk's region, what is worth its cost, and the budget."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from app.core.results.verdicts import Overall
from app.models.options.appraisal import Appraisal
from app.models.options.combinations import Breach, Combination
from app.models.options.valuation import Valuation
from app.risk.criterion import REGIONS, Region


class Duty(NamedTuple):
    """What a verdict demands. Two verdicts by different criteria can come to the same duty."""

    curve: str
    part: str  # Of the risk, that gives it its region.
    demand: Region | Literal["negligible but for oil", "negligible but not firm", "unknown"]
    reason: str = ""  # Why it is unknown.
    band_reaches: Region | None = None

    @classmethod
    def of(cls, judged: Overall) -> Duty:
        duty = cls(judged.name, judged.decisive, judged.region or "unknown", "", judged.band_reaches)
        if judged.region is None:
            return duty._replace(reason=judged.reason)
        if judged.region != "negligible" or judged.needs_no_measure:
            return duty
        is_only_oil = judged.oil_is_unjudged and not judged.band_reaches and not judged.mean_turns_it
        return duty._replace(demand="negligible but for oil" if is_only_oil else "negligible but not firm")


def gravity(judged: Overall) -> tuple[int, int, bool]:
    """To compare two verdicts: by their regions, and then by the doubts on them. No verdict is the mildest."""
    region, band = (REGIONS.index(region) if region else -1 for region in (judged.region, judged.band_reaches))
    return region, band, not judged.needs_no_measure


class WayOut(NamedTuple):
    """How an intolerable risk can be made tolerable."""

    cheapest: Combination | None  # Of the sets that keep it tolerable for longest.
    years: float  # For which they do so.
    unjudged: Combination | None  # The cheapest set with which it is no longer shown to be intolerable.


class WithinBudget(NamedTuple):
    safest: Combination  # Of the affordable sets that keep the risk tolerable for longest, it lowers the risk most.
    worthiest: Combination | None  # Of those, it has the greatest net worth. None if no affordable set is tolerable.
    years: float  # For which they keep it tolerable.


@dataclass(frozen=True)
class Advice:
    """Single options are given by their names."""

    cost_effective: Combination  # Of the greatest net worth.
    adopted: Combination  # The same, unless the risk is intolerable and a set has to make it tolerable first.
    years_needed: float  # For which a set must keep the risk tolerable.
    way_out: WayOut | None
    within_budget: WithinBudget | None
    harmful: Mapping[str, Breach]  # Alone, each would make a tolerable risk intolerable.
    passed_over: Sequence[str]  # Cost-effective alone, but not adopted.
    only_together: Sequence[str]  # Adopted, though not cost-effective alone.

    @property
    def chosen(self) -> dict[str, Combination | None]:
        """The best set for each aim that applies, by its key in the JSON output."""
        return {
            "cost_effective": self.cost_effective,
            **({"cheapest_tolerable": self.way_out.cheapest} if self.way_out else {}),
            **({"within_budget": self.within_budget.safest} if self.within_budget else {}),
        }

    @property
    def named(self) -> list[Combination]:
        """The sets of options that the advice puts forward, each once."""
        sets = [self.adopted, self.way_out and self.way_out.cheapest, *(self.within_budget or ())[:2]]
        return list({tuple(chosen.names): chosen for chosen in sets if chosen and chosen.options}.values())


def advise(sets: Sequence[Combination], appraisals: Mapping[str, Appraisal], valuation: Valuation) -> Advice:
    """`sets` begin with the empty one. `appraisals` are by the options' names."""
    standing, ship, budget = sets[0], valuation.ship, valuation.decision.budget
    allowed = [chosen for chosen in sets if not chosen.is_barred]
    # A set must keep the risk tolerable for as long as the ship, or any option, is in service.
    lives = (option.life for chosen in allowed for option in chosen.options)
    needed = ship.years if ship.described else max(lives, default=0)
    adopted = cost_effective = _worthiest(allowed)

    way_out = None
    if standing.intolerable:
        relieved = [chosen for chosen in allowed if not chosen.intolerable]
        # With no verdict on the curve to begin with, only the individual risk can be made tolerable.
        tolerable, years = _lasting(
            [chosen for chosen in relieved if chosen.judged.region or not standing.judged.curve_region], needed
        )
        way_out = WayOut(min(tolerable, key=_by_cost, default=None), years, min(relieved, key=_by_cost, default=None))
        if way_out.cheapest:
            adopted = _worthiest(tolerable) if valuation.can_judge else way_out.cheapest

    harmful = {chosen.names[0]: chosen.breaches[0] for chosen in sets if len(chosen.options) == 1 and chosen.breaches}
    alone = [name for name, appraisal in appraisals.items() if appraisal.is_worthwhile]
    return Advice(
        cost_effective,
        adopted,
        needed,
        way_out,
        None if budget is None else _within_budget([chosen for chosen in allowed if chosen.cost <= budget], needed),
        harmful,
        passed_over=[name for name in alone if name not in adopted.names and name not in harmful],
        only_together=[name for name in adopted.names if name not in alone and appraisals[name].cost and not way_out],
    )


def _within_budget(affordable: Sequence[Combination], needed: float) -> WithinBudget:
    """Being tolerable, and staying so, comes before a lower PLL."""
    tolerable, years = _lasting([chosen for chosen in affordable if not chosen.intolerable], needed)
    safest = max(
        tolerable or affordable,
        key=lambda chosen: (chosen.reduction, chosen.benefit - chosen.cost, *_by_cost(chosen, -1)),
    )
    return WithinBudget(safest, _worthiest(tolerable) if tolerable else None, years)


def _worthiest(sets: Sequence[Combination]) -> Combination:
    """The set of the greatest net worth. No saving makes up for an option that costs lives, unless it is needed."""
    sets = [chosen for chosen in sets if not chosen.costs_lives] or sets
    return max(sets, key=lambda chosen: (chosen.worth, chosen.reduction, -len(chosen.options), _ids(chosen)))


def _lasting(sets: Sequence[Combination], needed: float) -> tuple[list[Combination], float]:
    """The sets that keep the risk tolerable for longest, and for how many of the needed years they do."""
    longest = min(needed, max((chosen.tolerable_for for chosen in sets), default=0))
    return [chosen for chosen in sets if chosen.tolerable_for >= longest], longest


def _by_cost(chosen: Combination, sign: int = 1) -> tuple[float, float, int, list[str]]:
    return sign * chosen.cost, -chosen.reduction, sign * len(chosen.options), _ids(chosen)


def _ids(chosen: Combination) -> list[str]:
    """These decide among equal sets, so that the order of the options does not."""
    return sorted(option.id for option in chosen.options)
