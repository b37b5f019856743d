"""What both reports conclude: which curves matter most, what their verdicts demand, and what is advised."""

from __future__ import annotations

from collections.abc import Iterator

from app.core.items.changes import ChangedItem
from app.core.items.item import CurveItem, Item
from app.models.designs.item import ComparisonItem
from app.models.options.advice import duty
from app.models.options.item import DecisionItem
from app.models.totals.item import TotalItem
from app.study.checklist import NO_MODEL, objections
from app.study.evaluation import Evaluation
from app.study.pages.items import alarms
from app.text import counted, quoted

_GRAVITY = {"intolerable": 0, None: 2, "alarp": 3, "negligible": 4}
_IN_ALARP = "Adopt every measure that is cost-effective."


def advising(evaluation: Evaluation) -> list[DecisionItem | ComparisonItem]:
    return [item for item in evaluation.study.items if isinstance(item, DecisionItem | ComparisonItem)]


def main_curves(evaluation: Evaluation) -> list[Item]:
    """The gravest first: the totals, the curves that advice is given on, and any other that is ticked or intolerable.

    A part of a total is left to that total.
    """
    overall, results = evaluation.overall, evaluation.results
    curves = [
        one for one in evaluation.study.of_kind(CurveItem) if not isinstance(one, ChangedItem) and one.id in overall
    ]
    named = {item.curve for item in advising(evaluation)}
    totals = [item for item in curves if isinstance(item, TotalItem)]
    parts = {part for item in totals for part in item.parts}
    wanted = [
        item
        for item in curves
        if item.id in named
        or (item.id not in parts and (item.visible or item in totals or overall[item.id].region == "intolerable"))
    ]

    def gravity(item: Item) -> tuple[int, bool, float]:
        judged = overall[item.id]
        rank = min(_GRAVITY[judged.region], 1 if judged.band_reaches_intolerable else 9)
        return rank, item.id not in named, -results[item.id].main.curve.pll

    return sorted(wanted or curves, key=gravity)


def verdict_on(item: Item, evaluation: Evaluation) -> str:
    judged = evaluation.overall[item.id]
    criteria = dict.fromkeys(one.criterion.name for one in judged.every if one.judgement)
    return duty(judged) + (
        f" It is judged by {quoted(criteria)}." if criteria and judged.region == judged.curve_region else ""
    )


def doubts_on(item: Item, evaluation: Evaluation) -> Iterator[str]:
    judged = evaluation.overall[item.id]
    yield from dict.fromkeys(
        [*judged.reservations, *(text for one in judged.every if one.judgement for text in one.warnings)]
    )
    if judged.region != "intolerable" and judged.band_reaches_intolerable:
        yield f"Within its uncertainty, “{item.name}” may be intolerable."


def gaps(evaluation: Evaluation) -> list[str]:
    """What is missing from every verdict, and what no verdict may hide."""
    sentences = alarms(evaluation.study, evaluation.results, evaluation.overall)
    if bare := sum(one.topic == NO_MODEL for one in objections(evaluation)):
        sentences.append(
            f"No model gives the risk of {counted(bare, 'hazard')} that the team ranked high, so no verdict has it."
        )
    return sentences


def advice_of(item: DecisionItem | ComparisonItem, evaluation: Evaluation) -> list[str]:
    """Without the verdict that it begins with, if that is the curve's own."""
    own = duty(evaluation.overall[item.curve]) if item.curve in evaluation.overall else ""
    return [text for text in evaluation.results[item.id].sentences if text != own]


def recommendations(evaluation: Evaluation) -> list[str]:
    sentences, advisers = gaps(evaluation), advising(evaluation)
    for curve in (curves := main_curves(evaluation)):
        own = [item for item in advisers if item.curve == curve.id]
        is_open = (
            evaluation.overall[curve.id].region in ("alarp", "negligible")
            and not evaluation.overall[curve.id].needs_no_measure
        )
        is_weighed = any(isinstance(item, DecisionItem) for item in own)
        sentences.append(verdict_on(curve, evaluation) + f" {_IN_ALARP}" * (is_open and not is_weighed))
        advice = [text for item in own for text in advice_of(item, evaluation)]
        sentences += advice if is_weighed else [*doubts_on(curve, evaluation), *advice]
    others = [item for item in advisers if item.curve not in {curve.id for curve in curves}]
    sentences += [text for item in others for text in evaluation.results[item.id].sentences]
    return sentences or ["No curve has a verdict, so there is no recommendation."]
