"""From a decision diagram to a zero-suppressed one of the least sets of events that make it true (Rauzy, 1993).

Family 0 has no set, and family 1 only the empty set. Any other is a variable, with the sets that lack and that hold it.
A node's least sets are those of its low child, and with its variable those of its high child that contain none of them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from app.progress import Progress
from app.risk.faults.bdd import Diagram
from app.risk.faults.managers import new_manager
from app.risk.faults.nodes import Nodes, TooLargeError, flatten, layered

MOST_NODES = 1_000_000
MOST_STEPS = 1_000_000
_STRIDE = 32  # Nodes between two chances to cancel.
_FINDING = "Finding the cut sets"


def by_difference(diagram: Diagram, progress: Progress) -> Nodes:
    """Only where no event prevents a root. It is much the quicker way, since oxidd does the work.

    What makes the low child true then makes the high child true as well. So a least set of the high child can contain
    one of the low child only by being equal to it.
    """
    # With room to spare no garbage is collected, so the limit is repeatable. With a small cache one step can be long.
    manager = new_manager(ZBDDManager, 2 * MOST_NODES, min(64 * len(diagram.low), 2 * MOST_NODES))
    try:
        events = [manager.singleton(index) for index in manager.add_vars(len(diagram.variables))]
        made = [manager.empty(), manager.base()]
        for variable, low, high in _upwards(diagram, progress):
            made.append(events[variable].make_node(made[high] - made[low], made[low]))
            if manager.approx_num_inner_nodes() > MOST_NODES:
                raise TooLargeError(MOST_NODES)
    except DDMemoryError as error:
        raise TooLargeError(MOST_NODES) from error
    return flatten(made[:2], [made[root] for root in diagram.roots], partial(progress, _FINDING, None))


def by_subsumption(diagram: Diagram, progress: Progress) -> Nodes:
    """For any logic. oxidd has no operation that removes supersets."""
    families, made = _Families(len(diagram.variables), partial(progress, _FINDING, None)), [0, 1]
    for variable, low, high in _upwards(diagram, progress):
        made.append(families.family(variable, made[low], families.without(made[high], made[low])))
    table = np.array(families.nodes)
    return layered(table[:, 0], table[:, 1], table[:, 2], [made[root] for root in diagram.roots])


def _upwards(nodes: Nodes, progress: Progress) -> Iterator[tuple[int, int, int]]:
    """Each node's variable, and its low and high child."""
    for variable, span in nodes.layers:
        for start in range(span.start, span.stop, _STRIDE):
            progress(_FINDING, start / len(nodes.low))
            part = slice(start, min(start + _STRIDE, span.stop))
            for low, high in zip(nodes.low[part].tolist(), nodes.high[part].tolist(), strict=True):
                yield variable, low, high


class _Families:
    def __init__(self, variables: int, pulse: Callable[[], None]) -> None:
        self.nodes = [(variables, 0, 0), (variables, 1, 1)]
        self._places: dict[tuple[int, int, int], int] = {}
        self._known: dict[tuple[int, int], int] = {}
        self._pulse = pulse

    def family(self, variable: int, absent: int, present: int) -> int:
        if not present:
            return absent
        node = (variable, absent, present)
        place = self._places.setdefault(node, len(self.nodes))
        if place == len(self.nodes):
            self.nodes.append(node)
        return place

    def without(self, sets: int, smaller: int) -> int:
        """The sets that contain none of `smaller`. It keeps its own stack, as a diagram can be very deep."""
        nodes, results = self.nodes, list[int]()
        known, stack = self._known, [("start", sets, smaller)]
        while stack:
            step, sets, smaller = stack.pop()
            if step == "join":
                absent, present = results.pop(), results.pop()
                results.append(self.family(nodes[sets][0], absent, present))
                known[sets, smaller] = results[-1]
                if not len(known) % 8192:
                    self._pulse()
                    if len(known) > MOST_STEPS:
                        raise TooLargeError(MOST_STEPS)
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
            elif (remembered := known.get((sets, smaller))) is not None:
                results.append(remembered)
            elif nodes[smaller][0] > variable:
                stack += ("join", sets, smaller), ("start", absent, smaller), ("start", present, smaller)
            else:
                _, low, high = nodes[smaller]
                stack += ("join", sets, smaller), ("start", absent, low), ("again", 0, low), ("start", present, high)
        return results[0]
