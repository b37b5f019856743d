"""A study with everything that follows from it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from app.core.description import Chart, Page
from app.core.result import Result
from app.core.verdicts import Verdict
from app.progress import Progress, silent
from app.study.diagram import diagrams
from app.study.evaluator import Evaluator
from app.study.pages import item_page, overview_page
from app.study.study import Study
from app.study.verdicts import verdicts


@dataclass(frozen=True)
class Evaluation:
    """It carries the study that it came from, so that it is never taken for another's."""

    study: Study
    results: Mapping[str, Result]
    verdicts: Sequence[Verdict]
    diagrams: Mapping[tuple[str, str], Chart]  # By the key of their units.
    pages: Mapping[str, Page]
    overview: Page
    waiting: frozenset[str]
    faults: Sequence[str]

    def diagram_for(self, item_id: str) -> Chart | None:
        """The diagram in the item's units, or else the first."""
        result = self.results.get(item_id)
        own = self.diagrams.get(result.units.key) if result else None
        return own or next(iter(self.diagrams.values()), None)


def evaluate(
    study: Study, progress: Progress = silent, evaluator: Evaluator | None = None, long_work: bool = True
) -> Evaluation:
    run = (evaluator or Evaluator()).results(study, progress, long_work)
    judged = verdicts(study, run.results)
    charts = diagrams(study, run.results)
    pages = {item.id: item_page(study, item, run.results, judged) for item in study.items}
    overview = overview_page(study, run.results, judged, list(charts.values()))
    return Evaluation(study, run.results, judged, charts, pages, overview, frozenset(run.waiting), run.faults)
