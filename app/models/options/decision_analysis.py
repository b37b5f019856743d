"""Runs the options of an assessment in combination, and finds the sets to advise."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from app.core.findings import Finding
from app.core.items.item import Item
from app.core.results.changed_curve import Changer
from app.core.results.result import Context, Result
from app.core.results.verdicts import Overall, overall
from app.errors import EmptyItemError, InputError, Place
from app.models.options.advice import advise, gravity
from app.models.options.combinations import Combination, Sets, clashes, periods
from app.models.options.detail import DecisionDetail, OptionDetail
from app.models.options.elsewhere import Elsewhere
from app.models.options.findings import MILDER_CRITERION
from app.models.options.groups import OptionGroup, groups_of
from app.models.options.item import DecisionItem, OptionItem
from app.models.options.set_search import Searched, search
from app.models.options.valuation import Valuation
from app.models.options.wholes import Criteria, JudgedCurve, wholes_of
from app.text import listed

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
    curve, ticked = JudgedCurve(changer, criteria), JudgedCurve(changer, context.ticked_criteria())
    wholes = list(wholes_of(item.curve, ticked.criteria or criteria, context))

    def run_sets() -> Searched:
        groups = [OptionGroup(tuple(options), changer, elsewhere)]
        if len(options) > _AT_ONCE:
            groups = groups_of(options, apart, changer, elsewhere, context)
        return search(options, Sets(groups, appraisals, valuation, criteria, wholes), apart, context.progress)

    key = (
        "sets",
        valuation.before,
        elsewhere.essence,
        *(result for _, result in criteria),
        [(whole.changer.before, *(result for _, result in whole.criteria)) for whole in wholes],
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
        curve.judged(),
        ticked.judged(),
        [whole.judged() for whole in wholes],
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
        totals = (whole.judged(advice.adopted.options) for whole in wholes if not advice.adopted.intolerable)
        intolerable = [judged.name for judged in totals if judged.region == "intolerable"]
        detail = replace(detail, still_intolerable=intolerable, in_doubt=_in_doubt([curve, *wholes], advice.named))
    milder = _milder_criterion(curve, ticked, detail.advice.named if detail.advice else ()) if item.criterion else ()
    return Result([*milder, *(searched.findings if searched else ()), *apart.values()], detail)


def _in_doubt(curves: Sequence[JudgedCurve], sets: Sequence[Combination]) -> dict[str, list[Combination]]:
    def is_in_doubt(judged: Overall) -> bool:
        is_so_at_mean = judged.mean_turns_it and judged.at_mean is not None and judged.at_mean.region == "intolerable"
        return judged.may_be_intolerable or is_so_at_mean

    return {
        curve.changer.curve.name: doubtful
        for curve in curves
        if (doubtful := [chosen for chosen in sets if is_in_doubt(curve.judged(chosen.options, with_bands=True))])
    }


def _milder_criterion(curve: JudgedCurve, ticked: JudgedCurve, sets: Sequence[Combination]) -> Iterator[Finding]:
    """For the risk as it stands, or else for the first advised set on which the ticked criteria are stricter."""
    for options in [(), *(chosen.options for chosen in sets)]:
        mild, strict = curve.judged(options), ticked.judged(options)
        if strict.region and strict.criterion and gravity(strict)[0] > max(gravity(mild)[0], 0):
            yield MILDER_CRITERION(
                Place("criterion"),
                chosen=curve.criteria[0][0].name,
                ticked=strict.criterion,
                options=f" with {listed(option.name for option in options)}" * bool(options),
                region="intolerable" if strict.region == "intolerable" else "ALARP",
            )
            return


def _criteria(valuation: Valuation, context: Context) -> Criteria:
    if not (chosen := valuation.decision.criterion):
        return context.ticked_criteria()
    judging, before = context.result(chosen), valuation.before
    if not any(judging.units.can_judge(loss.units) for loss in before.losses.values()):
        raise InputError(
            f"The criterion is in {judging.units.loss}, and the curve in {before.units.loss}. Choose another.",
            Place("criterion"),
        )
    return [(context.item(chosen, Item), judging)]
