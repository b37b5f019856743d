"""One design's result: its curve, and how it stands to the reference."""

from __future__ import annotations

from dataclasses import dataclass, replace

from app.core.results.bands import Sampling
from app.core.results.changed_curve import CHANGES, AppliedChanges, Changer
from app.core.results.findings import NO_CHANGE_YET
from app.core.results.result import Context, Result
from app.errors import EmptyItemError, InputError, Place, UpstreamError
from app.models.designs.contrast import Contrasts, contrasts
from app.models.designs.findings import NOT_COMPARED
from app.models.designs.item import ComparisonItem, DesignItem


@dataclass(frozen=True)
class DesignDetail:
    applied: AppliedChanges
    reference_id: str
    reference_name: str
    contrasts: Contrasts | None = None  # None for the reference itself, and in a quick result.


def reference_of(comparison: ComparisonItem, context: Context) -> tuple[str, str]:
    """The ids of the reference's result, and of the model that it comes from."""
    if not comparison.curve:
        raise EmptyItemError(f"Choose the risk to compare in “{comparison.name}”.", Place("curve"))
    if not comparison.reference:
        return comparison.curve, comparison.curve
    design = context.item(comparison.reference, DesignItem)
    if design.comparison != comparison.id:
        raise InputError(f"“{design.name}” belongs to another comparison. Choose one of its own.", Place("reference"))
    return design.id, design.curve or comparison.curve


def compute(item: DesignItem, context: Context) -> Result:
    comparison = context.item(item.comparison, ComparisonItem)
    try:
        reference_id, model_id = reference_of(comparison, context)
    except InputError as error:
        raise UpstreamError(str(error), comparison.id) from error
    changer = Changer(item.curve or comparison.curve, context)
    result, applied = changer.applied(item, changer.variant([item]))
    detail = DesignDetail(applied, reference_id, context.name(reference_id))
    if reference_id == item.id or context.quick:
        return replace(result, detail=detail)

    reference = context.result(reference_id)
    if (loss := result.losses.get(reference.measure)) is None or loss.units.key != reference.units.key:
        raise InputError(
            f"It is in {result.units.loss}, and the reference in {reference.units.loss}. Choose another model.",
            Place("curve"),
        )
    alpha, alike = Sampling.of(changer.curve).alpha, changer.curve.id == model_id
    compared = contrasts(reference, result, comparison.confidence / 100, alpha, context.sampler, alike)
    findings = list(result.findings)
    if alike and not item.changes and not item.people.given and not comparison.reference:
        findings.append(NO_CHANGE_YET(CHANGES))
        compared = replace(compared, is_new=True)
    losses = {**reference.losses, **result.losses}
    if lacking := [loss.in_words for key, loss in losses.items() if key not in compared.by_key]:
        findings.append(NOT_COMPARED(Place("curve"), consequences=lacking))
    return replace(result, findings=findings, detail=replace(detail, contrasts=compared))
