"""Finds the parts of a total that must not simply be added."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from app.core.items.changes import ChangedItem
from app.core.results.result import Context
from app.errors import InputError, Place
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.fits.item import FitItem
from app.models.options.item import DecisionItem, OptionItem
from app.models.records.selection import Selection
from app.models.totals.parts import Addend, Leaf, leaves_of
from app.models.trees.building import Ways, drawn_apart
from app.models.trees.detail import TreeDetail
from app.text import quoted, year_runs


def _origins(leaf: Leaf, context: Context) -> list[Leaf]:
    """The records and models that a curve comes from."""
    if isinstance(leaf.item, OptionItem):
        source = context.item(leaf.item.decision, DecisionItem).curve
    elif isinstance(leaf.item, DesignItem):
        source = leaf.item.curve or context.item(leaf.item.comparison, ComparisonItem).curve
    elif isinstance(leaf.item, FitItem):
        source = leaf.item.records
    else:
        return [leaf]
    return [origin for inner in leaves_of(source, context) for origin in _origins(inner, context)]


def _counted(origin: Leaf, key: str) -> set[tuple[str, int]]:
    """A file imported twice is known by its hash."""
    if not (selection := origin.result.detail_if(Selection)):
        return {(origin.item.id, 0)}
    source = selection.records.casualties.source
    accidents = selection.accidents
    rows = accidents.rows[selection.harmful(key)[accidents.accident_of_row]]
    return {(source.sha256 + source.options.sheet, row) for row in rows.tolist()}


def _periods_apart(one: Leaf, other: Leaf) -> str:
    """The years of two selections, if they may be periods of one kind of accident."""
    first, second = one.result.detail_if(Selection), other.result.detail_if(Selection)
    if not first or not second or not (mine := first.exposure.by_year) or not (theirs := second.exposure.by_year):
        return ""
    if first.records.casualties.cells == second.records.casualties.cells:
        apart = (
            mine.keys() != theirs.keys() and (first.meeting & second.meeting).any()
            if len(first.meeting) == len(second.meeting)
            else True
        )
    else:
        apart = mine.keys() != theirs.keys()
    return f"{year_runs(list(mine))} and {year_runs(list(theirs))}" if apart else ""


def overlap_warnings(addends: Sequence[Addend], key: str, context: Context) -> list[str]:
    """Raises InputError where the same accidents would be counted twice, and cannot be told apart."""
    origins = [[origin for leaf in one.leaves for origin in _origins(leaf, context)] for one in addends]
    counted = [set().union(*(_counted(origin, key) for origin in own)) for own in origins]
    warnings = []
    for first, second in combinations(range(len(addends)), 2):
        names = quoted([addends[first].name, addends[second].name])
        if not counted[first].isdisjoint(counted[second]):
            raise InputError(
                f"{names} are based on the same records or model, which would be counted twice. Untick one, or filter "
                "them so that they share no accidents.",
                Place("parts"),
            )
        fleets = {
            selection.exposure.types
            for origin in (*origins[first], *origins[second])
            if (selection := origin.result.detail_if(Selection))
        }
        if len(fleets) > 1 and all(fleets):
            raise InputError(
                f"{names} are the rates of different types of ship, and no ship has both. Select those types in one "
                "filter instead.",
                Place("parts"),
            )
        periods = (_periods_apart(one, other) for one in origins[first] for other in origins[second])
        if years := next(filter(None, periods), ""):
            warnings.append(
                f"{names} cover different periods, {years}, and their rates are added. If they count the same kind of "
                "accident, that overstates the risk: use one selection for all the years instead."
            )
    return warnings


def sharing_warnings(leaves: Sequence[Leaf], context: Context) -> list[str]:
    """Where one quantity would not have one value in all the parts."""
    ways: Ways = {}
    for leaf in leaves:
        for key, own in (detail.ways if (detail := leaf.result.detail_if(TreeDetail)) else {}).items():
            ways.setdefault(key, set()).update(own)
    apart = [context.label(key) for key, own in ways.items() if len(own) > 1]
    warnings = [drawn_apart(apart)] if apart else []
    for option in (leaf.item for leaf in leaves if isinstance(leaf.item, ChangedItem)):
        warnings += [
            f"“{option.name}” would also change “{item.name}”, which is added here unchanged. Measure it "
            "on a total of both instead."
            for item, result in leaves
            if item is not option and context.variants(item.id).of(option.changes).result.curve != result.curve
        ]
    return warnings
