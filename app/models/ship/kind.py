"""The catalogue entry of this package."""

from app.core.findings import Finding
from app.core.items.contents import Contents
from app.core.items.item import CurveItem
from app.core.kind import Kind, Sharing, model_settings
from app.errors import InputError, Place
from app.models.ship.custom_consequences import after_ship_edit
from app.models.ship.figures import with_parameters
from app.models.ship.findings import PERSONS_REPLACED
from app.models.ship.item import ShipItem


def _settle(item: ShipItem, earlier: ShipItem | None, contents: Contents) -> Contents:
    if len(contents.of_kind(ShipItem)) > 1:
        raise InputError("A study describes one ship. For another version of it, add a design.")
    return after_ship_edit(item, earlier, with_parameters(item, earlier, contents))


def _overrides(item: ShipItem, contents: Contents) -> list[Finding]:
    models = [
        curve.name
        for curve in contents.of_kind(CurveItem)
        if curve.people.given or any(path.startswith("people.") for path in curve.formulas)
    ]
    return [PERSONS_REPLACED(Place("people.crew"), models=models)] if models else []


def _people(item: ShipItem) -> list[str]:
    """An option can change who is exposed, but not what a loss is worth."""
    return [path for path in model_settings(item) if path.startswith("people.")]


SHIP = Kind(
    ShipItem,
    "ship.md",
    "Every model takes its persons, service life and currency from here, unless it has its own. Individual risk is a "
    "group's deaths a year divided by its number of persons, times one person's share of the year on board.",
    step=0,
    settings=_people,
    sharing=Sharing(_settle, _overrides),
    to_confirm=("years",),
)
