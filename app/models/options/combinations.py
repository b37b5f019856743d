"""Every allowed set of options, each run as a whole."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from app.core.item import Item
from app.core.result import Result
from app.core.units import FATALITIES
from app.core.verdicts import REGION_NAMES, Overall, overall
from app.errors import InputError
from app.models.options.appraisal import Appraisal
from app.models.options.effects import Effects, Falls
from app.models.options.item import MOST_COMBINED, OptionItem
from app.progress import Progress
from app.text import listed, quoted


@dataclass(frozen=True)
class Combination:
    options: tuple[OptionItem, ...]
    cost: float
    reduction: float
    judged: Overall
    falls: Falls
    benefit: float  # All that counts, besides what the threshold is for.
    tolerable_for: float  # Years, until so many of its options have left service that the risk is intolerable.
    costs_lives: bool  # Whether more lives would be saved without one of its options.

    @property
    def intolerable(self) -> bool:
        return self.judged.region == "intolerable"

    @property
    def verdict(self) -> str:
        if self.intolerable and self.judged.curve_region != "intolerable":
            return f"Intolerable {self.judged.decisive}"
        return REGION_NAMES[self.judged.region] if self.judged.region else "None"

    @property
    def names(self) -> list[str]:
        return [option.name for option in self.options]

    @property
    def name(self) -> str:
        return listed(self.names, 20) or "No option"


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
    options: Sequence[OptionItem],
    appraisals: Mapping[str, Appraisal],
    effects: Effects,
    criteria: Sequence[tuple[Item, Result]],
    progress: Progress,
) -> tuple[list[Combination], list[str]]:
    """The sets, the empty one first; and why any could not be run. Of too many options, only the pairs are run."""
    apart = clashes(options, effects)
    sets = [
        chosen
        for size in range(len(options) + 1 if len(options) <= MOST_COMBINED else 3)
        for chosen in combinations(options, size)
        if not any((a.id, b.id) in apart for a, b in combinations(chosen, 2))
    ]
    run: dict[tuple[str, ...], tuple[Falls, Overall]] = {}
    found, failures = [], []
    for index, chosen in enumerate(sets):
        progress(f"Combination {index + 1:,} of {len(sets):,}", index / len(sets))
        try:
            after = effects.after(chosen)
            run[tuple(one.id for one in chosen)] = effects.falls(after), overall(effects.basis, after, criteria)
            found.append(_combination(chosen, [appraisals[one.name] for one in chosen], run, effects))
        except InputError as error:
            failures.append(f"{listed(one.name for one in chosen)}: {error}")
    return found, failures


def _combination(
    chosen: tuple[OptionItem, ...],
    alone: Sequence[Appraisal],
    run: Mapping[tuple[str, ...], tuple[Falls, Overall]],
    effects: Effects,
) -> Combination:
    ids = tuple(one.id for one in chosen)
    falls, judged = run[ids]
    reduction, benefit = 0.0, sum(one.benefit for one in alone)
    ends = sorted({0.0, *(one.life for one in chosen)})
    tolerable_for = ends[-1] if run[()][1].region == "intolerable" else math.inf
    # As options reach the end of their service, the smaller set that is left takes over.
    for start, end in pairwise(ends):
        if (left := tuple(one.id for one in chosen if one.life >= end)) not in run:
            raise InputError("A part of it could not be run.")
        own, verdict = run[left]
        reduction += own[effects.measure] * (effects.service(end) - effects.service(start))
        benefit += effects.benefit(own, end) - effects.benefit(own, start)
        tolerable_for = min(tolerable_for, start) if verdict.region == "intolerable" else tolerable_for
    key = FATALITIES if FATALITIES in falls else effects.measure
    without = (run.get(tuple(other for other in ids if other != one)) for one in ids)
    costs_lives = any(smaller and smaller[0][key] > falls[key] + 1e-9 * abs(falls[key]) for smaller in without)
    return Combination(
        chosen, sum(one.cost for one in alone), reduction, judged, falls, benefit, tolerable_for, costs_lives
    )
