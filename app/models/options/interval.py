"""How uncertain an option's effect and its worth are. All come from the same draws."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from app.core.items.consequences import SPILL
from app.core.results.result import Context, Result
from app.core.results.risk_reduction import DRAWS, drawn_fall, model_of
from app.models.options.appraisal import Appraisal
from app.models.options.costs import Costs
from app.models.options.valuation import SPILL_COST, Effects
from app.risk.difference import Reduction
from app.risk.spill_cost import priced
from app.risk.uncertain.model import Model
from app.risk.uncertain.scenario import InStep
from app.text import number, span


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


def _models(key: str, results: tuple[Result, Result], effects: Effects) -> list[Model]:
    if key != SPILL_COST:
        return [model_of(result.losses[key]) for result in results]
    assert effects.ship.spill_price is not None
    return [priced(model_of(result.losses[SPILL]), *effects.ship.spill_price[:2]) for result in results]


def intervals(
    costs: Costs, effects: Effects, after: Result, found: Appraisal, alpha: float, context: Context
) -> Intervals | None:
    """None where nothing is uncertain, or where a bootstrap cannot be repeated for the changed model."""
    years, rate, before = costs.option.life, effects.decision.rate, effects.before
    seed = context.sampler
    falls: dict[str, Reduction] = {}
    uncertain = set()
    for key in (key for key in dict.fromkeys([effects.measure, *effects.prices]) if key in found.falls):
        old, new = _models(key, (before, after), effects)
        if old.certain and new.certain:
            falls[key] = Reduction.certain(found.falls[key])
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
    for key, price in effects.prices.items():
        if key in falls:
            worth += falls[key].scaled(price * effects.service(years, key=key))
    reduction = falls[effects.measure].scaled(effects.service(years)) if effects.measure in uncertain else None
    return Intervals(alpha, reduction, cost, worth)


def interval_sentences(spread: Intervals, found: Appraisal, effects: Effects) -> list[str]:
    alpha, money = spread.alpha, effects.decision.currency
    parts = []
    if spread.reduction and any(ends := spread.reduction.interval(alpha)):
        parts.append(f"it averts {span(*ends)} {effects.before.units.consequence} over its years of service")
    if len(set(ends := spread.cost.interval(alpha))) > 1:
        parts.append(f"it costs {ends[0]:,.0f} to {ends[1]:,.0f} {money}")
    if parts and found.cost and (ratios := _ratios(spread, found)):
        parts.append(f"{effects.ratio_names[0]} from {ratios}")
    judges = found.can_judge and found.cost and not found.raises_risk
    if judges and found.counted:
        low, high = spread.worth.interval(alpha)
        parts.append(f"its net worth is {low:,.0f} to {high:,.0f} {money}")
    if not parts:
        return []
    holds = f": the conclusion {'holds' if spread.is_firm else 'does not hold'} across that range" if judges else ""
    return [f"At {number(100 * (1 - alpha))}% confidence {', and '.join(parts)}{holds}."]


def _ratios(spread: Intervals, found: Appraisal) -> str:
    """Nothing if it lowers the risk in hardly any draw."""
    reduction = spread.reduction or Reduction.certain(found.reduction)
    # The risk reduction for each unit of money has no pole where the reduction is 0.
    cheapest, dearest = np.maximum(spread.cost.least, 1e-300), np.maximum(spread.cost.most, 1e-300)
    low, high = Reduction(reduction.least / dearest, reduction.most / cheapest, True).interval(spread.alpha)
    if high <= 0:
        return ""
    return f"{1 / high:,.0f} " + (
        f"to {1 / low:,.0f}" if low > 0 else "upwards, since it may not lower the risk at all"
    )
