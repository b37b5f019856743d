"""The figures and the verdict of a set of options."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import NamedTuple

from app.core.findings import Finding
from app.core.results.changed_curve import Changer
from app.core.results.result import Result
from app.core.results.verdicts import Overall, overall
from app.core.values.units import FATALITIES
from app.models.options.appraisal import Appraisal
from app.models.options.findings import EXCLUDED, SET_TWICE
from app.models.options.groups import Chosen, OptionGroup, Shift, added, shifted
from app.models.options.item import OptionItem
from app.models.options.valuation import Falls, Valuation, falls_between
from app.models.options.wholes import Criteria, JudgedCurve
from app.risk.cost_benefit import net_worth


class Breach(NamedTuple):
    """A part of a risk that is intolerable only with some options."""

    part: str
    total: str = ""  # The name of a larger total, or nothing for the assessment's own curve.


@dataclass(frozen=True)
class Combination:
    """A set of options, with its `Amounts` and the verdict on the risk that it leaves."""

    options: Chosen
    cost: float
    reduction: float
    benefit: float
    worth: float
    costs_lives: bool
    judged: Overall
    falls: Falls
    tolerable_for: float  # Years, until so many of its options have left service that the risk is intolerable.
    harms_whole: bool  # Whether, in some year, it costs more lives outside its curve than it saves.
    breaches: Sequence[Breach]  # In any year.

    @property
    def is_barred(self) -> bool:
        """Such a set is never advised, however much it lowers the PLL of its curve."""
        return self.harms_whole or bool(self.breaches)

    @property
    def intolerable(self) -> bool:
        return self.judged.region == "intolerable"

    @property
    def names(self) -> list[str]:
        return [option.name for option in self.options]


def clashes(options: Sequence[OptionItem], changer: Changer) -> dict[tuple[str, str], Finding]:
    """By the ids of two options that cannot go together, the note that says why."""
    setting = {
        option.id: {
            key: changed.label
            for changed, change in changer.changes(option).values()
            if change.how == "set"
            for key in (changed.identity, *changed.through)
        }
        for option in options
    }
    notes = {}
    for first, second in combinations(options, 2):
        pair, names = (first.id, second.id), [first.name, second.name]
        if first.id in second.excludes or second.id in first.excludes:
            notes[pair] = EXCLUDED(options=names)
        elif both := [label for key, label in setting[first.id].items() if key in setting[second.id]]:
            notes[pair] = SET_TWICE(options=names, inputs=list(dict.fromkeys(both)))
    return notes


class Amounts(NamedTuple):
    """Of a set, over the years of service. Those of different groups add."""

    cost: float
    reduction: float
    benefit: float  # All that counts, besides what the threshold is for.
    worth: float
    costs_lives: bool  # Whether more lives would be saved without one of its options.


class Sets:
    """Gives the figures of any set of options, and runs each group's share of it only once."""

    def __init__(
        self,
        groups: Sequence[OptionGroup],
        appraisals: Mapping[str, Appraisal],
        valuation: Valuation,
        criteria: Criteria,
        wholes: Sequence[JudgedCurve],
    ) -> None:
        self.groups, self.valuation, self.criteria, self._appraisals = groups, valuation, criteria, appraisals
        self._home = {option.id: group for group in groups for option in group.options}
        self._keys = list(falls_between(valuation.before, valuation.before))
        self._judged: dict[tuple[str, ...], Overall] = {}
        self._wholes, self._intolerable = wholes, dict[tuple[str, ...], list[Breach]]()

    def _shifts(self, chosen: Chosen) -> list[Shift]:
        shares: dict[OptionGroup, list[OptionItem]] = {}
        for option in chosen:
            shares.setdefault(self._home[option.id], []).append(option)
        return [group.shift(tuple(share)) for group, share in shares.items()]

    def falls(self, chosen: Chosen) -> Falls:
        return added((shift.falls for shift in self._shifts(chosen)), self._keys)

    def after(self, chosen: Chosen) -> Result:
        return shifted(self.valuation.before, self._shifts(chosen))

    def judged(self, chosen: Chosen) -> Overall:
        if (key := tuple(option.id for option in chosen)) not in self._judged:
            self._judged[key] = overall(self.valuation.curve, self.after(chosen), self.criteria)
        return self._judged[key]

    def _intolerable_parts(self, chosen: Chosen) -> list[Breach]:
        if (key := tuple(option.id for option in chosen)) not in self._intolerable:
            parts = [Breach(part) for part in self.judged(chosen).intolerable_parts]
            for judged in (whole.judged(chosen) for whole in self._wholes):
                parts += [Breach(part, judged.name) for part in judged.intolerable_parts]
            self._intolerable[key] = parts
        return self._intolerable[key]

    def _costs_lives(self, chosen: Chosen) -> bool:
        for group in {self._home[option.id] for option in chosen}:
            share = tuple(option for option in chosen if self._home[option.id] is group)
            falls = group.shift(share).falls
            key = FATALITIES if FATALITIES in falls else self.valuation.measure
            with_all = falls.get(key, 0.0)
            for place in range(len(share)):
                fewer = group.known(share[:place] + share[place + 1 :])
                if fewer is not None and fewer.get(key, 0.0) > with_all + 1e-9 * abs(with_all):
                    return True
        return False

    def _harms_whole(self, chosen: Chosen) -> bool:
        shifts = self._shifts(chosen)
        saved = sum(shift.falls.get(FATALITIES, 0.0) for shift in shifts)
        return saved < 0 and any(shift.deaths_elsewhere for shift in shifts)

    def amounts(self, chosen: Chosen) -> Amounts:
        valuation, alone = self.valuation, [self._appraisals[option.name] for option in chosen]
        cost, benefit = sum(appraisal.cost for appraisal in alone), sum(appraisal.benefit for appraisal in alone)
        reduction = 0.0
        for start, end, left in periods(chosen):
            falls = self.falls(left)
            reduction += falls[valuation.measure] * (valuation.service(end) - valuation.service(start))
            benefit += valuation.benefit(falls, end) - valuation.benefit(falls, start)
        # A set that just meets the threshold is cost-effective, whatever the rounding.
        worth = net_worth((valuation.threshold or 0) * (1 + 1e-12), reduction, benefit, cost)
        return Amounts(cost, reduction, benefit, worth, self._costs_lives(chosen))

    def combination(self, chosen: Chosen) -> Combination:
        amounts, is_intolerable = self.amounts(chosen), self.judged(()).region == "intolerable"
        last = max((option.life for option in chosen), default=0.0) if is_intolerable else math.inf
        lapses = (start for start, _, left in periods(chosen) if self.judged(left).region == "intolerable")
        harms = any(self._harms_whole(left) for _, _, left in periods(chosen))
        parts = dict.fromkeys(part for _, _, left in periods(chosen) for part in self._intolerable_parts(left))
        breaches = [part for part in parts if part not in self._intolerable_parts(())]
        lasts = min([last, *lapses])
        return Combination(chosen, *amounts, self.judged(chosen), self.falls(chosen), lasts, harms, breaches)


def periods(chosen: Chosen) -> list[tuple[float, float, Chosen]]:
    """The first and the last year of each span in which the same options are still in service, with those options."""
    ends = sorted({0.0, *(option.life for option in chosen)})
    return [(start, end, tuple(option for option in chosen if option.life >= end)) for start, end in pairwise(ends)]
