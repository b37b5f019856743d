"""One option: its curve, and whether it is worth its cost."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from app.risk.cost_benefit import annuity, cost_of_averting
from app.risk.uncertain.counts import ResampledModel
from app.risk.uncertain.propagation import Certain, Model, Sum, pll_bounds
from app.risk.uncertain.scenario import Scenario
from app.study.description import Column, Fact, Problem, Table
from app.study.item import UncertainItem
from app.study.measures import curve_facts, steps_table
from app.study.options.effects import TONNES, Effects, present_cost
from app.study.options.item import DecisionItem, OptionItem
from app.study.result import Context, Result
from app.text import number, span

_DRAWS = 1000
_NO_RATIO = "none"


@dataclass(frozen=True)
class Appraisal:
    cost: float
    reduction: float
    gcaf: float | None
    ncaf: float | None
    conclusion: str


def _resampled(model: Model | None) -> int:
    return sum(map(_resampled, model.parts)) if isinstance(model, Sum) else int(isinstance(model, ResampledModel))


def _fall_interval(before: Result, after: Result, alpha: float, seed: int) -> tuple[float, float] | None:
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


def evaluate(item: OptionItem, context: Context) -> Result:
    decision = context.item(item.decision, DecisionItem)
    effects = Effects(decision, context)
    labels, before, after = effects.labels(item), effects.before, effects.after([item])
    assert before.curve is not None and after.curve is not None
    units, money, each, limit = (
        before.units,
        decision.currency,
        f"{decision.currency} a {effects.unit}",
        effects.threshold,
    )
    fall, service, factor = effects.fall(after), effects.service(item.years), annuity(decision.rate / 100, item.years)
    cost, benefit, reduction = present_cost(item, decision.rate), item.benefit * factor, fall * service
    gcaf, ncaf = cost_of_averting(cost, reduction), cost_of_averting(cost - benefit, reduction)
    gross, net = ("GCAF", "NCAF") if units.of_lives else (f"Gross cost a {effects.unit}", f"Net cost a {effects.unit}")
    if gcaf is None or ncaf is None:
        conclusion = "raises the risk" if fall < 0 else "does not lower the risk"
        sentences = [f"“{item.name}” {conclusion}, so it has no {gross}."]
    else:
        conclusion = (
            "has no cost yet"
            if not cost
            else "has no threshold"
            if limit is None
            else "is cost-effective"
            if gcaf <= limit
            else "is cost-effective only with its benefit"
            if ncaf <= limit
            else "is not cost-effective"
        )
        sentences = [
            f"“{item.name}” lowers {units.loss_name} by {number(fall)} ({fall / before.curve.pll:.1%}) and "
            f"{conclusion}: {gross} is {gcaf:,.0f} {each}" + (f", against {limit:,.0f}." if limit else ".")
        ]
        sentences += (
            [f"Its {net} is negative: it pays for itself. That figure does not rank options."] if ncaf < 0 else []
        )
    facts = [
        Fact(f"{units.loss_name} before", before.curve.pll, units.loss, key="before"),
        Fact(f"Fall in {units.loss_name}", fall, units.loss, key="fall", check="{before}-{pll}" if fall else ""),
        Fact(
            "Present value of 1 a year",
            factor,
            key="annuity",
            check="IF({rate}>0,(1-(1+{rate}/100)^(-{set_years}))/({rate}/100),{set_years})",
        ),
        Fact(
            "Risk reduction",
            reduction,
            units.consequence,
            "Over the years of service.",
            "reduction",
            "{fall}*" + ("{annuity}" if decision.discount_lives else "{set_years}"),
        ),
        Fact("Cost", cost, money, "Present value.", "cost", "{set_cost}+{set_upkeep}*{annuity}", "money"),
        Fact("Benefit", benefit, money, "Present value.", "benefit", "{set_benefit}*{annuity}", "money"),
        Fact(
            gross,
            _NO_RATIO if gcaf is None else gcaf,
            each,
            "Cost over risk reduction.",
            check="" if gcaf is None else "{cost}/{reduction}",
            style="money",
        ),
        Fact(
            net,
            _NO_RATIO if ncaf is None else ncaf,
            each,
            "The same, less the benefit.",
            check="" if ncaf is None else "({cost}-{benefit})/{reduction}",
            style="money",
        ),
    ]
    if limit and reduction > 0:
        facts.append(
            Fact(
                "Break-even cost",
                limit * reduction,
                money,
                "The most that it may cost.",
                check="{threshold}*{reduction}",
                style="money",
            )
        )
    if (tonnes := (before.other_losses.get(TONNES, 0.0) - after.other_losses.get(TONNES, 0.0)) * service) > 0:
        judged = (
            ""
            if not decision.spill_threshold
            else f"{'Within' if cost / tonnes <= decision.spill_threshold else 'Above'} the threshold of "
            f"{decision.spill_threshold:,.0f}."
        )
        facts += [
            Fact("Spill averted", tonnes, TONNES),
            Fact("Cost a tonne averted", cost / tonnes, f"{money} a tonne", judged, style="money"),
        ]
    alpha = effects.basis.alpha if isinstance(effects.basis, UncertainItem) else 0.1
    interval = _fall_interval(before, after, alpha, context.seed) if item.changes else None
    if interval:
        low, high = (end * service for end in interval)
        facts += [
            Fact(f"Risk reduction, {number(100 * (1 - alpha))}% {end}", value, units.consequence)
            for end, value in (("low", low), ("high", high))
        ]
        sentences.append(_interval_sentence(low, high, cost, limit, gross, alpha, units.consequence))
    problems = [Problem("warning", "It changes nothing yet. Add a change.")] if not item.changes else []
    problems += (
        [Problem("warning", f"“{effects.basis.name}” does not change. Check that it builds on the changed inputs.")]
        if item.changes and after.curve == before.curve and not tonnes
        else []
    )
    problems += [Problem("warning", "It has no cost yet, so it looks free.")] if not cost else []
    changes = [
        Column("Model", [name for name, _ in labels]),
        Column("Input", [label for _, label in labels]),
        Column("Change", [f"{'scaled by' if one.how == 'scale' else 'set to'} {one.value}" for one in item.changes]),
    ]
    return Result(
        sentences=sentences,
        facts=facts
        + curve_facts(
            item if item.people.crew or item.people.passengers else item.changed(people=effects.basis.people),
            after.curve,
            units,
        ),
        inputs=[
            Fact("Risk to lower", effects.basis.name),
            Fact("Discount rate", decision.rate, "%", key="rate"),
            *([Fact("Threshold", limit, each, key="threshold", style="money")] if limit else []),
        ],
        tables=[Table("Changes", changes), *_sensitivity(item, effects, fall, gross), steps_table(after.curve, units)],
        problems=problems,
        data={
            "reduction": reduction,
            "cost": cost,
            "benefit": benefit,
            "gcaf": gcaf,
            "ncaf": ncaf,
            "reduction_interval": interval and [end * service for end in interval],
        },
        units=units,
        curve=after.curve,
        no_verdict=after.no_verdict,
        drawn_with=decision.curve,
        detail=Appraisal(cost, reduction, gcaf, ncaf, conclusion),
    )


def _interval_sentence(
    low: float, high: float, cost: float, limit: float | None, gross: str, alpha: float, unit: str
) -> str:
    start = f"At {number(100 * (1 - alpha))}% confidence it averts {span(low, high)} {unit} over its years of service"
    if high <= 0 or not cost:
        return f"{start}."
    ratios = f"{start}, and {gross} from {cost / high:,.0f} " + (
        f"to {cost / low:,.0f}" if low > 0 else "upwards, since it may not lower the risk at all"
    )
    if limit is None:
        return f"{ratios}."
    return (
        f"{ratios}: the conclusion {'holds' if (cost <= limit * low) == (cost <= limit * high) else 'does not hold'} "
        "across that range."
    )


def _sensitivity(item: OptionItem, effects: Effects, fall: float, gross: str) -> list[Table]:
    if fall <= 0:
        return []
    rates = sorted({0.0, 2.5, 5.0, 7.5, 10.0, effects.decision.rate})
    ratios = [present_cost(item, rate) / (fall * effects.service(item.years, rate)) for rate in rates]
    columns = [Column("Discount rate", rates, "%"), Column(gross, ratios, effects.decision.currency, style="money")]
    for limit in [effects.threshold * times for times in (0.5, 1, 2)] if effects.threshold else ():
        columns.append(
            Column(f"At {limit:,.0f}", ["worth it" if ratio <= limit else "not worth it" for ratio in ratios])
        )
    return [Table("Effect of the discount rate and the threshold", columns)]
