"""The catalogue entry of this package."""

from __future__ import annotations

from app.core.kind import Analysis, Cells, Kind, model_settings
from app.models.typed import changes
from app.models.typed.item import TypedCurveItem


def _analysis() -> Analysis:
    from app.models.typed.analysis import evaluate

    return evaluate


TYPED = Kind(
    TypedCurveItem,
    _analysis,
    "Outcomes or steps as given.",
    settings=model_settings,
    cells=Cells(changes.inputs, changes.change),
)
