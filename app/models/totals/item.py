"""A total's saved fields."""

from __future__ import annotations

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
