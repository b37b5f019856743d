"""The page of a cost-benefit assessment: its advice, its options side by side, and their sets."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from app.core.items.consequences import COST, SPILL
from app.core.pages.page import Chart, Colour, Column, Fact, Page, Series, Table
from app.core.pages.verdicts import region_name
from app.core.results.result import Result
from app.core.values.units import FATALITIES
from app.models.options.advice_wording import in_brief, recommendation, set_name
from app.models.options.combinations import Combination
from app.models.options.detail import DecisionDetail
from app.models.options.item import DecisionItem
from app.models.options.ratio_names import NO_RATIO, short_ratio_names
from app.models.options.valuation import Valuation
from app.risk.cost_benefit import cost_of_averting, efficient, frontier


def describe(item: DecisionItem, result: Result) -> Page:
    detail = result.detail_as(DecisionDetail)
    valuation, tables, data = detail.valuation, [_options_table(detail)], dict[str, object]()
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
        key_facts=[] if item.recommendation.strip() else [Fact(text, None) for text in in_brief(detail)],
        tables=tables,
        charts=[_chart(detail)],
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
    if breach := next((breach for breach in chosen.breaches if breach.total and not chosen.intolerable), None):
        return f"Intolerable in “{breach.total}”"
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


def _chart(detail: DecisionDetail) -> Chart:
    """Costs are net of the benefits, so that whatever lies below the threshold has a net worth above 0."""
    valuation, appraisals = detail.valuation, detail.appraisals
    is_net = any(appraisal.counted for appraisal in appraisals.values())
    places = {name: (alone.reduction, alone.cost - alone.counted) for name, alone in appraisals.items()}

    def marks(title: str, named: Mapping[str, tuple[float, float]], colour: Colour) -> list[Series]:
        x, y = np.array(list(named.values()), dtype=float).reshape(-1, 2).T
        return [Series(title, x, y, "points", colour, labels=list(named))] if named else []

    deadly = {name: place for name, place in places.items() if appraisals[name].raises_risk}
    series = marks("Options", {name: place for name, place in places.items() if name not in deadly}, 0)
    series += marks("Options that raise the risk", deadly, "intolerable")
    if detail.advice:
        sets = [chosen for chosen in detail.sets if not chosen.costs_lives]
        x, y = np.array([(chosen.reduction, chosen.cost - chosen.benefit) for chosen in sets], dtype=float).T
        if len(steps := frontier(y.tolist(), x.tolist())) > 1:
            series.append(Series("Best sets" if is_net else "Efficient frontier", x[steps], y[steps], colour=1))
        if len((adopted := detail.advice.adopted).options) > 1 and not detail.needs_no_measure:
            series += marks("Advised set", {"Advised set": (adopted.reduction, adopted.cost - adopted.benefit)}, "ink")
    if valuation.can_judge:
        reach = np.concatenate([[0.0], *(drawn.x for drawn in series)])
        x = np.array([reach.min(), reach.max() if reach.any() else valuation.before.main.curve.pll])
        title = "Threshold" if valuation.threshold else "Pays for itself"
        series.append(Series(title, x, (valuation.threshold or 0.0) * x, colour="ink", dash="dashed"))
    cost = "Cost less benefits" if is_net else "Cost"
    saved, money = valuation.before.units.consequence, valuation.decision.currency
    return Chart(
        "Cost against risk reduction", f"Risk reduction ({saved})", f"{cost} ({money})", series, key="cost_benefit"
    )
