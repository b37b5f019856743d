"""What a total adds: each model once, and each recorded accident once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from app.core.items.item import CurveItem
from app.core.results.result import Context, Result
from app.models.records.selection import Selection
from app.models.totals.item import TotalItem
from app.risk.curve import Curve, Floats
from app.risk.total import Sum
from app.risk.uncertain.counts import CountedModel
from app.risk.uncertain.model import Model
from app.text import listed, number, quoted, year_runs


class Leaf(NamedTuple):
    item: CurveItem
    result: Result


@dataclass(frozen=True)
class Addend:
    """One consequence of one model, or of several selections of the same records that had to be pooled."""

    leaves: Sequence[Leaf]
    curve: Curve
    model: Model | None
    losses: dict[str, float]  # Its expected loss, by the ids of its leaves.
    note: str = ""

    @property
    def name(self) -> str:
        return listed(leaf.item.name for leaf in self.leaves)


def leaves_of(part: str, context: Context) -> Iterator[Leaf]:
    item, result = context.item(part, CurveItem), context.result(part)
    if isinstance(item, TotalItem):
        for inner in item.parts:
            yield from leaves_of(inner, context)
    else:
        yield Leaf(item, result)


def addends(leaves: Sequence[Leaf], key: str) -> list[Addend]:
    """Of the consequence with this key. `leaves` are distinct."""
    groups: list[list[Leaf]] = []
    for leaf in (leaf for leaf in leaves if key in leaf.result.losses):
        group = next((one for one in groups if all(_can_pool(leaf, other, key) for other in one)), None)
        if group is None:
            groups.append(group := [])
        group.append(leaf)
    added: list[Addend] = []
    for group in groups:
        pooled = _pooled(group, key)
        added += [pooled] if pooled else [_alone(leaf, key) for leaf in group]
    return added


def _alone(leaf: Leaf, key: str) -> Addend:
    loss = leaf.result.losses[key]
    return Addend([leaf], loss.curve, loss.model, {leaf.item.id: loss.curve.pll})


def _years(selection: Selection) -> dict[int, float]:
    return selection.exposure.by_year or {0: selection.exposure.total}


def _can_pool(one: Leaf, other: Leaf, key: str) -> bool:
    """The same rows, read in the same way, against the same exposure."""
    first, second = one.result.detail_if(Selection), other.result.detail_if(Selection)
    if not first or not second or first.records.casualties.cells != second.records.casualties.cells:
        return False
    mine, theirs = _years(first), _years(second)
    return (
        np.array_equal(first.accidents.first_row, second.accidents.first_row)
        and np.array_equal(first.accidents.sizes(key), second.accidents.sizes(key), equal_nan=True)
        and (0 in mine) == (0 in theirs)
        and all(mine[year] == theirs[year] or np.isclose(mine[year], theirs[year]) for year in mine if year in theirs)
    )


def _pooled(group: Sequence[Leaf], key: str) -> Addend | None:
    """Each accident counts once, against the exposure of all the years in which some part looks for its kind.

    None where that is the same as adding the parts.
    """
    if len(group) < 2:
        return None
    group = sorted(group, key=lambda leaf: leaf.item.id)
    selections = [leaf.result.detail_as(Selection) for leaf in group]
    counted = np.array([one.harmful(key) for one in selections])
    chosen = counted.any(axis=0)
    counted, n = counted[:, chosen], selections[0].accidents.sizes(key)[chosen]
    kinds, kind = np.unique(np.array([one.meeting[chosen] for one in selections]).T, axis=0, return_inverse=True)
    years = [
        {year: size for one, meets in zip(selections, row, strict=True) if meets for year, size in _years(one).items()}
        for row in kinds
    ]
    exposure = np.array([sum(own.values()) for own in years], dtype=float)[kind.ravel()]
    twice = int((counted.sum(axis=0) > 1).sum())
    longer = any(
        (exposure[own] > one.exposure.total * (1 + 1e-9)).any() for one, own in zip(selections, counted, strict=True)
    )
    if not twice and not longer:
        return None
    factors = np.max(counted * np.array([one.factors[chosen] for one in selections]), axis=0)
    rates = factors / exposure
    draws = group[0].item.id + ("" if key == group[0].result.measure else f"/{key}")
    reach = max(one.reach or 0.0 for one in selections) if key == group[0].result.measure else 0.0
    scale = max(one.unseen_scale for one in selections)
    names = quoted(leaf.item.name for leaf in group)
    notes = [f"{names} have {number(twice)} accidents in common, which are counted once."] if twice else []
    if longer:
        every = year_runs(sorted({year for own in years for year in own}))
        notes.append(
            f"{names} are periods of the same records. Their rates cannot be added, so they are pooled over {every}."
        )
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
            leaf.item.id: float(np.sum(own * n * rates / counted.sum(axis=0)))
            for leaf, own in zip(group, counted, strict=True)
        },
        " ".join(notes),
    )


def _counted(key: str, n: Floats, factors: Floats, exposures: Floats, exposure: float) -> CountedModel:
    own = exposures == exposure
    counts = Curve.from_outcomes(n[own], np.ones(own.sum()))
    scales = np.bincount(np.searchsorted(counts.n, n[own]), factors[own]) / counts.f
    return CountedModel(f"{key}/{exposure:g}", counts, exposure, scales)
