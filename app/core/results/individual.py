"""The risk of one person of each group."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from app.core.items.people import People
from app.core.pages.page import Fact
from app.risk import individual
from app.risk.criterion import Region
from app.text import number

ByGroup = Mapping[str, float]  # The PLL of each group whose deaths the data keep apart.
_ROUNDING = 1e-9  # A risk that is on a limit by hand is on it here too.
_LIMITS = {"passengers": individual.PASSENGER_LIMIT, "crew": individual.CREW_LIMIT, "public": individual.PUBLIC_LIMIT}


@dataclass(frozen=True)
class IndividualRisk:
    group: str
    risk: float
    limit: float
    basis: str

    @property
    def region(self) -> Region:
        if self.risk > self.limit * (1 + _ROUNDING):
            return "intolerable"
        return "negligible" if self.risk < individual.NEGLIGIBLE * (1 - _ROUNDING) else "alarp"

    @property
    def fact(self) -> Fact:
        verdict = {
            "intolerable": f"Intolerable: above the limit of {number(self.limit)}.",
            "alarp": f"ALARP: within the limit of {number(self.limit)}.",
            "negligible": f"Negligible: below {number(individual.NEGLIGIBLE)}.",
        }[self.region]
        return Fact(
            f"Individual risk, {self.group}", self.risk, "per year", f"{verdict} {self.basis}", f"risk_{self.group}"
        )


def ungrouped(pll: float, by_group: ByGroup) -> float:
    """The part of the PLL that is given for no group. Injuries count among it."""
    left = pll - sum(by_group.values())
    return left if left > 1e-9 * pll else 0.0


def individual_risks(people: People, pll: float, by_group: ByGroup) -> list[IndividualRisk]:
    """Deaths that are given for no group are shared in proportion to those on board."""
    risks = []
    for group, limit in _LIMITS.items():
        if not (persons := people.count(group)):
            continue
        shared = 0.0 if group == "public" else ungrouped(pll, by_group) * persons / people.on_board
        if group != "public" and not by_group:
            basis = f"The PLL is shared equally by {number(people.on_board)} persons."
        else:
            basis = f"From the deaths of {group}" + (
                ", and their share of the deaths that are given for no group." if shared else " alone."
            )
        risk = individual.individual_risk(by_group.get(group, 0.0) + shared, persons, people.share(group))
        risks.append(IndividualRisk(group, risk, limit * (individual.NEW_SHIP_FACTOR if people.new_ship else 1), basis))
    return risks


def summed(risks: Iterable[IndividualRisk]) -> list[IndividualRisk]:
    """One person meets every hazard, so the risks of a group add up. The strictest limit holds."""
    every = list(risks)
    return [
        IndividualRisk(
            group,
            sum(one.risk for one in own),
            min(one.limit for one in own),
            "The sum over the parts, each with its own persons.",
        )
        for group in _LIMITS
        if (own := [one for one in every if one.group == group])
    ]
