"""Finds what the parts of a total count twice, or name alike and draw apart."""

from collections.abc import Iterator
from itertools import combinations

from app.core.item import CurveItem
from app.core.result import Context
from app.models.fits.item import FitItem
from app.models.options.item import DecisionItem, OptionItem
from app.models.records.selection import Selection
from app.models.totals.item import TotalItem
from app.models.trees.building import DRAWN_APART, Parameter
from app.models.trees.detail import TreeDetail


def double_counts(item: TotalItem, context: Context) -> list[str]:
    counted = {context.item(part, CurveItem).name: _counted(part, context) for part in item.parts}
    return [
        f"“{one}” and “{other}” rest on the same records or model, which are counted twice. Untick one, or "
        "filter them apart."
        for one, other in combinations(counted, 2)
        if counted[one] & counted[other]
    ]


def _trees(total: TotalItem, context: Context) -> Iterator[tuple[str, TreeDetail]]:
    for part in total.parts:
        item, detail = context.item(part, CurveItem), context.result(part).detail
        if isinstance(item, TotalItem):
            yield from _trees(item, context)
        elif isinstance(detail, TreeDetail):
            yield item.name, detail


def name_clashes(item: TotalItem, context: Context) -> list[str]:
    """A name is one parameter in all the trees that are drawn jointly, and no tree can check that alone."""
    known: dict[str, tuple[str, Parameter]] = {}
    messages: dict[str, str] = {}
    for tree, detail in _trees(item, context):
        for key, use in detail.named.items():
            other, first = known.setdefault(key, (tree, use))
            where = f"“{other}” (row {first.row + 1}) and “{tree}” (row {use.row + 1})"
            if first.value != use.value:
                messages[key] = (
                    f"“{use.name}” has different values in {where}. One name has one value: change either, or "
                    "rename one."
                )
            elif first.drawn_with != use.drawn_with:
                messages.setdefault(key, f"“{use.name}” is in {where}. {DRAWN_APART}")
    return list(messages.values())


def _counted(item_id: str, context: Context) -> set[tuple[str, int]]:
    """The accidents and models that a curve counts. A file imported twice is known by its hash."""
    item, detail = context.item(item_id, CurveItem), context.result(item_id).detail
    if isinstance(item, TotalItem):
        return set().union(*(_counted(part, context) for part in item.parts))
    if isinstance(item, OptionItem):
        return _counted(context.item(item.decision, DecisionItem).curve, context)
    if isinstance(item, FitItem):
        return _counted(item.records, context)
    if isinstance(detail, Selection):
        source = detail.records.casualties.source
        return {(source.sha256 + source.options.sheet, row) for row in detail.rows_with_at_least(1e-300).tolist()}
    return {(item_id, 0)}
