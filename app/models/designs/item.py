"""The saved fields of a comparison and of its designs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Literal

from app.core.fields import setting
from app.core.items.changes import ChangedItem
from app.core.items.item import Item
from app.models.totals.item import TotalItem, within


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
    """A named set of changes, as an option is without its cost. It may also put a model in the place of another."""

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
    replaces: str = setting(
        "",
        "Replaces",
        "The part of the compared risk that the design's own model stands for. The rest is counted on both sides.",
        editor="item",
        blank="not chosen",
    )

    @property
    def parent_id(self) -> str:
        return self.comparison

    def settings(self) -> tuple[str, ...]:
        return ("curve", "replaces") if self.curve else ("curve",)

    def reported_settings(self) -> tuple[str, ...]:
        return tuple(path for path in super().reported_settings() if path != "replaces" or self.replaces)

    def choices(self, path: str, items: Mapping[str, Item]) -> dict[str, str] | None:
        comparison = items.get(self.comparison)
        if path != "replaces" or not isinstance(comparison, ComparisonItem):
            return None
        totals = {key: item for key, item in items.items() if isinstance(item, TotalItem)}
        parts = (items[key] for key in (*within(comparison.curve, totals), self.replaces) if key in items)
        return {part.id: f"all of “{part.name}”" if part.id == comparison.curve else part.name for part in parts}


def alternatives(designs: Iterable[DesignItem], totals: Iterable[TotalItem]) -> set[str]:
    """The ids of the models that only designs have: their own, with all parts that no other total adds."""
    by_id = {total.id: total for total in totals}
    designed = {key for design in designs if design.curve for key in within(design.curve, by_id)}
    return designed.difference(*(within(key, by_id) for key in by_id if key not in designed))
