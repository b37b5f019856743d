"""The catalogue entry of this package."""

from __future__ import annotations

from app.core.kind import Kind
from app.models.hazards.item import HazardsItem

HAZARDS = Kind(
    HazardsItem,
    "hazards.md",
    "Risk index = frequency index + severity index, both logarithmic.",
    step=1,
    describes_ship=False,
    in_brief=("ranking", "matrix", "spill_ranking", "spill_matrix"),
    to_confirm=("high_from", "low_to", "environment_high_from", "environment_low_to"),
)
