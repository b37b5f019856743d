"""The advice of a cost-benefit assessment in sentences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from app.core.pages.verdicts import REGION_NAMES, deciding_sentences
from app.core.results.verdicts import Overall
from app.core.values.units import FATALITIES
from app.models.options.advice import Advice, Duty, WayOut, WithinBudget
from app.models.options.appraisal import Conclusion
from app.models.options.appraisal_wording import endangered_in_words, mean_sentence, rise_sentences
from app.models.options.combinations import Combination
from app.models.options.detail import DecisionDetail
from app.models.options.valuation import Valuation
from app.text import listed, number, quoted

_DEMANDS = {
    "intolerable": "is intolerable, and must be reduced whatever the cost",
    "alarp": "lies in the ALARP region",
    "negligible": "is negligible: no measure is needed",
    "negligible but for oil": "is negligible, apart from the oil that it spills. No criterion is chosen for that oil",
    "negligible but not firm": "is negligible at its point values, but that verdict is not firm",
    "unknown": "has no verdict, since {reason}. It is therefore not known whether it must be reduced",
}


def duty_sentence(judged: Overall) -> str:
    duty = Duty.of(judged)
    demand = _DEMANDS[duty.demand].format(reason=duty.reason)
    return " ".join([f"The {duty.part} of “{duty.curve}” {demand}.", *deciding_sentences(judged)])


def set_name(chosen: Combination) -> str:
    return listed(chosen.names, 20) or "No option"


def drafted_advice(detail: DecisionDetail) -> str:
    """The whole advice as one text, from which the user can start their own."""
    return " ".join([duty_sentence(detail.judged), *_advice(detail)])


def recommendation(detail: DecisionDetail, verdict_is_known: bool = False) -> list[str]:
    """With `verdict_is_known`, the verdict by the ticked criteria has just been given, and is not repeated."""
    if users_words := detail.valuation.decision.recommendation.strip():
        return [users_words, f"From the results: {drafted_advice(detail)}"]
    is_repeated = verdict_is_known and Duty.of(detail.judged) == Duty.of(detail.ticked)
    band_is_known = is_repeated and detail.ticked.may_be_intolerable
    return [*([] if is_repeated else [duty_sentence(detail.judged)]), *_advice(detail, band_is_known)]


def _advice(detail: DecisionDetail, band_is_known: bool = False) -> Iterator[str]:
    advice, judged, valuation = detail.advice, detail.judged, detail.valuation
    yield from _rises(detail)
    if not advice:
        yield "The options have not been run in combination yet."
    elif judged.needs_no_measure:
        appraisals = detail.appraisals.items()
        if paying := [name for name, alone in appraisals if alone.is_worthwhile and alone.counted >= alone.cost]:
            yield f"Even so, the benefits of {quoted(paying)} cover the cost."
    else:
        yield from _way_out(advice.way_out, advice, detail) if advice.way_out else [_cost_effective(advice, valuation)]
        yield from _single_options(advice, detail)
        if advice.within_budget:
            yield _within_budget(advice.within_budget, advice, valuation)
    if judged.may_be_intolerable and not band_is_known:
        yield "Its band crosses the upper border, so an intolerable risk is not ruled out."
    yield from _other_criteria(judged, detail.ticked)


def _rises(detail: DecisionDetail) -> Iterator[str]:
    """An option that raises another model's risk is always named. Other rises matter only if it may be adopted."""
    sets = [detail.advice.adopted, *detail.advice.chosen.values()] if detail.advice else []
    advised = {name for chosen in sets if chosen for name in chosen.names}
    for name, appraisal in detail.appraisals.items():
        if name in advised or appraisal.is_worthwhile or appraisal.harm.rises:
            yield from rise_sentences(name, appraisal)
        if name in advised and appraisal.raises_risk and not appraisal.harm.of(FATALITIES):
            yield f"Taken alone, “{name}” raises the risk to life."


def _priced(chosen: Combination, valuation: Valuation) -> str:
    decision = valuation.decision
    over = " (more than the budget)" if decision.budget is not None and chosen.cost > decision.budget else ""
    return f"{set_name(chosen)}, for {chosen.cost:,.0f} {decision.currency}{over}"


def _some_years(years: float, advice: Advice) -> str:
    return f"{number(years)} of the {number(advice.years_needed)} years"


