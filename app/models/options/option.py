"""One option's result: its curve, and its appraisal."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from app.core.description import Fact, Problem, Table
from app.core.item import UncertainItem
from app.core.measures import curve_facts, steps_table
from app.core.result import Context, Figure, Result
from app.models.options.appraisal import (
    Appraisal,
    appraisal_facts,
    appraisal_sentences,
    sensitivity_tables,
    spill_facts,
)
from app.models.options.effects import TONNES, Effects
from app.models.options.interval import fall_interval, interval_sentence, is_firm
from app.models.options.item import DecisionItem, OptionItem
from app.text import number

_OUTER = (
    "The interval of its risk reduction is an outer bound, and may be too wide: its judged inputs are too many, or "
    "too closely tied, to find the exact range."
)
_SKEWED = (
    "Its point value lies outside that interval. The point value takes each random input at its mean, and a very "
    "skewed input, or a count of none, can put that far from most draws."
)


def evaluate(item: OptionItem, context: Context) -> Result:
    decision = context.item(item.decision, DecisionItem)
    effects = Effects(decision, context)
    variant = effects.variant([item])
    before, after = effects.before, effects.after([item], variant)
    assert after.curve is not None
    units, service = before.units, effects.service(item.years)
    found = Appraisal.of(item, effects, effects.fall(after))
    tonnes = (before.other_losses.get(TONNES, 0.0) - after.other_losses.get(TONNES, 0.0)) * service
    sentences = appraisal_sentences(item, found, effects)
    facts = appraisal_facts(item, found, effects) + spill_facts(tonnes, found.cost, effects)

    alpha = effects.basis.alpha if isinstance(effects.basis, UncertainItem) else 0.1
    falls = fall_interval(before, after, alpha, context.seed) if item.changes and not context.quick else None
    interval = [falls.low * service, falls.high * service] if falls else None
    problems = _warnings(item, effects, found.cost, has_effect=after.curve != before.curve or bool(tonnes))
    problems += [Problem("warning", message) for message in variant.warnings()]
    if falls and not falls.exact:
        problems.append(Problem("warning", _OUTER))
    if interval:
        facts += [
            Fact(f"Risk reduction, {number(100 * (1 - alpha))}% {end}", value, units.consequence)
            for end, value in zip(("low", "high"), interval, strict=True)
        ]
        low, high = interval
        sentences.append(interval_sentence(low, high, found.cost, alpha, effects))
        if not low * (1 - 1e-9 * np.sign(low)) <= found.reduction <= high * (1 + 1e-9 * np.sign(high)):
            sentences.append(_SKEWED)
        found = replace(found, is_firm=is_firm(low, high, found.cost, effects.threshold))

    return Result(
        sentences=sentences,
        leads=True,
        facts=facts + curve_facts(item.changed(people=after.people), after.curve, units, after.pll_by_group),
        inputs=_inputs(effects),
        tables=[
            _changes_table(item, effects),
            *([] if context.quick else [variant.places()]),
            *sensitivity_tables(item, found.fall, effects),
            steps_table(after.curve, units),
        ],
        problems=problems,
        data={
            "reduction": found.reduction,
            "cost": found.cost,
            "benefit": found.benefit,
            "gcaf": found.gcaf,
            "ncaf": found.ncaf,
            "reduction_interval": interval,
            "reduction_interval_exact": falls and falls.exact,
        },
        units=units,
        curve=after.curve,
        no_verdict=after.no_verdict,
        people=after.people,
        pll_by_group=after.pll_by_group,
        own_figure=Figure("Risk reduction", found.reduction, units.consequence),
        other_losses=after.other_losses,
        drawn_with=decision.curve,
        detail=found,
    )


def _changes_table(item: OptionItem, effects: Effects) -> Table:
    rows = [
        (changed.owner, changed.label, f"{'scaled by' if change.how == 'scale' else 'set to'} {change.value}")
        for changed, change in effects.changes(item).values()
    ]
    return Table.of_rows("Changes", ("Model", "Input", "Change"), rows)


def _inputs(effects: Effects) -> list[Fact]:
    facts = [Fact("Risk to lower", effects.basis.name), Fact("Discount rate", effects.decision.rate, "%", key="rate")]
    if effects.threshold:
        facts.append(Fact("Threshold", effects.threshold, effects.ratio_unit, key="threshold", style="money"))
    return facts


def _warnings(item: OptionItem, effects: Effects, cost: float, has_effect: bool) -> list[Problem]:
    messages = []
    if not item.changes:
        messages.append("It changes nothing yet. Add a change.")
    elif not has_effect:
        messages.append(f"“{effects.basis.name}” does not change. Check that it builds on the changed inputs.")
    if len(effects.changes(item)) < len(item.changes):
        messages.append("It lists one input more than once. That change is made once: remove the repeats.")
    if not cost:
        messages.append("It has no cost yet, so it looks free.")
    return [Problem("warning", message) for message in messages]
