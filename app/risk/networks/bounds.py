"""Bounds on a probability, where entries of the tables are only known to lie in ranges.

Nodes are summed out from the last to the first, and each judged entry is put at its worst end on the way. It may take
another end for each state of the nodes that are still open, so the true range always lies inside these bounds.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from app.risk.curve import Floats
from app.risk.networks.contraction import Axes, Plan
from app.risk.networks.graph import Graph
from app.risk.networks.inference import Evidence, mask, narrowed, observed
from app.risk.networks.network import Room

_MOST_ROUNDS = 50


class Question(NamedTuple):
    """How probable it is that the target is in one of some states, given the evidence."""

    target: int
    states: frozenset[int]
    evidence: Evidence


@lru_cache(maxsize=256)
def backwards(graph: Graph, nodes: tuple[int, ...], target: int) -> tuple[tuple[int, ...], int]:
    """An order with children before their parents that keeps few nodes open, and the most states open at once."""
    children = Counter(parent for node in nodes for parent in graph.parents[node])
    ready, still_open, order, widest = {node for node in nodes if not children[node]}, {target}, list[int](), 1

    def states(open_nodes: set[int]) -> int:
        return math.prod(graph.sizes[node] for node in open_nodes)

    while ready:
        node = min(
            ready,
            key=lambda candidate: (states((still_open | set(graph.parents[candidate])) - {candidate}), -candidate),
        )
        still_open |= set(graph.family(node))
        widest = max(widest, states(still_open))
        still_open.remove(node)
        order.append(node)
        children.subtract(graph.parents[node])
        ready = (ready - {node}) | {parent for parent in graph.parents[node] if not children[parent]}
    return tuple(order), widest


def _spread(array: Floats, present: Axes, wanted: Axes) -> Floats:
    """With its last axes in the wanted order, and of length 1 along those that it lacks."""
    front = array.ndim - len(present)
    moved = array.transpose(*range(front), *(front + present.index(node) for node in wanted if node in present))
    return moved[(..., *(slice(None) if node in present else None for node in wanted))]


def ratio(part: Floats, other: Floats) -> Floats:
    """What is given an impossible outcome never counts, and is taken as 0."""
    return np.asarray(part / np.where(part + other > 0, part + other, 1))


def by_induction(
    graph: Graph,
    order: Sequence[int],
    tables: Mapping[int, Floats],
    rooms: Mapping[int, Room],
    question: Question,
    upper: bool,
) -> Floats:
    target, states, evidence = question
    wanted = mask(graph.sizes[target], states)

    def best_against(level: Floats) -> Floats:
        """The probabilities of the evidence with and without the states, where they most exceed a level."""
        both: Floats = np.array([wanted, 1 - wanted])[:, None]
        axes: Axes = (target,)
        for node in order:
            family = graph.family(node)
            wider = (*(axis for axis in dict.fromkeys(axes + family) if axis != node), node)
            size = graph.sizes[node]
            both = _spread(both, axes, wider) * (mask(size, evidence[node]) if node in evidence else np.ones(size))
            terms = both * _spread(tables[node], family, wider)
            if room := rooms.get(node):
                gain = both - np.sum(both * _spread(room.rest, family, wider), axis=-1, keepdims=True)
                levels = level.reshape(-1, *[1] * len(wider))
                pays = ((1 - levels) * gain[0] - levels * gain[1]) * (1 if upper else -1) > 0
                terms = terms + gain * (pays * _spread(room.slack, family, wider))
            both, axes = np.maximum(terms.sum(axis=-1), 0), wider[:-1]
        return both

    # Each round finds the tables that beat the last ratio by most (Dinkelbach's method). Without evidence one will do.
    level, better = np.array([0.0 if upper else 1.0]), np.maximum if upper else np.minimum
    for _ in range(_MOST_ROUNDS):
        part, other = best_against(level)
        before, level = level, better(level, np.where(part + other > 0, ratio(part, other), level))
        if not evidence or np.allclose(level, before, rtol=1e-13, atol=0):
            break
    return level


def by_intervals(
    route: Plan, tables: Mapping[int, Floats], rooms: Mapping[int, Room], question: Question
) -> tuple[Floats, Floats]:
    """Wider still, for a network that keeps too many nodes open: every entry is at one end, the rests too."""
    low, high = dict(tables), dict(tables)
    for node, room in rooms.items():
        low[node] = np.maximum(tables[node] - room.rest * room.slack.sum(axis=-1, keepdims=True), 0)
        high[node] = tables[node] + room.slack
    least, most = with_and_without(route, low, question), with_and_without(route, high, question)
    return ratio(least[0], most[1]), ratio(most[0], least[1])


def with_and_without(route: Plan, tables: Mapping[int, Floats], question: Question) -> tuple[Floats, Floats]:
    """The probability of the evidence with the target in its states, and with the target in its others."""
    target, states, evidence = question
    others = frozenset(range(tables[target].shape[-1])) - states
    part, other = (
        route.total(observed(tables, narrowed(evidence, target, wanted_states))) for wanted_states in (states, others)
    )
    return part, other
