"""Switching values: how far the cost, or one parameter, must move before an option's conclusion changes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

from scipy.optimize import brentq

from app.core.pages.page import Column, Table
from app.core.results.result import Context
from app.core.values.parameters import Parameter
from app.core.values.syntax import is_derived, reference
from app.models.options.appraisal import Appraisal
from app.models.options.item import OptionItem
from app.models.options.valuation import Effects
from app.models.totals.parts import leaves_of

_TRIES = 12


@dataclass(frozen=True)
class Switch:
    name: str
    now: float
    turns_at: float | None  # None if no allowed value changes the conclusion.


def candidates(option: OptionItem, effects: Effects, context: Context) -> list[Parameter]:
    """The parameters that its effect or its cost can depend on, other than those that follow from others.

    A part of a total that the option does not change drops out of the difference, and its parameters with it.
    """
    reached = effects.reaches([change for _, change in effects.changes(option).values()])
    parts = [leaf.result.basis for leaf in leaves_of(effects.basis.id, context)]
    used = {key: one for part in parts if part.items & reached for key, one in part.parameters.items()}
    used |= {key: one for key, one in context.values.used.items() if one}
    return sorted((one for one in used.values() if not is_derived(one.value)), key=lambda one: one.id)


def _worth(parameter: Parameter, context: Context, value: float) -> float:
    """Not-a-number where the value is not allowed."""
    context.progress(f"Finding the switching value of {parameter.name}", None)
    changed = parameter.model_copy(update={"value": context.values.written_like(parameter.value, value)})
    found = context.with_parameter(changed).detail_if(Appraisal)
    return found.worth if found else math.nan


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


def parameter_switches(parameters: Sequence[Parameter], found: Appraisal, most: int, context: Context) -> list[Switch]:
    """Of the parameters whose change by a tenth moves the net worth most."""
    probes = []
    for parameter in parameters:
        now, worth = (
            context.values.read(reference(parameter.name), "number").value.point,
            cache(partial(_worth, parameter, context)),
        )
        other = next((value for value in (0.9 * now, 1.1 * now) if now > 0 and not math.isnan(worth(value))), None)
        if other is not None and (effect := abs(worth(other) - found.worth)) > 1e-9 * found.cost:
            probes.append((float(f"{effect:.9g}"), parameter.name, worth, now, other))
    probes.sort(key=lambda probe: -probe[0])
    return [Switch(name, now, _root(worth, now, other)) for _, name, worth, now, other in probes[:most]]


def plain_switches(found: Appraisal, effects: Effects) -> list[Switch]:
    most = found.cost + found.worth
    switches = [
        Switch(f"Cost, as a present value ({effects.decision.currency})", found.cost, most if most > 0 else None)
    ]
    if found.threshold and found.ncaf is not None:
        switches.append(
            Switch(f"Threshold ({effects.ratio_unit})", found.threshold, found.ncaf if found.ncaf > 0 else None)
        )
    return switches


def switching_table(switches: Sequence[Switch]) -> Table:
    columns = [
        Column("Input", [one.name for one in switches], key="input"),
        Column("Now", [one.now for one in switches], key="now"),
        Column(
            "The conclusion turns at",
            ["no value" if one.turns_at is None else one.turns_at for one in switches],
            key="turns",
        ),
        Column(
            "Change",
            [None if one.turns_at is None else one.turns_at / one.now - 1 for one in switches],
            style="percent",
        ),
    ]
    note = "Each input is changed alone, with the others at their point values, until the net worth is 0."
    return Table("Switching values", columns, "switching", note)
