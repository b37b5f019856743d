"""Options fall into groups that change different parts of a total. The effects of different groups add exactly."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from app.core.items.changes import ParameterTarget
from app.core.results.changed_curve import Changer
from app.core.results.result import Basis, Context, Result, Variants
from app.core.values.syntax import names_in
from app.core.values.units import FATALITIES
from app.errors import InputError
from app.models.options.elsewhere import Elsewhere
from app.models.options.item import OptionItem
from app.models.options.valuation import Falls, falls_between
from app.models.records.selection import Selection
from app.models.totals.item import TotalItem
from app.models.totals.parts import leaves_of
from app.risk.curve import Curve

Chosen = tuple[OptionItem, ...]  # In the order of the study.
_RECORDS = "records"  # Selections of records may be pooled in a total, and so count as one part.
_ELSEWHERE = "elsewhere"


class Shift(NamedTuple):
    """What one group's options do to the part that they change, or to the whole."""

    before: Result
    after: Result
    falls: Falls  # Less the harm that they do elsewhere.
    deaths_elsewhere: float


@dataclass(eq=False)
class OptionGroup:
    """With a `part`, only that item has to be computed again."""

    options: Chosen
    changer: Changer
    elsewhere: Elsewhere
    part: tuple[Result, Variants] | None = None
    _shifts: dict[tuple[str, ...], Shift | str] = field(default_factory=dict)

    def shift(self, chosen: Chosen) -> Shift:
        """Raises InputError if these options cannot be run together."""
        key = tuple(option.id for option in chosen)
        if key not in self._shifts:
            try:
                before, after = self._run(chosen)
                harm = self.elsewhere.harm(chosen)
                falls = harm.taken_from(falls_between(before, after))
                self._shifts[key] = Shift(before, _slim(after), falls, harm.of(FATALITIES))
            except InputError as error:
                self._shifts[key] = str(error)
        if isinstance(shift := self._shifts[key], str):
            raise InputError(shift)
        return shift

    def known(self, chosen: Chosen) -> Falls | None:
        """The falls of a set that has been run."""
        shift = self._shifts.get(tuple(option.id for option in chosen))
        return shift.falls if isinstance(shift, Shift) else None if chosen else {}

    def _run(self, chosen: Chosen) -> tuple[Result, Result]:
        if not self.part:
            return self.changer.before, self.changer.after(chosen)
        before, variants = self.part
        after = variants.of(self.changer.joined_changes(chosen)).result
        if after.obstacle:
            raise InputError(f"With the changes: {after.obstacle.message}")
        return before, after


def _slim(result: Result) -> Result:
    """Only what a verdict needs, since thousands are kept."""
    losses = {key: replace(loss, model=None) for key, loss in result.losses.items()}
    return replace(result, losses=losses, model=None, detail=None, basis=Basis())


def _parts_reached(option: OptionItem, changer: Changer, context: Context) -> set[str] | None:
    """None if its effect does not simply add, as when it changes the persons on board."""
    before, after = changer.before, changer.after([option])
    leaves = {leaf.item.id: leaf.result for leaf in leaves_of(changer.curve.id, context)}
    reached = changer.reaches(option) & before.basis.items
    is_plain = after.people == before.people and after.summed_risks is None and before.summed_risks is None
    if not is_plain or after.losses.keys() != before.losses.keys() or after.no_verdict != before.no_verdict:
        return None
    if not reached <= frozenset().union(*(result.basis.items for result in leaves.values())):
        return None
    # A new value that names a parameter follows every other option on that parameter.
    named = {
        parameter.id
        for change in changer.joined_changes([option])
        if names_in(change.value)
        for parameter in context.values.scope.reach([change.value]).values()
        if parameter
    }
    targets = (changed.target for changed, _ in changer.changes(option).values())
    changed = {target.parameter for target in targets if isinstance(target, ParameterTarget)}
    parts = {
        _RECORDS if result.detail_if(Selection) else key
        for key, result in leaves.items()
        if reached & result.basis.items
    }
    return parts | named | changed


def groups_of(
    options: Sequence[OptionItem],
    apart: Iterable[tuple[str, str]],
    changer: Changer,
    elsewhere: Elsewhere,
    context: Context,
) -> list[OptionGroup]:
    """Options that cannot go together are in one group. So are all that reach a model outside the curve."""
    whole = [OptionGroup(tuple(options), changer, elsewhere)]
    if not isinstance(changer.curve, TotalItem):
        return whole
    marks: dict[str, set[str]] = {}  # By option: all that it touches. Options that touch one thing are one group.
    for option in options:
        if (parts := _parts_reached(option, changer, context)) is None:
            return whole
        marks[option.id] = parts | {option.id, *[_ELSEWHERE] * elsewhere.is_reached_by(option)}
    for first, second in apart:
        marks[first].add(second)
    joined: list[set[str]] = []
    for marked in marks.values():
        touched = marked.union(*(other for other in joined if other & marked))
        joined = [*(other for other in joined if not other & marked), touched]
    leaves = {leaf.item.id for leaf in leaves_of(changer.curve.id, context)}
    groups = []
    for marked in joined:
        part = next(iter(marked & leaves)) if len(marked & leaves) == 1 and _RECORDS not in marked else ""
        members = tuple(option for option in options if option.id in marked)
        alone = (context.result(part), context.variants(part)) if part else None
        groups.append(OptionGroup(members, changer, elsewhere, alone))
    return sorted(groups, key=lambda group: min(option.id for option in group.options))


def _shifted_curve(whole: Curve, pairs: Sequence[tuple[Curve, Curve]]) -> Curve:
    curves = [(whole, 1.0), *((curve, sign) for pair in pairs for curve, sign in zip(pair, (-1.0, 1.0), strict=True))]
    n, place = np.unique(np.concatenate([curve.n for curve, _ in curves]), return_inverse=True)
    terms = np.concatenate([sign * curve.f for curve, sign in curves])
    f = np.bincount(place, terms, len(n))
    # What is left of a step by rounding alone must go, or it would lie above a border that allows nothing there.
    return Curve.from_outcomes(n, np.where(f > 1e-13 * np.bincount(place, np.abs(terms), len(n)), f, 0))


def shifted(whole: Result, shifts: Sequence[Shift]) -> Result:
    """The total with the changes of several groups, as far as its verdict depends on them."""
    if not shifts:
        return whole
    if len(shifts) == 1 and shifts[0].before is whole:
        return shifts[0].after

    def pairs(key: str) -> list[tuple[Curve, Curve]]:
        return [
            (shift.before.losses[key].curve, shift.after.losses[key].curve)
            for shift in shifts
            if key in shift.before.losses
        ]

    losses = {
        key: replace(loss, curve=_shifted_curve(loss.curve, pairs(key)), band=None)
        for key, loss in whole.losses.items()
    }
    by_group = {
        group: pll
        - sum(shift.before.pll_by_group.get(group, 0) - shift.after.pll_by_group.get(group, 0) for shift in shifts)
        for group, pll in whole.pll_by_group.items()
    }
    return replace(whole, curve=losses[whole.measure].curve, band=None, losses=losses, pll_by_group=by_group)


def added(falls: Iterable[Falls], keys: Iterable[str]) -> Mapping[str, float]:
    every = list(falls)
    return {key: sum(part.get(key, 0.0) for part in every) for key in keys}
