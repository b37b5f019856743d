"""Verdicts in sentences."""

from __future__ import annotations

from app.core.items.people import People
from app.core.pages.page import Fact
from app.core.results.individual import IndividualRisk
from app.core.results.verdicts import Overall, Verdict, gravest_first
from app.risk.criterion import Judgement, Region
from app.risk.individual import NEGLIGIBLE
from app.text import listed, number, span

REGION_NAMES: dict[Region, str] = {"intolerable": "Intolerable", "alarp": "ALARP", "negligible": "Negligible"}


def region_name(region: Region | None) -> str:
    return REGION_NAMES[region] if region else "None"


def ranges_above(judgement: Judgement | None) -> str:
    """The values of N at which the curve lies above the upper border."""
    return listed((span(low, high) for low, high in judgement.upper.above), most=6) if judgement else ""


def _subject(name: str, is_measure: bool, start: str = "The") -> str:
    return f"{start} risk with “{name}”" if is_measure else f"“{name}”"


def verdict_sentence(verdict: Verdict) -> str:
    curve, criterion, other = verdict.curve, verdict.criterion.name, verdict.other
    subject = _subject(curve.name, curve.is_measure, "the" if other else "The")
    subject = f"For {other.in_words}, {subject}" if other else subject
    if not (judgement := verdict.judgement):
        return f"{subject} has no verdict from “{criterion}”: {verdict.reason}."
    sentence = _point_sentence(subject, criterion, judgement)
    if verdict.band_regions and verdict.band_confidence is not None:
        band = f"Its {number(100 * verdict.band_confidence)}% band"
        sentence += f" {band} {_band_predicate(judgement.region, *verdict.band_regions)}."
    return sentence


def individual_fact(risk: IndividualRisk, people: People | None) -> Fact:
    verdict = {
        "intolerable": f"Intolerable: above the limit of {number(risk.limit)}.",
        "alarp": f"ALARP: within the limit of {number(risk.limit)}.",
        "negligible": f"Negligible: below {number(NEGLIGIBLE)}.",
    }[risk.region]
    deaths = f"From the deaths of {risk.group}"
    basis = {
        "equal shares": f"The PLL is shared equally by {number(people.on_board if people else 0)} persons.",
        "by group": f"{deaths} alone.",
        "by group and shared": f"{deaths}, and their share of the deaths that are given for no group.",
        "summed": "The sum over the parts, each with its own persons.",
    }[risk.basis]
    return Fact(f"Individual risk, {risk.group}", risk.risk, "per year", f"{verdict} {basis}", f"risk_{risk.group}")


def individual_alarms(judged: Overall) -> list[str]:
    """A sentence if an individual risk is intolerable. No criterion is needed for that."""
    excesses = [
        f"for {risk.group} it is {number(risk.risk)} a year, above the limit of {number(risk.limit)}"
        for risk in judged.individual
        if risk.region == "intolerable"
    ]
    whose = f"{'with' if judged.is_of_measure else 'of'} “{judged.name}”"
    return [f"The individual risk {whose} is intolerable: {'; '.join(excesses)}."] if excesses else []


def as_a_whole(judged: Overall) -> list[str]:
    """A sentence if the curve is negligible, and another part of its risk is not."""
    if judged.region != "alarp" or judged.curve_region != "negligible":
        return []
    groups = listed(risk.group for risk in judged.individual if risk.region == "alarp")
    part = f"individual risk of {groups}" if groups else judged.decisive
    subject = _subject(judged.name, judged.is_of_measure)
    return [f"{subject} lies in the ALARP region as a whole, since the {part} does."]


def deciding_sentences(judged: Overall) -> list[str]:
    """A sentence that names the criterion which gives the verdict, if several have judged the curve."""
    if not judged.criterion or len(judged.criteria) < 2:
        return []
    return [f"Of its {len(judged.criteria)} criteria, “{judged.criterion}” gives this verdict."]


def overall_sentences(judged: Overall) -> list[str]:
    is_withheld = judged.broken and not judged.region
    subject = _subject(judged.name, judged.is_of_measure)
    withheld = [f"{subject} has no overall verdict, since {judged.reason}."] if is_withheld else []
    verdicts = map(verdict_sentence, gravest_first(judged.every))
    return [*individual_alarms(judged), *withheld, *as_a_whole(judged), *verdicts]


def _ratio(ratio: float) -> str:
    """Never rounded to 1 from either side, since that is where the verdict changes."""
    return number(ratio, 8 if number(ratio) == "1" else 4)


def _point_sentence(subject: str, criterion: str, judgement: Judgement) -> str:
    upper = judgement.upper
    where = "" if upper.ratio is None else f"N = {number(upper.worst_n or 0)} (allowance ratio {_ratio(upper.ratio)})"
    if judgement.region == "intolerable":
        return (
            f"{subject} is intolerable under “{criterion}”: it lies above the upper border for "
            f"N = {ranges_above(judgement)}, worst at {where}."
        )
    closest = (
        f"it comes closest to the upper border at {where}"
        if where
        else "no part of it lies in the range of N that the border covers"
    )
    if judgement.region == "negligible":
        return f"{subject} is negligible under “{criterion}”: {closest}."
    no_lower = "" if judgement.lower else " The criterion has no lower border."
    return f"{subject} lies in the ALARP region of “{criterion}”: {closest}.{no_lower}"


def _band_predicate(region: Region, lower_edge: Region, upper_edge: Region) -> str:
    if region != "intolerable" and upper_edge == "intolerable":
        return "crosses the upper border: the curve is tolerable, but its band is not"
    if lower_edge == upper_edge:
        return "gives the same verdict"
    if region == "intolerable":
        return "crosses the upper border: its lower edge is tolerable"
    return "crosses the lower border"
