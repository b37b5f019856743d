"""Whether an option is worth its cost."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from app.core.items.consequences import COST, SPILL
from app.core.values.units import FATALITIES
from app.models.options.costs import Costs
from app.models.options.valuation import SPILL_COST, Effects, Falls
from app.risk.cost_benefit import cost_of_averting

COST_EFFECTIVE = "is cost-effective"
ONLY_WITH_BENEFIT = "is cost-effective with its benefits counted"
PAYS = "is worth its cost"


@dataclass(frozen=True)
class Appraisal:
    """Amounts are over the years of service, and sums of money are present values."""

    falls: Falls
    reduction: float  # In the consequence of the assessment's curve.
    tonnes: float
    cost: float
    benefit: float  # As typed.
    model_benefit: float  # The averted cost, whether or not it is counted.
    spill_benefit: float  # The same, of spills.
    counted: float  # All the benefits that count, besides the one that the threshold is for.
    threshold: float | None
    can_judge: bool
    spills_are_priced: bool
    prices: Mapping[str, float] = field(default_factory=dict)  # Of the consequences that count.
    individual_falls: Mapping[str, float] = field(default_factory=dict)  # As shares, by group.
    is_firm: bool = True  # Across the interval of its worth.

    @classmethod
    def of(cls, costs: Costs, effects: Effects, falls: Falls, rate: float | None = None) -> Appraisal:
        years, percent = costs.option.life, effects.decision.rate if rate is None else rate
        money = {
            key: falls.get(key, 0.0) * effects.service(years, rate, key) * effects.in_its_currency(key)
            for key in (COST, SPILL_COST)
        }
        return cls(
            falls,
            falls[effects.measure] * effects.service(years, rate),
            falls.get(SPILL, 0.0) * effects.service(years, rate),
            costs.present(percent),
            costs.benefit(percent),
            money[COST],
            effects.values(falls, years, rate).get(SPILL, money[SPILL_COST]),
            costs.benefit(percent) + effects.benefit(falls, years, rate),
            effects.threshold,
            effects.can_judge,
            SPILL in effects.prices or SPILL_COST in effects.prices,
            effects.prices,
        )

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
        """All that it averts and brings, less its cost. Where lives are saved, it is 0 as NCAF meets the threshold."""
        return (self.threshold or 0) * self.reduction + self.counted - self.cost

    @property
    def raises_risk(self) -> bool:
        """To life, if the models have deaths. No saving makes up for that."""
        return self.falls.get(FATALITIES, self.reduction) < 0

    @property
    def endangered(self) -> list[str]:
        """The groups in which each person's risk rises, as when fewer share the same accidents."""
        return [f"{group} by {-share:.0%}" for group, share in self.individual_falls.items() if share < -0.005]

    @property
    def is_worthwhile(self) -> bool:
        return self.conclusion in (COST_EFFECTIVE, ONLY_WITH_BENEFIT, PAYS)

    @property
    def conclusion(self) -> str:
        if self.raises_risk:
            return "raises the risk" if self.reduction < 0 else "raises the risk to life"
        if not self.counted and not any(fall > 0 for fall in self.falls.values()):
            if any(share > 0 for share in self.individual_falls.values()):
                return "lowers only the individual risk"
            return "raises the risk" if self.reduction < 0 else "does not lower the risk"
        if not self.cost:
            return "has no cost yet"
        within = self.threshold is not None and self.gcaf is not None and self.gcaf <= self.threshold
        if self.worth >= -1e-12 * self.cost:
            return COST_EFFECTIVE if within else ONLY_WITH_BENEFIT if self.threshold and self.gcaf else PAYS
        if within:
            return "is not cost-effective once the losses that it adds are counted"
        if self.reduction and not self.can_judge:
            return "has no threshold"
        is_open = self.tonnes > 0 and not self.spills_are_priced
        return "is not cost-effective while its oil has no price" if is_open else "is not cost-effective"
