"""Short ways to write studies with a ship and several consequences. An item's id is its name."""

from app.core.items.people import People
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.ship.item import ShipItem
from app.models.trees.item import Branch, TreeItem

ANNUITY = (1 - 1.05**-25) / 0.05


def ship(crew=20, passengers=None, people=None, **settings):
    return ShipItem(id="Ship", name="Ship", people=people or People(crew=crew, passengers=passengers), **settings)


def accident(name, frequency, settings=None, **cells):
    """A tree of one initiating event, with these cells."""
    row = Branch(id=name, label=name, value=str(frequency)).with_cells({key: str(text) for key, text in cells.items()})
    return TreeItem(id=name, name=name, rows=(row,), **(settings or {}))


def comparison(curve, **settings):
    return ComparisonItem(id="comparison", name="comparison", curve=curve, **settings)


def design(*changes, name="design", **settings):
    return DesignItem(id=name, name=name, comparison="comparison", changes=changes, **settings)
