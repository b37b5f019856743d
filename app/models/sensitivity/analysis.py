"""Computes a result again for each value of an input. That is slower than a model's own tornado, but reaches all."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from app.core.findings import Finding
from app.core.items.changes import Change, ParameterTarget, Target
from app.core.results.drivers import Sweep
from app.core.results.result import Context, Figure, Result
from app.core.units.conversion import ANY
from app.core.values.notation import is_rest
from app.core.values.parameters import Parameter
from app.core.values.reader import Reader
from app.core.values.syntax import is_derived, reference
from app.errors import EmptyItemError, InputError, Place
from app.models.sensitivity.findings import VALUE_LEFT_OUT
from app.models.sensitivity.item import SensitivityItem
from app.risk.uncertain.drivers import Swing, widest_first
from app.risk.uncertain.formulas import plausible
from app.risk.uncertain.values import Exact

_STEPS = 21
_AT_ONCE = 40  # With more parameters, the tornado waits to be started.


@dataclass(frozen=True)
class Sensitivity:
    examined: str  # The name of the item.
    figure: Figure  # Its result, at the point values.
    swings: Sequence[Swing] | None  # The widest first. None while they wait to be started.
    parameter_names: Sequence[str]  # One for each swing.
    sweep: Sweep | None


@dataclass
class _Runs:
    """The result's figure with one input set to a number."""

    item: SensitivityItem
    context: Context
    failures: dict[str, Finding] = field(default_factory=dict)  # By the input's label, the first.

    def __post_init__(self) -> None:
        self.variants = self.context.variants(self.item.result)

    def at(self, target: Target, value: float, text: str) -> float:
        """`text` is the input as it is typed now."""
        change = Change(target=target, how="set", value=self.context.values.written_like(text, value))
        label = self.variants.input(change).label
        self.context.progress(f"Varying {label}", None)
        try:
            result = self.variants.of([change]).result
            if result.obstacle:
                raise InputError(result.obstacle.message)
        except InputError as error:
            self.failures.setdefault(label, VALUE_LEFT_OUT(label=label, value=value, reason=str(error)))
            return np.nan
        assert result.figure is not None
        return result.figure.value


def _swings(runs: _Runs, parameters: list[Parameter], figure: Figure) -> list[Swing]:
    swings, item = [], runs.item
    for parameter in parameters:
        value = runs.context.values.read(reference(parameter.name), "number").value
        ends = plausible(value, item.alpha)
        if isinstance(value, Exact):
            ends = value.point * (1 - item.spread / 100), value.point * (1 + item.spread / 100)
        if ends[0] != ends[1]:
            target = ParameterTarget(parameter=parameter.id)
            pairs = [(end, runs.at(target, end, reference(parameter.name))) for end in ends]
            low, high = ((value.point, figure.value) if np.isnan(pair[1]) else pair for pair in pairs)
            swings.append(Swing(parameter.id, (low[0], high[0]), (low[1], high[1])))
    return widest_first(swings)


def _end(item: SensitivityItem, path: str, usual: float, unit: str, values: Reader) -> float:
    """An end of the sweep in the `unit` of the swept input, which is known only now."""
    if path not in item.formulas:
        return usual if item.get(path) is None else float(item.get(path))
    try:
        return values.number(item.formulas[path], "", unit or ANY, holds=False)
    except InputError as error:
        raise InputError(f"{item.explain(path).label}: {error}", Place(path)) from error


def _sweep(runs: _Runs, target: Target) -> Sweep:
    item, values = runs.item, runs.context.values
    try:
        swept = runs.variants.input(Change(target=target, how="set"))
        named = [known.name for known in values.scope.parameters if target == ParameterTarget(parameter=known.id)]
        text = reference(named[0]) if named else "0.5" if is_rest(swept.text) else swept.text
        value = values.read(text, "number").value
    except InputError as error:
        raise InputError(f"The swept input: {error}", Place("swept")) from error
    top = max(2 * value.point, plausible(value, 0.02)[1]) or 1.0
    unit = values.unit_of(text)
    low = _end(item, "low", min(0.0, 2 * value.point), unit, values)
    high = _end(item, "high", min(top, 1.0) if 0 < value.point <= 1 else top, unit, values)
    if low >= high:
        raise InputError("The end of the sweep must be above its start. Raise this value.", Place("high"))
    inputs = np.linspace(low, high, _STEPS)
    outputs = np.array([runs.at(target, step, text) for step in inputs])
    return Sweep(swept.label, inputs[~np.isnan(outputs)], outputs[~np.isnan(outputs)], unit)


def compute(item: SensitivityItem, context: Context) -> Result:
    if not item.result:
        raise EmptyItemError("Choose the result to examine.", Place("result"))
    base, name = context.result(item.result), context.name(item.result)
    if not (figure := base.figure):
        raise InputError(f"“{name}” gives no number to examine. Choose another result.", Place("result"))
    runs = _Runs(item, context)
    parameters = [parameter for parameter in base.basis.parameters.values() if not is_derived(parameter.value)]
    if not parameters and not item.swept:
        raise EmptyItemError(f"“{name}” uses no parameter. Give some of its values names, or choose an input to sweep.")

    def tornado() -> tuple[list[Swing] | None, dict[str, Finding]]:
        return _swings(runs, parameters, figure), dict(runs.failures)

    keep = context.memo if len(parameters) <= _AT_ONCE else context.long_work
    swings, failures = keep(("tornado", base, item.spread, item.alpha), tornado) or (None, {})
    target = item.swept or (ParameterTarget(parameter=swings[0].key) if swings else None)
    sweep = _sweep(runs, target) if target else None
    names = {parameter.id: parameter.name for parameter in parameters}
    return Result(
        findings=list((failures | runs.failures).values()),
        detail=Sensitivity(name, figure, swings, [names[swing.key] for swing in swings or ()], sweep),
    )
