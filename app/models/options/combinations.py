"""Every allowed set of options, each run as a whole."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from app.core.verdicts import REGION_NAMES
from app.errors import InputError
from app.models.options.effects import Effects, present_cost
from app.models.options.item import OptionItem
from app.progress import Progress
from app.risk.criterion import Criterion, Region, judge
from app.text import listed


@dataclass(frozen=True)
class Combination:
    options: tuple[OptionItem, ...]
    cost: float
    reduction: float
    region: Region | None  # Of its curve.
    breaks_individual_limit: bool

    @property
    def intolerable(self) -> bool:
        return self.region == "intolerable" or self.breaks_individual_limit

    @property
    def verdict(self) -> str:
        if self.breaks_individual_limit and self.region != "intolerable":
            return "Intolerable individual risk"
        return REGION_NAMES[self.region] if self.region else ""

    @property
    def name(self) -> str:
        return listed((option.name for option in self.options), 20) or "No option"


def _clash(one: OptionItem, other: OptionItem) -> bool:
    """Two options cannot both set one input."""
    sets = [
        {(change.item, change.input) for change in option.changes if change.how == "set"} for option in (one, other)
    ]
    return one.id in other.excludes or other.id in one.excludes or bool(sets[0] & sets[1])


def combine(
    options: Sequence[OptionItem], effects: Effects, criterion: Criterion | None, progress: Progress
) -> tuple[list[Combination], list[str]]:
    """The sets, the empty one first; and why any could not be run."""
    clashes = {(one.id, other.id) for one, other in combinations(options, 2) if _clash(one, other)}
    sets = [
        chosen
        for size in range(len(options) + 1)
        for chosen in combinations(options, size)
        if not any((a.id, b.id) in clashes for a, b in combinations(chosen, 2))
    ]
    falls: dict[tuple[str, ...], float] = {}
    found, failures = [], []
    for index, chosen in enumerate(sets):
        progress(f"Combination {index + 1:,} of {len(sets):,}", index / len(sets))
        try:
            after = effects.after(chosen)
            falls[tuple(one.id for one in chosen)] = effects.fall(after)
            # As options reach the end of their service, the smaller set that is left takes over.
            ends = sorted({0.0, *(one.years for one in chosen)})
            spans = [(tuple(one.id for one in chosen if one.years >= end), start, end) for start, end in pairwise(ends)]
            if any(left not in falls for left, _, _ in spans):
                raise InputError("A part of it could not be run.")
        except InputError as error:
            failures.append(f"{listed(one.name for one in chosen)}: {error}")
            continue
        reduction = sum(falls[left] * (effects.service(end) - effects.service(start)) for left, start, end in spans)
        region = judge(after.curve, criterion).region if criterion and after.curve and not after.no_verdict else None
        cost = sum(present_cost(one, effects.decision.rate) for one in chosen)
        found.append(Combination(chosen, cost, reduction, region, bool(after.broken_limits)))
    return found, failures
