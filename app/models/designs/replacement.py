"""Which part of the compared risk a design's own model replaces, so that both sides cover the same hazards."""

from __future__ import annotations

from collections.abc import Mapping

from app.core.items.changes import Replacement
from app.core.items.item import Item
from app.core.results.result import Context
from app.errors import InputError, Place, QuestionError
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.fits.item import FitItem
from app.models.records.item import SubsetItem
from app.models.totals.item import TotalItem, within
from app.models.totals.parts import before_changes, leaves_of
from app.text import quoted

REPLACES = Place("replaces")


def _models(curve_id: str, context: Context) -> dict[str, Item]:
    """The models that a curve adds up, by their ids. A fit counts as its records."""
    items = (leaf.item for leaf in before_changes(leaves_of(curve_id, context), context))
    sources = (context.item(item.records, Item) if isinstance(item, FitItem) else item for item in items)
    return {source.id: source for source in sources}


def _may_cover_other_hazards(
    design: DesignItem, comparison: ComparisonItem, totals: Mapping[str, TotalItem], context: Context
) -> bool:
    """Whether it is in doubt that the design's model stands for all of the compared risk.

    A part of a total never drops out unasked. Several new models may well replace a single one, as the hazards of a
    new fuel do. But a reference that is larger than the compared risk would let every other design pass.
    """
    new, old = _models(design.curve, context), _models(comparison.curve, context)
    if (comparison.curve in totals or len(old) > 1) and old.keys() - new.keys():
        return True
    if len(new) > len(old) and comparison.reference == design.id:
        return True
    wholes = (within(total_id, totals) for total_id in totals)
    beside = {part for whole in wholes if comparison.curve in whole[1:] for part in whole}
    return not beside.isdisjoint(new.keys() - old.keys()) or any(
        isinstance(item, SubsetItem) and item.records in others and item.id not in others
        for side, others in ((new, old), (old, new))
        for item in side.values()
    )


def replacement_of(design: DesignItem, comparison: ComparisonItem, context: Context) -> Replacement:
    """For a design with its own model. Raises QuestionError until it is clear what that model replaces."""
    totals = {total.id: total for total in context.every(TotalItem)}
    model, whole, parts = context.name(design.curve), context.name(comparison.curve), within(comparison.curve, totals)
    if design.replaces in parts or not (
        design.replaces or _may_cover_other_hazards(design, comparison, totals, context)
    ):
        replacement = with_totals(design, comparison.curve, totals)
    elif len(parts) > 1:
        new, old = _models(design.curve, context), _models(comparison.curve, context)
        missing = quoted((item.name for key, item in old.items() if key not in new), 4)
        lacks = f" It does not include {missing}." if missing and design.curve in totals else ""
        raise QuestionError(
            f"Does “{model}” replace all of “{whole}”, or a part of it?{lacks} Choose what it replaces.", REPLACES
        )
    else:
        raise QuestionError(
            f"“{model}” and “{whole}” may not cover the same hazards. Choose that it replaces all of “{whole}”, or "
            "compare the designs on a total.",
            REPLACES,
        )
    if shared := [total.name for total in replacement.totals if total.id in within(design.curve, totals)]:
        raise InputError(
            f"“{model}” includes “{shared[0]}”, so it cannot replace a part of that. Choose a larger part.", REPLACES
        )
    return replacement


def with_totals(design: DesignItem, compared_id: str, totals: Mapping[str, TotalItem]) -> Replacement:
    """Puts the design's model into each total in place of the replaced part, and of all that this part adds up."""
    part = design.replaces or compared_id
    gone = within(part, totals)
    holding = (totals[key] for key in within(compared_id, totals) if key in totals and key not in gone)
    rebuilt = tuple(
        total.changed(parts=tuple(dict.fromkeys(design.curve if key in gone else key for key in total.parts)))
        for total in holding
        if not set(gone).isdisjoint(total.parts)
    )
    return Replacement(design.curve, part, compared_id, rebuilt)
