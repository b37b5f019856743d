"""The advice of a cost-benefit assessment in sentences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from app.core.pages.verdicts import deciding_sentences
from app.core.results.verdicts import Overall
from app.core.values.units import FATALITIES
from app.models.options.advice import Advice, Duty, WayOut, WithinBudget, gravity
from app.models.options.appraisal import Conclusion
from app.models.options.appraisal_wording import endangered_in_words, mean_sentence, rise_sentences
from app.models.options.combinations import Breach, Combination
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
_CROSSINGS = {
    "intolerable": "crosses the upper border, so an intolerable risk is not ruled out",
    "alarp": "crosses the lower border, so a risk in the ALARP region is not ruled out",
}


def _demand(judged: Overall, is_last_word: bool = True) -> str:
    """A verdict on a part, or by only some of the criteria, cannot show that no measure is needed."""
    duty = Duty.of(judged)
    is_short = judged.needs_no_measure and not is_last_word
    return "is negligible" if is_short else _DEMANDS[duty.demand].format(reason=duty.reason)


def _band(judged: Overall, band: str = "Its band") -> list[str]:
    return [f"{band} {_CROSSINGS[judged.band_reaches]}."] if judged.band_reaches else []


def _gravest(judged: Overall, others: Sequence[Overall]) -> Overall:
    return max([judged, *(other for other in others if not other.needs_no_measure)], key=gravity)


def duty_sentence(judged: Overall, wholes: Sequence[Overall] = (), names_criterion: bool = False) -> str:
    """`wholes` are the totals of which it is a part. The gravest is named, if it is graver than the part."""
    whole = _gravest(judged, wholes)
    only = [f"It is judged by {quoted(judged.criteria)}."] if names_criterion and judged.deciding else []
    sentences = [f"The {judged.decisive} of “{judged.name}” {_demand(judged, whole is judged)}."]
    sentences += [*(deciding_sentences(judged) or only), *_band(judged)]
    if whole is not judged:
        sentences.append(f"“{judged.name}” is only a part of “{whole.name}”, whose {whole.decisive} {_demand(whole)}.")
        sentences += _band(whole, f"The band of “{whole.name}”")
    return " ".join(sentences)


def set_name(chosen: Combination) -> str:
    return listed(chosen.names, 20) or "No option"


def drafted_advice(detail: DecisionDetail) -> str:
    """The whole advice as one text, from which the user can start their own."""
    return " ".join([*_verdicts(detail), *_advice(detail)])


def recommendation(detail: DecisionDetail, verdict_is_known: bool = False) -> list[str]:
    """With `verdict_is_known`, the verdict by the ticked criteria has just been given, and is not repeated."""
    if users_words := detail.valuation.decision.recommendation.strip():
        return [users_words, f"From the results: {drafted_advice(detail)}"]
    return [*_verdicts(detail, verdict_is_known), *_advice(detail)]


def in_brief(detail: DecisionDetail) -> Iterator[str]:
    """For the banner: the gravest verdict that bears on the advice, and the first sentence of that advice."""
    judged = _gravest(detail.judged, [detail.ticked, *detail.wholes])
    yield " ".join([f"The {judged.decisive} of “{judged.name}” {_demand(judged)}.", *deciding_sentences(judged)])
    yield from islice(_advice(detail), 1)
    if detail.in_doubt or (judged.may_be_intolerable and not (detail.advice and detail.advice.adopted.options)):
        yield "It may still be intolerable."


def _verdicts(detail: DecisionDetail, is_known: bool = False) -> Iterator[str]:
    """The study's verdict comes first. That by the assessment's own criterion follows, if it is another."""
    judged, ticked = detail.judged, detail.ticked
    is_same = Duty.of(judged) == Duty.of(ticked)
    based = f"This advice is based on {quoted(verdict.criterion.name for verdict in judged.verdicts)}"
    if not is_same and not ticked.region:
        yield f"{duty_sentence(judged, detail.wholes)} {based}, which is not ticked."
        return
    if not is_known:
        yield duty_sentence(judged if is_same else ticked, detail.wholes)
    if not is_same:
        yield f"{based} alone, by which the {judged.decisive} {_demand(judged, is_last_word=False)}."
        yield from _band(judged) if judged.band_reaches != ticked.band_reaches else ()


def _advice(detail: DecisionDetail) -> Iterator[str]:
    advice, valuation = detail.advice, detail.valuation
    yield from _rises(detail)
    if not advice:
        yield "The options have not been run in combination yet."
    elif detail.needs_no_measure:
        appraisals = detail.appraisals.items()
        if paying := [name for name, alone in appraisals if alone.is_worthwhile and alone.counted >= alone.cost]:
            yield f"Even so, the benefits of {quoted(paying)} cover the cost."
    else:
        yield from _way_out(advice.way_out, advice, detail) if advice.way_out else [_cost_effective(advice, detail)]
        if advice.within_budget:
            yield _within_budget(advice.within_budget, advice, valuation)
        for total in detail.still_intolerable:
            yield f"With this advice, “{total}” stays intolerable. Assess it as a whole, to find a way to lower it."
        for curve, sets in detail.in_doubt.items():
            named = ", or with ".join(map(set_name, sets))
            yield f"With {named}, “{curve}” is tolerable at its point values, but an intolerable risk is not ruled out."
        yield from _single_options(advice, detail)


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


def _cost_effective(advice: Advice, detail: DecisionDetail) -> str:
    best, valuation = advice.cost_effective, detail.valuation
    if not valuation.can_judge:
        paying = f" Adopt what pays for itself even without a threshold: {_priced(best, valuation)}."
        return "Give a threshold to see what is cost-effective." + paying * bool(best.options)
    if not best.options:
        seems_so = any(alone.is_worthwhile for alone in detail.appraisals.values())
        seems_so |= any(chosen.worth > 0 for chosen in detail.sets)
        return "No option is advised." if seems_so else "No option is cost-effective."
    return f"Adopt what is cost-effective: {_priced(best, valuation)}."


def _way_out(way_out: WayOut, advice: Advice, detail: DecisionDetail) -> Iterator[str]:
    valuation, (cheapest, years, unjudged) = detail.valuation, way_out
    if not cheapest:
        if unjudged:
            yield "No set of these options is shown to make it tolerable."
            yield f"With {_priced(unjudged, valuation)}, there is no verdict, since {unjudged.judged.reason}."
        else:
            but = " without other harm" * any(chosen.is_barred and not chosen.intolerable for chosen in detail.sets)
            yield f"No set of these options makes it tolerable{but}: further measures are needed."
        if advice.cost_effective.options:
            yield _cost_effective(advice, detail)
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


def _breach(breach: Breach) -> str:
    joint = "of" if breach.part == "risk" else "in"
    return f"make the {breach.part}{f' {joint} “{breach.total}”' * bool(breach.total)} intolerable"


def _harm_of_adding(name: str, advice: Advice, detail: DecisionDetail) -> str:
    """To the advised set, or else to one of its options. Nothing if that is not known to do harm."""
    by_names, losses = {frozenset(chosen.names): chosen for chosen in detail.sets}, detail.valuation.before.losses
    loss, adopted = losses.get(FATALITIES, detail.valuation.before.main), advice.adopted.names
    whole = "the whole PLL" if loss.units.of_lives else "the whole expected loss"
    for names in map(frozenset, [adopted, *([other] for other in adopted)]):
        if (base := by_names.get(names)) and (joined := by_names.get(names | {name})):
            rise = base.falls[loss.key] - joined.falls[loss.key]
            harms = [f"raise {whole} by {number(rise)} {loss.units.loss}"] * (rise > 1e-9 * loss.curve.pll)
            harms += [_breach(breach) for breach in joined.breaches if breach not in base.breaches][:1]
            if harms or len(names) == len(adopted):
                return f"Added to {set_name(base)}, it would {', and '.join(harms)}." * bool(harms)
    return ""


def _single_options(advice: Advice, detail: DecisionDetail) -> Iterator[str]:
    """Where an option's own page would seem to say otherwise, or where its conclusion has a condition."""
    for breach in dict.fromkeys(advice.harmful.values()):
        names = [name for name, other in advice.harmful.items() if other == breach]
        yield f"{quoted(names)} would {_breach(breach)}, and {_is(names)} not advised alone."
    harms = {name: _harm_of_adding(name, advice, detail) for name in advice.passed_over}
    yield from (f"“{name}” is cost-effective alone. {harm}" for name, harm in harms.items() if harm)
    if names := [name for name, harm in harms.items() if not harm]:
        yield (
            f"{quoted(names)} {_is(names)} cost-effective alone, but would add too little to the advised set, or "
            "cannot be combined with it."
        )
    if names := list(advice.only_together):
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
