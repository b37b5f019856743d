"""A study with all its numbers and findings, and none of its pages."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from app.core.items.changes import ChangedItem
from app.core.items.item import CurveItem, Item
from app.core.results.result import Result
from app.core.results.verdicts import Overall, Verdict, overall
from app.core.tables.reading_notes import saved_findings
from app.models.criteria.item import CriterionItem
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.options.item import DecisionItem
from app.models.totals.item import TotalItem
from app.study.causes import Cause, study_causes
from app.study.parameter_states import ParameterState, parameter_findings, parameter_states
from app.study.study import Study

_GRAVITY = {"intolerable": 0, None: 2, "alarp": 3, "negligible": 4}


@dataclass(frozen=True)
class Computed:
    """It carries the study that it came from, so that it is never taken for another's."""

    study: Study
    results: Mapping[str, Result]
    waiting: frozenset[str]  # The items with long work that has not been started.
    provisional: frozenset[str]  # The items that have only their point values so far.
    faults: list[str]  # Errors in the program.

    @cached_property
    def overall(self) -> Mapping[str, Overall]:
        """The verdict on each item that has a curve, by every ticked criterion."""
        criteria = [(item, self.results[item.id]) for item in self.study.of_kind(CriterionItem) if item.visible]
        curves = (item for item in self.study.items if self.results[item.id].curve is not None)
        return {item.id: overall(item, self.results[item.id], criteria) for item in curves}

    @property
    def verdicts(self) -> list[Verdict]:
        return [verdict for judged in self.overall.values() for verdict in judged.every]

    @cached_property
    def parameters(self) -> Mapping[str, ParameterState]:
        return parameter_states(self.study)

    @property
    def advisers(self) -> list[DecisionItem | ComparisonItem]:
        return [item for item in self.study.items if isinstance(item, DecisionItem | ComparisonItem)]

    @cached_property
    def main_curves(self) -> list[Item]:
        """The gravest first: the totals, the curves that advice is given on, and any other that is ticked or
        intolerable. A part of a total is left to that total, and a model that replaces such a part to its design.
        """
        curves = [item for item in self.study.of_kind(CurveItem) if not isinstance(item, ChangedItem)]
        curves = [item for item in curves if item.id in self.overall]
        advised = {item.curve for item in self.advisers}
        parts = {part for item in curves if isinstance(item, TotalItem) for part in item.parts}
        compared = {item.id: item.curve for item in self.advisers}
        designs = self.study.of_kind(DesignItem)
        parts |= {item.curve for item in designs if item.replaces not in ("", compared.get(item.comparison))}

        def stands_out(item: Item) -> bool:
            return item.visible or isinstance(item, TotalItem) or self.overall[item.id].region == "intolerable"

        def gravity(item: Item) -> tuple[int, bool, float]:
            judged = self.overall[item.id]
            rank = min(_GRAVITY[judged.region], 1 if judged.band_reaches_intolerable else 9)
            return rank, item.id not in advised, -self.results[item.id].main.curve.pll

        wanted = [item for item in curves if item.id in advised or (item.id not in parts and stands_out(item))]
        return sorted(wanted or curves, key=gravity)

    @cached_property
    def causes(self) -> Sequence[Cause]:
        of_parameters = [*parameter_findings(self.study, self.parameters), *saved_findings(self.study.parameter_notes)]
        return study_causes(self.study, self.results, self.overall, self.main_curves, of_parameters)

    @property
    def open_caveats(self) -> list[Cause]:
        return [cause for cause in self.causes if cause.is_open_caveat]

    def caveats_on(self, item_id: str) -> list[Cause]:
        """The open ones that arise in an item or could change its conclusion, the gravest first."""
        return [cause for cause in self.open_caveats if item_id == cause.item_id or item_id in cause.affects]
