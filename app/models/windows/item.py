"""A time window's saved fields."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

from app.core.fields import setting
from app.core.items.item import Item
from app.core.tables.table import DataTable
from app.core.units.conversion import ANY
from app.core.values.units import SHIP_YEAR, Units

YEARLY_ROLES = {"year": "Year", "exposure": "Ships or other exposure", "accidents": "Accidents"}


class WindowItem(Item):
    """From records, or from a yearly table."""

    title = "Time window"
    drawn = False

    kind: Literal["window"] = "window"
    records: str = ""
    yearly: DataTable | None = None
    confidence: float = setting(
        90.0,
        "Confidence",
        "A year joins a segment if its rate lies in the segment's interval at this level. Sun et al. (2018) use 90.",
        "%",
        gt=0,
        le=99.9999,
    )
    exposure: str = setting(SHIP_YEAR, "Frequency per", "What the table's exposure counts.", min_length=1)

    @property
    def parent_id(self) -> str:
        return self.records

    def column_units(self, field: str) -> Mapping[str, str]:
        return {"exposure": Units(exposure=self.exposure).fleet, "accidents": ANY}

    def settings(self) -> tuple[str, ...]:
        return ("confidence", "exposure") if self.yearly else ("confidence",)
