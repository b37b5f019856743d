"""What both reports conclude: what the verdicts on the main curves demand, and what is advised."""

from __future__ import annotations

from app.core.items.item import Item
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.options.advice_wording import duty_sentence, recommendation
from app.models.options.detail import DecisionDetail
from app.models.options.item import DecisionItem
from app.models.options.wholes import larger_totals
from app.models.totals.item import TotalItem
from app.study.evaluation import Evaluation
from app.study.pages.caveats import caveats_beside
from app.study.pages.overview import alarms
from app.text import counted

_IN_ALARP = "Adopt every measure that is cost-effective."
_HAZARD_WITHOUT_MODEL = "hazards.no_model"


def verdict_on(item: Item, evaluation: Evaluation) -> str:
    judged, study = evaluation.overall[item.id], evaluation.study
    totals = larger_totals(item.id, study.of_kind(TotalItem), study.of_kind(DesignItem))
    wholes = [evaluation.overall[key] for key in totals if key in evaluation.overall]
    return duty_sentence(judged, wholes, names_criterion=True)


def gaps(evaluation: Evaluation) -> list[str]:
    """What is missing from every verdict, and what no verdict may hide."""
    sentences = alarms(evaluation)
    if bare := sum(
        len(cause.finding.details) for cause in evaluation.causes if cause.finding.key == _HAZARD_WITHOUT_MODEL
    ):
        sentences.append(
            f"No model gives the risk of {counted(bare, 'hazard')} that the team ranked high, so no verdict has it."
        )
    return sentences


def advice_of(item: DecisionItem | ComparisonItem, evaluation: Evaluation) -> list[str]:
    """For a reader who has just been given the verdict on its curve."""
    if decision := evaluation.results[item.id].detail_if(DecisionDetail):
        return recommendation(decision, verdict_is_known=True)
    return list(evaluation.kind_pages[item.id].sentences)


def recommendations(evaluation: Evaluation) -> list[str]:
    sentences, curves = gaps(evaluation), evaluation.main_curves
    for curve in curves:
        advisers, judged = (
            [item for item in evaluation.advisers if item.curve == curve.id],
            evaluation.overall[curve.id],
        )
        is_open = judged.region in ("alarp", "negligible") and not judged.needs_no_measure
        is_weighed = any(isinstance(item, DecisionItem) for item in advisers)
        sentences.append(verdict_on(curve, evaluation) + f" {_IN_ALARP}" * (is_open and not is_weighed))
        sentences += [text for item in advisers for text in advice_of(item, evaluation)]
        concluding = {curve.id, *(item.id for item in advisers)}
        sentences += caveats_beside([cause for cause in evaluation.open_caveats if concluding & set(cause.affects)])
    for item in evaluation.advisers:
        if item.curve not in {curve.id for curve in curves}:
            sentences += [*evaluation.kind_pages[item.id].sentences, *caveats_beside(evaluation.caveats_on(item.id))]
    return sentences or ["No curve has a verdict, so there is no recommendation."]
