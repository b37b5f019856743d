"""What follows from the sets of options: the duty of the risk's region, what is worth its cost, and the budget."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from app.models.options.appraisal import ONLY_WITH_BENEFIT, Appraisal
from app.models.options.combinations import Combination
from app.models.options.effects import Effects
from app.text import quoted


class Advice:
    """`sets` begin with the empty one. `appraisals` are by the options' names."""

    def __init__(
        self,
        effects: Effects,
        sets: Sequence[Combination],
        worthwhile: Combination,
        appraisals: Mapping[str, Appraisal],
    ) -> None:
        self._effects, self._sets, self._worthwhile = effects, sets, worthwhile
        self._chosen: dict[str, Combination | None] = {"cost_effective": worthwhile}
        risk, region = f"The risk of “{effects.basis.name}”", sets[0].region
        if sets[0].intolerable:
            if region != "intolerable":
                risk = f"The individual risk of “{effects.basis.name}”"
            self.sentences = [f"{risk} is intolerable, and must be reduced whatever the cost.", *self._way_out()]
        elif region == "negligible":
            self.sentences = [f"{risk} is negligible: no measure is needed."]
        else:
            where = f"{risk} lies in the ALARP region." if region else f"{risk} has no verdict: choose a criterion."
            self.sentences = [where, self._cost_effective()]
        if sets[0].intolerable or region != "negligible":
            self.sentences += _qualifications(appraisals)
        if effects.decision.budget is not None:
            self.sentences.append(self._within(effects.decision.budget))

    @property
    def data(self) -> dict[str, object]:
        """The chosen sets, as the JSON output has them."""
        return {key: one and [option.name for option in one.options] for key, one in self._chosen.items()}

    def _priced(self, one: Combination) -> str:
        decision = self._effects.decision
        over = " (more than the budget)" if decision.budget is not None and one.cost > decision.budget else ""
        return f"{one.name}, for {one.cost:,.0f} {decision.currency}{over}"

    def _cost_effective(self) -> str:
        if not self._effects.threshold:
            return "Give a threshold to see what is cost-effective."
        if not self._worthwhile.options:
            return "No set of the options is cost-effective."
        return f"Adopt what is cost-effective: {self._priced(self._worthwhile)}."

    def _way_out(self) -> list[str]:
        threshold = self._effects.threshold
        judged = self._sets[0].region is not None
        tolerable = [one for one in self._sets if not one.intolerable and (one.region or not judged)]
        cheapest = min(tolerable, key=lambda one: (one.cost, -one.reduction), default=None)
        self._chosen["cheapest_tolerable"] = cheapest
        sentences = [
            f"The cheapest set that makes it tolerable is {self._priced(cheapest)}."
            if cheapest
            else "No set of these options makes it tolerable: further measures are needed."
        ]
        if cheapest and threshold:
            best = max(tolerable, key=lambda one: one.reduction * threshold - one.cost)
            if best is not cheapest:
                sentences.append(f"Going on to {self._priced(best)}, is cost-effective: adopt that.")
        elif self._worthwhile.options:
            sentences.append(self._cost_effective())
        return sentences

    def _within(self, budget: float) -> str:
        affordable = (one for one in self._sets if one.cost <= budget)
        best = self._chosen["within_budget"] = max(affordable, key=lambda one: (one.reduction, -one.cost))
        if not best.options:
            return "No useful option fits the budget."
        still = " The risk then stays intolerable." if best.intolerable else ""
        return f"The best set within the budget is {self._priced(best)}.{still}"


def _qualifications(appraisals: Mapping[str, Appraisal]) -> list[str]:
    sentences = [
        f"“{name}” is worth its cost once its economic benefit is counted."
        for name, one in appraisals.items()
        if one.conclusion == ONLY_WITH_BENEFIT
    ]
    if free := [name for name, one in appraisals.items() if not one.cost]:
        sentences.append(f"With no cost given, {quoted(free)} looks free: give the cost before relying on this advice.")
    if unsettled := [name for name, one in appraisals.items() if not one.is_firm]:
        sentences.append(
            f"For {quoted(unsettled)} the conclusion is not firm: within the uncertainty of the risk reduction, "
            "the cost of averting falls on both sides of the threshold."
        )
    return sentences
