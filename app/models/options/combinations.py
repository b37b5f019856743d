"""The figures and the verdict of a set of options."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import NamedTuple

from app.core.items.item import Item
from app.core.pages.verdicts import REGION_NAMES
from app.core.results.result import Result
from app.core.results.verdicts import Overall, overall
from app.core.values.units import FATALITIES
from app.models.options.appraisal import Appraisal
from app.models.options.groups import Chosen, Group, Shift, added, shifted
from app.models.options.item import OptionItem
from app.models.options.valuation import Effects, Falls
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


class Amounts(NamedTuple):
    """Of a set, over the years of service. Those of different groups add."""

    cost: float
    reduction: float
    benefit: float
    costs_lives: bool


class Sets:
    """Gives the figures of any set of options, and runs each group's share of it only once."""

    def __init__(
        self,
        groups: Sequence[Group],
        appraisals: Mapping[str, Appraisal],
        effects: Effects,
        criteria: Sequence[tuple[Item, Result]],
    ) -> None:
        self.groups, self.effects, self.criteria, self._appraisals = groups, effects, criteria, appraisals
        self._home = {option.id: group for group in groups for option in group.options}
        self._keys = list(effects.falls(effects.before))
        self._judged: dict[tuple[str, ...], Overall] = {}

    def _shifts(self, chosen: Chosen) -> list[Shift]:
        shares: dict[Group, list[OptionItem]] = {}
        for option in chosen:
            shares.setdefault(self._home[option.id], []).append(option)
        return [group.shift(tuple(own)) for group, own in shares.items()]

    def falls(self, chosen: Chosen) -> Falls:
        return added((shift.falls for shift in self._shifts(chosen)), self._keys)

    def after(self, chosen: Chosen) -> Result:
        return shifted(self.effects.before, self._shifts(chosen))

    def judged(self, chosen: Chosen) -> Overall:
        if (key := tuple(one.id for one in chosen)) not in self._judged:
            self._judged[key] = overall(self.effects.basis, self.after(chosen), self.criteria)
        return self._judged[key]

    def _costs_lives(self, chosen: Chosen) -> bool:
        key = FATALITIES if FATALITIES in self._keys else self.effects.measure
        for group in {self._home[option.id] for option in chosen}:
            own = tuple(option for option in chosen if self._home[option.id] is group)
            with_all = group.shift(own).falls.get(key, 0.0)
            for place in range(len(own)):
                fewer = group.known(own[:place] + own[place + 1 :])
                if fewer is not None and fewer.get(key, 0.0) > with_all + 1e-9 * abs(with_all):
                    return True
        return False

    def amounts(self, chosen: Chosen) -> Amounts:
        effects, alone = self.effects, [self._appraisals[one.name] for one in chosen]
        reduction, benefit = 0.0, sum(one.benefit for one in alone)
        for start, end, left in periods(chosen):
            own = self.falls(left)
            reduction += own[effects.measure] * (effects.service(end) - effects.service(start))
            benefit += effects.benefit(own, end) - effects.benefit(own, start)
        return Amounts(sum(one.cost for one in alone), reduction, benefit, self._costs_lives(chosen))

    def combination(self, chosen: Chosen) -> Combination:
        cost, reduction, benefit, costs_lives = self.amounts(chosen)
        last = max((one.life for one in chosen), default=0.0) if self.judged(()).region == "intolerable" else math.inf
        tolerable_for = min(
            [last, *(start for start, _, left in periods(chosen) if self.judged(left).region == "intolerable")]
        )
        return Combination(
            chosen, cost, reduction, self.judged(chosen), self.falls(chosen), benefit, tolerable_for, costs_lives
        )


def periods(chosen: Chosen) -> list[tuple[float, float, Chosen]]:
    """The first and the last year of each span in which the same options are still in service, with those options."""
    ends = sorted({0.0, *(one.life for one in chosen)})
    return [(start, end, tuple(one for one in chosen if one.life >= end)) for start, end in pairwise(ends)]
