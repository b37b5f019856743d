"""One option's result: its curve, and its appraisal."""

from __future__ import annotations

from dataclasses import replace

from app.core.description import Fact, Problem, Table
from app.core.item import UncertainItem
from app.core.measures import curve_facts, individual_facts, steps_table
from app.core.result import Context, Result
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


def evaluate(item: OptionItem, context: Context) -> Result:
    decision = context.item(item.decision, DecisionItem)
    effects = Effects(decision, context)
    changes, before, after = _changes_table(item, effects), effects.before, effects.after([item])
    assert after.curve is not None
    units, service = before.units, effects.service(item.years)
    found = Appraisal.of(item, effects, effects.fall(after))
    tonnes = (before.other_losses.get(TONNES, 0.0) - after.other_losses.get(TONNES, 0.0)) * service
    sentences = appraisal_sentences(item, found, effects)
    facts = appraisal_facts(item, found, effects) + spill_facts(tonnes, found.cost, effects)

    alpha = effects.basis.alpha if isinstance(effects.basis, UncertainItem) else 0.1
    falls = fall_interval(before, after, alpha, context.seed) if item.changes else None
    interval = [end * service for end in falls] if falls else None
    if interval:
        facts += [
            Fact(f"Risk reduction, {number(100 * (1 - alpha))}% {end}", value, units.consequence)
            for end, value in zip(("low", "high"), interval, strict=True)
        ]
        low, high = interval
        sentences.append(interval_sentence(low, high, found.cost, alpha, effects))
        found = replace(found, is_firm=is_firm(low, high, found.cost, effects.threshold))

    return Result(
        sentences=sentences,
        leads=True,
        facts=facts
        + curve_facts(item, after.curve, units)
        + ([] if item.people.on_board else individual_facts(after.facts)),
        inputs=_inputs(effects),
        tables=[changes, *sensitivity_tables(item, found.fall, effects), steps_table(after.curve, units)],
        problems=_warnings(item, effects, found.cost, has_effect=after.curve != before.curve or bool(tonnes)),
        data={
            "reduction": found.reduction,
            "cost": found.cost,
            "benefit": found.benefit,
            "gcaf": found.gcaf,
            "ncaf": found.ncaf,
            "reduction_interval": interval,
        },
        units=units,
        curve=after.curve,
        no_verdict=after.no_verdict,
        drawn_with=decision.curve,
        detail=found,
    )


def _changes_table(item: OptionItem, effects: Effects) -> Table:
    rows = [
        (model, label, f"{'scaled by' if change.how == 'scale' else 'set to'} {change.value}")
        for (model, label), change in zip(effects.labels(item), item.changes, strict=True)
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
    if not cost:
        messages.append("It has no cost yet, so it looks free.")
    return [Problem("warning", message) for message in messages]
