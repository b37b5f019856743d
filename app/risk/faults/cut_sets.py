"""Minimal cut sets, kept as a zero-suppressed diagram so that they are counted without being listed (Rauzy, 1993).

With NOT or XOR gates, a cut set is a least set of events that causes the top while no other event occurs.
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence

from app.progress import Progress
from app.risk.faults.diagram import Diagram

MOST_STEPS = 1_000_000


class _TooManyError(Exception):
    pass


class CutSets:
    """Family 0 has no set, and family 1 only the empty set. Any other is a variable, the sets without and with it."""

    def __init__(self, diagram: Diagram, progress: Progress) -> None:
        self._nodes = [(len(diagram.variables), 0, 0), (len(diagram.variables), 1, 1)]
        places: dict[tuple[int, int, int], int] = {}
        known: dict[tuple[int, int], int] = {}
        low, high, families = diagram.low.tolist(), diagram.high.tolist(), [0, 1]
        for variable, nodes in diagram.layers:
            for node in range(nodes.start, nodes.stop):
                if not node % 1024:
                    progress("Finding the cut sets", node / len(low))
                absent = families[low[node]]
                present = self._without(families[high[node]], absent, places, known, progress)
                families.append(self._family(variable, absent, present, places))
        self._roots = [families[root] for root in diagram.roots]
        counts = [0, 1]
        for _, absent, present in self._nodes[2:]:
            counts.append(counts[absent] + counts[present])
        self.counts = [counts[root] for root in self._roots]

    def _family(self, variable: int, absent: int, present: int, places: dict[tuple[int, int, int], int]) -> int:
        if not present:
            return absent
        node = (variable, absent, present)
        place = places.setdefault(node, len(self._nodes))
        if place == len(self._nodes):
            self._nodes.append(node)
        return place

    def _without(
        self,
        sets: int,
        smaller: int,
        places: dict[tuple[int, int, int], int],
        known: dict[tuple[int, int], int],
        progress: Progress,
    ) -> int:
        """The sets that contain none of `smaller`. It keeps its own stack, as a diagram can be very deep."""
        nodes, results = self._nodes, list[int]()
        stack = [("start", sets, smaller)]
        while stack:
            step, sets, smaller = stack.pop()
            if step == "join":
                absent, present = results.pop(), results.pop()
                results.append(self._family(nodes[sets][0], absent, present, places))
                known[sets, smaller] = results[-1]
                if not len(known) % 8192:
                    progress("Finding the cut sets", None)
                    if len(known) > MOST_STEPS:
                        raise _TooManyError
                continue
            if step == "again":
                sets = results.pop()
            if sets < 2:  # A minimal family that holds the empty set holds nothing else.
                results.append(0 if smaller == 1 else sets)
                continue
            variable, absent, present = nodes[sets]
            while nodes[smaller][0] < variable:
                smaller = nodes[smaller][1]
            if smaller == 1 or sets == smaller:
                results.append(0)
            elif not smaller:
                results.append(sets)
            elif (found := known.get((sets, smaller))) is not None:
                results.append(found)
            elif nodes[smaller][0] > variable:
                stack += ("join", sets, smaller), ("start", absent, smaller), ("start", present, smaller)
            else:
                _, low, high = nodes[smaller]
                stack += ("join", sets, smaller), ("start", absent, low), ("again", 0, low), ("start", present, high)
        return results[0]

    def likeliest(self, root: int, chances: Sequence[float], most: int) -> list[tuple[float, tuple[int, ...]]]:
        """Each set's product and its variables, the greatest first."""
        best = [-1.0, 1.0]
        for variable, absent, present in self._nodes[2:]:
            best.append(max(best[absent], chances[variable] * best[present]))
        found: list[tuple[float, tuple[int, ...]]] = []
        waiting: list[tuple[float, int, float, tuple[int, ...]]] = []
        if self._roots[root]:
            waiting.append((0.0, self._roots[root], 1.0, ()))
        while waiting and len(found) < most:
            _, node, product, members = heapq.heappop(waiting)
            while node > 1:
                variable, absent, present = self._nodes[node]
                taken, left = (present, product * chances[variable], (*members, variable)), (absent, product, members)
                if best[absent] > chances[variable] * best[present]:
                    taken, left = left, taken
                if left[0]:
                    heapq.heappush(waiting, (-left[1] * best[left[0]], *left))
                node, product, members = taken
            found.append((product, members))
        return sorted(found, key=lambda one: -one[0])


def minimal_cut_sets(diagram: Diagram, progress: Progress) -> CutSets | None:
    """None if they take too long to find."""
    try:
        return CutSets(diagram, progress)
    except _TooManyError:
        return None
