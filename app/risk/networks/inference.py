"""Exact probabilities in a network whose tables hold numbers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from app.progress import Progress, silent
from app.risk.curve import Floats
from app.risk.networks.contraction import Plan, TooDenseError, plan
from app.risk.networks.graph import Graph

Evidence = Mapping[int, frozenset[int]]  # By node, the states that it can still be in.
_MOST_WORK = 2**27  # Of all the parts of a network that is solved in parts.


class ImpossibleError(Exception):
    """The evidence has the probability 0."""


def mask(size: int, states: frozenset[int]) -> Floats:
    return np.array([float(state in states) for state in range(size)])


def narrowed(evidence: Evidence, node: int, states: frozenset[int]) -> Evidence:
    return {**evidence, node: states & evidence.get(node, states)}


def observed(tables: Mapping[int, Floats], evidence: Evidence) -> dict[int, Floats]:
    return {
        node: table * mask(table.shape[-1], evidence[node]) if node in evidence else table
        for node, table in tables.items()
    }


def _by_state(array: Floats) -> Floats:
    return np.asarray(np.add.reduce(array.reshape(-1, array.shape[-1])))


def _parts(graph: Graph, evidence: Evidence) -> list[Plan]:
    """The whole network at once. If that is too dense, each last node with its ancestors may still be simple."""
    every = range(len(graph.sizes))
    try:
        return [plan(graph, tuple(every)).check()]
    except TooDenseError:
        ends = set(every).difference(*graph.parents)
    plans: list[Plan] = []
    for end in sorted(ends, reverse=True):
        plans.append(plan(graph, graph.with_ancestors([end, *evidence])).check())
        if sum(plan.work for plan in plans) > _MOST_WORK:
            raise TooDenseError(max(plans, key=lambda route: route.work).widest)
    return plans


def marginals(
    graph: Graph, tables: Sequence[Floats], evidence: Evidence, progress: Progress = silent
) -> tuple[list[Floats], float]:
    """Each node's probabilities given the evidence, and the probability of the evidence itself."""
    seen, joint = observed(dict(enumerate(tables)), evidence), dict[int, Floats]()
    for part in _parts(graph, evidence):
        total, slopes = part.derivatives(seen, progress)
        if not total > 0:
            raise ImpossibleError
        joint |= {node: _by_state(slope * seen[node]) for node, slope in slopes.items()}
    return [joint[node] / joint[node].sum() for node in seen], min(total, 1.0) if evidence else 1.0


def is_possible(graph: Graph, tables: Sequence[Floats], evidence: Evidence) -> bool:
    return bool(plan(graph, graph.with_ancestors(evidence)).total(observed(dict(enumerate(tables)), evidence)) > 0)


class Influence(NamedTuple):
    """The probability of a chosen state, by the states of another node. A state that is impossible is left out."""

    forced: dict[int, float]  # If the node is made to take the state, whatever its parents are.
    seen: dict[int, float]  # If it is found to be in the state.


def influences(
    graph: Graph,
    tables: Sequence[Floats],
    evidence: Evidence,
    marginals: Sequence[Floats],
    chosen: tuple[int, int],
    progress: Progress = silent,
) -> dict[int, Influence]:
    """Of every ancestor of a chosen node and state that has no evidence. `marginals` are given that evidence."""
    target, every = chosen[0], dict(enumerate(tables))
    route = plan(graph, graph.bearing_on(target, evidence)).check()

    def by_state(known: Evidence) -> dict[int, tuple[Floats, Floats]]:
        """The probability of what is known: with each state forced, and together with each state."""
        slopes = route.derivatives(observed(every, known), progress)[1]
        return {
            node: (_by_state(slopes[node] * np.ones(tables[node].shape)), _by_state(slopes[node] * tables[node]))
            for node in graph.with_ancestors([target])
            if node != target and node not in evidence
        }

    def ratios(parts: Floats, wholes: Floats) -> dict[int, float]:
        pairs = enumerate(zip(parts.tolist(), wholes.tolist(), strict=True))
        return {state: part / whole for state, (part, whole) in pairs if whole}

    with_state = by_state(narrowed(evidence, target, frozenset([chosen[1]])))
    alone = (
        by_state(evidence) if evidence else {node: (np.ones(graph.sizes[node]), marginals[node]) for node in with_state}
    )
    return {node: Influence(*map(ratios, joint, alone[node])) for node, joint in with_state.items()}
