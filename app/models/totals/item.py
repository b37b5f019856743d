"""A total's saved fields."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, Self

from app.core.items.item import UncertainItem
from app.core.items.ship import Ship


class TotalItem(UncertainItem):
    title = "Total"

    kind: Literal["total"] = "total"
    parts: tuple[str, ...] = ()

    def with_ship_defaults(self, ship: Ship) -> Self:
        """It has the people of its parts."""
        return self

    def settings(self) -> tuple[str, ...]:
        return "alpha", "samples"


def within(curve_id: str, totals: Mapping[str, TotalItem]) -> list[str]:
    """The id of a curve, and then those of all that it adds up, each once. `totals` are by their ids."""
    ids = [curve_id]
    for key in ids:
        ids += [part for part in dict.fromkeys(totals[key].parts if key in totals else ()) if part not in ids]
    return ids
