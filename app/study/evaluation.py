"""A study with everything that follows from it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from app.core.items.changes import ChangedItem
from app.core.items.item import CurveItem
from app.core.pages.page import Chart, Page
from app.core.results.result import Result
from app.core.results.verdicts import Overall, Verdict
from app.progress import Progress, silent
from app.study.evaluator import Evaluator
from app.study.pages.diagram import diagrams
from app.study.pages.items import item_page, overview_page
from app.study.pages.parameters import ParameterState, parameter_states, parameters_page
from app.study.study import Study
from app.study.verdicts import judged


@dataclass(frozen=True)
class Evaluation:
    """It carries the study that it came from, so that it is never taken for another's."""

    study: Study
    results: Mapping[str, Result]
    overall: Mapping[str, Overall]  # The verdict on each item that has a curve.
    diagrams: Mapping[tuple[str, str], Chart]  # By the `diagram_key` of their consequence.
    pages: Mapping[str, Page]
    overview: Page
    parameters: Mapping[str, ParameterState]
    parameters_page: Page
    waiting: frozenset[str]
    faults: Sequence[str]
    provisional: frozenset[str] = frozenset()  # The items that have only their point values so far.

    @property
    def verdicts(self) -> list[Verdict]:
        return [one for own in self.overall.values() for one in own.every]

    def names_of(self, keys: Iterable[tuple[str, str]]) -> dict[tuple[str, str], str]:
        """What each diagram shows, by its key."""
        losses = (loss for result in self.results.values() for loss in result.losses.values())
        names = {loss.diagram_key: f"{loss.name} ({loss.units.loss})" for loss in losses}
        return {key: names.get(key, " per ".join(key)) for key in keys}

    def diagrams_showing(self, item_id: str) -> Mapping[tuple[str, str], Chart]:
        """An item is drawn while it is selected, ticked or not. An option or a design is drawn with what it changes."""
        item, result = self.study.find(item_id), self.results.get(item_id)
        if not item or not result or (item.visible and not isinstance(item, ChangedItem)) or result.error:
            return self.diagrams
        items = self.study.items
        if isinstance(item, ChangedItem):
            wanted = {
                item_id,
                result.drawn_with,
                *(one.id for one in items if one.visible and not isinstance(one, CurveItem)),
            }
        else:
            wanted = {item_id, *(one.id for one in items if one.visible)}
        shown = tuple(one.model_copy(update={"visible": one.id in wanted}) for one in items)
        return diagrams(self.study.model_copy(update={"items": shown}), self.results)

    def diagram_for(self, item_id: str) -> Chart | None:
        """The diagram in the item's units, or else the first."""
        result = self.results.get(item_id)
        own = self.diagrams.get(result.main.diagram_key if result.losses else result.units.key) if result else None
        return own or next(iter(self.diagrams.values()), None)


def evaluate(
    study: Study,
    progress: Progress = silent,
    evaluator: Evaluator | None = None,
    long_work: bool = True,
    points_first: bool = False,
) -> Evaluation:
    run = (evaluator or Evaluator()).results(study, progress, long_work, points_first)
    overall, states = judged(study, run.results), parameter_states(study)
    charts = diagrams(study, run.results)
    return Evaluation(
        study,
        run.results,
        overall,
        charts,
        {item.id: item_page(study, item, run.results, overall, states) for item in study.items},
        overview_page(study, run.results, overall, list(charts.values())),
        states,
        parameters_page(study, states),
        frozenset(run.waiting),
        run.faults,
        frozenset(run.provisional),
    )
