"""How uncertain an option's effect is."""

from app.core.result import Result
from app.models.options.effects import Effects
from app.risk.difference import Fall, fall_range
from app.risk.total import Sum
from app.risk.uncertain.counts import ResampledModel
from app.risk.uncertain.model import Certain, Model
from app.risk.uncertain.values import Judged
from app.text import number, span

_DRAWS = 1000


def _resampled(model: Model | None) -> int:
    return sum(map(_resampled, model.parts)) if isinstance(model, Sum) else int(isinstance(model, ResampledModel))


def fall_interval(before: Result, after: Result, alpha: float, seed: int) -> Fall | None:
    """None where nothing is uncertain, or where a bootstrap cannot be repeated for the changed model."""
    assert before.curve is not None and after.curve is not None
    old, new = before.model or Certain(before.curve), after.model or Certain(after.curve)
    if (old.certain and new.certain) or _resampled(old) != _resampled(new):
        return None
    is_random = any(not isinstance(one, Judged) for model in (old, new) for one in model.quantities.values())
    drawn = is_random or any(part.judged and not part.quantities for part in Sum([old, new]).parts)
    if not (found := fall_range(old, new, alpha, _DRAWS if drawn else 0, seed)):
        return None
    low, high = (end if abs(end) > 1e-11 * before.curve.pll else 0.0 for end in (found.low, found.high))
    return Fall(low, high, found.exact)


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
