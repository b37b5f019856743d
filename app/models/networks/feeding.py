"""The states of a node as the branches of a fork in an event tree."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.core.items.linking import Fed, Feeder, Fork
from app.core.results.result import Result
from app.errors import InputError
from app.models.networks.analysis import evidence_text
from app.models.networks.detail import NetworkDetail
from app.models.networks.item import NetworkNode
from app.risk.networks.bounds import Question
from app.risk.networks.inference import Evidence, narrowed


class _Finding(NamedTuple):
    network: str
    node: int
    states: frozenset[int]


class StateFeeder(Feeder):
    def __init__(self, result: Result) -> None:
        self._built = result.detail_as(NetworkDetail).built
        item = self._item = self._built.item
        self._evidence: Evidence = self._built.evidence if item.evidence_counts else {}
        if self._evidence:
            self.statement = f"It holds only under the evidence in “{item.name}”: {evidence_text(item)}."
            self.warning = f"{self.statement} Its frequencies are not multiplied by the probability of that evidence."
        elif item.evidence:
            self.warning = (
                f"The evidence in “{item.name}” is not used here: {evidence_text(item)}. Clear it, or switch on "
                "“Evidence counts in event trees” in that network."
            )
        self.warning = " ".join([self.warning, *self._built.doubts]).strip()

    def exposure(self, initiating: bool) -> None:
        if initiating:
            raise InputError(
                f"An initiating event needs a frequency, and “{self._item.name}” gives probabilities. Type how often "
                "the situation arises, such as passages a year, and link a branch after it."
            )

    def _node(self, fork: Fork) -> NetworkNode:
        wanted = set(fork.parts.values())
        if not wanted <= self._item.state_names.keys():
            raise InputError(f"“{self._item.name}” no longer has this state. Choose another, or undo.")
        node, *others = (one for one in self._item.nodes if any(state.id in wanted for state in one.states))
        if others or fork.has_typed or len(wanted) < len(fork.parts):
            raise InputError(
                "The branches of one fork must exclude each other. Link each to a different state of one node, or "
                "give one of them the value “rest”."
            )
        if fork.rest is None and len(wanted) < len(node.states):
            raise InputError(f"“{node.name}” has more states than this fork. Add a branch with the value “rest”.")
        return node

    def feed(self, fork: Fork, findings: Sequence[object]) -> Mapping[int, Fed]:
        built, node = self._built, self._node(fork)
        target, evidence = built.index[node.id], self._evidence
        for one in findings:
            if isinstance(one, _Finding) and one.network == self._item.id:
                evidence = narrowed(evidence, one.node, one.states)
        states = {row: frozenset([node.state(part)]) for row, part in fork.parts.items()}
        fed, points = {}, {}
        for row, own in states.items():
            query, alone = (
                built.query(Question(target, own, known), not self._evidence) for known in (evidence, self._evidence)
            )
            note = (
                f"it is conditional on the earlier branches from “{self._item.name}” on its path. By itself it would "
                f"be {alone.point:.4g}."
            )
            is_moved = abs(query.point - alone.point) > 1e-9 * alone.point and query.is_possible
            fed[row], points[row] = Fed(query, _Finding(self._item.id, target, own), note * is_moved), query.point
        if fork.rest is None:
            # One branch must take up what the others leave. The largest loses the fewest digits by that.
            largest = max(fed, key=lambda row: (points[row], fork.parts[row]))
            return fed | {largest: fed[largest]._replace(value=None)}
        left = frozenset(range(len(node.states))).difference(*states.values())
        return fed | {fork.rest: Fed(None, _Finding(self._item.id, target, left))}
