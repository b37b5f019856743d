"""What follows from the sets of options: the duty of the risk's region, what is worth its cost, and the budget."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from app.core.pages.verdicts import REGION_NAMES
from app.core.results.verdicts import Overall
from app.models.options.appraisal import ONLY_WITH_BENEFIT, Appraisal
from app.models.options.combinations import Combination
from app.models.options.valuation import Effects
from app.text import listed, number, quoted


def duty(judged: Overall) -> str:
    risk = f"The {judged.decisive} of “{judged.name}”"
    if judged.region == "negligible" and judged.oil_is_unjudged and not judged.band_reaches_intolerable:
        return f"{risk} is negligible, apart from the oil that it spills. No criterion is chosen for that oil."
    if judged.region == "negligible" and not judged.needs_no_measure:
        return f"{risk} is negligible at its point values, but that verdict is not firm."
    return {
        "intolerable": f"{risk} is intolerable, and must be reduced whatever the cost.",
        "alarp": f"{risk} lies in the ALARP region.",
        "negligible": f"{risk} is negligible: no measure is needed.",
        None: f"{risk} has no verdict, since {judged.reason}. It is therefore not known whether it must be reduced.",
    }[judged.region]


def caveats(judged: Overall, on_the_plot: Overall) -> list[str]:
    """What a reader of the verdict on the curve itself would miss here."""
    said = []
    if judged.region != "intolerable" and judged.band_reaches_intolerable:
        said.append("Its band crosses the upper border, so an intolerable risk is not ruled out.")
    if on_the_plot.curve_region != judged.curve_region:
        own = quoted(one.criterion.name for one in judged.verdicts)
        said.append(
            f"This advice is based on {own}. By the criteria that are ticked, the curve's verdict is "
            f"“{REGION_NAMES[on_the_plot.curve_region]}”."
            if on_the_plot.curve_region
            else f"This advice is based on {own}, which is not ticked."
        )
    unweighed = {one.criterion.name for one in on_the_plot.others} - {one.criterion.name for one in judged.others}
    if unweighed and on_the_plot.region != judged.region:
        said.append(
            f"This advice does not consider {quoted(sorted(unweighed))}. To use all ticked criteria, clear the "
            "Criterion setting."
        )
    return said


class Advice:
    """`sets` begin with the empty one. `appraisals` are by the options' names."""

    def __init__(self, effects: Effects, sets: Sequence[Combination], appraisals: Mapping[str, Appraisal]) -> None:
        self._effects, self._judged = effects, sets[0].judged
        # A set that makes a tolerable risk intolerable is never advised, however much it lowers the PLL.
        self._sets = sets if sets[0].intolerable else [one for one in sets if one.tolerable_for == math.inf]
        # A set must keep the risk tolerable for as long as the ship, or any option, is in service.
        lives = [option.life for one in self._sets for option in one.options]
        self._needed = effects.ship.years if effects.ship.described else max(lives, default=0)
        self._adopted = self._worthwhile = self._best(self._sets)
        self._chosen: dict[str, Combination | None] = {"cost_effective": self._worthwhile}
        self.sentences = [duty(self._judged)]
        if sets[0].intolerable:
            self.sentences += self._way_out()
        elif not self._judged.needs_no_measure:
            self.sentences.append(self._cost_effective())
        budget = [] if effects.decision.budget is None else [self._within(effects.decision.budget)]
        if self._judged.needs_no_measure:
            if paying := [name for name, one in appraisals.items() if one.is_worthwhile and one.counted >= one.cost]:
                self.sentences.append(f"Even so, the benefits of {quoted(paying)} cover the cost.")
        else:
            harmful = [
                one.name for one in sets if len(one.options) == 1 and one.intolerable and not sets[0].intolerable
            ]
            self.sentences += self._differences(appraisals, harmful) + _qualifications(appraisals) + budget

    @property
    def data(self) -> dict[str, object]:
        """The chosen sets, as the JSON output has them."""
        return {key: one and [option.name for option in one.options] for key, one in self._chosen.items()}

    def _best(self, sets: Sequence[Combination]) -> Combination:
        """Of the greatest net worth. No saving makes up for an option that costs lives, unless it is needed."""
        sets = [one for one in sets if not one.costs_lives] or sets
        threshold = self._effects.threshold or 0

        def worth(one: Combination) -> tuple[float, float, int, list[str]]:
            ids = sorted(option.id for option in one.options)
            return one.reduction * threshold * (1 + 1e-12) + one.benefit - one.cost, one.reduction, -len(ids), ids

        return max(sets, key=worth)

    def _lasting(self, sets: Sequence[Combination]) -> tuple[list[Combination], float]:
        """Those that keep the risk tolerable for longest, and for how many of the years that count."""
        longest = min(self._needed, max((one.tolerable_for for one in sets), default=0))
        return [one for one in sets if one.tolerable_for >= longest], longest

    def _years(self, years: float) -> str:
        return f"{number(years)} of the {number(self._needed)} years"

    def _priced(self, one: Combination) -> str:
        decision = self._effects.decision
        over = " (more than the budget)" if decision.budget is not None and one.cost > decision.budget else ""
        return f"{one.name}, for {one.cost:,.0f} {decision.currency}{over}"

    def _cost_effective(self) -> str:
        if not self._effects.can_judge:
            paying = f"Adopt what pays for itself even without a threshold: {self._priced(self._worthwhile)}."
            return "Give a threshold to see what is cost-effective." + f" {paying}" * bool(self._worthwhile.options)
        if not self._worthwhile.options:
            return "No set of the options that can be advised is cost-effective."
        return f"Adopt what is cost-effective: {self._priced(self._worthwhile)}."

    def _way_out(self) -> list[str]:
        # With no verdict on the curve to begin with, only the individual risk can be made tolerable.
        was_judged = self._judged.curve_region is not None
        relieved = [one for one in self._sets if not one.intolerable]
        tolerable = [one for one in relieved if one.judged.region or not was_judged]
        tolerable, longest = self._lasting(tolerable)
        cheapest = self._chosen["cheapest_tolerable"] = min(tolerable, key=_by_cost, default=None)
        if not cheapest:
            sentences = ["No set of these options makes it tolerable: further measures are needed."]
            if unjudged := min(relieved, key=_by_cost, default=None):
                sentences = [
                    "No set of these options is shown to make it tolerable.",
                    f"With {self._priced(unjudged)}, there is no verdict, since {unjudged.judged.reason}.",
                ]
            return [*sentences, *([self._cost_effective()] if self._worthwhile.options else [])]
        sentences = [f"The cheapest set that makes it tolerable is {self._priced(cheapest)}."]
        if longest < self._needed:
            sentences.append(
                f"No set keeps it tolerable for more than {self._years(longest)}: further measures are needed then."
            )
        if not was_judged:
            sentences.append(f"Its curve still has no verdict, since {self._judged.reason}.")
        self._adopted = self._best(tolerable) if self._effects.can_judge else cheapest
        if self._adopted is not cheapest:
            sentences.append(f"It is cost-effective to go further: adopt {self._priced(self._adopted)}.")
        return sentences

    def _differences(self, appraisals: Mapping[str, Appraisal], harmful: Sequence[str]) -> list[str]:
        """Where an option's own page would seem to say otherwise."""
        adopted = {one.name for one in self._adopted.options}
        alone = {name for name, one in appraisals.items() if one.is_worthwhile}
        sentences = (
            [f"{quoted(harmful)} would make the risk intolerable, and {_is(harmful)} not advised alone."]
            if harmful
            else []
        )
        if passed := [name for name in appraisals if name in alone - adopted and name not in harmful]:
            sentences.append(
                f"{quoted(passed)} {_is(passed)} cost-effective alone, but would add too little to the advised set, "
                "or cannot be combined with it."
            )
        helped = [name for name, one in appraisals.items() if name in adopted - alone and one.cost]
        if helped and not self._sets[0].intolerable:
            sentences.append(f"{quoted(helped)} {_is(helped)} cost-effective only together with the rest of that set.")
        return sentences

    def _within(self, budget: float) -> str:
        affordable = [one for one in self._sets if one.cost <= budget]
        # Being tolerable, and staying so, comes before a lower PLL.
        tolerable, longest = self._lasting([one for one in affordable if not one.intolerable])
        best = max(tolerable or affordable, key=lambda one: (one.reduction, one.benefit - one.cost, *_by_cost(one, -1)))
        self._chosen["within_budget"] = best
        if not best.options:
            return "No useful option fits the budget."
        if best.intolerable:
            remark = " The risk then stays intolerable."
        else:
            advised = self._best(tolerable)
            remark = "" if advised is best else " That goes beyond what is cost-effective, and is not required."
            if advised is not best and set(best.names) <= set(self._adopted.names):
                remark = f" Within the budget, the greatest net worth is that of {self._priced(advised)}."
            if longest < self._needed:
                remark = f" That keeps it tolerable for only {self._years(longest)}.{remark}"
        return f"Within the budget, the risk is lowered most by {self._priced(best)}.{remark}"


def _is(names: Sequence[str]) -> str:
    return "is" if len(names) == 1 else "are"


def _by_cost(one: Combination, sign: int = 1) -> tuple[float, float, int, list[str]]:
    """Among equals the ids decide, so that the order of the options does not."""
    return sign * one.cost, -one.reduction, sign * len(one.options), sorted(option.id for option in one.options)


def _qualifications(appraisals: Mapping[str, Appraisal]) -> list[str]:
    sentences = [
        f"“{name}” is worth its cost once its benefits are counted."
        for name, one in appraisals.items()
        if one.conclusion == ONLY_WITH_BENEFIT
    ]
    sentences += [
        f"“{name}” raises the individual risk of {listed(one.endangered)}."
        for name, one in appraisals.items()
        if one.endangered and not one.raises_risk
    ]
    if free := [name for name, one in appraisals.items() if not one.cost]:
        sentences.append(
            f"No cost is given for {quoted(free)}, so it is counted as 0. Give the cost before relying on this advice."
        )
    if unsettled := [name for name, one in appraisals.items() if not one.is_firm]:
        sentences.append(
            f"For {quoted(unsettled)} the conclusion is not firm: the effects and costs are so uncertain that the net "
            "worth can be above or below 0."
        )
    return sentences
