"""A binary decision diagram in arrays, and the exact probabilities that follow from it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from oxidd.bdd import BDDFunction

from app.progress import Progress, silent
from app.risk.curve import Floats, Integers
from app.risk.faults.logic import BUILDING, FEW_VARIABLES, too_large

MOST_KEPT = 2_000_000  # Nodes.
_MOST_WALKED = 4_000  # Nodes; with more, a file is quicker than a call for each.
_MOST_NUMBERS = 8_000_000  # In one pass; beyond, the columns are taken in several.
_Table = tuple[Integers, Integers, list[int]]  # Each node's level, its high and low child, and the roots' places.


@dataclass(frozen=True, eq=False)
class Diagram:
    """Nodes 0 and 1 are false and true; the others come after their children, grouped by variable.

    An initiator's value is a frequency, and its absence weighs 1. A root that has exactly one initiator on each
    path to true is then a frequency too.
    """

    variables: Sequence[str]
    initiators: Collection[str]
    low: Integers
    high: Integers
    layers: Sequence[tuple[int, slice]]  # A variable and its nodes, from the bottom up.
    roots: list[int]

    def _absent(self, variable: int, present: Floats) -> Floats | float:
        return 1.0 if self.variables[variable] in self.initiators else 1 - present

    def _upwards(self, one: Floats, other: Floats | None = None, upper: bool = False) -> Floats:
        values = np.empty((len(self.low), *one.shape[1:]))
        values[0], values[1] = 0, 1
        for variable, nodes in self.layers:
            low, high = values[self.low[nodes]], values[self.high[nodes]]
            own = one[variable] * high + self._absent(variable, one[variable]) * low
            if other is not None:
                second = other[variable] * high + self._absent(variable, other[variable]) * low
                own = np.maximum(own, second) if upper else np.minimum(own, second)
            values[nodes] = own
        return values

    def at(self, chances: Floats) -> list[float]:
        """Each root's probability, from each variable's."""
        return [float(value) for value in self._upwards(chances)[self.roots]]

    def extreme(
        self, least: Floats, most: Floats | None = None, upper: bool = False, progress: Progress = silent
    ) -> Floats:
        """A row a root, from a row a variable. Each node takes the end of its variable's interval that suits it.

        That is exact where every variable with an interval acts in one direction, and else an outer bound.
        """
        each, parts = max(_MOST_NUMBERS // len(self.low), 1), []
        for start in range(0, least.shape[1], each):
            progress("Computing the fault tree", None)
            part = slice(start, start + each)
            parts.append(self._upwards(least[:, part], None if most is None else most[:, part], upper)[self.roots])
        return np.concatenate(parts, axis=1)

    def conditionals(self, chances: Floats, root: int, progress: Progress = silent) -> tuple[Floats, Floats, Floats]:
        """By variable: the root's slope, and its value with the variable at 0 and at 1."""
        values, reach, slopes = self._upwards(chances), np.zeros(len(self.low)), np.zeros(len(self.variables))
        reach[self.roots[root]] = 1
        for variable, nodes in reversed(self.layers):
            own, low, high = reach[nodes].copy(), self.low[nodes], self.high[nodes]
            lost = 0 if self.variables[variable] in self.initiators else values[low]
            slopes[variable] = np.sum(own * (values[high] - lost))
            np.add.at(reach, high, own * chances[variable])
            np.add.at(reach, low, own * self._absent(variable, chances[variable]))
        top = values[self.roots[root]]
        never, always = top - chances * slopes, top + (1 - chances) * slopes
        # Subtraction cannot tell a small remainder from none, and none makes a worth infinite.
        for state, found in enumerate((never, always)):
            for variable in np.flatnonzero(found < 1e-6 * top):
                progress("Ranking the basic events", None)
                changed = chances.copy()
                changed[variable] = state
                found[variable] = self.at(changed)[root]
        return slopes, never, always


def flatten(
    variables: Sequence[str], roots: Sequence[BDDFunction], initiators: Collection[str], progress: Progress
) -> Diagram:
    table = None
    # The export recurses on the native stack, and cannot stop at the limit.
    if len(variables) <= FEW_VARIABLES and _MOST_WALKED < roots[0].manager.num_inner_nodes() <= MOST_KEPT:
        progress(BUILDING, None)
        with suppress(OSError, ValueError, LookupError):  # No room for the file, or a form that is not known here.
            table = _exported(len(variables), roots)
    levels, edges, places = table or _walked(len(variables), roots, progress)
    order = np.argsort(-levels, kind="stable")
    moved, ordered = np.argsort(order), levels[order]
    high, low = moved[edges[order]].T.copy()
    starts = [*(np.flatnonzero(np.diff(ordered)) + 1).tolist(), len(levels)]
    layers = [(int(ordered[start]), slice(start, end)) for start, end in pairwise(starts)]
    return Diagram(variables, initiators, low, high, layers, moved[places].tolist())


def _exported(bottom: int, roots: Sequence[BDDFunction]) -> _Table:
    """Through a DDDMP file, the only way in which oxidd hands over all nodes at once."""
    manager = roots[0].manager
    with TemporaryDirectory() as folder:
        path = Path(folder) / "diagram"
        manager.export_dddmp(path, [manager.false(), manager.true(), *roots], ascii=True)
        head, body = path.read_bytes().split(b".nodes\n")
    header = {key: values for key, *values in map(bytes.split, head.splitlines())}
    # A line is: number from 1, place among the variables in use, high, low. The two constants come first.
    lines = body.removesuffix(b".end\n").split(b"\n", 2)[2]
    nodes = np.fromstring(lines, np.int64, sep=" ").reshape(int(header[b".nnodes"][0]) - 2, 4)
    false, true, *places = map(int, header[b".rootids"])
    moved = np.arange(-1, len(nodes) + 2)
    moved[[false, true]] = 0, 1
    used = np.array(sorted(map(int, header[b".permids"])), np.int64)
    edges = np.vstack([[[0, 0], [1, 1]], moved[nodes[:, 2:]]])
    return np.append([bottom, bottom], used[nodes[:, 1]]), edges, moved[places].tolist()


def _walked(bottom: int, roots: Sequence[BDDFunction], progress: Progress) -> _Table:
    manager = roots[0].manager
    nodes = list(dict.fromkeys([manager.false(), manager.true(), *roots]))
    places = {node: place for place, node in enumerate(nodes)}
    levels, edges, done = [bottom] * 2, [0, 0, 1, 1], 2
    while done < len(nodes):
        if not done % 8192:
            progress(BUILDING, None)
            if done > MOST_KEPT:
                raise too_large(MOST_KEPT)
        node = nodes[done]
        levels.append(node.node_level() or 0)
        for child in node.cofactors() or ():
            place = places.setdefault(child, len(nodes))
            if place == len(nodes):
                nodes.append(child)
            edges.append(place)
        done += 1
    return np.array(levels), np.array(edges).reshape(-1, 2), [places[root] for root in roots]
