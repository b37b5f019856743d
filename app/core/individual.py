"""The risk of one person of each group on board."""

from __future__ import annotations

from dataclasses import dataclass

from app.core.description import Fact
from app.core.item import People
from app.core.units import Units
from app.risk import individual
from app.risk.criterion import Region
from app.text import number

ByGroup = tuple[float, float]  # The PLL of passengers and of crew, where the data keep them apart.


@dataclass(frozen=True)
class IndividualRisk:
    group: str
    risk: float
    limit: float
    basis: str

    @property
    def region(self) -> Region:
        return (
            "intolerable" if self.risk > self.limit else "negligible" if self.risk < individual.NEGLIGIBLE else "alarp"
        )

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


def individual_risks(people: People, pll: float, units: Units, by_group: ByGroup | None) -> list[IndividualRisk]:
    if not (units.of_lives and units.yearly):
        return []
    groups = [
        ("passengers", people.passengers, people.passenger_share, individual.PASSENGER_LIMIT),
        ("crew", people.crew, people.crew_share, individual.CREW_LIMIT),
    ]
    return [
        IndividualRisk(
            who,
            individual.individual_risk(*((by_group[index], persons) if by_group else (pll, people.on_board)), share),
            limit * (individual.NEW_SHIP_FACTOR if people.new_ship else 1),
            f"From the deaths of {who} alone." if by_group else f"PLL spread over {number(people.on_board)} persons.",
        )
        for index, (who, persons, share, limit) in enumerate(groups)
        if persons
    ]
