"""The catalogue entry of this package."""

from __future__ import annotations

from app.core.kind import Analysis, Kind
from app.models.criteria.item import CriterionItem


def _analysis() -> Analysis:
    from app.models.criteria.analysis import evaluate

    return evaluate


CRITERION = Kind(
    CriterionItem,
    _analysis,
    "Intolerable if any part of the staircase lies above the upper border; negligible if all lies on or below"
    " the lower one; otherwise ALARP.",
)
