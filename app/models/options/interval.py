"""How uncertain an option's effect is."""

import numpy as np

from app.core.result import Result
from app.models.options.effects import Effects
from app.risk.uncertain.counts import ResampledModel
from app.risk.uncertain.propagation import Certain, Model, Sum, pll_bounds
from app.risk.uncertain.scenario import Scenario
from app.text import number, span

_DRAWS = 1000


def _resampled(model: Model | None) -> int:
    return sum(map(_resampled, model.parts)) if isinstance(model, Sum) else int(isinstance(model, ResampledModel))


def fall_interval(before: Result, after: Result, alpha: float, seed: int) -> tuple[float, float] | None:
    """From the same draws before and after, with judged inputs at the same end of their cuts."""
    assert before.curve is not None and after.curve is not None
    if not (before.model or after.model) or _resampled(before.model) != _resampled(after.model):
        return None
    old, new = (
        np.array(pll_bounds(model, Scenario(seed, _DRAWS, alpha, by_quantile=True)))
        for model in (before.model or Certain(before.curve), after.model or Certain(after.curve))
    )
    falls = np.where(np.abs(old - new) > 1e-11 * old, old - new, 0)
    return float(np.quantile(falls.min(axis=0), alpha / 2)), float(np.quantile(falls.max(axis=0), 1 - alpha / 2))


def is_firm(low: float, high: float, cost: float, threshold: float | None) -> bool:
    """Whether both ends of the risk reduction put GCAF on the same side of the threshold."""
    return threshold is None or not cost or (cost <= threshold * low) == (cost <= threshold * high)


def interval_sentence(low: float, high: float, cost: float, alpha: float, effects: Effects) -> str:
    """`low` and `high` are the ends of the risk reduction."""
    averts = (
        f"At {number(100 * (1 - alpha))}% confidence it averts {span(low, high)} {effects.before.units.consequence} "
        "over its years of service"
    )
    if high <= 0 or not cost:
        return f"{averts}."
    dearest = f"to {cost / low:,.0f}" if low > 0 else "upwards, since it may not lower the risk at all"
    ratios = f"{averts}, and {effects.ratio_names[0]} from {cost / high:,.0f} {dearest}"
    if (limit := effects.threshold) is None:
        return f"{ratios}."
    holds = is_firm(low, high, cost, limit)
    return f"{ratios}: the conclusion {'holds' if holds else 'does not hold'} across that range."
