"""What has to be in sight for an item at all times: its verdict and its key figures."""

from __future__ import annotations

from dataclasses import dataclass

from app.core.results.verdicts import REGION_NAMES
from app.risk.criterion import Region
from app.study.evaluation import Evaluation
from app.text import number, shown


@dataclass(frozen=True)
class Headline:
    mark: str  # The verdict, or why there is none. Nothing for a kind of item that is never judged.
    region: Region | None = None
    figures: tuple[str, ...] = ()
    caveat: str = ""


def headline(evaluation: Evaluation, item_id: str) -> Headline:
    result, overall = evaluation.results[item_id], evaluation.overall.get(item_id)
    if result.error:
        return Headline("Error", figures=(result.error.message,))
    if result.key_facts:
        figures = [f"{fact.label} {shown(fact.value, fact.style)} {fact.unit}".strip() for fact in result.key_facts]
    else:
        figures = [f"{one.name} {number(one.value, 3)} {one.unit}".strip() for one in filter(None, [result.figure])]
        figures += [f"{one.group} {number(one.risk, 3)} a year" for one in result.individual_risks]
        figures += [
            f"{loss.in_words} {number(loss.curve.pll, 3)} {loss.units.consequence}"
            for key, loss in result.losses.items()
            if key != result.measure and not loss.units.of_lives
        ]
    page = evaluation.pages[item_id]
    warnings = sum(problem.severity == "warning" for problem in page.problems)
    caveats = ["A long calculation is waiting: press F9."] * (item_id in evaluation.waiting)
    caveats += ["The uncertainty is not computed yet."] * (item_id in evaluation.provisional)
    if overall and overall.region != "intolerable":
        caveats += ["Its band reaches the intolerable region."] * overall.band_reaches_intolerable
        caveats += overall.reservations
    caveats += [f"See the {f'{warnings} warnings' if warnings > 1 else 'warning'} under Problems."] * bool(warnings)
    region = overall.region if overall else None
    mark = REGION_NAMES[region] if region else "No verdict" if overall else ""
    return Headline(mark, region, tuple(figures or page.sentences[:2]), " ".join(caveats))
