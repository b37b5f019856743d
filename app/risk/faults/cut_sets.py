"""Minimal cut sets, kept as a zero-suppressed diagram so that they are counted without being listed (Rauzy, 1993).

With NOT or XOR gates, a cut set is a least set of events that causes the top while no other event occurs.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from functools import partial

import numpy as np
from oxidd.bdd import BDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from app.progress import Progress
from app.risk.curve import Floats
from app.risk.faults.diagram import Diagram
from app.risk.faults.nodes import Nodes, TooLargeError, flatten, with_stack_for

MOST_NODES = 4_000_000
_FINDING = "Finding the cut sets"


class CutSets:
    """Family 0 has no set, and family 1 only the empty set. Any other has sets without its variable, and with it."""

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
        found: list[tuple[float, tuple[int, ...]]] = []
        # Ties go by the members, so that the list does not depend on how the nodes are numbered.
        waiting: list[tuple[float, tuple[int, ...], float, int]] = [(0.0, (), 1.0, start)] if start else []
        while waiting and len(found) < most:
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
            found.append((product, members))
        return sorted(found, key=lambda one: -one[0])


def minimal_cut_sets(diagram: Diagram, coherent: bool, progress: Progress) -> CutSets | None:
    """None if they need too many nodes. `coherent` promises that no event prevents a root."""
    count = len(diagram.variables)

    def find() -> Nodes:
        return _least_sets(diagram if coherent else _closure(diagram, count, progress), count, progress)

    try:
        return CutSets(with_stack_for(count, find))
    except (DDMemoryError, TooLargeError):
        return None


def _closure(nodes: Nodes, count: int, progress: Progress) -> Nodes:
    """True wherever some of the events that occur would make a root true by themselves. Its cut sets are the same."""
    manager = BDDManager(*_room(nodes))
    manager.add_vars(count)
    events, made = [manager.var(index) for index in range(count)], [manager.false(), manager.true()]
    for variable, low, high in _upwards(nodes, manager, progress):
        made.append(events[variable].ite(made[low] | made[high], made[low]))
    return flatten(made[:2], [made[root] for root in nodes.roots], partial(progress, _FINDING, None))


def _least_sets(nodes: Nodes, count: int, progress: Progress) -> Nodes:
    """Of coherent functions only.

    A set that causes the top without an event also causes it with the event. So if a least set of the high child holds
    a set of the low child, it is that set, and a plain difference removes all that is not minimal.
    """
    manager = ZBDDManager(*_room(nodes))
    manager.add_vars(count)
    events, made = [manager.singleton(index) for index in range(count)], [manager.empty(), manager.base()]
    for variable, low, high in _upwards(nodes, manager, progress):
        made.append(events[variable].make_node(made[high] - made[low], made[low]))
    return flatten(made[:2], [made[root] for root in nodes.roots], partial(progress, _FINDING, None))


def _room(nodes: Nodes) -> tuple[int, int, int]:
    """A manager's nodes, cache and threads. With room to spare it collects no garbage, so the limit is repeatable."""
    return 2 * MOST_NODES, min(max(4 * len(nodes.low), 2**16), 2**20), 1


def _upwards(nodes: Nodes, manager: BDDManager | ZBDDManager, progress: Progress) -> Iterator[tuple[int, int, int]]:
    """Each node's variable and children, for as long as the manager is within the limit."""
    for variable, span in nodes.layers:
        for start in range(span.start, span.stop, 256):
            progress(_FINDING, start / len(nodes.low))
            if manager.approx_num_inner_nodes() > MOST_NODES:
                raise TooLargeError(MOST_NODES)
            part = slice(start, min(start + 256, span.stop))
            for low, high in zip(nodes.low[part].tolist(), nodes.high[part].tolist(), strict=True):
                yield variable, low, high
