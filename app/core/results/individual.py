"""The risk of one person of each group."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from app.core.items.people import People
from app.risk import individual
from app.risk.criterion import Region

ByGroup = Mapping[str, float]  # The PLL of each group whose deaths the data keep apart.
Allotment = Literal["equal shares", "by group", "by group and shared", "summed"]  # How deaths were given to a group.
_ROUNDING = 1e-9  # A risk that is on a limit by hand is on it here too.
_LIMITS = {"passengers": individual.PASSENGER_LIMIT, "crew": individual.CREW_LIMIT, "public": individual.PUBLIC_LIMIT}


@dataclass(frozen=True)
class IndividualRisk:
    group: str
    risk: float
    limit: float
    basis: Allotment

    @property
    def region(self) -> Region:
        if self.risk > self.limit * (1 + _ROUNDING):
            return "intolerable"
        return "negligible" if self.risk < individual.NEGLIGIBLE * (1 - _ROUNDING) else "alarp"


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
        basis: Allotment = "by group and shared" if shared else "by group"
        basis = "equal shares" if group != "public" and not by_group else basis
        risk = individual.individual_risk(by_group.get(group, 0.0) + shared, persons, people.share(group))
        risks.append(IndividualRisk(group, risk, limit * (individual.NEW_SHIP_FACTOR if people.new_ship else 1), basis))
    return risks


def summed(risks: Iterable[IndividualRisk]) -> list[IndividualRisk]:
    """One person meets every hazard, so the risks of a group add up. The strictest limit holds."""
    every = list(risks)
    return [
        IndividualRisk(group, sum(part.risk for part in parts), min(part.limit for part in parts), "summed")
        for group in _LIMITS
        if (parts := [part for part in every if part.group == group])
    ]
