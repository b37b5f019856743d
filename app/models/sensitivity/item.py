"""A sensitivity analysis's saved fields."""

from __future__ import annotations

from typing import Literal

from app.core.fields import setting
from app.core.items.changes import Target
from app.core.items.item import Item


class SensitivityItem(Item):
    title = "Sensitivity analysis"
    drawn = False

    kind: Literal["sensitivity"] = "sensitivity"
    result: str = setting(
        "",
        "Result",
        "A curve's expected loss, a fault tree's top event, or an option's risk reduction.",
        editor="item",
        kinds=("*", "faulttree"),
        blank="choose",
    )
    swept: Target | None = None  # The strongest parameter, if none.
    low: float | None = setting(None, "Sweep from", "The least value of the swept input.", blank="0")
    high: float | None = setting(
        None, "Sweep to", "The greatest value of the swept input.", blank="twice its value, or its upper end"
    )
    spread: float = setting(
        20.0,
        "Move exact parameters by",
        "How far the tornado chart moves exact parameters up and down. 0 leaves them out.",
        "%",
        ge=0,
        le=100,
    )
    alpha: float = setting(
        0.1,
        "Level alpha",
        "An uncertain parameter moves to the ends of its interval of confidence 1 - alpha.",
        ge=0,
        le=1,
    )

    def settings(self) -> tuple[str, ...]:
        return "result", "low", "high", "spread", "alpha"
