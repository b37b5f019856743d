"""Builds the live calculation of a whole study: as it stands, and then with each option and design."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress

from app.core.items.changes import ChangedItem
from app.core.items.item import CurveItem
from app.core.values.reader import Reader
from app.errors import InputError
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.designs.replacement import with_totals
from app.models.faults.detail import FaultDetail
from app.models.faults.item import FaultTreeItem
from app.models.faults.linked_tops import Outcome, linked_top
from app.models.options.item import DecisionItem, OptionItem
from app.models.totals.item import TotalItem
from app.progress import Progress, silent
from app.reporting.excel.live.appraisals import appraised
from app.reporting.excel.live.case import Aimed, LiveCase, Sources, key_of
from app.reporting.excel.live.fault_trees import top_event
from app.reporting.excel.live.ledger import CellName
from app.reporting.excel.live.losses import Losses
from app.reporting.excel.live.terms import NotLiveError, Term
from app.risk.faults.chances import Top
from app.study.evaluation import Evaluation
from app.study.evaluator import Run
from app.study.variants import Variations

AS_IT_STANDS = "As it stands"
_MOST_EVENTS = 40  # Of a fault tree that is solved again only to be shown.


class Calculation:
    """`facts` has, by item, the live cell of each fact that has one, by the fact's key.

    Where an item's formulas cannot all be built, `given_up` says why.
    """

    def __init__(self, evaluation: Evaluation, progress: Progress = silent) -> None:
        study, results = evaluation.study, dict(evaluation.results)
        self._run = Run(study.contents, study.sampler, silent, False, {}, [], results, quick=True)
        self._sources, self._variations = Sources(study, results), dict[str, Variations]()
        self.ledger = self._sources.ledger
        self._base = LiveCase(self._sources, AS_IT_STANDS, results.__getitem__, Reader(self._run.scope))
        self.standing = Losses(self._base)
        self.facts: dict[str, dict[str, Term]] = {}
        self.given_up: dict[str, str] = {}
        for parameter in study.parameters:
            with suppress(InputError, NotLiveError):  # Its own row says what is wrong.
                self._base.named(parameter.name)
        sound = [item for item in study.items if not results[item.id].obstacle]
        for item in sorted(
            sound, key=lambda item: (isinstance(item, ChangedItem), not isinstance(item, FaultTreeItem))
        ):
            progress("Building the formulas", None)
            try:
                if isinstance(item, FaultTreeItem):
                    self._fault_tree(item)
                elif isinstance(item, OptionItem | DesignItem):
                    self._changed(item)
                elif isinstance(item, CurveItem):
                    self.facts[item.id] = self._loss_facts(item.id, self.standing)
            except NotLiveError as error:
                self.given_up[item.id] = str(error)

    def _loss_facts(self, item_id: str, losses: Losses) -> dict[str, Term]:
        result, cells = losses.case.result(item_id), losses.of(item_id)
        by_name = {loss.name: cells[key] for key, loss in result.losses.items()}
        return by_name | {"pll": cells[result.measure]} | {key: cells[key] for key in cells.keys() - result.losses}

    def _fault_tree(self, item: FaultTreeItem) -> None:
        built = self._base.result(item.id).detail_as(FaultDetail).built
        if len(built.chances) <= _MOST_EVENTS:
            with suppress(NotLiveError), self._base.attempt():
                top = linked_top(Outcome(built, built.tops[built.top], True), (), False, silent)
                assert isinstance(top, Top)
                top_event(self._base, top, [item], CellName(item.name, f"Top event: {built.top}"))

    def _changed(self, item: OptionItem | DesignItem) -> None:
        parent = self._sources.items[item.parent_id]
        assert isinstance(parent, DecisionItem | ComparisonItem)
        curve, replacement = parent.curve, None
        if isinstance(item, DesignItem) and item.curve:
            totals = {total.id: total for total in self._run.contents.of_kind(TotalItem)}
            replacement = with_totals(item, parent.curve, totals)
            curve = replacement.curve
        if (key := item.id if replacement else curve) not in self._variations:
            self._variations[key] = Variations(self._run, curve, Reader(self._run.scope), replacement)
        variations, changes = self._variations[key], dict[Hashable, Aimed]()
        for row, change in enumerate(item.changes):
            changed = variations.input(change)
            name = CellName(
                item.name, f"{changed.label} ({changed.owner}): {'factor' if change.how == 'scale' else 'new value'}"
            )
            changes.setdefault(key_of(changed), Aimed(change, (item.id, row), name, variations.items_with(changed)))
        variant = variations.of([aimed.change for aimed in changes.values()])
        case = LiveCase(self._sources, item.name, variant.result_of, variant.values, self._base, changes)
        losses, before = Losses(case, self.standing), self._loss_facts(curve, self.standing)
        facts = self.facts[item.id] = self._loss_facts(curve, losses)
        if isinstance(item, OptionItem) and isinstance(parent, DecisionItem):
            with case.attempt():
                facts |= appraised(item, parent, self.standing, losses) | {"before": before["pll"]}
