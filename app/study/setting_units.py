"""The unit that a setting's value is converted to."""

from __future__ import annotations

from app.core.items.contents import Contents
from app.core.items.item import Item
from app.core.items.ship import CURRENCY
from app.core.units.conversion import ANY
from app.core.values.units import Units
from app.models.ship.item import ShipItem


def setting_unit(item: Item, path: str, contents: Contents) -> str:
    """A setting's `measure` can name in braces what depends on the study, such as its {currency}."""
    about = item.explain(path)
    if "{" not in about.measure:
        return about.measure or about.unit or ANY
    owners = (item, contents.find(item.parent_id), *contents.of_kind(ShipItem))
    # A criterion that is derived from a curve has that curve's units.
    source = contents.find(getattr(item, "basis_id", "")) or item
    units = getattr(source, "units", Units())
    return about.measure.format(
        currency=next(filter(None, (getattr(owner, "currency", "") for owner in owners)), CURRENCY),
        consequence=units.consequence,
        frequency=units.frequency,
        fleet=units.fleet,
    )
