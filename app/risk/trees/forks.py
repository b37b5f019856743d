"""One fork in one scenario: what each branch may be, and the best or worst way to share the probability out."""

from collections.abc import Sequence

import numpy as np

from app.risk.curve import Floats
from app.risk.trees.tree import Node
from app.risk.uncertain.scenario import Scenario
from app.risk.uncertain.values import Exact, Judged, Numbers, Random

Interval = tuple[Numbers, Numbers]


def branch_intervals(fork: Node, scenario: Scenario) -> list[Interval]:
    """Both ends are one object where the branch has one value. A rest may be anything from 0 to 1."""
    drawn = {} if fork.is_root else _random_branches(fork, scenario)

    def interval(child: Node) -> Interval:
        if child.row in drawn:
            return drawn[child.row], drawn[child.row]
        if child.link:
            return child.link.interval(scenario)
        return scenario.interval(child.key, child.value) if child.value else (0.0, 1.0)

    return [interval(child) for child in fork.children]


def _random_branches(fork: Node, scenario: Scenario) -> dict[int, Numbers]:
    """Their draws, scaled where they would leave the other branches too little or too much."""
    random = [(child, child.value) for child in fork.children if isinstance(child.value, Random)]
    if not random or not scenario.draws:
        return {}
    drawn = _dirichlet(fork, scenario)
    drawn |= {child.row: scenario.random(child.key, value) for child, value in random if child.row not in drawn}
    least, most = room_for_random(fork)
    first = random[0][1]
    if len(random) == 1 and first.family == "beta" and least <= 0 and first.factor <= most:
        return drawn
    total = np.maximum(sum(drawn.values()), 1e-300)
    scale = np.clip(total, least, most) / total
    return {row: values * scale for row, values in drawn.items()}


def room_for_random(fork: Node) -> tuple[float, float]:
    least = most = 1.0
    for child in fork.children:
        if isinstance(child.value, Judged):
            least, most = least - child.value.c, most - child.value.b
        elif isinstance(child.value, Exact):
            least, most = least - child.value.point, most - child.value.point
        elif child.is_rest:
            least -= 1
    return max(least, 0.0), max(most, 0.0)


def _dirichlet(fork: Node, scenario: Scenario) -> dict[int, Numbers]:
    counted = fork.counted_children()
    if len(counted) < 2:
        return {}
    counts = [value.counts[0] for _, value in counted if value.counts]
    assert counted[0][1].counts is not None
    others = max(counted[0][1].counts[1] - sum(counts), 0.0)
    has_others = len(counted) < len(fork.children)
    prior = 0.5 if 0 in counts or (has_others and others == 0) else 0.0  # No Dirichlet has a mean of 0.
    weights = [
        scenario.random(child.key, Random("gamma", count + prior, 1.0))
        for (child, _), count in zip(counted, counts, strict=True)
    ]
    total = sum(weights)
    if has_others:
        total = total + scenario.random(
            "+".join(sorted(child.key for child, _ in counted)), Random("gamma", others + prior, 1.0)
        )
    return {child.row: value.factor * weight / total for (child, value), weight in zip(counted, weights, strict=True)}


def hand_out(left: Numbers, slacks: Sequence[Numbers], outputs: Sequence[Floats], upper: bool) -> Floats:
    """What `left` adds when it goes to the best (or worst) subtrees first, each taking up to its slack."""
    if len(outputs) == 1:
        return left * outputs[0]
    if len(outputs) == 2:
        most, least = np.minimum(left, slacks[0]), np.maximum(left - slacks[1], 0)
        gain = outputs[0] - outputs[1]
        return left * outputs[1] + (np.maximum if upper else np.minimum)(most * gain, np.minimum(least, most) * gain)
    shape = np.broadcast_shapes(np.shape(left), *map(np.shape, slacks), *(one.shape for one in outputs))
    room = np.array([np.broadcast_to(slack, shape[1:]) for slack in slacks])[:, None]
    added, each = np.empty(shape), max(2_000_000 // (len(outputs) * shape[1]), 1)
    for start in range(0, shape[0], each):
        values = np.array([np.broadcast_to(one, shape)[start : start + each] for one in outputs])
        order = np.argsort(-values if upper else values, axis=0)
        taking = np.take_along_axis(np.broadcast_to(room, values.shape), order, 0)
        given = np.clip(left - (np.cumsum(taking, axis=0) - taking), 0, taking)
        added[start : start + each] = np.sum(given * np.take_along_axis(values, order, 0), axis=0)
    return added
