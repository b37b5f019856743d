"""Every allowed set of options, each run as a whole."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from app.core.item import Item
from app.core.result import Result
from app.core.verdicts import REGION_NAMES, Overall, overall
from app.errors import InputError
from app.models.options.effects import Effects, present_cost
from app.models.options.item import OptionItem
from app.progress import Progress
from app.text import listed, quoted


@dataclass(frozen=True)
class Combination:
    options: tuple[OptionItem, ...]
    cost: float
    reduction: float
    judged: Overall

    @property
    def intolerable(self) -> bool:
        return self.judged.region == "intolerable"

    @property
    def verdict(self) -> str:
        if self.intolerable and self.judged.curve_region != "intolerable":
            return "Intolerable individual risk"
        return REGION_NAMES[self.judged.region] if self.judged.region else "None"

    @property
    def name(self) -> str:
        return listed((option.name for option in self.options), 20) or "No option"


def clashes(options: Sequence[OptionItem], effects: Effects) -> dict[tuple[str, str], str]:
    """By the ids of two options that cannot go together, the reason."""
    setting = {
        option.id: {
            key: one.label
            for one, change in effects.changes(option).values()
            if change.how == "set"
            for key in (one.identity, *one.through)
        }
        for option in options
    }
    found = {}
    for one, other in combinations(options, 2):
        if one.id in other.excludes or other.id in one.excludes:
            found[one.id, other.id] = "one excludes the other"
        elif both := [label for key, label in setting[one.id].items() if key in setting[other.id]]:
            found[one.id, other.id] = f"both set {quoted(dict.fromkeys(both))}"
    return found


def combine(
    options: Sequence[OptionItem], effects: Effects, criteria: Sequence[tuple[Item, Result]], progress: Progress
) -> tuple[list[Combination], list[str]]:
    """The sets, the empty one first; and why any could not be run."""
    apart = clashes(options, effects)
    sets = [
        chosen
        for size in range(len(options) + 1)
        for chosen in combinations(options, size)
        if not any((a.id, b.id) in apart for a, b in combinations(chosen, 2))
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
        cost = sum(present_cost(one, effects.decision.rate) for one in chosen)
        found.append(Combination(chosen, cost, reduction, overall(effects.basis, after, criteria)))
    return found, failures
