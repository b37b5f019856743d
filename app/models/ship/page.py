"""Says what the models take from the ship."""

from app.core.items.consequences import COST, GROUPS, INJURIES, NAMES, SPILL
from app.core.items.ship import SHIP_TYPES, Ship
from app.core.pages.page import Column, Page, Table
from app.core.results.result import Result
from app.core.values.units import FATALITIES
from app.models.ship.item import ShipItem
from app.text import number

_SPILLS = (0.1, 1.0, 10.0, 100.0, 1000.0, 10_000.0, 100_000.0)


def describe(item: ShipItem, result: Result) -> Page:
    ship, people = result.detail_as(Ship), item.people
    kind = SHIP_TYPES[item.type] if item.type not in ("", "other") else "Ship"
    sentence = (
        f"{kind}, {'new' if people.new_ship else 'existing'}, with a crew of {number(people.count('crew'))} and "
        f"{number(people.count('passengers'))} passengers, in service for {number(item.years)} years."
    )
    return Page(
        sentences=[sentence],
        tables=[_consequences(ship), *_prices(ship)],
        data={"type": item.type or None, "crew": people.count("crew"), "passengers": people.count("passengers")},
    )


def _consequences(ship: Ship) -> Table:
    weights = dict(zip(INJURIES, (ship.severe_weight, ship.minor_weight), strict=True))
    rows = [
        (NAMES[FATALITIES], FATALITIES, "All groups together, with the injuries."),
        *((NAMES[key], FATALITIES, "For that group's individual risk.") for key in GROUPS),
        *((NAMES[key], "persons", f"Each counts as {number(weights[key])} fatalities.") for key in INJURIES),
        (
            NAMES[SPILL],
            "tonnes",
            "Given a price in the cost-benefit assessment." if ship.spill_price else "Not priced.",
        ),
        (NAMES[COST], ship.currency, "The loss of ship, cargo and earnings."),
        *((custom.name, custom.unit, "Computed and reported, but given no price.") for custom in ship.own),
    ]
    return Table.of_rows("Consequences", ("Consequence", "Unit", "How it counts"), rows)


def _prices(ship: Ship) -> list[Table]:
    if not (price := ship.spill_price):
        return []
    costs = [price.factor * size**price.exponent for size in _SPILLS]
    columns = [Column("Spill", _SPILLS, "tonnes"), Column("Its cost", costs, ship.currency, style="money")]
    return [Table("Price of one spill", columns, note="With the assurance and uncertainty factors.")]
