"""A quick estimate of how much each input of a large tree matters."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from app.risk.trees.tree import Node, points
from app.risk.uncertain.drivers import at_the_ends
from app.risk.uncertain.formulas import quantities_in
from app.risk.uncertain.scenario import Scenario
from app.risk.uncertain.values import Interval, Judged, Random


def first_order_swings(root: Node, alpha: float) -> dict[str, float]:
    """The slope of PLL at the point values, times how far the input moves its branch or its consequence."""
    at_point, sizes = points(root), dict[str, float]()

    def note(varying: Mapping[str, Judged | Random], interval: Callable[[Scenario], Interval], slope: float) -> None:
        for key, (low, high) in at_the_ends(lambda state: interval(state)[0], varying, alpha).items():
            sizes[key] = sizes.get(key, 0.0) + (abs(slope * (high - low)) if low != high else 0.0)

    for fork in root.walk():
        for child in fork.children:
            share, loss = at_point.values[child.row], at_point.losses[child.row]
            others = 0.0 if fork.is_root else (at_point.losses[fork.row] - loss) / max(1 - share, 1e-9)
            note(child.quantities, child.interval, loss / share - others if share else np.inf)
            note(
                quantities_in(child.consequence_key, child.consequence),
                partial(_consequence, child),
                at_point.frequencies[child.row],
            )
    return sizes


def _consequence(leaf: Node, state: Scenario) -> Interval:
    return state.interval(leaf.consequence_key, leaf.consequence)
