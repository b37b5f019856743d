"""Compares the options and their sets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from app.core.findings import Finding, Problem
from app.core.items.consequences import SPILL
from app.core.items.item import Item
from app.core.pages.page import Chart, Column, Series, Table
from app.core.results.result import Context, Result
from app.core.results.verdicts import overall
from app.errors import InputError, Place
from app.models.options.advice import Advice, caveats, duty
from app.models.options.appraisal import Appraisal
from app.models.options.combinations import Combination, Sets, clashes
from app.models.options.groups import Group, groups_of
from app.models.options.item import DecisionItem, OptionItem
from app.models.options.overlaps import overlap_tables
from app.models.options.page import NO_RATIO, uncounted
from app.models.options.set_search import Searched, search
from app.models.options.valuation import Effects
from app.risk.cost_benefit import efficient, frontier

_SWITCHED_OFF = (
    "The reduction in the models' own losses is not counted, since “Count the models' losses” is off. Switch it on, "
    "unless you have typed those benefits in already."
)
_AT_ONCE = 5  # With more options, their sets wait to be started.


@dataclass(frozen=True)
class _Sets:
    """What running the options in combination adds to the result."""

    advice: list[str]
    frontier: Sequence[Combination] = ()
    tables: Sequence[Table] = ()
    problems: Sequence[Finding] = ()
    data: dict[str, object] = field(default_factory=dict)


def evaluate(item: DecisionItem, context: Context) -> Result:
    effects = Effects(item, context)
    options = [one for one in context.every(OptionItem) if one.decision == item.id]
    if not options:
        raise InputError("There are no options yet. Add one, or right-click a value in a tree's editor.")
    appraisals = {option.name: context.result(option.id).detail_as(Appraisal) for option in options}
    criteria = _criteria(effects, context)
    judged = overall(effects.basis, effects.before, criteria)
    combined = _combined(options, appraisals, effects, criteria, context)
    if combined:
        sets = _compare(combined, effects, appraisals)
    else:
        sets = _Sets([duty(judged), "Press F9 to run the options in combination."])
    sets.advice.extend(caveats(judged, overall(effects.basis, effects.before, context.ticked_criteria())))
    left_aside = list(effects.caveats)
    if any(uncounted(one, effects) for one in appraisals.values()):
        left_aside.insert(0, _SWITCHED_OFF)
    sets.advice.extend(left_aside)
    names = {one.id: one.name for one in options}
    apart = [
        Problem("note", f"“{names[one]}” and “{names[other]}” are never combined, since {why}.")
        for (one, other), why in clashes(options, effects).items()
    ]
    own, advice = item.recommendation.strip(), " ".join(sets.advice)
    return Result(
        sentences=[own, f"From the results: {advice}"] if own else sets.advice,
        tables=[
            _options_table(appraisals, effects),
            *sets.tables,
            *overlap_tables(combined.sets if combined else (), effects),
        ],
        charts=[_chart(appraisals, sets.frontier, effects)],
        findings=[*sets.problems, *(Problem("warning", text) for text in left_aside), *apart],
        data=sets.data | {"verdict": judged.region},
        detail=advice,
    )


def _criteria(effects: Effects, context: Context) -> list[tuple[Item, Result]]:
    if not (chosen := effects.decision.criterion):
        return context.ticked_criteria()
    judging, units = context.result(chosen), effects.before.units
    if not any(judging.units.can_judge(loss.units) for loss in effects.before.losses.values()):
        raise InputError(
            f"The criterion is in {judging.units.loss}, and the curve in {units.loss}. Choose another.",
            Place("criterion"),
        )
    return [(context.item(chosen, Item), judging)]


def _combined(
    options: Sequence[OptionItem],
    appraisals: dict[str, Appraisal],
    effects: Effects,
    criteria: list[tuple[Item, Result]],
    context: Context,
) -> Searched | None:
    """None while it waits to be started."""
    decision, changes = effects.decision, [effects.changes(one) for one in options]
    key = (
        "sets",
        effects.before,
        *(result for _, result in criteria),
        decision.essence().with_fields({"name": "", "recommendation": "", "switching": 0}),
        effects.prices,
        [(one.cost, one.benefit) for one in appraisals.values()],
        changes,
        dict(context.values.used),
        *(one.essence() for one in options),
    )
    keep = context.memo if len(options) <= _AT_ONCE else context.long_work

    def work() -> Searched:
        apart = clashes(options, effects)
        groups = (
            groups_of(options, apart, effects, context) if len(options) > _AT_ONCE else [Group(tuple(options), effects)]
        )
        return search(options, Sets(groups, appraisals, effects, criteria), apart, context.progress)

    return keep(key, work)


def _compare(searched: Searched, effects: Effects, appraisals: dict[str, Appraisal]) -> _Sets:
    sets, failures, doubt = searched
    costs, reductions = [one.cost for one in sets], [one.reduction for one in sets]
    steps = [sets[index] for index in frontier(costs, reductions)]
    ratios = [(b.cost - a.cost) / (b.reduction - a.reduction) for a, b in pairwise(steps)]
    advice = Advice(effects, sets, appraisals)
    incremental = Column("Incremental GCAF", [None, *ratios], effects.decision.currency, style="money")
    tables = [
        replace(_sets_table("Efficient frontier", steps, effects, incremental), key="frontier"),
        _sets_table("Sets that no other beats", [sets[index] for index in efficient(costs, reductions)], effects),
    ]
    problems = [
        Problem("warning", f"{len(failures):,} sets could not be run, and are left out. The first is {first}")
        for first in failures[:1]
    ]
    caveat = [f"These sets are the best that were found, and a better one may exist: {doubt}."] if doubt else []
    problems += [Problem("warning", text) for text in caveat]
    return _Sets([*advice.sentences, *caveat], steps, tables, problems, advice.data | {"sets_exact": not doubt})


def _options_table(appraisals: dict[str, Appraisal], effects: Effects) -> Table:
    found, money, units = appraisals.values(), effects.decision.currency, effects.before.units
    gross, net = effects.ratio_names if units.of_lives else ("Gross ratio", "Net ratio")
    columns = [
        Column("Option", list(appraisals), key="option"),
        Column("Risk reduction", [one.reduction for one in found], units.consequence, "reduction"),
        Column("Cost", [one.cost for one in found], money, "cost", "money"),
        *(
            [Column("Benefits", [one.counted for one in found], money, "counted", "money")]
            if any(one.counted for one in found)
            else []
        ),
        Column(gross, [NO_RATIO if one.gcaf is None else one.gcaf for one in found], money, "gcaf", "money"),
        Column(net, [NO_RATIO if one.ncaf is None else one.ncaf for one in found], money, "ncaf", "money"),
        *(
            [
                Column(
                    "CATS",
                    [NO_RATIO if one.cats is None else one.cats for one in found],
                    f"{money} a tonne",
                    "cats",
                    "money",
                )
            ]
            if SPILL in effects.before.losses
            else []
        ),
        *([Column("Net worth", [one.worth for one in found], money, "worth", "money")] if effects.can_judge else []),
        Column("Conclusion", [one.conclusion for one in found], key="conclusion"),
    ]
    note = (
        "The net worth is the value of an option's benefits and of the losses that it prevents, minus its cost. Each "
        "life saved is valued at the threshold."
    )
    return Table("Options", columns, "options", note)


def _sets_table(title: str, sets: Sequence[Combination], effects: Effects, *more: Column) -> Table:
    columns = [
        Column("Set", [one.name for one in sets]),
        Column("Risk reduction", [one.reduction for one in sets], effects.before.units.consequence),
        Column("Cost", [one.cost for one in sets], effects.decision.currency, style="money"),
        *more,
        *(
            [Column("Benefits", [one.benefit for one in sets], effects.decision.currency, style="money")]
            if any(one.benefit for one in sets)
            else []
        ),
        Column("Verdict", [one.verdict for one in sets]),
    ]
    return Table(
        title, columns, note="Options that act on the same models are run together, since their effects overlap."
    )


def _chart(appraisals: dict[str, Appraisal], steps: Sequence[Combination], effects: Effects) -> Chart:
    x, y = np.array([(one.reduction, one.cost) for one in appraisals.values()]).T
    series = [Series("Options", x, y, "points", labels=list(appraisals))]
    if steps:
        x, y = np.array([(one.reduction, one.cost) for one in steps], dtype=float).T
        series.append(Series("Efficient frontier", x, y, colour=1))
    if effects.threshold:
        x = np.array([0, max(float(one.x.max()) for one in series)])
        series.append(Series("Threshold", x, effects.threshold * x, colour="ink", dash="dashed"))
    saved, money = effects.before.units.consequence, effects.decision.currency
    return Chart(
        "Cost against risk reduction", f"Risk reduction ({saved})", f"Cost ({money})", series, key="cost_benefit"
    )
