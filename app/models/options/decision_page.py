"""The page of a cost-benefit assessment: its advice, its options side by side, and their sets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from app.core.items.consequences import COST, SPILL
from app.core.pages.page import Chart, Column, Page, Series, Table
from app.core.pages.verdicts import region_name
from app.core.results.result import Result
from app.core.values.units import FATALITIES
from app.models.options.advice_wording import recommendation, set_name
from app.models.options.combinations import Combination
from app.models.options.detail import DecisionDetail
from app.models.options.item import DecisionItem
from app.models.options.page import NO_RATIO, short_ratio_names
from app.models.options.valuation import Valuation
from app.risk.cost_benefit import cost_of_averting, efficient, frontier


def describe(item: DecisionItem, result: Result) -> Page:
    detail = result.detail_as(DecisionDetail)
    valuation, tables, steps, data = detail.valuation, [_options_table(detail)], [], dict[str, object]()
    if detail.advice:
        sets = detail.sets
        amounts = [chosen.cost for chosen in sets], [chosen.reduction for chosen in sets]
        steps = [sets[index] for index in frontier(*amounts)]
        ratios = [cost_of_averting(b.cost - a.cost, b.reduction - a.reduction) for a, b in pairwise(steps)]
        incremental = Column("Incremental GCAF", [None, *ratios], item.currency, style="money")
        tables += [
            replace(_sets_table("Efficient frontier", steps, valuation, incremental), key="frontier"),
            _sets_table("Sets that no other beats", [sets[index] for index in efficient(*amounts)], valuation),
            *_overlap_tables(sets, valuation),
        ]
        data = {aim: chosen and chosen.names for aim, chosen in detail.advice.chosen.items()}
        data["sets_exact"] = detail.are_sets_exact
    return Page(
        sentences=recommendation(detail),
        tables=tables,
        charts=[_chart(detail, steps)],
        data=data | {"verdict": detail.judged.region, "deciding_criterion": detail.judged.criterion},
    )


def _options_table(detail: DecisionDetail) -> Table:
    valuation, appraisals = detail.valuation, detail.appraisals.values()
    money, before = valuation.decision.currency, valuation.before

    def sums(title: str, key: str, unit: str = money) -> Column:
        """`key` is the name of an appraisal's figure too."""
        values = (getattr(appraisal, key) for appraisal in appraisals)
        return Column(title, [NO_RATIO if value is None else value for value in values], unit, key, "money")

    gross, net = short_ratio_names(valuation)
    columns = [
        Column("Option", list(detail.appraisals), key="option"),
        replace(sums("Risk reduction", "reduction", before.units.consequence), style="auto"),
        sums("Cost", "cost"),
        *[sums("Benefits", "counted")] * any(appraisal.counted for appraisal in appraisals),
        sums(gross, "gcaf"),
        sums(net, "ncaf"),
        *[sums("CATS", "cats", f"{money} a tonne")] * (SPILL in before.losses),
        *[sums("Net worth", "worth")] * valuation.can_judge,
        Column("Conclusion", [appraisal.conclusion.value for appraisal in appraisals], key="conclusion"),
    ]
    note = (
        "The net worth is the value of an option's benefits and of the losses that it prevents, minus its cost. Each "
        "life saved is valued at the threshold."
    )
    return Table("Options", columns, "options", note)


def _verdict(chosen: Combination) -> str:
    is_not_by_curve = chosen.intolerable and chosen.judged.curve_region != "intolerable"
    return f"Intolerable {chosen.judged.decisive}" if is_not_by_curve else region_name(chosen.judged.region)


def _sets_table(title: str, sets: Sequence[Combination], valuation: Valuation, *more: Column) -> Table:
    money, benefits = valuation.decision.currency, [chosen.benefit for chosen in sets]
    columns = [
        Column("Set", [set_name(chosen) for chosen in sets]),
        Column("Risk reduction", [chosen.reduction for chosen in sets], valuation.before.units.consequence),
        Column("Cost", [chosen.cost for chosen in sets], money, style="money"),
        *more,
        *[Column("Benefits", benefits, money, style="money")] * any(benefits),
        Column("Verdict", [_verdict(chosen) for chosen in sets]),
    ]
    note = "Options that act on the same models are run together, since their effects overlap."
    return Table(title, columns, note=note)


def _overlap_tables(sets: Sequence[Combination], valuation: Valuation) -> list[Table]:
    """How much of the effect of two options is the same effect."""
    alone = {chosen.names[0]: chosen.falls for chosen in sets if len(chosen.options) == 1}
    if not (pairs := [chosen for chosen in sets if len(chosen.options) == 2 and set(chosen.names) <= alone.keys()]):
        return []

    def added(pair: Combination, key: str) -> float:
        return sum(alone[name].get(key, 0.0) for name in pair.names)

    def overlap(pair: Combination, key: str) -> float | None:
        return round(1 - pair.falls.get(key, 0.0) / apart, 12) if (apart := added(pair, key)) > 0 else None

    main, losses, unit = valuation.measure, valuation.before.losses, valuation.before.units.loss
    columns = [
        Column("First option", [pair.names[0] for pair in pairs], key="first"),
        Column("Second option", [pair.names[1] for pair in pairs], key="second"),
        Column("Their falls, added", [added(pair, main) for pair in pairs], unit, "added"),
        Column("Fall with both", [pair.falls[main] for pair in pairs], unit, "both"),
        Column("Overlap", [overlap(pair, main) for pair in pairs], key="overlap", style="percent"),
        *(
            Column(f"Overlap in {losses[key].in_words}", [overlap(pair, key) for pair in pairs], style="percent")
            for key in (FATALITIES, SPILL, COST)
            if key in losses and key != main
        ),
    ]
    note = (
        "The share of the two risk reductions that is lost when both options are taken. Below 0, they strengthen "
        "each other. Options that cannot be combined are not listed."
    )
    return [Table("Overlap of the options", columns, "overlaps", note)]


def _chart(detail: DecisionDetail, steps: Sequence[Combination]) -> Chart:
    valuation = detail.valuation
    x, y = np.array([(appraisal.reduction, appraisal.cost) for appraisal in detail.appraisals.values()]).T
    series = [Series("Options", x, y, "points", labels=list(detail.appraisals))]
    if steps:
        x, y = np.array([(step.reduction, step.cost) for step in steps], dtype=float).T
        series.append(Series("Efficient frontier", x, y, colour=1))
    if valuation.threshold:
        x = np.array([0, max(float(drawn.x.max()) for drawn in series)])
        series.append(Series("Threshold", x, valuation.threshold * x, colour="ink", dash="dashed"))
    saved, money = valuation.before.units.consequence, valuation.decision.currency
    return Chart(
        "Cost against risk reduction", f"Risk reduction ({saved})", f"Cost ({money})", series, key="cost_benefit"
    )
