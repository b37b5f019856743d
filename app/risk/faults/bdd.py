"""A binary decision diagram in arrays, and the exact probabilities that follow from it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from app.progress import Progress, silent
from app.risk.curve import Floats
from app.risk.faults.nodes import Nodes

_MOST_NUMBERS = 8_000_000  # In one pass; beyond, the columns are taken in several.
_MANY_IN_A_LAYER = 20  # Nodes; with fewer, a plain loop is quicker than NumPy for one value each.
Value = TypeVar("Value", float, Floats)


@dataclass(frozen=True, eq=False)
class Diagram(Nodes):
    """Node 0 is false, and node 1 true.

    An initiator's value is a frequency, and its absence weighs 1. A root that has exactly one initiator on each
    path to true is then a frequency too.
    """

    variables: Sequence[str]
    initiators: Collection[str]

    def _absent(self, variable: int, present: Value) -> Value | float:
        return 1.0 if self.variables[variable] in self.initiators else 1 - present

    def _upwards(self, chances: Floats, other: Floats | None = None, upper: bool = False) -> Floats:
        values = np.empty((len(self.low), *chances.shape[1:]))
        values[0], values[1] = 0, 1
        for variable, nodes in self.layers:
            low, high = values[self.low[nodes]], values[self.high[nodes]]
            weighted = chances[variable] * high + self._absent(variable, chances[variable]) * low
            if other is not None:
                second = other[variable] * high + self._absent(variable, other[variable]) * low
                weighted = np.maximum(weighted, second) if upper else np.minimum(weighted, second)
            values[nodes] = weighted
        return values

    def at(self, chances: Floats) -> list[float]:
        """Each root's probability, from each variable's."""
        if len(self.low) > _MANY_IN_A_LAYER * len(self.layers):
            return [float(value) for value in self._upwards(chances)[self.roots]]
        values, low, high = [0.0, 1.0], self.low.tolist(), self.high.tolist()
        for variable, nodes in self.layers:
            present = chances.item(variable)
            absent = self._absent(variable, present)
            for node in range(nodes.start, nodes.stop):
                values.append(present * values[high[node]] + absent * values[low[node]])
        return [values[root] for root in self.roots]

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
            reached, low, high = reach[nodes].copy(), self.low[nodes], self.high[nodes]
            lost = 0 if self.variables[variable] in self.initiators else values[low]
            slopes[variable] = np.sum(reached * (values[high] - lost))
            np.add.at(reach, high, reached * chances[variable])
            np.add.at(reach, low, reached * self._absent(variable, chances[variable]))
        top = values[self.roots[root]]
        never, always = top - chances * slopes, top + (1 - chances) * slopes
        # Subtraction cannot tell a small remainder from none, and none makes a worth infinite.
        for state, conditional in enumerate((never, always)):
            for variable in np.flatnonzero(conditional < 1e-6 * top):
                progress("Ranking the basic events", None)
                changed = chances.copy()
                changed[variable] = state
                conditional[variable] = self.at(changed)[root]
        return slopes, never, always
