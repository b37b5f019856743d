"""What drives a tree's PLL."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.risk.curve import Floats
from app.risk.trees.bounds import TreeModel
from app.risk.trees.tree import Node, Points, expected
from app.risk.uncertain.propagation import pll_bounds
from app.risk.uncertain.scenario import Scenario
from app.risk.uncertain.values import Exact, Judged, plausible

_MOST_TRIED = 60
LEVELS = np.linspace(0, 1, 21)


@dataclass(frozen=True)
class Swing:
    """The PLL with one input at either end of its own interval, and all others at their point values."""

    key: str
    row: int
    ends: tuple[float, float]
    losses: tuple[float, float]


def _input_ends(node: Node, alpha: float, seed: int) -> tuple[float, float] | None:
    if node.link:
        low, high = node.link.interval(Scenario(seed, 500, alpha))
        return float(np.quantile(low, alpha / 2)), float(np.quantile(high, 1 - alpha / 2))
    return None if node.value is None or isinstance(node.value, Exact) else plausible(node.value, alpha)


def swings(model: TreeModel, points: Points, alpha: float, seed: int) -> list[Swing]:
    """The widest first. In a large tree, only of the inputs that a first-order estimate ranks highest."""
    ends: dict[str, tuple[int, tuple[float, float]]] = {}
    weight: dict[str, float] = {}

    def note(key: str, row: int, own: tuple[float, float], slope: float) -> None:
        ends.setdefault(key, (row, own))
        weight[key] = weight.get(key, 0.0) + abs(slope) * (own[1] - own[0])

    for fork in model.nodes:
        for child in fork.children:
            if (own := _input_ends(child, alpha, seed)) and own[0] < own[1]:
                share, loss = points.values[child.row], points.losses[child.row]
                others = 0.0 if fork.is_root else (points.losses[fork.row] - loss) / max(1 - share, 1e-9)
                slope = loss / share - others if share else np.inf
                note(child.key, child.row, own if fork.is_root else (min(own[0], 1.0), min(own[1], 1.0)), slope)
            if not child.children and not isinstance(child.consequence, Exact):
                note(
                    child.consequence_key, child.row, plausible(child.consequence, alpha), points.frequencies[child.row]
                )
    keys = sorted(weight, key=lambda key: -weight[key])[:_MOST_TRIED]
    changed = {}
    for index, key in enumerate(keys):
        row, own = ends[key]
        node = model.nodes[row + 1]
        changed[key] = np.full(2 * len(keys), node.point if key == node.key else node.consequence.point)
        changed[key][2 * index : 2 * index + 2] = own
    losses = np.broadcast_to(expected(model.root, changed), 2 * len(keys)).reshape(-1, 2)
    found = [Swing(key, *ends[key], (float(low), float(high))) for key, (low, high) in zip(keys, losses, strict=True)]
    return sorted(found, key=lambda swing: -abs(swing.losses[1] - swing.losses[0]))


def narrowing(model: TreeModel, keys: Sequence[str], alpha: float, draws: int, seed: int) -> Floats:
    """By what share the interval of PLL shrinks if each input in turn is known to be its point value."""
    block = np.repeat(np.arange(len(keys) + 1), max(draws, 1))
    scenario = Scenario(
        seed, draws, alpha, repeats=len(keys) + 1, known={key: block == i for i, key in enumerate(keys, 1)}
    )
    low, high = (side.reshape(len(keys) + 1, -1) for side in pll_bounds(model, scenario))
    widths = np.quantile(high, 1 - alpha / 2, axis=1) - np.quantile(low, alpha / 2, axis=1)
    return 1 - widths[1:] / widths[0] if widths[0] > 0 else np.zeros(len(keys))


def ensemble(model: TreeModel, draws: int, seed: int) -> tuple[Floats, Floats]:
    """The least and greatest PLL for each level (rows) and draw (columns)."""
    low, high = pll_bounds(model, Scenario(seed, draws, np.repeat(LEVELS, max(draws, 1)), repeats=len(LEVELS)))
    return low.reshape(len(LEVELS), -1), high.reshape(len(LEVELS), -1)


def sweep(model: TreeModel, key: str) -> tuple[Floats, Floats] | None:
    """PLL against one input: over all that a probability can be, or else from 0 to well past its own range."""
    for fork in model.nodes:
        for child in fork.children:
            if key in (child.key, child.consequence_key) and not (key == child.key and child.is_rest):
                value = child.consequence if key == child.consequence_key else child.value or Exact(child.point)
                top = max(value.d if isinstance(value, Judged) else plausible(value, 0.02)[1], 2 * value.point)
                x = np.linspace(0, 1 if key == child.key and not fork.is_root else top or 1, 41)
                return x, np.broadcast_to(expected(model.root, {key: x}), x.shape)
    return None
