"""The numbers of an event tree: for its page, its drawing, the workbook and totals."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.core.items.consequences import Loss
from app.core.results.drivers import Drivers, Outlines
from app.models.trees.builder import TreeBuilder, Ways
from app.risk.trees.tree import Points
from app.risk.uncertain.propagation import Propagated


class FurtherLoss(NamedTuple):
    """A consequence besides that of the main curve, with its point value by the rows that give one."""

    loss: Loss
    sizes: Mapping[int, float]


@dataclass(frozen=True, eq=False)
class TreeDetail:
    built: TreeBuilder
    points: Points
    ways: Ways
    others: Sequence[FurtherLoss]
    link_names: Mapping[int, str]  # What each linked row takes its value from.
    conditions: Sequence[
        tuple[str, Sequence[str]]
    ]  # The name of a linked item, with the states that it takes as given.
    spread: Propagated | None
    drivers: Drivers | None
    fuzzy_frequency: tuple[float, Outlines] | None  # An N, with the interval of F(N) at each level alpha.

    @property
    def consequences(self) -> list[float]:
        """Of the main curve, by row."""
        return [node.consequence.point for node in self.built.nodes]
