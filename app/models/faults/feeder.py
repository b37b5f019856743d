"""A top event as a branch of an event tree."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.core.findings import note
from app.core.items.feeder import Fed, Feeder, Fork
from app.core.results.result import Context, Result
from app.errors import InputError
from app.models.faults.built_tree import BuiltFaultTree
from app.models.faults.detail import FaultDetail
from app.models.faults.linked_tops import Outcome, check_common_events, linked_top, related
from app.risk.trees.tree import Linked

CONDITIONAL_TOP = note(
    "faults.conditional_top",
    "“{tree}” shares basic events with a fault tree earlier on its path, so its probability there is conditional on "
    "the outcome of that tree. It can differ from its own top probability.",
)
_Made = dict[tuple[tuple[Outcome, ...], bool], Linked]


class _KnownTop(NamedTuple):
    tree: BuiltFaultTree
    occurred: bool


class TopFeeder(Feeder):
    def __init__(self, result: Result, context: Context) -> None:
        self._tree, self._exposure = result.detail_as(FaultDetail).built, result.units.exposure
        self._progress = context.progress
        # The same objects while the fault trees are unchanged, since a band is kept under its links.
        self._made = context.memo(("fault tree links", self._tree), _Made)

    def exposure(self, initiating: bool) -> str | None:
        tree = self._tree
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

    def feed(self, fork: Fork, path: Sequence[object]) -> Mapping[int, Fed]:
        if not fork.initiating and (len(fork.parts) > 1 or fork.rest is None or fork.has_typed):
            raise InputError(
                "A top event either occurs or does not occur. Give its fork just one other branch, with the value "
                "“rest”."
            )
        tree = self._tree
        given = related(tree, [earlier for earlier in path if isinstance(earlier, _KnownTop)])
        if (key := (given, fork.initiating)) not in self._made:
            if len(self._made) > 500:  # Each edit of another fault tree on the path leaves some behind.
                self._made.clear()
            self._made[key] = linked_top(tree, *key, self._progress)
        conditional = CONDITIONAL_TOP(tree=tree.item.name) if given else None
        fed = dict.fromkeys(fork.parts, Fed(self._made[key], _KnownTop(tree, True), conditional))
        return fed if fork.rest is None else fed | {fork.rest: Fed(None, _KnownTop(tree, False))}
