"""A study with everything that follows from it. A page or a diagram is made when it is first looked at."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

from app.core.items.changes import ChangedItem
from app.core.items.item import CurveItem, Item
from app.core.pages.page import Chart, Page
from app.models.catalogue import kind_of
from app.progress import Progress, silent
from app.study.computed import Computed
from app.study.evaluator import Evaluator
from app.study.pages.diagram import diagrams
from app.study.pages.items import item_page, kind_page
from app.study.pages.overview import overview_page
from app.study.pages.parameters import parameters_page
from app.study.study import Study

DiagramKey = tuple[str, str]  # The `diagram_key` of a consequence.


class _Pages(Mapping[str, Page]):
    """By the ids of the items."""

    def __init__(self, study: Study, make: Callable[[Item], Page]) -> None:
        self._items, self._make, self._made = {item.id: item for item in study.items}, make, dict[str, Page]()

    def __getitem__(self, item_id: str) -> Page:
        if item_id not in self._made:
            self._made[item_id] = self._make(self._items[item_id])
        return self._made[item_id]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)


@dataclass(frozen=True)
class Evaluation(Computed):
    @cached_property
    def kind_pages(self) -> Mapping[str, Page]:
        """What each item's kind says of its result, before verdicts, settings and findings are added."""
        return _Pages(self.study, partial(kind_page, self))

    @cached_property
    def pages(self) -> Mapping[str, Page]:
        return _Pages(self.study, lambda item: item_page(self, item, self.kind_pages[item.id]))

    @cached_property
    def overview(self) -> Page:
        return overview_page(self, list(self.diagrams.values()))

    @cached_property
    def parameters_page(self) -> Page:
        return parameters_page(self)

    @cached_property
    def diagrams(self) -> Mapping[DiagramKey, Chart]:
        return diagrams(self.study, self.results)

    def names_of(self, keys: Iterable[DiagramKey]) -> dict[DiagramKey, str]:
        """What each diagram shows, by its key."""
        losses = (loss for result in self.results.values() for loss in result.losses.values())
        names = {loss.diagram_key: f"{loss.name} ({loss.units.loss})" for loss in losses}
        return {key: names.get(key, " per ".join(key)) for key in keys}

    def diagrams_showing(self, item_id: str) -> Mapping[DiagramKey, Chart]:
        """An item is drawn while it is selected, ticked or not, over the regions of the criterion that decides on it.

        An option or a design is drawn with what it changes.
        """
        item, result = self.study.find(item_id), self.results.get(item_id)
        if not item or not result or result.obstacle:
            return self.diagrams
        is_judged_twice = item_id in self.overall and len(self.overall[item_id].criteria) > 1
        if item.visible and not isinstance(item, ChangedItem) and not is_judged_twice:
            return self.diagrams
        ticked = [other for other in self.study.items if other.visible]
        wanted = {item_id, *(other.id for other in ticked)}
        if isinstance(item, ChangedItem):
            criteria = (other.id for other in ticked if not isinstance(other, CurveItem))
            wanted = {item_id, kind_of(item).plot(result).drawn_with, *criteria}
        shown = tuple(other.model_copy(update={"visible": other.id in wanted}) for other in self.study.items)
        return diagrams(self.study.model_copy(update={"items": shown}), self.results, item_id)

    def diagram_for(self, item_id: str) -> Chart | None:
        """The diagram in the item's units, or else the first."""
        result = self.results.get(item_id)
        chart = self.diagrams.get(result.main.diagram_key if result.losses else result.units.key) if result else None
        return chart or next(iter(self.diagrams.values()), None)


def evaluate(
    study: Study,
    progress: Progress = silent,
    evaluator: Evaluator | None = None,
    long_work: bool = True,
    points_first: bool = False,
) -> Evaluation:
    run = (evaluator or Evaluator()).results(study, progress, long_work, points_first)
    return Evaluation(study, run.results, frozenset(run.waiting), frozenset(run.provisional), run.faults)
