"""One option's result: its curve, and its appraisal."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from app.core.findings import Problem
from app.core.pages.page import Fact
from app.core.results.bands import Sampling
from app.core.results.result import Context, Figure, Result, Variant
from app.errors import InputError, Place
from app.models.options.appraisal import Appraisal
from app.models.options.costs import Costs
from app.models.options.interval import Intervals, interval_sentences, intervals
from app.models.options.item import DecisionItem, OptionItem
from app.models.options.page import appraisal_facts, appraisal_sentences, averted_tables, rate_tables, uncounted
from app.models.options.switching_values import candidates, parameter_switches, plain_switches, switching_table
from app.models.options.valuation import Effects
from app.models.ship.item import ShipItem
from app.text import number

_OUTER = (
    "The interval of its risk reduction is an outer bound, and may be too wide: its judged inputs are too many, or "
    "depend too much on each other, to find the exact range."
)
_SKEWED = (
    "Its point value lies outside that interval. The point value takes each random input at its mean, and a very "
    "skewed input, or a count of 0, can put that far from most draws."
)


_AT_ONCE = 16  # Parameters times options. With more, the parameters' switching values wait to be started.


def evaluate(item: OptionItem, context: Context) -> Result:
    effects = Effects(context.item(item.decision, DecisionItem), context)
    variant = effects.variant([item])
    after = effects.after([item], variant)
    costs = Costs.of(item, variant.values, effects.decision.currency)
    _check_service_life(variant, context)
    found = replace(
        Appraisal.of(costs, effects, effects.falls(after)), individual_falls=effects.individual_falls(after)
    )
    result = replace(
        effects.described(item, variant, after),
        own_figure=Figure("Risk reduction", found.reduction, after.units.consequence),
        detail=found,
        key_facts=[
            Fact(found.conclusion.capitalize(), None),
            *(
                Fact(name, ratio, effects.ratio_unit, style="auto" if abs(ratio) < 1000 else "money")
                for name, ratio in zip(effects.ratio_names, (found.gcaf, found.ncaf), strict=True)
                if ratio is not None
            ),
        ],
    )
    if context.quick:
        return result
    left_aside = [*uncounted(found, effects), *effects.caveats]
    if effects.ship.described and item.life > effects.ship.years:
        left_aside.append(
            f"It is counted for {number(item.life)} years, and the ship has only {number(effects.ship.years)} left."
        )
    warnings = [] if item.changes or found.benefit else ["It changes nothing yet. Add a change."]
    warnings += [] if found.cost else ["It has no cost yet, so its cost is counted as 0. Give the cost."]
    warnings += [f"{item.explain(field).label}: {one.warning}" for field, one in costs.sums.items() if one.warning]
    result = replace(
        result,
        sentences=[*appraisal_sentences(item.name, found, effects), *left_aside],
        facts=[*appraisal_facts(costs, found, effects), *result.facts],
        inputs=_inputs(effects),
        tables=[
            *averted_tables(after, found, effects),
            *result.tables[:-1],
            *rate_tables(costs, found, effects),
            result.tables[-1],
        ],
        findings=[*(Problem("warning", text) for text in (*warnings, *left_aside)), *result.findings],
        gaps={key: text for key, text in result.gaps.items() if text not in left_aside},
        data=_data(found, effects),
    )
    alpha = Sampling.of(effects.basis).alpha
    if spread := intervals(costs, effects, after, found, alpha, context):
        result = _with_intervals(result, spread, found, effects)
    return (
        _with_switches(result, item, effects, context)
        if found.can_judge and found.cost and not found.raises_risk
        else result
    )


def _check_service_life(variant: Variant, context: Context) -> None:
    for ship in context.every(ShipItem):
        if "years" in ship.formulas and not math.isclose(variant.values.number(ship.formulas["years"], ""), ship.years):
            raise InputError(
                "An option cannot change the ship's service life. Remove that change, and give its Years of service.",
                Place("changes"),
            )


def _data(found: Appraisal, effects: Effects) -> dict[str, object]:
    keys = {key: loss.json_key for key, loss in effects.before.losses.items()}
    return {
        "reduction": found.reduction,
        "cost": found.cost,
        "benefit": found.benefit,
        "gcaf": found.gcaf,
        "ncaf": found.ncaf,
        "cats": found.cats,
        "averted": {keys.get(key, key): fall for key, fall in found.falls.items()},
        "model_benefit": found.model_benefit,
        "spill_benefit": found.spill_benefit,
        "net_worth": found.worth if found.can_judge or found.is_worthwhile else None,
        "conclusion": found.conclusion,
        "reduction_interval": None,
        "reduction_interval_exact": None,
    }


def _with_intervals(result: Result, spread: Intervals, found: Appraisal, effects: Effects) -> Result:
    percent, data = number(100 * (1 - spread.alpha)), dict(result.data)
    sentences, facts = interval_sentences(spread, found, effects), []
    if spread.reduction:
        low, high = data["reduction_interval"] = list(spread.reduction.interval(spread.alpha))
        data["reduction_interval_exact"] = spread.reduction.exact
        facts += [
            Fact(f"Risk reduction, {percent}% {end}", value, result.units.consequence)
            for end, value in (("low", low), ("high", high))
        ]
        if not low * (1 - 1e-9 * np.sign(low)) <= found.reduction <= high * (1 + 1e-9 * np.sign(high)):
            sentences.append(_SKEWED)
    problems = [Problem("warning", _OUTER)] if spread.reduction and not spread.reduction.exact else []
    if found.can_judge:
        ends = data["net_worth_interval"] = spread.worth.interval(spread.alpha)
        note = (
            ""
            if spread.worth.exact
            else "An outer bound, which may be too wide: the judged inputs are varied separately for each consequence."
        )
        facts += [
            Fact(f"Net worth, {percent}% {end}", value, effects.decision.currency, note, style="money")
            for end, value in zip(("low", "high"), ends, strict=True)
        ]
    place = next(index for index, fact in enumerate(result.facts) if fact.key == "pll")
    return replace(
        result,
        sentences=[*result.sentences, *sentences],
        facts=[*result.facts[:place], *facts, *result.facts[place:]],
        findings=[*result.findings, *problems],
        data=data,
        detail=replace(found, is_firm=spread.is_firm or not found.can_judge or not found.cost or found.raises_risk),
    )


def _with_switches(result: Result, item: OptionItem, effects: Effects, context: Context) -> Result:
    most = effects.decision.switching
    found, parameters = result.detail_as(Appraisal), candidates(item, effects, context) if most else []
    key = ("switching", effects.before, item.essence(), effects.decision.essence(), tuple(parameters))
    keep = context.memo if len(parameters) * context.count(OptionItem) <= _AT_ONCE else context.long_work
    own = keep(key, lambda: parameter_switches(parameters, found, most, context))
    switches = [*plain_switches(found, effects), *(own or ())]
    named = [("its cost", switches[0]), *((f"“{one.name}”", one) for one in own or ())]
    turning = [f"{name} is {number(one.turns_at)}" for name, one in named if one.turns_at is not None]
    sentences = [f"The conclusion changes if {', or if '.join(turning[:2])}."] if turning else []
    if own is None:
        sentences.append("Press F9 for the switching values of its parameters.")
    return replace(
        result,
        sentences=[*result.sentences, *sentences],
        tables=[*result.tables[:-1], switching_table(switches), result.tables[-1]],
        data={
            **result.data,
            "switching": {"cost": switches[0].turns_at, "parameters": {one.name: one.turns_at for one in own or ()}},
        },
    )


def _inputs(effects: Effects) -> list[Fact]:
    facts = [Fact("Risk to lower", effects.basis.name), Fact("Discount rate", effects.decision.rate, "%", key="rate")]
    if effects.threshold:
        facts.append(Fact("Threshold", effects.threshold, effects.ratio_unit, key="threshold", style="money"))
    return facts
