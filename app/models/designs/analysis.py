"""One design's result: its curve, and how it stands to the reference."""

from __future__ import annotations

from dataclasses import replace

from app.core.findings import Problem
from app.core.pages.page import Column, Fact, Table
from app.core.results.bands import Sampling
from app.core.results.changed_curve import Changer
from app.core.results.result import Context, Result
from app.errors import InputError, Place
from app.models.designs.contrast import Contrasts, contrasts, sentences
from app.models.designs.item import ComparisonItem, DesignItem
from app.text import listed


def reference_of(comparison: ComparisonItem, context: Context) -> tuple[str, str]:
    """The ids of the reference's result, and of the model that it comes from."""
    if not comparison.curve:
        raise InputError(f"Choose the risk to compare in “{comparison.name}”.", Place("curve"))
    if not comparison.reference:
        return comparison.curve, comparison.curve
    design = context.item(comparison.reference, DesignItem)
    if design.comparison != comparison.id:
        raise InputError(f"“{design.name}” belongs to another comparison. Choose one of its own.", Place("reference"))
    return design.id, design.curve or comparison.curve


def evaluate(item: DesignItem, context: Context) -> Result:
    comparison = context.item(item.comparison, ComparisonItem)
    reference_id, model_id = reference_of(comparison, context)
    changer = Changer(item.curve or comparison.curve, context)
    variant = changer.variant([item])
    after = changer.after([item], variant)
    result = changer.described(item, variant, after)
    if reference_id == item.id:
        return replace(result, sentences=["This is the reference design."])
    if context.quick:
        return result
    reference, name = context.result(reference_id), context.name(reference_id)
    if (own := after.losses.get(reference.measure)) is None or own.units.key != reference.units.key:
        raise InputError(
            f"It is in {after.units.loss}, and the reference in {reference.units.loss}. Choose another model.",
            Place("curve"),
        )
    alpha, alike = Sampling.of(changer.basis).alpha, changer.basis.id == model_id
    found = contrasts(reference, after, comparison.confidence / 100, alpha, context.sampler, alike)
    warnings = (
        ["It changes nothing yet. Add a change."]
        if alike and not item.changes and not item.people.given and not comparison.reference
        else []
    )
    if lacking := [
        loss.in_words for key, loss in {**reference.losses, **after.losses}.items() if key not in found.by_key
    ]:
        warnings.append(
            f"The two are not compared in {listed(lacking)}, since one of them has no such figures, or has them in "
            "another unit."
        )
    return replace(
        result,
        sentences=[*sentences(item.name, name, found), *after.reservations],
        inputs=[Fact("Measured on", changer.basis.name), Fact("Reference", name)],
        tables=[_table(found), *result.tables],
        findings=[*(Problem("warning", text) for text in warnings), *result.findings],
        data={"comparison": contrast_data(found)},
        drawn_with=reference_id,
        detail=found,
    )


def contrast_data(found: Contrasts) -> dict[str, object]:
    return {
        "at_least_as_safe": found.is_as_safe,
        "conclusion": found.conclusion,
        "consequences": {
            one.own.json_key: {
                "ratio": one.ratio,
                "difference": one.difference,
                "confidence": one.confidence,
                "higher": one.higher,
            }
            for one in found.by_key.values()
        },
    }


def _table(found: Contrasts) -> Table:
    rows = list(found.by_key.values())
    columns = [
        Column("Consequence", [one.own.name for one in rows]),
        Column("Reference", [one.reference.curve.pll for one in rows]),
        Column("This design", [one.own.curve.pll for one in rows]),
        Column("Unit", [one.own.units.loss for one in rows]),
        Column("Ratio", [one.ratio for one in rows]),
        Column("Difference", [one.difference for one in rows]),
        Column("Confidence that it is no worse", [one.confidence_in_words for one in rows]),
        Column("F is higher for N", [one.higher_in_words for one in rows]),
    ]
    note = (
        "Where a confidence is a range, its low end holds for all values of the judged (epistemic) inputs, and its "
        "high end only for some of them."
    )
    return Table("Against the reference", columns, "contrast", note)
