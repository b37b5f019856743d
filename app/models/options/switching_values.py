"""Switching values: how far the cost, or one parameter, must move before an option's conclusion changes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache, partial

from scipy.optimize import brentq

from app.core.results.changed_curve import Changer
from app.core.results.result import Context
from app.core.values.parameters import Parameter
from app.core.values.syntax import is_derived, reference
from app.models.options.appraisal import Appraisal
from app.models.options.detail import OptionDetail, Switch
from app.models.options.elsewhere import Elsewhere
from app.models.options.item import OptionItem
from app.models.totals.parts import leaves_of

_TRIES = 12
_AT_ONCE = 16  # Parameters times options. With more, the parameters' switching values wait to be started.


def _candidates(option: OptionItem, changer: Changer, elsewhere: Elsewhere, context: Context) -> list[Parameter]:
    """The parameters that its effect or its cost can depend on, other than those that follow from others.

    A part of a total that the option does not change drops out of the difference, and its parameters with it.
    """
    reached, parts = changer.reaches(option), [leaf.result.basis for leaf in leaves_of(changer.curve.id, context)]
    parts += [result.basis for result in elsewhere.results.values()]
    used = {key: parameter for part in parts if part.items & reached for key, parameter in part.parameters.items()}
    used |= {key: parameter for key, parameter in context.values.used.items() if parameter}
    free = (parameter for parameter in used.values() if not is_derived(parameter.value))
    return sorted(free, key=lambda parameter: parameter.id)


def _worth(parameter: Parameter, context: Context, value: float) -> float:
    """Not-a-number where the value is not allowed."""
    context.progress(f"Finding the switching value of {parameter.name}", None)
    changed = parameter.model_copy(update={"value": context.values.written_like(reference(parameter.name), value)})
    detail = context.with_parameter(changed).detail_if(OptionDetail)
    return detail.appraisal.worth if detail else math.nan


def _root(worth: Callable[[float], float], near: float, far: float) -> float | None:
    """Follows the line through two values, a little past where it crosses 0, until the sign has turned."""
    for _ in range(_TRIES):
        if worth(near) == worth(far):
            return None
        crossing = far - worth(far) * (far - near) / (worth(far) - worth(near))
        if crossing >= 0 and abs(worth(crossing)) <= 1e-7 * abs(worth(near)):  # Most inputs act in a straight line.
            return crossing
        if worth(near) * worth(far) <= 0:
            return float(brentq(worth, near, far, xtol=1e-300, rtol=1e-7, disp=False))
        last = near if abs(worth(near)) < abs(worth(far)) else far
        guess = max(crossing + 1e-3 * (crossing - last), 0.0)
        for _ in range(_TRIES // 2):
            if not math.isnan(worth(guess)):
                break
            guess = 1.0 if last < 1 < guess else (guess + last) / 2  # A probability ends at 1.
        if math.isnan(worth(guess)) or guess in (near, far):
            return None
        near, far = last, guess
    return None


def parameter_switches(
    appraisal: Appraisal, changer: Changer, elsewhere: Elsewhere, context: Context
) -> list[Switch] | None:
    """For the parameters whose change by a tenth moves the net worth most. None while they wait to be started."""
    option, decision = appraisal.costs.option, appraisal.valuation.decision
    parameters = _candidates(option, changer, elsewhere, context) if decision.switching else []
    key = ("switching", changer.before, option.essence(), decision.essence(), tuple(parameters), elsewhere.essence)
    keep = context.memo if len(parameters) * context.count(OptionItem) <= _AT_ONCE else context.long_work
    return keep(key, lambda: _strongest_switches(parameters, appraisal, context))


def _strongest_switches(parameters: Sequence[Parameter], appraisal: Appraisal, context: Context) -> list[Switch]:
    probes = []
    for parameter in parameters:
        now, worth = (
            context.values.read(reference(parameter.name), "number").value.point,
            cache(partial(_worth, parameter, context)),
        )
        other = next((value for value in (0.9 * now, 1.1 * now) if now > 0 and not math.isnan(worth(value))), None)
        if other is not None and (effect := abs(worth(other) - appraisal.worth)) > 1e-9 * appraisal.cost:
            probes.append((float(f"{effect:.9g}"), parameter.name, worth, now, other))
    probes.sort(key=lambda probe: -probe[0])
    strongest = probes[: appraisal.valuation.decision.switching]
    return [
        Switch(name, now, _root(worth, now, other), context.values.unit_of(reference(name)))
        for _, name, worth, now, other in strongest
    ]
