"""The catalogue entry of this package."""

from __future__ import annotations

from app.core.kind import Analysis, Kind
from app.models.hazards.item import HazardsItem


def _analysis() -> Analysis:
    from app.models.hazards.analysis import evaluate

    return evaluate


HAZARDS = Kind(
    HazardsItem,
    _analysis,
    "Risk index = frequency index + severity index, both logarithmic.",
    step=1,
    describes_ship=False,
)
