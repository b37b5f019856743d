"""The states of a node as the branches of a fork in an event tree."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.core.items.feeder import Fed, Feeder, Fork
from app.core.results.result import Result
from app.errors import InputError, Place
from app.models.networks.detail import NetworkDetail
from app.models.networks.findings import CONDITIONAL_BRANCH, EVIDENCE_IN_TREES, EVIDENCE_NOT_IN_TREES
from app.models.networks.item import NetworkNode
from app.risk.networks.bounds import Question
from app.risk.networks.inference import Evidence, narrowed


class _KnownStates(NamedTuple):
    network: str
    node: int
    states: frozenset[int]


class StateFeeder(Feeder):
    def __init__(self, result: Result) -> None:
        self._built = result.detail_as(NetworkDetail).built
        item = self._item = self._built.item
        self._evidence: Evidence = self._built.evidence if item.evidence_counts else {}
        self.conditions = item.evidence_names if self._evidence else ()
        if item.evidence:
            finding_type = EVIDENCE_IN_TREES if item.evidence_counts else EVIDENCE_NOT_IN_TREES
            self.findings = [finding_type(Place("evidence_counts"), item=item.id, states=item.evidence_names)]

    def exposure(self, part: str, initiating: bool) -> None:
        if initiating:
            raise InputError(
                f"An initiating event needs a frequency, and “{self._item.name}” gives probabilities. Type how often "
                "the situation arises, such as passages a year, and link a branch after it."
            )

    def _node(self, fork: Fork) -> NetworkNode:
        wanted = set(fork.parts.values())
        if not wanted <= self._item.state_names.keys():
            raise InputError(f"“{self._item.name}” no longer has this state. Choose another, or undo.")
        node, *others = (node for node in self._item.nodes if any(state.id in wanted for state in node.states))
        if others or fork.has_typed or len(wanted) < len(fork.parts):
            raise InputError(
                "The branches of one fork must exclude each other. Link each to a different state of one node, or "
                "give one of them the value “rest”."
            )
        if fork.rest is None and len(wanted) < len(node.states):
            raise InputError(f"“{node.name}” has more states than this fork. Add a branch with the value “rest”.")
        return node

    def feed(self, fork: Fork, path: Sequence[object]) -> Mapping[int, Fed]:
        built, node = self._built, self._node(fork)
        target, evidence = built.index[node.id], self._evidence
        for earlier in path:
            if isinstance(earlier, _KnownStates) and earlier.network == self._item.id:
                evidence = narrowed(evidence, earlier.node, earlier.states)
        states = {row: frozenset([node.state(part)]) for row, part in fork.parts.items()}
        fed, points = {}, {}
        for row, taken in states.items():
            query, alone = (
                built.query(Question(target, taken, known), not self._evidence) for known in (evidence, self._evidence)
            )
            note = None
            if abs(query.point - alone.point) > 1e-9 * alone.point and query.is_possible:
                name = node.saying(node.states[min(taken)])
                note = CONDITIONAL_BRANCH(state=name, network=self._item.name, alone=alone.point)
            fed[row], points[row] = Fed(query, _KnownStates(self._item.id, target, taken), note), query.point
        if fork.rest is None:
            # One branch must take up what the others leave. The largest loses the fewest digits by that.
            largest = max(fed, key=lambda row: (points[row], fork.parts[row]))
            return fed | {largest: fed[largest]._replace(value=None)}
        left = frozenset(range(len(node.states))).difference(*states.values())
        return fed | {fork.rest: Fed(None, _KnownStates(self._item.id, target, left))}
