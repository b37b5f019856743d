"""The saved fields of a comparison and of its designs."""

from __future__ import annotations

from typing import Literal

from app.core.fields import setting
from app.core.items.changes import ChangedItem
from app.core.items.item import Item


class ComparisonItem(Item):
    title = "Comparison of designs"
    drawn = False

    kind: Literal["comparison"] = "comparison"
    curve: str = setting(
        "", "Risk", "The risk curve that is used to compare the designs.", editor="item", blank="choose"
    )
    reference: str = setting(
        "",
        "Reference design",
        "The others must be at least as safe as this one.",
        editor="item",
        kinds=("design",),
        blank="the study as it stands",
    )
    confidence: float = setting(
        90.0,
        "Confidence needed",
        "How sure it must be that a design is no worse. The IMO asks for reasonable confidence, and gives no figure.",
        "%",
        ge=50,
        le=100,
    )

    def settings(self) -> tuple[str, ...]:
        return "curve", "reference", "confidence"


class DesignItem(ChangedItem):
    """A named set of changes, as an option is without its cost."""

    title = "Design"

    kind: Literal["design"] = "design"
    comparison: str
    curve: str = setting(
        "",
        "Own model",
        "Choose one if the design has a model of its own, such as other damage cases.",
        editor="item",
        blank="that of the comparison",
    )

    @property
    def parent_id(self) -> str:
        return self.comparison

    def settings(self) -> tuple[str, ...]:
        return ("curve",)
