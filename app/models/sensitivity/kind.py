"""The catalogue entry of this package."""

from __future__ import annotations

from app.core.kind import Analysis, Kind
from app.models.sensitivity.item import SensitivityItem


def _analysis() -> Analysis:
    from app.models.sensitivity.analysis import evaluate

    return evaluate


SENSITIVITY = Kind(
    SensitivityItem,
    "The study is computed again with one input changed at a time, and all others at their point values.",
    describes_ship=False,
    needs_bands=True,
    analysis=_analysis,
)
