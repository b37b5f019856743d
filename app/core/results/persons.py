"""Holds the persons of a model against the passengers and crew who share its risk."""

from __future__ import annotations

from app.core.findings import Finding
from app.core.items.people import People
from app.core.items.ship import Ship
from app.core.results import findings
from app.core.results.individual import ungrouped
from app.core.results.result import Result
from app.core.values.units import FATALITIES
from app.errors import Place
from app.risk.individual import individual_risk

_PEOPLE = Place("people.passengers")


def persons_findings(people: People, in_the_model: float | None) -> list[Finding]:
    """A model may be run for a full ship, and the averages be lower, but not by this much."""
    if not people.on_board or not in_the_model or 2 / 3 <= in_the_model / people.on_board <= 2:
        return []
    return [findings.PERSONS_DISAGREE(_PEOPLE, in_model=in_the_model, on_board=people.on_board)]


def following_persons(people: People, persons: float | None, earlier: Result | None) -> People:
    """An option on a model's persons on board also changes how many share its risk, unless it says otherwise."""
    if not earlier or not earlier.persons or not persons or people != earlier.people:
        return people
    return people.resized(persons / earlier.persons)


def individual_risk_findings(result: Result, ship: Ship) -> list[Finding]:
    """Whose risk could not be computed, or cannot be right. A number that the ship lacks is mended there."""
    people, lives = result.people, result.losses.get(FATALITIES)
    if not people or not people.given or not lives or not lives.units.yearly:
        return []
    if result.of_fleet:
        return [findings.RATES_OF_FLEET(Place("exposure"))]
    curve, owner = lives.curve, ship.id if ship.people.given else None
    judged, shared = {risk.group for risk in result.individual_risks}, ungrouped(curve.pll, result.pll_by_group)
    noticed = [
        findings.GROUP_NOT_COUNTED(Place(f"people.{group}"), item=owner, group=group)
        for group, pll in result.pll_by_group.items()
        if pll and group not in judged
    ]
    if not people.on_board:
        return noticed + ([findings.NOBODY_ON_BOARD(_PEOPLE, item=owner)] if shared else [])
    fatal = curve.starting_at(1)
    pll_on_board = fatal.pll - result.pll_by_group.get("public", 0.0)
    if result.summed_risks is None and pll_on_board > people.on_board * fatal.frequency * (1 + 1e-9):
        deaths = pll_on_board / fatal.frequency
        noticed.append(findings.MORE_DEATHS_THAN_PERSONS(_PEOPLE, deaths=deaths, on_board=people.on_board))
    if shared and people.crew and people.passengers:
        noticed.append(
            _crew_at_worst(result, people, shared) or findings.DEATHS_SHARED(_PEOPLE, share=shared / curve.pll)
        )
    return noticed


def _crew_at_worst(result: Result, people: People, shared: float) -> Finding | None:
    """A caveat if the crew is within its limit only because `shared` is spread over the passengers too."""
    crew = next((risk for risk in result.individual_risks if risk.group == "crew"), None)
    if not crew or crew.region == "intolerable" or result.summed_risks is not None:
        return None
    curve, persons = result.losses[FATALITIES].curve, people.count("crew")
    deaths = min(result.pll_by_group.get("crew", 0.0) + shared, float(curve.f @ curve.n.clip(max=persons)))
    if individual_risk(deaths, persons, people.share("crew")) <= crew.limit:
        return None
    return findings.CREW_MAY_EXCEED(_PEOPLE, crew=persons, limit=crew.limit)
