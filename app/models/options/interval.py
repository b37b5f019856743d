"""How uncertain an option's effect and its worth are. All come from the same draws."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from app.core.items.consequences import SPILL
from app.core.results.bands import Sampling
from app.core.results.result import Context, Result
from app.core.results.risk_reduction import DRAWS, drawn_fall, model_of
from app.core.values.reader import Reading
from app.models.options.appraisal import Appraisal
from app.models.options.valuation import SPILL_COST
from app.risk.cost_benefit import cost_of_averting
from app.risk.curve import Floats
from app.risk.difference import Reduction
from app.risk.spill_cost import priced
from app.risk.total import Sum
from app.risk.uncertain.formulas import Formula
from app.risk.uncertain.mean import Mean, RandomOnly, deviations
from app.risk.uncertain.model import Model
from app.risk.uncertain.scenario import InStep
from app.risk.uncertain.values import Exact


@dataclass(frozen=True)
class Intervals:
    alpha: float
    reduction: Reduction | None  # None where it is certain.
    cost: Reduction
    worth: Reduction
    share_without_band: float = 0.0  # Of the risk reduction: what comes from the parts of a total that have no band.

    @property
    def varying_reduction(self) -> Reduction | None:
        """None also if it changes only the exact values of an uncertain risk."""
        is_fixed = not self.reduction or math.isclose(*self.reduction.interval(self.alpha), rel_tol=1e-8)
        return None if is_fixed else self.reduction

    @property
    def only_seems_firm(self) -> bool:
        """Most of what it averts has no band. Its interval can then show a doubt, but not that there is none."""
        return bool(self.varying_reduction) and self.share_without_band > 0.5 and self.is_firm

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


def _models(key: str, appraisal: Appraisal, after: Result) -> list[Model]:
    """Before and after, with the models outside the curve whose rise is counted."""
    valuation, elsewhere = appraisal.valuation, appraisal.harm.counted.get(key, ())
    sides = zip((valuation.before, after), *((moved.before, moved.after) for moved in elsewhere), strict=True)
    parts = [[model_of(result.losses[SPILL if key == SPILL_COST else key]) for result in side] for side in sides]
    models = [Sum(side) if elsewhere else side[0] for side in parts]
    if key != SPILL_COST:
        return models
    assert valuation.ship.spill_price is not None
    return [priced(model, *valuation.ship.spill_price) for model in models]


def _share_without_band(old: Model, new: Model) -> float:
    pairs = list(zip(old.addends, new.addends, strict=True)) if len(old.addends) == len(new.addends) else []
    moves = [(abs(before.point - after.point), before.certain and after.certain) for before, after in pairs]
    return sum(move for move, is_certain in moves if is_certain) / (sum(move for move, _ in moves) or 1)


def _weighed(appraisal: Appraisal) -> list[str]:
    """The keys of the consequences that decide its conclusion."""
    valuation = appraisal.valuation
    return [key for key in dict.fromkeys([valuation.measure, *valuation.prices]) if key in appraisal.falls]


def appraisal_at_mean(appraisal: Appraisal, after: Result, context: Context) -> Appraisal | None:
    """None unless the mean of the draws turns its conclusion."""

    def mean(point: float, deviations_in: Callable[[RandomOnly], Floats], *identity: object) -> float:
        draw = partial(Mean.drawn, point, deviations_in, DRAWS, context.sampler, progress=context.progress)
        return point + context.memo(("mean", point, *identity, context.sampler), draw).clear_shift

    def mean_fall(key: str) -> float:
        old, new = _models(key, appraisal, after)
        fall = appraisal.falls[key]
        return mean(fall, lambda draws: deviations(old, draws) - deviations(new, draws), old.identity, new.identity)

    def mean_sum(reading: Reading) -> Reading:
        key, value, _ = reading
        if not isinstance(value, Formula):  # The point value of a single input is its mean.
            return reading
        point = value.point
        drawn = mean(point, lambda draws: np.full((1, draws.width), draws.interval(key, value)[0]) - point, value)
        return Reading(key, Exact(drawn))

    falls = {**appraisal.falls, **{key: mean_fall(key) for key in _weighed(appraisal)}}
    sums = {field: mean_sum(reading) for field, reading in appraisal.costs.sums.items()}
    drawn = replace(appraisal, falls=falls, costs=replace(appraisal.costs, sums=sums))
    is_same = (drawn.is_worthwhile, drawn.raises_risk) == (appraisal.is_worthwhile, appraisal.raises_risk)
    return None if is_same else drawn


def intervals(appraisal: Appraisal, after: Result, context: Context) -> Intervals | None:
    """None where nothing is uncertain."""
    valuation, costs, years, rate = appraisal.valuation, appraisal.costs, appraisal.years, appraisal.rate
    before, alpha, seed = valuation.before, Sampling.of(valuation.curve).alpha, context.sampler
    falls: dict[str, Reduction] = {}
    uncertain = set()
    for key in _weighed(appraisal):
        old, new = _models(key, appraisal, after)
        if old.certain and new.certain:
            falls[key] = Reduction.certain(appraisal.falls[key])
            continue
        size = (before.spill_cost or 0.0) if key == SPILL_COST else before.losses[key].curve.pll
        draw = partial(drawn_fall, old, new, size, alpha, seed, after.renewed)
        falls[key] = context.memo(("fall", old.identity, new.identity, alpha, seed, after.renewed), draw)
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
    share = _share_without_band(*_models(valuation.measure, appraisal, after)) if reduction else 0.0
    return Intervals(alpha, reduction, cost, worth, share)
