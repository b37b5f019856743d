"""Finds the parts of a total that must not simply be added."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, product

from app.core.findings import Finding
from app.core.items.changes import ChangedItem
from app.core.results.result import Context
from app.errors import InputError
from app.models.fits.item import FitItem
from app.models.records.selection import Selection
from app.models.totals.findings import DRAWN_APART, PART_UNCHANGED, PARTS, PERIODS_ADDED
from app.models.totals.parts import Addend, LeafCurve, TotalPart, before_changes, leaves_of
from app.models.trees.detail import TreeDetail
from app.text import quoted, year_runs


def _origins(leaves: Iterable[LeafCurve], context: Context) -> list[LeafCurve]:
    """The records and models that these curves come from."""
    return [
        origin
        for leaf in before_changes(leaves, context)
        for origin in (leaves_of(leaf.item.records, context) if isinstance(leaf.item, FitItem) else [leaf])
    ]


def _counted(origin: LeafCurve, key: str) -> set[tuple[str, int]]:
    """The rows of records, or the model, that it counts. A file that is imported twice is known by its hash."""
    if not (selection := origin.result.detail_if(Selection)):
        return {(origin.item.id, 0)}
    source = selection.records.casualties.source
    accidents = selection.accidents
    rows = accidents.rows[selection.harmful(key)[accidents.accident_of_row]]
    return {(source.sha256 + source.options.sheet, row) for row in rows.tolist()}


def _periods_apart(leaf: LeafCurve, other: LeafCurve) -> list[str]:
    """The years of two selections, if they may be periods of one kind of accident."""
    first, second = leaf.result.detail_if(Selection), other.result.detail_if(Selection)
    if not first or not second or not (mine := first.exposure.by_year) or not (theirs := second.exposure.by_year):
        return []
    if first.records.casualties.cells == second.records.casualties.cells:
        apart = (
            mine.keys() != theirs.keys() and (first.meeting & second.meeting).any()
            if len(first.meeting) == len(second.meeting)
            else True
        )
    else:
        apart = mine.keys() != theirs.keys()
    return [year_runs(list(mine)), year_runs(list(theirs))] if apart else []


def _refuse_overlap(names: Sequence[str], origins: Sequence[LeafCurve], share_accidents: bool) -> None:
    if share_accidents:
        raise InputError(
            f"{quoted(names)} are based on the same records or model, which would be counted twice. Untick one, or "
            "filter them so that they share no accidents.",
            PARTS,
        )
    fleets = {selection.exposure.types for origin in origins if (selection := origin.result.detail_if(Selection))}
    if len(fleets) > 1 and all(fleets):
        raise InputError(
            f"{quoted(names)} are the rates of different types of ship, and no ship has both. Select those types in "
            "one filter instead.",
            PARTS,
        )


def overlap_findings(
    by_key: Mapping[str, Sequence[Addend]], parts: Sequence[TotalPart], context: Context
) -> list[Finding]:
    """Raises InputError where the same accidents would be counted twice, and cannot be told apart."""
    names, periods = dict[str, None](), dict[str, None]()
    for key, added in by_key.items():
        origins = [_origins(addend.leaves, context) for addend in added]
        counted = [set().union(*(_counted(origin, key) for origin in of_addend)) for of_addend in origins]
        for first, second in combinations(range(len(added)), 2):
            pair = [added[first].name, added[second].name]
            _refuse_overlap(pair, origins[first] + origins[second], not counted[first].isdisjoint(counted[second]))
            leaf_ids = {leaf.item.id for leaf in (*added[first].leaves, *added[second].leaves)}
            if any(leaf_ids <= part.leaves.keys() for part in parts):
                continue  # That part is a total, and has the finding itself.
            apart = (_periods_apart(*selections) for selections in product(origins[first], origins[second]))
            if years := next(filter(None, apart), None):
                names |= dict.fromkeys(pair)
                periods |= dict.fromkeys(years)
    return [PERIODS_ADDED(PARTS, parts=list(names), periods=list(periods))] if names else []


def _drawn_in_several_ways(leaves: Iterable[LeafCurve]) -> list[str]:
    """The keys of the counted quantities that do not get the same draws in all their uses."""
    ways: dict[str, set[frozenset[str]]] = {}
    for tree in filter(None, (leaf.result.detail_if(TreeDetail) for leaf in leaves)):
        for key, in_tree in tree.ways.items():
            ways.setdefault(key, set()).update(in_tree)
    return [key for key in ways if len(ways[key]) > 1]


def drawn_apart(parts: Sequence[TotalPart], context: Context) -> list[Finding]:
    """Where that happens only between the parts. Within one part, it is that part's finding."""
    within = {key for part in parts for key in _drawn_in_several_ways(part.leaves.values())}
    overall = _drawn_in_several_ways(leaf for part in parts for leaf in part.leaves.values())
    between = [context.label(key) for key in overall if key not in within]
    return [DRAWN_APART(PARTS, parameters=between)] if between else []


def unchanged_parts(leaves: Sequence[LeafCurve], context: Context) -> list[Finding]:
    """For each option or design among the leaves, the others that its changes would reach too."""
    findings = []
    for changed in (leaf.item for leaf in leaves if isinstance(leaf.item, ChangedItem)):
        if reached := [
            item.name
            for item, result in leaves
            if item is not changed and context.variants(item.id).of(changed.changes).result.curve != result.curve
        ]:
            findings.append(PART_UNCHANGED(PARTS, changed=changed.name, parts=reached))
    return findings
