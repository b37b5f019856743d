"""How uncertain an option's effect and its worth are. All come from the same draws."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from app.core.items.consequences import SPILL
from app.core.results.bands import Sampling
from app.core.results.result import Context, Result
from app.core.results.risk_reduction import DRAWS, drawn_fall, model_of
from app.models.options.appraisal import Appraisal
from app.models.options.valuation import SPILL_COST, Valuation
from app.risk.cost_benefit import cost_of_averting
from app.risk.difference import Reduction
from app.risk.spill_cost import priced
from app.risk.uncertain.model import Model
from app.risk.uncertain.scenario import InStep


@dataclass(frozen=True)
class Intervals:
    alpha: float
    reduction: Reduction | None  # None where it is certain.
    cost: Reduction
    worth: Reduction

    @property
    def is_firm(self) -> bool:
        low, high = self.worth.interval(self.alpha)
        return low >= 0 or high < 0

    def gross_ratio(self, point_reduction: float) -> tuple[float | None, float | None]:
        """The interval of GCAF. An end is None where the risk is not lowered."""
        reduction = self.reduction or Reduction.certain(point_reduction)
        # The risk reduction for each unit of money has no pole where the reduction is 0.
        cheapest, dearest = np.maximum(self.cost.least, 1e-300), np.maximum(self.cost.most, 1e-300)
        low, high = Reduction(reduction.least / dearest, reduction.most / cheapest, True).interval(self.alpha)
        return cost_of_averting(1, high), cost_of_averting(1, low)


def _models(key: str, results: tuple[Result, Result], valuation: Valuation) -> list[Model]:
    if key != SPILL_COST:
        return [model_of(result.losses[key]) for result in results]
    assert valuation.ship.spill_price is not None
    return [priced(model_of(result.losses[SPILL]), *valuation.ship.spill_price) for result in results]


def intervals(appraisal: Appraisal, after: Result, context: Context) -> Intervals | None:
    """None where nothing is uncertain, or where the changed model is not made of the same parts."""
    valuation, costs, years, rate = appraisal.valuation, appraisal.costs, appraisal.years, appraisal.rate
    before, alpha, seed = valuation.before, Sampling.of(valuation.curve).alpha, context.sampler
    falls: dict[str, Reduction] = {}
    uncertain = set()
    for key in (key for key in dict.fromkeys([valuation.measure, *valuation.prices]) if key in appraisal.falls):
        old, new = _models(key, (before, after), valuation)
        if old.certain and new.certain:
            falls[key] = Reduction.certain(appraisal.falls[key])
            continue
        size = (before.spill_cost or 0.0) if key == SPILL_COST else before.losses[key].curve.pll
        draw = partial(drawn_fall, old, new, size, alpha, seed)
        if not (fall := context.memo(("fall", old.identity, new.identity, alpha, seed), draw)):
            return None
        falls[key] = fall
        uncertain.add(key)
    if not uncertain and costs.certain:
        return None
    scenario = InStep(seed, DRAWS, alpha, by_quantile=True)
    cost = costs.drawn(scenario, rate)
    worth = costs.drawn(scenario, rate, ("benefit",)) + cost.scaled(-1)
    for key, price in valuation.prices.items():
        if key in falls:
            worth += falls[key].scaled(price * valuation.service(years, key=key))
    reduction = falls[valuation.measure].scaled(valuation.service(years)) if valuation.measure in uncertain else None
    return Intervals(alpha, reduction, cost, worth)
