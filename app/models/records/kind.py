"""The catalogue entries of this package."""

from __future__ import annotations

from app.core.kind import Analysis, Kind
from app.models.records.item import RecordsItem, SubsetItem


def _analysis() -> Analysis:
    from app.models.records.analysis import evaluate

    return evaluate


RECORDS = Kind(
    RecordsItem,
    _analysis,
    "f(n) = accidents with n deaths / exposure, with the exact Poisson interval of each step. Unknown values "
    "are left out, never taken as 0.",
)

SUBSET = Kind(
    SubsetItem,
    _analysis,
    "Some of the accidents of its records, with the exposure of its own years.",
)
