"""The catalogue entry of this package."""

from __future__ import annotations

from app.core.kind import Kind
from app.models.sensitivity.item import SensitivityItem

SENSITIVITY = Kind(
    SensitivityItem,
    "parameters.md#sensitivity",
    "The study is computed again with one input changed at a time, and all others at their point values.",
    describes_ship=False,
    needs_bands=True,
)
