"""Compares the options and their sets, and says what follows."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from app.errors import InputError, Place
from app.risk.cost_benefit import efficient, frontier
from app.study.description import Chart, Column, Problem, Series, Table
from app.study.options.combinations import Combination, combine
from app.study.options.effects import Effects
from app.study.options.item import MOST_COMBINED, DecisionItem, OptionItem
from app.study.options.option import Appraisal
from app.study.result import Context, Result
from app.study.verdicts import REGION_NAMES

_AT_ONCE = 5  # With more options, their sets wait to be started.


def evaluate(item: DecisionItem, context: Context) -> Result:
    effects = Effects(item, context)
    options = [one for one in context.every(OptionItem) if one.decision == item.id]
    if not options:
        raise InputError("There are no options yet. Add one, or right-click a value in a tree's editor.")
    appraisals: list[Appraisal] = [context.result(option.id).detail for option in options]
    judging = context.result(item.criterion) if item.criterion else None
    if judging and not judging.units.can_judge(effects.before.units):
        raise InputError(
            f"The criterion is in {judging.units.loss}, and the curve in {effects.before.units.loss}. Choose another.",
            Place("criterion"),
        )
    criterion = judging.criterion if judging else None

    def work() -> tuple[list[Combination], list[str]]:
        return combine(options, effects, criterion, context.progress)

    key = (
        "sets",
        effects.before,
        judging,
        item.rate,
        item.discount_lives,
        *(one.essence() for one in options),
    )
    combined = (
        None
        if len(options) > MOST_COMBINED
        else context.memo(key, work)
        if len(options) <= _AT_ONCE
        else context.long_work(key, work)
    )
    names, money, saved = [option.name for option in options], item.currency, effects.before.units.consequence
    table = Table(
        "Options",
        [
            Column("Option", names),
            Column("Risk reduction", [one.reduction for one in appraisals], saved),
            Column("Cost", [one.cost for one in appraisals], money, style="money"),
            Column(
                "GCAF" if effects.unit == "fatality" else "Gross ratio",
                ["none" if one.gcaf is None else one.gcaf for one in appraisals],
                money,
                style="money",
            ),
            Column(
                "NCAF" if effects.unit == "fatality" else "Net ratio",
                ["none" if one.ncaf is None else one.ncaf for one in appraisals],
                money,
                style="money",
            ),
            Column("Conclusion", [one.conclusion for one in appraisals]),
        ],
    )
    series = [
        Series(
            "Options",
            np.array([one.reduction for one in appraisals]),
            np.array([one.cost for one in appraisals]),
            "points",
            labels=names,
        )
    ]
    tables, problems, data = [table], [], dict[str, object]()
    if combined is None:
        advice = [
            f"Sets are compared for up to {MOST_COMBINED} options: drop the weakest."
            if len(options) > MOST_COMBINED
            else "Press F9 to run the options in combination."
        ]
    else:
        sets, failures = combined
        costs, reductions = [one.cost for one in sets], [one.reduction for one in sets]
        steps = [sets[index] for index in frontier(costs, reductions)]
        ratios = [
            None,
            *((b.cost - a.cost) / (b.reduction - a.reduction) for a, b in pairwise(steps)),
        ]
        worthwhile = [
            step
            for step, ratio in zip(steps, ratios, strict=True)
            if ratio is None or ratio <= (effects.threshold or 0)
        ][-1]
        advice, data = _advice(
            item,
            effects,
            sets,
            worthwhile,
            [name for name, one in zip(names, appraisals, strict=True) if one.conclusion.endswith("benefit")],
        )
        tables += [
            _sets_table(
                "Efficient frontier", steps, money, saved, Column("Incremental GCAF", ratios, money, style="money")
            ),
            _sets_table(
                "Sets that no other beats", [sets[index] for index in efficient(costs, reductions)], money, saved
            ),
        ]
        series.append(
            Series(
                "Efficient frontier",
                np.array([one.reduction for one in steps]),
                np.array([one.cost for one in steps]),
                colour=1,
            )
        )
        problems = (
            [
                Problem(
                    "warning", f"{len(failures):,} sets could not be run, and are left out. The first is {failures[0]}"
                )
            ]
            if failures
            else []
        )
    if effects.threshold:
        x = np.array([0, max(float(one.x.max()) for one in series)])
        series.append(Series("Threshold", x, effects.threshold * x, colour="ink", dash="dashed"))
    own = item.recommendation.strip()
    return Result(
        sentences=[own, f"From the results: {' '.join(advice)}"] if own else advice,
        tables=tables,
        charts=[Chart("Cost against risk reduction", f"Risk reduction ({saved})", f"Cost ({money})", series)],
        problems=problems,
        data=data,
        detail=" ".join(advice),
    )


def _sets_table(title: str, sets: Sequence[Combination], money: str, saved: str, *more: Column) -> Table:
    columns = [
        Column("Set", [one.name for one in sets]),
        Column("Risk reduction", [one.reduction for one in sets], saved),
        Column("Cost", [one.cost for one in sets], money, style="money"),
        *more,
        Column("Verdict", [REGION_NAMES[one.region] if one.region else "" for one in sets]),
    ]
    return Table(title, columns, note="Each set is run as a whole: effects do not add.")


def _advice(
    item: DecisionItem, effects: Effects, sets: Sequence[Combination], worthwhile: Combination, by_benefit: list[str]
) -> tuple[list[str], dict[str, object]]:
    def priced(one: Combination) -> str:
        over = " (more than the budget)" if item.budget is not None and one.cost > item.budget else ""
        return f"{one.name}, for {one.cost:,.0f} {item.currency}{over}"

    chosen: dict[str, Combination | None] = {"cost_effective": worthwhile}
    risk, region = f"The risk of “{effects.basis.name}”", sets[0].region
    adopt = (
        f"Adopt what is cost-effective: {priced(worthwhile)}."
        if worthwhile.options
        else "No set of the options is cost-effective."
    )
    adopt = adopt if effects.threshold else "Give a threshold to see what is cost-effective."
    if region == "intolerable":
        tolerable = [one for one in sets if one.region in ("alarp", "negligible")]
        cheapest = chosen["cheapest_tolerable"] = min(
            tolerable, key=lambda one: (one.cost, -one.reduction), default=None
        )
        advice = [f"{risk} is intolerable, and must be reduced whatever the cost."]
        advice.append(
            f"The cheapest set that makes it tolerable is {priced(cheapest)}."
            if cheapest
            else "No set of these options makes it tolerable: further measures are needed."
        )
        if cheapest and effects.threshold:
            best = max(tolerable, key=lambda one: one.reduction * (effects.threshold or 0) - one.cost)
            advice += [f"Going on to {priced(best)}, is cost-effective: adopt that."] if best is not cheapest else []
        elif worthwhile.options:
            advice.append(adopt)
    elif region == "negligible":
        advice = [f"{risk} is negligible: no measure is needed."]
    else:
        advice = [
            f"{risk} lies in the ALARP region." if region else f"{risk} has no verdict: choose a criterion.",
            adopt,
        ]
    advice += [
        f"“{name}” is worth its cost once its economic benefit is counted."
        for name in by_benefit
        if region != "negligible"
    ]
    if (budget := item.budget) is not None:
        best = chosen["within_budget"] = max(
            (one for one in sets if one.cost <= budget), key=lambda one: (one.reduction, -one.cost)
        )
        still = " The risk then stays intolerable." if best.region == "intolerable" else ""
        advice.append(
            f"The best set within the budget is {priced(best)}.{still}"
            if best.options
            else "No useful option fits the budget."
        )
    return advice, {key: one and [option.name for option in one.options] for key, one in chosen.items()}
