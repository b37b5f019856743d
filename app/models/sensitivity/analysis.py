"""Computes a result again for each value of an input. That is slower than a model's own tornado, but reaches all."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from app.core.findings import Problem
from app.core.items.changes import Change, ParameterTarget, Target
from app.core.legacy.drivers import SHOWN, sweep_chart, tornado
from app.core.pages.page import Column, Table
from app.core.results.result import Context, Figure, Result
from app.core.values.notation import is_rest
from app.core.values.parameters import Parameter
from app.core.values.syntax import is_derived, reference
from app.errors import InputError, Place
from app.models.sensitivity.item import SensitivityItem
from app.risk.uncertain.drivers import Swing, widest_first
from app.risk.uncertain.formulas import plausible
from app.risk.uncertain.values import Exact
from app.text import number, span

_STEPS = 21
_AT_ONCE = 40  # With more parameters, the tornado waits to be started.


@dataclass
class _Runs:
    """The result's figure with one input set to a number."""

    item: SensitivityItem
    context: Context
    failures: dict[str, str] = field(default_factory=dict)  # By the input's label, the first.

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
            self.failures.setdefault(
                label, f"With “{label}” at {number(value)} there is no result, so that value is left out. {error}"
            )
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
            pairs = [(end, runs.at(target, end, parameter.value)) for end in ends]
            low, high = ((value.point, figure.value) if np.isnan(pair[1]) else pair for pair in pairs)
            swings.append(Swing(parameter.id, (low[0], high[0]), (low[1], high[1])))
    return widest_first(swings)


def _sweep(runs: _Runs, target: Target, figure: Figure) -> tuple[str, Table]:
    item, values = runs.item, runs.context.values
    try:
        swept = runs.variants.input(Change(target=target, how="set"))
        value = (
            Exact(0.5)
            if is_rest(swept.text)
            else values.read(
                f"({swept.text.strip().removeprefix('=')})" if "%" in swept.text else swept.text, "number"
            ).value
        )
    except InputError as error:
        raise InputError(f"The swept input: {error}", Place("swept")) from error
    top = max(2 * value.point, plausible(value, 0.02)[1]) or 1.0
    low = min(0.0, 2 * value.point) if item.low is None else item.low
    high = (min(top, 1.0) if 0 < value.point <= 1 else top) if item.high is None else item.high
    if low >= high:
        raise InputError("The end of the sweep must be above its start. Raise this value.", Place("high"))
    x = np.linspace(low, high, _STEPS)
    y = np.array([runs.at(target, one, swept.text) for one in x])
    columns = [
        Column(swept.label, x[~np.isnan(y)], key="input"),
        Column(figure.name, y[~np.isnan(y)], figure.unit, "output"),
    ]
    return swept.label, Table("Sweep of one input", columns, "sweep")


def evaluate(item: SensitivityItem, context: Context) -> Result:
    if not item.result or not (figure := (base := context.result(item.result)).figure):
        raise InputError("Choose the result to examine.", Place("result"))
    runs, name = _Runs(item, context), context.name(item.result)
    parameters = {one.id: one for one in base.basis.parameters.values() if not is_derived(one.value)}
    if not parameters and not item.swept:
        raise InputError(f"“{name}” uses no parameter. Give some of its values names, or choose an input to sweep.")

    def work() -> tuple[list[Swing], dict[str, str]]:
        return _swings(runs, list(parameters.values()), figure), dict(runs.failures)

    keep: Callable[..., tuple[list[Swing], dict[str, str]] | None] = (
        context.memo if len(parameters) <= _AT_ONCE else context.long_work
    )
    found = keep(("tornado", base, item.spread, item.alpha), work)
    swings, failures = found or ([], {})
    sentences = [f"{figure.name} of “{name}” is {number(figure.value)} {figure.unit}".strip() + "."]
    tables, charts, data = [], [], dict[str, object]()
    if swings:
        note = (
            f"An uncertain parameter is set to the ends of its {number(100 * (1 - item.alpha))}% interval. An exact "
            f"one is moved {number(item.spread)}% down and up. The others stay at their point values."
        )
        names = [parameters[one.key].name for one in swings]
        tables, charts = (
            tornado(figure, names, swings, note)[0],
            tornado(figure, names[:SHOWN], swings[:SHOWN], note)[1],
        )
        sentences.append(f"Of the parameters, “{names[0]}” moves it most: from {span(*sorted(swings[0].outputs))}.")
        data["tornado"] = {
            own: {"input": one.ends, "result": one.outputs} for own, one in zip(names, swings, strict=True)
        }
    elif not found:
        sentences.append("The tornado chart has many parameters: press F9 to compute it.")
    if target := item.swept or (ParameterTarget(parameter=swings[0].key) if swings else None):
        label, table = _sweep(runs, target, figure)
        x, y = (np.asarray(column.values, dtype=float) for column in table.columns)
        tables, charts = [*tables, table], [*charts, sweep_chart(figure, label, x, y)][:: -1 if item.swept else 1]
        data["sweep"] = {"input": label, "values": x, "result": y}
    return Result(
        sentences=sentences,
        tables=tables,
        charts=charts,
        findings=[Problem("warning", message) for message in (failures | runs.failures).values()],
        data=data,
    )
