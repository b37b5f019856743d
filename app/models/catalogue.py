"""Every kind of item that a study can hold."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Union

from pydantic import Field

from app.core.items.item import Item
from app.core.kind import Kind
from app.models.criteria.kind import CRITERION
from app.models.designs.kind import COMPARISON, DESIGN
from app.models.faults.kind import FAULT_TREE
from app.models.fits.kind import FIT, PROFILE
from app.models.flooding.kind import FLOODING
from app.models.hazards.kind import HAZARDS
from app.models.networks.kind import NETWORK
from app.models.options.kind import DECISION, OPTION
from app.models.records.kind import RECORDS, SUBSET
from app.models.sensitivity.kind import SENSITIVITY
from app.models.ship.kind import SHIP
from app.models.totals.kind import TOTAL
from app.models.trees.kind import EVENT_TREE
from app.models.typed.kind import TYPED
from app.models.windows.kind import TIME_WINDOW

# In the order of the report's page on the method.
KINDS = (
    SHIP,
    HAZARDS,
    RECORDS,
    SUBSET,
    TYPED,
    FIT,
    PROFILE,
    TIME_WINDOW,
    EVENT_TREE,
    FAULT_TREE,
    NETWORK,
    FLOODING,
    TOTAL,
    SENSITIVITY,
    CRITERION,
    OPTION,
    DECISION,
    DESIGN,
    COMPARISON,
)
_BY_ITEM = {kind.item: kind for kind in KINDS}

if TYPE_CHECKING:
    AnyItem = Item
else:
    AnyItem = Annotated[Union[tuple(_BY_ITEM)], Field(discriminator="kind")]  # noqa: UP007  Built from a list.


def kind_of(item: Item) -> Kind:
    return _BY_ITEM[type(item)]


def linkable(items: Iterable[Item]) -> dict[tuple[str, str], str]:
    """The names of the values that a branch of an event tree can take, by their item's id and their own key."""
    return {
        (item.id, key): f"{item.name}: {name}" if name else item.name
        for item in items
        if (feeds := kind_of(item).feeds)
        for key, name in feeds.parts(item).items()
    }
