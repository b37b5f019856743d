"""The top event of a fault tree, or another of its events, as a branch of an event tree."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from app.core.findings import note
from app.core.items.feeder import Fed, Feeder, Fork
from app.core.results.result import Context, Result
from app.errors import InputError
from app.models.faults.detail import FaultDetail
from app.models.faults.linked_tops import Outcome, check_common_events, linked_top, related
from app.risk.trees.tree import Linked

CONDITIONAL_TOP = note(
    "faults.conditional_top",
    "“{tree}” shares basic events with a branch earlier on its path, so its probability there is conditional on that "
    "branch. It can differ from the probability in the fault tree alone.",
)
_Made = dict[tuple[str, tuple[Outcome, ...], bool], Linked]


class TopFeeder(Feeder):
    def __init__(self, result: Result, context: Context) -> None:
        self._tree, self._exposure = result.detail_as(FaultDetail).built, result.units.exposure
        self._progress = context.progress
        self._labels = {row.id: label for row, label in zip(self._tree.item.rows, self._tree.labels, strict=True)}
        # The same objects while the fault trees are unchanged, since a band is kept under its links.
        self._made = context.memo(("fault tree links", self._tree), _Made)

    def _event(self, part: str) -> str:
        """Its name in the logic. A `part` is the id of the event's row, or nothing for the top."""
        tree = self._tree
        if not part:
            return tree.tops[tree.top]
        if part not in self._labels:
            raise InputError(f"“{tree.item.name}” no longer has this event. Choose another, or undo.")
        return self._labels[part]

    def exposure(self, part: str, initiating: bool) -> str | None:
        tree = self._tree
        if part:
            if initiating or self._event(part) in tree.frequencies:
                raise InputError("Only the top event of a fault tree can give a frequency. Choose another value.")
            return None
        if tree.top in tree.frequencies or (tree.demands and initiating):
            return self._exposure
        if initiating:
            raise InputError(
                f"An initiating event needs a frequency, and “{tree.item.name}” gives a probability. Give that fault "
                "tree its Demands, or link a later branch."
            )
        return None

    def check_beside(self, other: Feeder) -> None:
        if isinstance(other, TopFeeder):
            check_common_events(self._tree, other._tree)

    def known(self, part: str, occurred: bool, path: Sequence[object]) -> Outcome | None:
        if part not in self._labels:  # The event was deleted, so the fault tree no longer depends on it.
            return None
        outcome = Outcome(self._tree, self._labels[part], occurred)
        where = f"“{outcome.event}” in “{self._tree.item.name}”"
        if related(outcome, [earlier for earlier in path if isinstance(earlier, Outcome)]):
            raise InputError(
                f"It is joined with {where}, which also depends on an earlier branch. Separate them, give this branch "
                "a fork with only one other branch, and join them again."
            )
        if not outcome.is_variable and linked_top(outcome, (), False, self._progress).point == (0 if occurred else 1):
            raise InputError(
                f"It is joined with {where}, which {'never' if occurred else 'always'} occurs there. Correct the fault "
                "tree, or separate them."
            )
        return outcome

    def feed(self, fork: Fork, path: Sequence[object]) -> Mapping[int, Fed]:
        if not fork.initiating and (len(fork.parts) > 1 or fork.rest is None or fork.has_typed):
            raise InputError(
                "An event of a fault tree either occurs or does not occur. Give its fork just one other branch, with "
                "the value “rest”."
            )
        tree, ((row, part),) = self._tree, fork.parts.items()
        outcome = Outcome(tree, self._event(part), True)
        given = related(outcome, [earlier for earlier in path if isinstance(earlier, Outcome)])
        if (key := (outcome.event, given, fork.initiating)) not in self._made:
            if len(self._made) > 500:  # Each edit of another fault tree on the path leaves some behind.
                self._made.clear()
            self._made[key] = linked_top(outcome, given, fork.initiating, self._progress)
        conditional = CONDITIONAL_TOP(tree=tree.item.name) if given else None
        fed = {row: Fed(self._made[key], outcome, conditional)}
        return fed if fork.rest is None else fed | {fork.rest: Fed(None, outcome._replace(occurred=False))}
