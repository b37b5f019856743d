"""What follows from the sets of options: the duty of the risk's region, what is worth its cost, and the budget."""

from __future__ import annotations

from collections.abc import Sequence

from app.study.options.combinations import Combination
from app.study.options.effects import Effects


class Advice:
    """`sets` begin with the empty one. `by_benefit` names the options that pay only with their economic benefit."""

    def __init__(
        self, effects: Effects, sets: Sequence[Combination], worthwhile: Combination, by_benefit: Sequence[str]
    ) -> None:
        self._effects, self._sets, self._worthwhile = effects, sets, worthwhile
        self._chosen: dict[str, Combination | None] = {"cost_effective": worthwhile}
        risk, region = f"The risk of “{effects.basis.name}”", sets[0].region
        if region == "intolerable":
            self.sentences = [f"{risk} is intolerable, and must be reduced whatever the cost.", *self._way_out()]
        elif region == "negligible":
            self.sentences = [f"{risk} is negligible: no measure is needed."]
        else:
            where = f"{risk} lies in the ALARP region." if region else f"{risk} has no verdict: choose a criterion."
            self.sentences = [where, self._cost_effective()]
        if region != "negligible":
            self.sentences += [
                f"“{name}” is worth its cost once its economic benefit is counted." for name in by_benefit
            ]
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
        tolerable = [one for one in self._sets if one.region in ("alarp", "negligible")]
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
        still = " The risk then stays intolerable." if best.region == "intolerable" else ""
        return f"The best set within the budget is {self._priced(best)}.{still}"
