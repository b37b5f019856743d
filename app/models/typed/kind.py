"""The catalogue entry of this package."""

from __future__ import annotations

from app.core.kind import Kind, TableInputs, model_settings
from app.core.values.notation import as_literal
from app.models.typed import changes
from app.models.typed.item import TypedCurveItem

TYPED = Kind(
    TypedCurveItem,
    "curves.md",
    "Outcomes or steps as given.",
    settings=model_settings,
    cells=TableInputs(changes.inputs, changes.change),
    unsourced=lambda item: ["its frequencies"] * any(as_literal(row[1]) is not None for row in item.rows),
)
