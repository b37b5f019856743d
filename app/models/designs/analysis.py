"""One design's result: its curve, and how it stands to the reference."""

from __future__ import annotations

from collections.abc import Iterable, Set
from dataclasses import dataclass, replace
from typing import NamedTuple

from app.core.items.changes import Replacement
from app.core.results.bands import Sampling
from app.core.results.changed_curve import CHANGES, AppliedChanges, Changer
from app.core.results.findings import CHANGES_WITHOUT_EFFECT, NO_CHANGE_YET
from app.core.results.result import Context, Result
from app.errors import EmptyItemError, InputError, Place, UpstreamError
from app.models.designs.contrast import Contrasts, contrasts
from app.models.designs.findings import NOT_COMPARED, ONLY_ITS_MODEL_COUNTS
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.designs.replacement import replacement_of
from app.models.designs.scope import harm_outside, missing_injuries


class Replaced(NamedTuple):
    """The names in a `Replacement`."""

    model: str
    part: str
    whole: str


@dataclass(frozen=True)
class DesignDetail:
    applied: AppliedChanges
    reference_id: str
    reference_name: str
    left_out: Set[str]  # The keys of the consequences that its own model lacks.
    replaced: Replaced | None = None
    contrasts: Contrasts | None = None  # None for the reference itself, and in a quick result.


def reference_of(comparison: ComparisonItem, context: Context) -> str:
    """The id of the item whose result is the reference."""
    if not comparison.curve:
        raise EmptyItemError(f"Choose the risk to compare in “{comparison.name}”.", Place("curve"))
    if not comparison.reference:
        return comparison.curve
    design = context.item(comparison.reference, DesignItem)
    if design.comparison != comparison.id:
        raise InputError(f"“{design.name}” belongs to another comparison. Choose one of its own.", Place("reference"))
    return design.id


def _lacking(result: Result, reference: Result, needed: Iterable[str]) -> set[str]:
    """The keys of the reference's consequences that the result does not give, or gives in another unit."""
    units = {key: loss.units.key for key, loss in result.losses.items()}
    lacking = {key for key, loss in reference.losses.items() if units.get(key) != loss.units.key}
    if key := next((key for key in needed if key in lacking), None):
        raise InputError(
            f"It is in {result.units.loss}, and the reference in {reference.losses[key].units.loss}. Choose another "
            "model.",
            Place("curve"),
        )
    return lacking


def _left_out(replacement: Replacement, context: Context) -> set[str]:
    """The consequences that the replaced part has, and the new model has not. A total would count those as 0."""
    model, part, whole = map(context.result, (replacement.model, replacement.part, replacement.whole))
    return _lacking(model, part, (part.measure, whole.measure))


def compute(item: DesignItem, context: Context) -> Result:
    comparison = context.item(item.comparison, ComparisonItem)
    try:
        reference_id = reference_of(comparison, context)
    except InputError as error:
        raise UpstreamError(str(error), comparison.id) from error
    replacement = replacement_of(item, comparison, context) if item.curve else None
    left_out = _left_out(replacement, context) if replacement else set()
    changer = Changer(replacement.curve if replacement else comparison.curve, context, replacement)
    result, applied = changer.applied(item, changer.variant([item]))
    detail = DesignDetail(applied, reference_id, context.name(reference_id), left_out)
    if replacement:
        replaced = Replaced(*map(context.name, replacement[:3]))
        idle = ONLY_ITS_MODEL_COUNTS(CHANGES, model=replaced.model, part=replaced.part)
        noticed = [idle if finding.type is CHANGES_WITHOUT_EFFECT else finding for finding in result.findings]
        detail = replace(detail, replaced=replaced)
        result = replace(result, findings=noticed, renewed=result.renewed | context.result(item.curve).renewed)
    if reference_id == item.id or context.quick:
        return replace(result, detail=detail)

    reference = context.result(reference_id)
    left_out = left_out | _lacking(result, reference, [reference.measure])
    if comparison.reference:
        left_out |= reference.detail_as(DesignDetail).left_out
    keys = [key for key in reference.losses if key not in left_out]
    compared = contrasts(
        reference, result, keys, comparison.confidence / 100, Sampling.of(changer.curve).alpha, context
    )
    compared = replace(
        compared,
        compared_name=context.name(comparison.curve),
        harm=harm_outside(item, comparison, context),
        missing_injuries=missing_injuries(item, result, reference_id, context),
    )
    findings = list(result.findings)
    is_same_model = not replacement or replacement.model == replacement.part
    if is_same_model and not item.changes and not item.people.given and not comparison.reference:
        findings.append(NO_CHANGE_YET(CHANGES))
        compared = replace(compared, is_new=True)
    losses = {**reference.losses, **result.losses}
    if lacking := [loss.in_words for key, loss in losses.items() if key not in keys]:
        findings.append(NOT_COMPARED(Place("curve"), consequences=lacking))
    return replace(result, findings=findings, detail=replace(detail, contrasts=compared))
