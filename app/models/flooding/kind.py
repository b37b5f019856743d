"""The catalogue entry of this package."""

from __future__ import annotations

from app.core.kind import Kind, TableInputs, model_settings
from app.core.values.notation import as_literal
from app.models.flooding import changes
from app.models.flooding.item import FloodingItem

FLOODING = Kind(
    FloodingItem,
    "flooding.md",
    "The time to capsize is found from each damage case's survival factor s and the sea state, and is compared with "
    "the evacuation curve. This is a published prototype, not a statutory calculation.",
    settings=model_settings,
    cells=TableInputs(changes.inputs, changes.change),
    to_confirm=("frequency", "minutes"),
    unsourced=lambda item: ["its frequency"] * (as_literal(item.frequency) is not None),
)
