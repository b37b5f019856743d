"""Gathers the designs of a comparison, with their verdicts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from app.core.items.item import Item
from app.core.results.result import Context, Result
from app.core.results.verdicts import overall
from app.errors import EmptyItemError
from app.models.designs.analysis import DesignDetail, reference_of
from app.models.designs.contrast import Contrasts
from app.models.designs.item import ComparisonItem, DesignItem
from app.risk.criterion import Region


@dataclass(frozen=True)
class ComparisonDetail:
    """The mappings are by the designs' names. The reference comes first, and has no contrasts."""

    ids: Sequence[str]
    results: Mapping[str, Result]
    regions: Mapping[str, Region | None]
    contrasts: Mapping[str, Contrasts]


def compute(item: ComparisonItem, context: Context) -> Result:
    reference_id = reference_of(item, context)
    designs = [
        design for design in context.every(DesignItem) if design.comparison == item.id and design.id != reference_id
    ]
    if not designs:
        raise EmptyItemError("There is no design to compare yet. Add one.")
    sides = [context.item(reference_id, Item), *designs]
    results, criteria = {side.name: context.result(side.id) for side in sides}, context.ticked_criteria()
    regions = {side.name: overall(side, results[side.name], criteria).region for side in sides}
    details = {design.name: results[design.name].detail_as(DesignDetail) for design in designs}
    contrasts = {name: detail.contrasts for name, detail in details.items() if detail.contrasts}
    return Result(detail=ComparisonDetail([side.id for side in sides], results, regions, contrasts))
