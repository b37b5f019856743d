"""Minimal cut sets, kept as a zero-suppressed diagram so that they are counted without being listed.

With NOT or XOR gates, a cut set is a least set of events that causes the top while no other event occurs.
"""

from __future__ import annotations

import heapq
from functools import partial

import numpy as np

from app.progress import Progress
from app.risk.curve import Floats
from app.risk.faults.bdd import Diagram
from app.risk.faults.nodes import Nodes, TooLargeError
from app.risk.faults.solver_thread import run_apart
from app.risk.faults.zbdd import by_difference, by_subsumption


class CutSets:
    def __init__(self, families: Nodes) -> None:
        self._families = families
        self._variables = np.zeros(len(families.low), int)
        counts = np.array([0, 1] + [0] * (len(families.low) - 2), object)  # They may pass 64 bits.
        for variable, nodes in families.layers:
            self._variables[nodes] = variable
            counts[nodes] = counts[families.low[nodes]] + counts[families.high[nodes]]
        self.counts: list[int] = counts[families.roots].tolist()

    def likeliest(self, root: int, chances: Floats, most: int) -> list[tuple[float, tuple[int, ...]]]:
        """Each set's product and its variables, the greatest first."""
        low, high, start = self._families.low, self._families.high, self._families.roots[root]
        best = np.ones(len(low))
        best[0] = -1
        for variable, nodes in self._families.layers:
            best[nodes] = np.maximum(best[low[nodes]], chances[variable] * best[high[nodes]])
        sets: list[tuple[float, tuple[int, ...]]] = []
        # Ties go by the members, so that the list does not depend on how the nodes are numbered.
        waiting: list[tuple[float, tuple[int, ...], float, int]] = [(0.0, (), 1.0, start)] if start else []
        while waiting and len(sets) < most:
            _, members, product, node = heapq.heappop(waiting)
            while node > 1:
                variable, absent, present = self._variables.item(node), low.item(node), high.item(node)
                chance = chances.item(variable)
                taken, left = ((*members, variable), product * chance, present), (members, product, absent)
                if best.item(absent) > chance * best.item(present):
                    taken, left = left, taken
                if left[2]:
                    heapq.heappush(waiting, (-left[1] * best.item(left[2]), *left))
                members, product, node = taken
            sets.append((product, members))
        return sorted(sets, key=lambda entry: -entry[0])


def minimal_cut_sets(diagram: Diagram, coherent: bool, progress: Progress) -> CutSets | None:
    """None if they take too long to find. `coherent` promises that no event prevents a root."""
    find = partial(by_difference if coherent else by_subsumption, diagram)
    try:
        return CutSets(run_apart(len(diagram.variables), find, progress))
    except TooLargeError:
        return None
