"""What the figures of a comparison leave out on the design's side. Either gap rules out a pass."""

from __future__ import annotations

from dataclasses import replace

from app.core.items.consequences import INJURIES
from app.core.results.changed_curve import Changer
from app.core.results.result import Context, Result
from app.core.values.units import FATALITIES
from app.models.designs.item import ComparisonItem, DesignItem, alternatives
from app.models.options.elsewhere import Elsewhere, Harm
from app.models.totals.item import TotalItem
from app.models.totals.parts import LeafCurve, before_changes, leaves_of


def harm_outside(design: DesignItem, comparison: ComparisonItem, context: Context) -> Harm:
    """Where the design is worse than the reference outside the compared risk. Other designs' models do not count."""
    against = [context.item(comparison.reference, DesignItem)] if comparison.reference else []
    sides = [design, *against]
    if not any(side.changes for side in sides):
        return Harm()
    models = [side.curve for side in sides if side.curve]
    apart = {*models, *(key for model in models for key in context.result(model).basis.builds_on)}
    harm = Elsewhere(sides, Changer(comparison.curve, context), context, apart).harm([design], against)
    if not harm.rises:
        return harm
    designed = {context.name(key) for key in alternatives(context.every(DesignItem), context.every(TotalItem))}
    return replace(harm, rises=[rise for rise in harm.rises if rise.is_counted or rise.model not in designed])


def missing_injuries(design: DesignItem, result: Result, reference_id: str, context: Context) -> dict[str, list[str]]:
    """By the names of the design's new models, the injuries that they lack and the replaced ones count as deaths."""
    old, new = (
        {leaf.item.id: leaf for leaf in before_changes(leaves, context)}
        for leaves in (leaves_of(reference_id, context), [LeafCurve(design, result)])
    )
    gone = (leaf.result.losses for key, leaf in old.items() if key not in new)
    counted = {key: loss for losses in gone for key, loss in losses.items() if key in INJURIES and loss.curve.pll}
    added = (leaf for key, leaf in new.items() if key not in old and FATALITIES in leaf.result.losses)
    return {
        leaf.item.name: missing
        for leaf in added
        if (missing := [loss.in_words for key, loss in counted.items() if key not in leaf.result.losses])
    }