def _cost_effective(advice: Advice, valuation: Valuation) -> str:
    best = advice.cost_effective
    if not valuation.can_judge:
        paying = f" Adopt what pays for itself even without a threshold: {_priced(best, valuation)}."
        return "Give a threshold to see what is cost-effective." + paying * bool(best.options)
    if not best.options:
        return "No set of the options that can be advised is cost-effective."
    return f"Adopt what is cost-effective: {_priced(best, valuation)}."


def _way_out(way_out: WayOut, advice: Advice, detail: DecisionDetail) -> Iterator[str]:
    valuation, (cheapest, years, unjudged) = detail.valuation, way_out
    if not cheapest:
        if unjudged:
            yield "No set of these options is shown to make it tolerable."
            yield f"With {_priced(unjudged, valuation)}, there is no verdict, since {unjudged.judged.reason}."
        else:
            which = "the options that can be advised" if any(it.harms_whole for it in detail.sets) else "these options"
            yield f"No set of {which} makes it tolerable: further measures are needed."
        if advice.cost_effective.options:
            yield _cost_effective(advice, valuation)
        return
    yield f"The cheapest set that makes it tolerable is {_priced(cheapest, valuation)}."
    if years < advice.years_needed:
        yield f"No set keeps it tolerable for more than {_some_years(years, advice)}: further measures are needed then."
    if not detail.judged.curve_region:
        yield f"Its curve still has no verdict, since {detail.judged.reason}."
    if advice.adopted is not cheapest:
        yield f"It is cost-effective to go further: adopt {_priced(advice.adopted, valuation)}."


def _is(names: Sequence[str]) -> str:
    return "is" if len(names) == 1 else "are"


def _single_options(advice: Advice, detail: DecisionDetail) -> Iterator[str]:
    """Where an option's own page would seem to say otherwise, or where its conclusion has a condition."""
    if names := advice.harmful:
        yield f"{quoted(names)} would make the risk intolerable, and {_is(names)} not advised alone."
    if names := advice.passed_over:
        yield (
            f"{quoted(names)} {_is(names)} cost-effective alone, but would add too little to the advised set, or "
            "cannot be combined with it."
        )
    if names := advice.only_together:
        yield f"{quoted(names)} {_is(names)} cost-effective only together with the rest of that set."
    for name, appraisal in detail.appraisals.items():
        if appraisal.conclusion is Conclusion.ONLY_WITH_BENEFITS:
            yield f"“{name}” is worth its cost once its benefits are counted."
        if appraisal.endangered:
            yield f"“{name}” raises the individual risk of {endangered_in_words(appraisal)}."
    yield from (mean_sentence(name, detail.appraisals[name], mean) for name, mean in detail.at_mean.items())
    if detail.not_firm:
        yield (
            f"For {quoted(detail.not_firm)} the conclusion is not firm: the effects and costs are so uncertain that "
            "the net worth can be above or below 0."
        )


def _within_budget(within: WithinBudget, advice: Advice, valuation: Valuation) -> str:
    safest, worthiest, years = within
    if not safest.options:
        return "No useful option fits the budget."
    text = f"Within the budget, the risk is lowered most by {_priced(safest, valuation)}."
    if not worthiest:
        return f"{text} The risk then stays intolerable."
    if years < advice.years_needed:
        text += f" That keeps it tolerable for only {_some_years(years, advice)}."
    if worthiest is safest:
        return text
    if set(safest.names) <= set(advice.adopted.names):
        return f"{text} Within the budget, the greatest net worth is that of {_priced(worthiest, valuation)}."
    return f"{text} That goes beyond what is cost-effective, and is not required."


def _other_criteria(judged: Overall, ticked: Overall) -> Iterator[str]:
    """Where the assessment's own criterion gives another verdict than the ticked ones, which the diagram shows."""
    if ticked.curve_region != judged.curve_region:
        based = f"This advice is based on {quoted(verdict.criterion.name for verdict in judged.verdicts)}"
        yield (
            f"{based}. By the criteria that are ticked, the curve's verdict is “{REGION_NAMES[ticked.curve_region]}”."
            if ticked.curve_region
            else f"{based}, which is not ticked."
        )
    weighed = {verdict.criterion.name for verdict in judged.others}
    unweighed = {verdict.criterion.name for verdict in ticked.others} - weighed
    if unweighed and ticked.region != judged.region:
        yield (
            f"This advice does not consider {quoted(sorted(unweighed))}. To use all ticked criteria, clear the "
            "Criterion setting."
        )
