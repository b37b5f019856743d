"""The published ship types, as risk profiles for a design with no records of its own."""

import csv
from dataclasses import dataclass

from app import RESOURCES
from app.core.findings import Problem
from app.core.items.people import People
from app.core.pages.curves import curve_facts, steps_table
from app.core.pages.page import Column, Table
from app.core.results.result import Context, Result
from app.core.values.units import Units
from app.errors import InputError, Place
from app.models.fits.fitted import Fitted
from app.models.fits.item import LARGEST_CAP, MOST_GROUPS, PARAMETERS, ProfileItem
from app.models.fits.parameters import group_lines, parameter_table, principle_a, read_parameters
from app.risk.fitting.mixture import Group, Mixture

SOURCE = "Kaneko, Arima, Yoshida and Yuzui (2015), ships of 100 GT and above, 1995-2011."
_CAVEATS = {
    "Refrigerated cargo ship": (
        "The published parameters for refrigerated cargo ships imply 16.3 deaths an accident against 7.6 observed, "
        "and do not give the paper's own Type II exponents. They may be misprinted."
    ),
    "RORO passenger ship": (
        "The published fit for RORO passenger ships implies 214 deaths an accident against 158 observed. The "
        "paper's Type II exponents for it follow from a limit of 1e-3, although its text says 1e-4."
    ),
}


@dataclass(frozen=True)
class ShipType:
    name: str
    ship_years: float
    accidents: float
    deaths: float
    persons: float
    limit: float
    profile: ProfileItem | None  # None where the accidents were too few to fit.


def ship_types() -> list[ShipType]:
    """Each call gives new items."""
    with (RESOURCES / "published" / "ship_types.csv").open(encoding="utf-8", newline="") as file:
        return [_ship_type(row) for row in csv.DictReader(file)]


def _ship_type(row: dict[str, str]) -> ShipType:
    name = row["Ship type"]
    years, accidents, deaths, persons, limit = (
        float(row[key])
        for key in ("Ship-years", "Fatal accidents", "Fatalities", "Persons on board", "Individual risk limit")
    )
    parameters = tuple((row[f"b{i}"], row[f"N{i}"], row[f"r{i}"]) for i in range(1, 5) if row[f"b{i}"])
    people = People(passengers=persons) if limit < 1e-3 else People(crew=persons)
    profile = ProfileItem(
        name=name,
        frequency=accidents / years,
        parameters=parameters,
        people=people,
        source=SOURCE,
        caveat=_CAVEATS.get(name, ""),
    )
    return ShipType(name, years, accidents, deaths, persons, limit, profile if parameters else None)


def library_table(types: list[ShipType]) -> Table:
    curves = [profile_result(one.profile).curve if one.profile else None for one in types]
    columns = [
        Column("Ship type", [one.name for one in types]),
        Column("F(1)", [one.accidents / one.ship_years for one in types], "per ship-year"),
        Column("Observed PLL", [one.deaths / one.ship_years for one in types], "per ship-year"),
        Column("Fitted PLL", [curve.pll if curve else "no fit" for curve in curves], "per ship-year"),
        Column("Persons", [one.persons for one in types]),
        Column("Individual risk", [one.deaths / one.ship_years / one.persons for one in types], "observed"),
        Column("Limit", [one.limit for one in types], "per year"),
        Column("Caveat", [_CAVEATS.get(one.name, "") for one in types]),
    ]
    return Table("Published ship types", columns, note=SOURCE)


def evaluate(item: ProfileItem, context: Context) -> Result:
    return profile_result(item)


def profile_result(item: ProfileItem) -> Result:
    problems = [Problem("warning", item.caveat)] if item.caveat else []
    if not 1 <= len(item.parameters) <= MOST_GROUPS:
        raise InputError(f"A profile has 1 to {MOST_GROUPS} sub-groups. Add or delete rows.", Place("parameters"))
    groups = []
    for row, (b, limit, share) in enumerate(
        read_parameters(item.parameters, len(item.parameters), LARGEST_CAP, "parameters", problems)
    ):
        if b is None or limit is None or share is None:
            place = Place("parameters", row, PARAMETERS[(b, limit, share).index(None)])
            raise InputError(f"Sub-group {row + 1} needs all three values. Fill them in.", place)
        groups.append(Group(b, int(limit), share))
    fitted = Fitted(Mixture(tuple(groups)), [str(index + 1) for index in range(len(groups))], item.caveat)
    curve, units = fitted.mixture.curve(item.frequency), Units()
    return Result(
        sentences=[principle_a(curve, fitted)],
        facts=curve_facts(item, curve, units),
        tables=[parameter_table(fitted, item.frequency), steps_table(curve, units)],
        findings=problems,
        curve=curve,
        overlays=group_lines(item.name, fitted, item.frequency) if item.show_groups else (),
        detail=fitted,
    )
