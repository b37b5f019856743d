"""The options that describe the ship."""

from __future__ import annotations

import argparse

from app.cli.options import Arguments, Parser, finite
from app.core.units.conversion import DENSITY, DENSITY_UNIT
from app.errors import InputError
from app.models.ship.item import ShipItem
from app.study.parameter_edits import merging
from app.study.study import Study
from app.text import exact


def add_ship_options(parser: Parser) -> None:
    group = parser.add_argument_group("the ship")
    group.add_argument("--crew", type=finite, metavar="N", help="on board on average, for individual risk")
    group.add_argument("--passengers", type=finite, metavar="N", help="on board on average, for individual risk")
    group.add_argument("--spill-cost", type=_spill_cost, metavar="A,B", help="one spill of V tonnes costs A V^B")
    group.add_argument("--density", type=finite, metavar="T_PER_M3", help="of the oil, for spills given as volumes")


def _spill_cost(text: str) -> tuple[float, float]:
    numbers = text.split(",")
    if len(numbers) != 2:
        raise argparse.ArgumentTypeError(f"“{text}” is not two numbers; write it like 67275,0.5893")
    return finite(numbers[0]), finite(numbers[1])


def with_ship(study: Study, arguments: Arguments) -> Study:
    """What is given stands in for the figures of the study's own ship."""
    if (density := getattr(arguments, "density", None)) is not None:
        study = merging(study, [{"name": DENSITY, "value": exact(density), "unit": DENSITY_UNIT}])
    given = {f"people.{group}": getattr(arguments, group, None) for group in ("crew", "passengers")}
    if price := getattr(arguments, "spill_cost", None):
        given |= {"pricing": "own", "spill_factor": price[0], "spill_exponent": price[1]}
    if not (given := {path: value for path, value in given.items() if value is not None}):
        return study
    study = study if study.ship else study.adding(ShipItem(id="the ship", name="The ship"))
    ship = study.of_kind(ShipItem)[0]
    for path, value in given.items():
        try:
            ship = ship.put(path, value).with_formula(path, "")
        except InputError as error:
            flag = path.removeprefix("people.") if path.startswith("people.") else "spill-cost"
            raise InputError(f"--{flag}: {error}") from error
    return study.replacing(ship)
