"""The published ship types, as risk profiles for a design with no records of its own."""

import csv
from dataclasses import dataclass

from app import RESOURCES
from app.core.items.people import People
from app.core.pages.page import Column, Table
from app.models.fits.item import ProfileItem
from app.models.fits.profile_analysis import profile_result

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
class PublishedShipType:
    name: str
    ship_years: float
    accidents: float
    deaths: float
    persons: float
    limit: float
    profile: ProfileItem | None  # None where the accidents were too few to fit.


def ship_types() -> list[PublishedShipType]:
    """Each call gives new items."""
    with (RESOURCES / "published" / "ship_types.csv").open(encoding="utf-8", newline="") as file:
        return [_ship_type(row) for row in csv.DictReader(file)]


def _ship_type(row: dict[str, str]) -> PublishedShipType:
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
    return PublishedShipType(name, years, accidents, deaths, persons, limit, profile if parameters else None)


def library_table(types: list[PublishedShipType]) -> Table:
    curves = [profile_result(ship.profile).curve if ship.profile else None for ship in types]
    columns = [
        Column("Ship type", [ship.name for ship in types]),
        Column("F(1)", [ship.accidents / ship.ship_years for ship in types], "per ship-year"),
        Column("Observed PLL", [ship.deaths / ship.ship_years for ship in types], "per ship-year"),
        Column("Fitted PLL", [curve.pll if curve else "no fit" for curve in curves], "per ship-year"),
        Column("Persons", [ship.persons for ship in types]),
        Column("Individual risk", [ship.deaths / ship.ship_years / ship.persons for ship in types], "observed"),
        Column("Limit", [ship.limit for ship in types], "per year"),
        Column("Caveat", [_CAVEATS.get(ship.name, "") for ship in types]),
    ]
    return Table("Published ship types", columns, note=SOURCE)
