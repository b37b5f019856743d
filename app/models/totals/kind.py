"""The catalogue entry of this package."""

from __future__ import annotations

from app.core.kind import Kind, model_settings
from app.models.totals.item import TotalItem

TOTAL = Kind(
    TotalItem,
    "totals.md",
    "The sum of hazards that have no accidents in common. Its band comes from sampling all the parts together.",
    settings=model_settings,
    in_brief=("shares", "consequences"),
)
