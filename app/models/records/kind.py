"""The catalogue entries of this package."""

from __future__ import annotations

from app.core.kind import Kind, TableInputs, model_settings
from app.models.records import changes
from app.models.records.item import RecordsItem, SubsetItem

RECORDS = Kind(
    RecordsItem,
    "curves.md",
    "f(n) = accidents with n deaths / exposure, with the exact Poisson interval of each step. Unknown values "
    "are left out, never taken as 0.",
    settings=model_settings,
    cells=TableInputs(changes.inputs, changes.change),
)

SUBSET = Kind(
    SubsetItem,
    "curves.md",
    "Some of the accidents of its records, with the exposure of its own years.",
    settings=model_settings,
)
