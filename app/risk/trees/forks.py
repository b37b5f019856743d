"""One fork in one scenario: what each branch may be, and the best or worst way to share the probability out."""

from collections.abc import Sequence

import numpy as np

from app.risk.curve import Floats
from app.risk.trees.tree import Node
from app.risk.uncertain.arithmetic import combined
from app.risk.uncertain.formulas import Formula, is_random, plausible
from app.risk.uncertain.scenario import Scenario
from app.risk.uncertain.values import Exact, Interval, Judged, Numbers, Random


def branch_intervals(fork: Node, scenario: Scenario) -> list[Interval]:
    """A rest may be anything from 0 to 1."""
    drawn = {} if fork.is_root else _random_branches(fork, scenario)
    intervals = [(drawn[child.row],) * 2 if child.row in drawn else child.interval(scenario) for child in fork.children]
    computed = [isinstance(child.value, Formula) and is_random(child.value) for child in fork.children]
    if fork.is_root or not any(computed):
        return intervals
    # Formulas of random quantities give way where a draw would take the fork past 1.
    computed_least = sum(low for (low, _), gives in zip(intervals, computed, strict=True) if gives)
    room = np.maximum(1 + computed_least - sum(low for low, _ in intervals), 0)
    scale = np.minimum(room / np.maximum(computed_least, 1e-300), 1)
    return [
        combined("*", interval, (scale, scale)) if gives else interval
        for interval, gives in zip(intervals, computed, strict=True)
    ]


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
        elif isinstance(child.value, Exact | Formula):
            least, most = least - child.value.point, most - child.value.point
        elif child.is_rest:
            least -= 1
    return max(least, 0.0), max(most, 0.0)


def _dirichlet(fork: Node, scenario: Scenario) -> dict[int, Numbers]:
    counted = fork.counted_children()
    if len(counted) < 2 or any(child.key in scenario.singly for child, _ in counted):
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
    shape = np.broadcast_shapes(np.shape(left), *map(np.shape, slacks), *(output.shape for output in outputs))
    room = np.array([np.broadcast_to(slack, shape[1:]) for slack in slacks])[:, None]
    added, each = np.empty(shape), max(2_000_000 // (len(outputs) * shape[1]), 1)
    for start in range(0, shape[0], each):
        values = np.array([np.broadcast_to(output, shape)[start : start + each] for output in outputs])
        order = np.argsort(-values if upper else values, axis=0)
        taking = np.take_along_axis(np.broadcast_to(room, values.shape), order, 0)
        given = np.clip(left - (np.cumsum(taking, axis=0) - taking), 0, taking)
        added[start : start + each] = np.sum(given * np.take_along_axis(values, order, 0), axis=0)
    return added


def can_bind(fork: Node) -> bool:
    """Whether the sum to 1 can keep a branch from an end of its own range."""
    if fork.is_root:
        return False

    def top(child: Node) -> float:
        if isinstance(child.value, Formula | Judged):
            return plausible(child.value, 0)[1]
        return 1.0 if isinstance(child.value, Random) else child.point

    return sum(map(top, fork.children)) > 1 + 1e-12 or not any(child.is_rest for child in fork.children)
