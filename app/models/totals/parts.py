"""What a total adds: each model once, and each recorded accident once."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from app.core.findings import Finding
from app.core.items.item import CurveItem
from app.core.results.result import Context, Result
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.options.item import DecisionItem, OptionItem
from app.models.records.selection import Selection
from app.models.totals.findings import ACCIDENTS_COUNTED_ONCE, PARTS, PERIODS_POOLED
from app.models.totals.item import TotalItem
from app.risk.curve import Curve, Floats
from app.risk.total import Sum
from app.risk.uncertain.counts import CountedModel
from app.risk.uncertain.model import Model
from app.text import listed, year_runs


class LeafCurve(NamedTuple):
    """A curve that is not itself a total."""

    item: CurveItem
    result: Result


class TotalPart(NamedTuple):
    """A curve that is ticked in a total. It has several leaves if it is a total too."""

    name: str
    result: Result
    leaves: Mapping[str, LeafCurve]  # By their ids.


@dataclass(frozen=True)
class Addend:
    """One consequence of one model, or of several selections of the same records that had to be pooled."""

    leaves: Sequence[LeafCurve]
    curve: Curve
    model: Model | None
    losses: dict[str, float]  # Its expected loss, by the ids of its leaves.
    notes: Sequence[Finding] = ()

    @property
    def name(self) -> str:
        return listed(leaf.item.name for leaf in self.leaves)


def leaves_of(part: str, context: Context) -> Iterator[LeafCurve]:
    item, result = context.item(part, CurveItem), context.result(part)
    if isinstance(item, TotalItem):
        for inner in item.parts:
            yield from leaves_of(inner, context)
    else:
        yield LeafCurve(item, result)


def before_changes(leaves: Iterable[LeafCurve], context: Context) -> Iterator[LeafCurve]:
    """The same leaves, but in place of an option or a design those of the curve that it changes."""
    for leaf in leaves:
        if isinstance(leaf.item, OptionItem):
            curve_id = context.item(leaf.item.decision, DecisionItem).curve
        elif isinstance(leaf.item, DesignItem):
            compared_id = context.item(leaf.item.comparison, ComparisonItem).curve
            curve_id = leaf.item.curve or compared_id
            if leaf.item.curve and leaf.item.replaces:
                gone = {part.item.id for part in leaves_of(leaf.item.replaces, context)}
                rest = (part for part in leaves_of(compared_id, context) if part.item.id not in gone)
                yield from before_changes(rest, context)
        else:
            yield leaf
            continue
        yield from before_changes(leaves_of(curve_id, context), context)


def part_of(part_id: str, context: Context) -> TotalPart:
    name, result = context.name(part_id), context.result(part_id)
    return TotalPart(name, result, {leaf.item.id: leaf for leaf in leaves_of(part_id, context)})


def addends(leaves: Sequence[LeafCurve], key: str) -> list[Addend]:
    """What is added for one consequence: each leaf alone, or pooled with others. `leaves` must be distinct."""
    groups: list[list[LeafCurve]] = []
    for leaf in (leaf for leaf in leaves if key in leaf.result.losses):
        group = next((pool for pool in groups if all(_can_pool(leaf, other, key) for other in pool)), None)
        if group is None:
            groups.append(group := [])
        group.append(leaf)
    added: list[Addend] = []
    for group in groups:
        pooled = _pooled(group, key)
        added += [pooled] if pooled else [_alone(leaf, key) for leaf in group]
    return added


def _alone(leaf: LeafCurve, key: str) -> Addend:
    loss = leaf.result.losses[key]
    return Addend([leaf], loss.curve, loss.model, {leaf.item.id: loss.curve.pll})


def _years(selection: Selection) -> dict[int, float]:
    return selection.exposure.by_year or {0: selection.exposure.total}


def _can_pool(leaf: LeafCurve, other: LeafCurve, key: str) -> bool:
    """Whether both select from the same rows, read in the same way, against the same exposure."""
    first, second = leaf.result.detail_if(Selection), other.result.detail_if(Selection)
    if not first or not second or first.records.casualties.cells != second.records.casualties.cells:
        return False
    mine, theirs = _years(first), _years(second)
    return (
        np.array_equal(first.accidents.first_row, second.accidents.first_row)
        and np.array_equal(first.accidents.sizes(key), second.accidents.sizes(key), equal_nan=True)
        and (0 in mine) == (0 in theirs)
        and all(mine[year] == theirs[year] or np.isclose(mine[year], theirs[year]) for year in mine if year in theirs)
    )


def _pooled(group: Sequence[LeafCurve], key: str) -> Addend | None:
    """Each accident counts once, against the exposure of all the years in which some part looks for its kind.

    None where that is the same as adding the parts.
    """
    if len(group) < 2:
        return None
    group = sorted(group, key=lambda leaf: leaf.item.id)
    selections = [leaf.result.detail_as(Selection) for leaf in group]
    counted = np.array([selection.harmful(key) for selection in selections])
    chosen = counted.any(axis=0)
    counted, n = counted[:, chosen], selections[0].accidents.sizes(key)[chosen]
    kinds, kind = np.unique(
        np.array([selection.meeting[chosen] for selection in selections]).T, axis=0, return_inverse=True
    )
    years = [
        {
            year: size
            for selection, meets in zip(selections, row, strict=True)
            if meets
            for year, size in _years(selection).items()
        }
        for row in kinds
    ]
    exposure = np.array([sum(by_year.values()) for by_year in years], dtype=float)[kind.ravel()]
    twice = int((counted.sum(axis=0) > 1).sum())
    longer = any(
        (exposure[counts] > selection.exposure.total * (1 + 1e-9)).any()
        for selection, counts in zip(selections, counted, strict=True)
    )
    if not twice and not longer:
        return None
    factors = np.max(counted * np.array([selection.factors[chosen] for selection in selections]), axis=0)
    rates = factors / exposure
    draws = group[0].item.id + ("" if key == group[0].result.measure else f"/{key}")
    reach = max(selection.reach or 0.0 for selection in selections) if key == group[0].result.measure else 0.0
    scale = max(selection.unseen_scale for selection in selections)
    names = [leaf.item.name for leaf in group]
    notes = [ACCIDENTS_COUNTED_ONCE(PARTS, parts=names, count=twice)] if twice else []
    if longer:
        every = year_runs(sorted({year for by_year in years for year in by_year}))
        notes.append(PERIODS_POOLED(PARTS, parts=names, years=every))
    return Addend(
        group,
        Curve.from_outcomes(n, rates),
        Sum(
            [
                replace(_counted(draws, n, factors, exposure, size), reach=reach, unseen_scale=scale)
                for size in np.unique(exposure)
            ]
        ),
        {
            leaf.item.id: float(np.sum(counts * n * rates / counted.sum(axis=0)))
            for leaf, counts in zip(group, counted, strict=True)
        },
        notes,
    )


def _counted(key: str, n: Floats, factors: Floats, exposures: Floats, exposure: float) -> CountedModel:
    alike = exposures == exposure
    counts = Curve.from_outcomes(n[alike], np.ones(alike.sum()))
    scales = np.bincount(np.searchsorted(counts.n, n[alike]), factors[alike]) / counts.f
    return CountedModel(f"{key}/{exposure:g}", counts, exposure, scales)
