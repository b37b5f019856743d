"""What has to be in sight for an item at all times: its verdict and its key figures."""

from __future__ import annotations

from dataclasses import dataclass

from app.core.findings import Finding
from app.core.pages.verdicts import REGION_NAMES
from app.core.results.verdicts import Overall
from app.risk.criterion import Region
from app.study.evaluation import Evaluation
from app.study.pages.caveats import caveats_in_short
from app.text import number, shown


@dataclass(frozen=True)
class Headline:
    mark: str  # The verdict, or why there is none. Nothing for a kind of item that is never judged.
    region: Region | None = None
    figures: tuple[str, ...] = ()
    caveat: str = ""
    ground: str = ""  # What gives the verdict, where that could be in doubt.


def obstacle_mark(obstacle: Finding) -> str:
    """An empty item is no error, and neither is one that only waits for another."""
    if obstacle.item is not None:
        return "Waits"
    return {"error": "Error", "question": "Question"}.get(obstacle.kind, "New")


def headline(evaluation: Evaluation, item_id: str) -> Headline:
    result, overall = evaluation.results[item_id], evaluation.overall.get(item_id)
    if obstacle := result.obstacle:
        return Headline(obstacle_mark(obstacle), None, (obstacle.message,))
    if result.first_step:
        return Headline("New", None, (result.first_step.for_author,))
    page = evaluation.kind_pages[item_id]
    if page.key_facts:
        figures = [f"{fact.label} {shown(fact.value, fact.style)} {fact.unit}".strip() for fact in page.key_facts]
    else:
        figures = [f"{main.name} {number(main.value, 3)} {main.unit}".strip()] if (main := result.figure) else []
        figures += [f"{risk.group} {number(risk.risk, 3)} a year" for risk in result.individual_risks]
        figures += [
            f"{loss.in_words} {number(loss.curve.pll, 3)} {loss.units.consequence}"
            for key, loss in result.losses.items()
            if key != result.measure and not loss.units.of_lives
        ]
    caveats = ["The uncertainty is not computed yet."] * (item_id in evaluation.provisional)
    if overall and overall.band_reaches:
        caveats.append(f"Its band reaches the {'intolerable' if overall.may_be_intolerable else 'ALARP'} region.")
    caveats += filter(None, [caveats_in_short(evaluation.caveats_on(item_id))])
    region = overall.region if overall else None
    mark = REGION_NAMES[region] if region else "No verdict" if overall else ""
    return Headline(mark, region, tuple(figures or page.sentences[:2]), " ".join(caveats), _ground(overall))


def _ground(judged: Overall | None) -> str:
    if not judged or not judged.region:
        return ""
    part = f"for the {judged.decisive}" * (judged.decisive != "risk")
    return f"{part} by “{judged.criterion}”".strip() if judged.criterion and len(judged.criteria) > 1 else part
