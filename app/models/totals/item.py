"""A total's saved fields."""

from __future__ import annotations

from typing import Literal

from app.core.item import UncertainItem


class TotalItem(UncertainItem):
    title = "Total"

    kind: Literal["total"] = "total"
    parts: tuple[str, ...] = ()

    def settings(self) -> tuple[str, ...]:
        return "alpha", "samples"
