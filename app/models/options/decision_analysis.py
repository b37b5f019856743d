"""Runs the options of an assessment in combination, and finds the sets to advise."""

from __future__ import annotations

from dataclasses import replace

from app.core.items.item import Item
from app.core.results.changed_curve import Changer
from app.core.results.result import Context, Result
from app.core.results.verdicts import overall
from app.errors import EmptyItemError, InputError, Place
from app.models.options.advice import advise
from app.models.options.combinations import Sets, clashes, periods
from app.models.options.detail import DecisionDetail, OptionDetail
from app.models.options.elsewhere import Elsewhere
from app.models.options.groups import OptionGroup, groups_of
from app.models.options.item import DecisionItem, OptionItem
from app.models.options.set_search import Searched, search
from app.models.options.valuation import Valuation

_AT_ONCE = 5  # With more options, their sets wait to be started.


def compute(item: DecisionItem, context: Context) -> Result:
    valuation = Valuation.of(item, context)
    options = [option for option in context.every(OptionItem) if option.decision == item.id]
    if not options:
        raise EmptyItemError("There are no options yet. Add one.")
    details = {option.name: context.result(option.id).detail_as(OptionDetail) for option in options}
    appraisals = {name: detail.appraisal for name, detail in details.items()}
    criteria, changer = _criteria(valuation, context), Changer(item.curve, context)
    apart, elsewhere = clashes(options, changer), Elsewhere(options, changer, context)

    def run_sets() -> Searched:
        groups = [OptionGroup(tuple(options), changer, elsewhere)]
        if len(options) > _AT_ONCE:
            groups = groups_of(options, apart, changer, elsewhere, context)
        return search(options, Sets(groups, appraisals, valuation, criteria), apart, context.progress)

    key = (
        "sets",
        valuation.before,
        elsewhere.essence,
        *(result for _, result in criteria),
        item.essence().with_fields({"name": "", "recommendation": "", "switching": 0}),
        valuation.prices,
        [(appraisal.cost, appraisal.benefit) for appraisal in appraisals.values()],
        [changer.changes(option) for option in options],
        dict(context.values.used),
        *(option.essence() for option in options),
    )
    searched = (context.memo if len(options) <= _AT_ONCE else context.long_work)(key, run_sets)
    detail = DecisionDetail(
        valuation,
        overall(valuation.curve, valuation.before, criteria),
        overall(valuation.curve, valuation.before, context.ticked_criteria()),
        appraisals,
        [name for name, detail in details.items() if not detail.is_firm and not detail.at_mean],
        {name: detail.at_mean for name, detail in details.items() if detail.at_mean},
    )
    if searched:
        advice = advise(searched.sets, appraisals, valuation)
        advised = filter(None, [advice.adopted, *advice.chosen.values()])
        sets = {
            tuple(option.name for option in left): left for chosen in advised for *_, left in periods(chosen.options)
        }
        after = {names: changer.after(chosen) for names, chosen in sets.items() if len(chosen) > 1}
        left = {names: (result, overall(valuation.curve, result, criteria)) for names, result in after.items()}
        detail = replace(detail, sets=searched.sets, are_sets_exact=searched.is_exact, advice=advice, left_by_sets=left)
    return Result([*(searched.findings if searched else ()), *apart.values()], detail)


def _criteria(valuation: Valuation, context: Context) -> list[tuple[Item, Result]]:
    if not (chosen := valuation.decision.criterion):
        return context.ticked_criteria()
    judging, before = context.result(chosen), valuation.before
    if not any(judging.units.can_judge(loss.units) for loss in before.losses.values()):
        raise InputError(
            f"The criterion is in {judging.units.loss}, and the curve in {before.units.loss}. Choose another.",
            Place("criterion"),
        )
    return [(context.item(chosen, Item), judging)]
