"""The catalogue entry of this package."""

from __future__ import annotations

from app.core.kind import Kind
from app.models.criteria.item import CriterionItem

CRITERION = Kind(
    CriterionItem,
    "criteria.md",
    "The risk is intolerable if any part of the curve lies above the upper border (criterion line), and negligible "
    "if all of it lies on or below the lower one. Otherwise it must be made as low as reasonably practicable (ALARP).",
)
