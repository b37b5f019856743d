"""Whether an option is worth its cost."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from app.core.items.consequences import SPILL
from app.core.results.changed_curve import fall
from app.core.results.result import Result
from app.core.values.units import FATALITIES
from app.models.options.costs import Costs
from app.models.options.elsewhere import Harm, Rise, rises_in
from app.models.options.valuation import SPILL_COST, Falls, Valuation, falls_between
from app.risk.cost_benefit import cost_of_averting, net_worth


class Conclusion(StrEnum):
    """The values stand in the JSON output, and so never change."""

    COST_EFFECTIVE = "is cost-effective"
    ONLY_WITH_BENEFITS = "is cost-effective with its benefits counted"
    PAYS = "is worth its cost"
    TOO_DEAR = "is not cost-effective"
    ADDS_LOSSES = "is not cost-effective once the losses that it adds are counted"
    OIL_NOT_PRICED = "is not cost-effective while its oil has no price"
    NO_COST = "has no cost yet"
    NO_THRESHOLD = "has no threshold"
    ONLY_INDIVIDUAL = "lowers only the individual risk"
    NO_EFFECT = "does not lower the risk"
    RAISES_RISK = "raises the risk"
    RAISES_RISK_TO_LIFE = "raises the risk to life"


@dataclass(frozen=True)
class Appraisal:
    """One option, taken alone. Amounts are over its years of service, and sums of money are present values."""

    valuation: Valuation
    costs: Costs
    falls: Falls  # In its curve, less the harm that it does elsewhere.
    individual_falls: Mapping[str, float]  # By group, as shares of its individual risk.
    rate: float  # Of discount, in percent.
    harm: Harm

    @classmethod
    def of(cls, valuation: Valuation, costs: Costs, after: Result, harm: Harm) -> Appraisal:
        before = {risk.group: risk.risk for risk in valuation.before.individual_risks}
        shares = {
            risk.group: fall(before[risk.group], risk.risk) / before[risk.group]
            for risk in after.individual_risks
            if before.get(risk.group)
        }
        falls = harm.taken_from(falls_between(valuation.before, after))
        return cls(valuation, costs, falls, shares, valuation.decision.rate, harm)

    @property
    def years(self) -> float:
        return self.costs.option.life

    @property
    def reduction(self) -> float:
        """In the consequence of the assessment's curve."""
        return self.falls[self.valuation.measure] * self.valuation.service(self.years, self.rate)

    @property
    def tonnes(self) -> float:
        return self.falls.get(SPILL, 0.0) * self.valuation.service(self.years, self.rate)

    @property
    def cost(self) -> float:
        return self.costs.present(self.rate)

    @property
    def benefit(self) -> float:
        """The one that the user has typed."""
        return self.costs.benefit(self.rate)

    def averted_money(self, key: str) -> float:
        """Of the models' cost or cost of spills, whether or not it is counted."""
        valuation = self.valuation
        if key == SPILL_COST and SPILL in valuation.prices:
            return valuation.values(self.falls, self.years, self.rate)[SPILL]
        return self.falls.get(key, 0.0) * valuation.service(self.years, self.rate, key) * valuation.in_its_currency(key)

    @property
    def counted(self) -> float:
        """All the benefits that count, besides the one that the threshold is for."""
        return self.benefit + self.valuation.benefit(self.falls, self.years, self.rate)

    @property
    def gcaf(self) -> float | None:
        return cost_of_averting(self.cost, self.reduction)

    @property
    def ncaf(self) -> float | None:
        return cost_of_averting(self.cost - self.counted, self.reduction)

    @property
    def cats(self) -> float | None:
        return cost_of_averting(self.cost, self.tonnes)

    @property
    def worth(self) -> float:
        return net_worth(self.valuation.threshold or 0.0, self.reduction, self.counted, self.cost)

    @property
    def cost_switch(self) -> float | None:
        """The cost at which its net worth is 0. None if it is not worth even a cost of nothing."""
        most = self.cost + self.worth
        return most if most > 0 else None

    @property
    def raises_risk(self) -> bool:
        """To life, if the models have deaths. No saving makes up for that."""
        return self.falls.get(FATALITIES, self.reduction) < 0

    @property
    def rises(self) -> list[Rise]:
        """What it raises outside its curve, and then what it raises that has no price."""
        prices = self.valuation.prices
        priced = {FATALITIES, self.valuation.measure, *prices, *[SPILL] * (SPILL_COST in prices)}
        elsewhere = [rise._replace(is_counted=rise.is_counted and rise.loss.key in priced) for rise in self.harm.rises]
        unpriced = {key: fall + self.harm.of(key) for key, fall in self.falls.items() if key not in priced}
        return elsewhere + [Rise("", *rise) for rise in rises_in(self.valuation.before, unpriced)]

    @property
    def endangered(self) -> dict[str, float]:
        """By group, the share by which each person's risk rises, as when fewer share the same accidents."""
        return {} if self.raises_risk else {key: -fall for key, fall in self.individual_falls.items() if fall < -0.005}

    @property
    def is_weighed(self) -> bool:
        """Whether its net worth decides the conclusion."""
        return self.valuation.can_judge and bool(self.cost) and not self.raises_risk

    @property
    def is_worthwhile(self) -> bool:
        return self.conclusion in (Conclusion.COST_EFFECTIVE, Conclusion.ONLY_WITH_BENEFITS, Conclusion.PAYS)

    @property
    def conclusion(self) -> Conclusion:
        threshold, prices = self.valuation.threshold, self.valuation.prices
        if self.raises_risk:
            return Conclusion.RAISES_RISK if self.reduction < 0 else Conclusion.RAISES_RISK_TO_LIFE
        if not self.counted and not any(fall > 0 for fall in self.falls.values()):
            if any(share > 0 for share in self.individual_falls.values()):
                return Conclusion.ONLY_INDIVIDUAL
            return Conclusion.RAISES_RISK if self.reduction < 0 else Conclusion.NO_EFFECT
        if not self.cost:
            return Conclusion.NO_COST
        is_within = threshold is not None and self.gcaf is not None and self.gcaf <= threshold
        if self.worth >= -1e-12 * self.cost:
            if is_within:
                return Conclusion.COST_EFFECTIVE
            return Conclusion.ONLY_WITH_BENEFITS if threshold and self.gcaf else Conclusion.PAYS
        if is_within:
            return Conclusion.ADDS_LOSSES
        if self.reduction and not self.valuation.can_judge:
            return Conclusion.NO_THRESHOLD
        is_open = self.tonnes > 0 and SPILL not in prices and SPILL_COST not in prices
        return Conclusion.OIL_NOT_PRICED if is_open else Conclusion.TOO_DEAR
