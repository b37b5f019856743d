"""The probability of every gate, for the drawing, within a limit on the work.

oxidd is quicker, but one call into it can be neither limited nor cancelled, and these values are optional. So a small
decision diagram is built here, step by step. Each node gets its probability as it is made.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from itertools import pairwise

from app.progress import Progress
from app.risk.faults.logic import Gate, Logic, walk

_STRIDE = 4096  # Steps between two chances to cancel.


class _OutOfStepsError(Exception):
    pass


def gate_values(
    logic: Logic,
    tops: Sequence[str],
    chances: Mapping[str, float],
    initiators: Collection[str],
    most_steps: int,
    progress: Progress,
) -> dict[str, float]:
    """The exact values of the gates that `most_steps` suffice for, from the bottom up. The others are left out."""
    gates, events = walk(logic, tops)
    diagram = _Diagram([(chances[name], 1.0 if name in initiators else 1 - chances[name]) for name in events], progress)
    diagram.most_steps = most_steps
    nodes = {name: diagram.node(level, 0, 1) for level, name in enumerate(events)}
    with suppress(_OutOfStepsError):
        for name in gates:
            nodes[name] = diagram.gate(logic[name], [nodes[child] for child in logic[name].inputs])
    return {name: diagram.values[nodes[name]] for name in gates if name in nodes}


class _Diagram:
    """Node 0 is false, and node 1 true. `weights` are those of each variable's presence and absence."""

    def __init__(self, weights: Sequence[tuple[float, float]], progress: Progress) -> None:
        self._weights, self._progress = weights, progress
        self._nodes = [(len(weights), 0, 0), (len(weights), 1, 1)]  # Each one's level, and its low and high child.
        self._places: dict[tuple[int, int, int], int] = {}
        self._known: dict[tuple[int, int, int], int] = {}
        self.values = [0.0, 1.0]
        self.most_steps = 0

    def node(self, level: int, low: int, high: int) -> int:
        if low == high:
            return low
        place = self._places.setdefault((level, low, high), len(self._nodes))
        if place == len(self._nodes):
            present, absent = self._weights[level]
            self._nodes.append((level, low, high))
            self.values.append(present * self.values[high] + absent * self.values[low])
        return place

    def gate(self, gate: Gate, inputs: list[int]) -> int:
        # From the last variable up, each step only adds nodes above the ones that are there.
        inputs.sort(key=lambda node: -self._nodes[node][0])
        if gate.kind == "not":
            return self._choice(inputs[0], 0, 1)
        if gate.kind == "and":
            return reduce(lambda done, node: self._choice(node, done, 0), inputs, 1)
        if gate.kind == "or":
            return reduce(lambda done, node: self._choice(node, 1, done), inputs, 0)
        if gate.kind == "xor":
            return reduce(lambda done, node: self._choice(node, self._choice(done, 0, 1), done), inputs, 0)
        reached = [1] + [0] * (2 if gate.kind == "one" else gate.least)
        for node in inputs:
            reached[1:] = [self._choice(node, fewer, same) for fewer, same in pairwise(reached)]
        return self._choice(reached[2], 0, reached[1]) if gate.kind == "one" else reached[-1]

    def _choice(self, condition: int, then: int, otherwise: int) -> int:
        """If-then-else. It keeps its own stack, as a diagram can be very deep."""
        nodes, known, results = self._nodes, self._known, list[int]()
        stack = [(-1, (condition, then, otherwise))]  # A level of -1 starts a choice, and any other joins its halves.
        while stack:
            level, key = stack.pop()
            if level >= 0:
                high, low = results.pop(), results.pop()
                known[key] = made = self.node(level, low, high)
                results.append(made)
                if len(known) > self.most_steps:
                    raise _OutOfStepsError
                if not len(known) % _STRIDE:
                    self._progress("Computing the gates", None)
                continue
            condition, then, otherwise = key
            if condition < 2 or then == otherwise:
                results.append(then if condition else otherwise)
            elif then == 1 and not otherwise:
                results.append(condition)
            elif key in known:
                results.append(known[key])
            else:
                level = min(nodes[condition][0], nodes[then][0], nodes[otherwise][0])
                a, b, c = [nodes[node] if nodes[node][0] == level else (level, node, node) for node in key]
                stack += (level, key), (-1, (a[2], b[2], c[2])), (-1, (a[1], b[1], c[1]))
        return results[0]
