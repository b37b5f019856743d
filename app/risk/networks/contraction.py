"""The sum, over all states, of the product of some tables, and its derivative by every entry."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from string import ascii_letters

import numpy as np
from opt_einsum.paths import greedy

from app.progress import Progress, silent
from app.risk.curve import Floats
from app.risk.networks.graph import Graph

Axes = tuple[int, ...]  # The node along each axis of an array. A further axis in front may hold the draws.
_MOST_PRODUCTS = 2**25  # It takes about a second, and at most 0.5 GB with the derivatives.
_ONE = np.ones(())


class TooDenseError(Exception):
    """With the nodes that would have to be held in one table."""


@dataclass(frozen=True)
class Plan:
    """Arrays are numbered: first the tables of `nodes`, then the product of each step."""

    nodes: tuple[int, ...]
    steps: tuple[tuple[int, int], ...]
    axes: tuple[Axes, ...]
    work: int  # The products to take, for one draw.
    widest: Axes

    def check(self) -> Plan:
        if self.work > _MOST_PRODUCTS:
            raise TooDenseError(self.widest)
        return self

    @cached_property
    def _subscripts(self) -> list[tuple[str, ...]]:
        """For each step, those of its two factors and of its product."""
        steps = enumerate(self.steps, len(self.nodes) + 1)
        return [_lettered(self.axes[left], self.axes[right], self.axes[product]) for product, (left, right) in steps]

    def _forward(self, tables: Mapping[int, Floats], progress: Progress) -> list[Floats]:
        arrays = [*(tables[node] for node in self.nodes), _ONE]
        for (left, right), (left_axes, other, product) in zip(self.steps, self._subscripts, strict=True):
            progress("Solving the network", None)
            arrays.append(np.einsum(f"...{left_axes},...{other}->...{product}", arrays[left], arrays[right]))
        return arrays

    def total(self, tables: Mapping[int, Floats]) -> Floats:
        return self._forward(tables, silent)[-1]

    def derivatives(self, tables: Mapping[int, Floats], progress: Progress = silent) -> tuple[float, dict[int, Floats]]:
        """For tables without draws. One pass backwards gives them all, and from them follows every marginal.

        A derivative has the length 1 along an axis that it does not vary with.
        """
        arrays = self._forward(tables, progress)
        total, slopes = float(arrays[-1]), {len(arrays) - 1: _ONE}
        for (left, right), (left_axes, other, product) in zip(self.steps[::-1], self._subscripts[::-1], strict=True):
            progress("Solving the network", None)
            arrays.pop()
            above = slopes.pop(len(arrays))
            slopes[left] = _slope(above, arrays[right], product, other, left_axes)
            slopes[right] = _slope(above, arrays[left], product, left_axes, other)
        return total, {node: slopes[place] for place, node in enumerate(self.nodes)}


def _slope(above: Floats, factor: Floats, of_above: str, of_factor: str, wanted: str) -> Floats:
    known = of_above + of_factor
    kept = "".join(letter for letter in wanted if letter in known)
    slope: Floats = np.einsum(f"{of_above},{of_factor}->{kept}", above, factor)
    return slope if kept == wanted else slope[tuple(slice(None) if letter in known else None for letter in wanted)]


def _lettered(*arrays: Axes) -> tuple[str, ...]:
    letters = dict(zip(dict.fromkeys(arrays[0] + arrays[1]), ascii_letters, strict=False))
    return tuple("".join(map(letters.__getitem__, axes)) for axes in arrays)


def _by_opt_einsum(graph: Graph, axes: list[Axes]) -> list[tuple[int, int]]:
    sizes = {str(node): size for node, size in enumerate(graph.sizes)}
    left, made, steps = list(range(len(axes))), len(axes), list[tuple[int, int]]()
    for places in greedy([frozenset(map(str, axis)) for axis in axes], frozenset(), sizes):
        first, *others = (left.pop(place) for place in sorted(places, reverse=True))
        for other in others:
            steps.append((first, other))
            first, made = made, made + 1
        left.append(first)
    return steps


def _by_elimination(graph: Graph, axes: list[Axes]) -> list[tuple[int, int]]:
    """Sums out, each time, the node that joins the fewest others which are not joined yet."""
    holds = {place: set(table_axes) for place, table_axes in enumerate(axes)}
    near: dict[int, set[int]] = {}
    for axis in axes:
        for node in axis:
            near.setdefault(node, set()).update(axis)

    def cost(node: int) -> tuple[int, int, int]:
        new_links = sum(len(near[node] - near[other]) for other in near[node])
        return new_links, math.prod(graph.sizes[other] for other in near[node]), node

    costs, made, steps = {node: cost(node) for node in near}, len(axes), list[tuple[int, int]]()

    def join(places: list[int]) -> None:
        nonlocal made
        first, *others = sorted(places, key=lambda place: len(holds[place]))
        for other in others:
            steps.append((first, other))
            holds[made] = holds.pop(first) | holds.pop(other)
            first, made = made, made + 1
        holds[first] &= near.keys()

    while costs and (least := min(costs.values()))[1] <= _MOST_PRODUCTS:
        del costs[node := least[2]]
        neighbours = near.pop(node) - {node}
        join([place for place, table_axes in holds.items() if node in table_axes])
        for other in neighbours:
            near[other] = (near[other] | neighbours) - {node}
        costs |= {other: cost(other) for other in neighbours}
    join(list(holds))
    return steps


def _planned(graph: Graph, nodes: tuple[int, ...], tables: list[Axes], steps: list[tuple[int, int]]) -> Plan:
    axes, uses = list(tables), Counter(node for table in tables for node in table)
    work, widest = 0, (0, axes[0])
    for left, right in steps:
        both = tuple(dict.fromkeys(axes[left] + axes[right]))
        for node in set(axes[left]).intersection(axes[right]):
            uses[node] -= 1
        axes.append(tuple(node for node in both if uses[node] > 1))
        size = math.prod(map(graph.sizes.__getitem__, both))
        work, widest = work + size, max(widest, (size, both))
    return Plan(nodes, tuple(steps), tuple(axes), work, widest[1])


@lru_cache(maxsize=256)
def plan(graph: Graph, nodes: tuple[int, ...]) -> Plan:
    """`nodes` must hold their own ancestors. The number 1 is taken as a further table, so that there is a step."""
    tables: list[Axes] = [*(graph.family(node) for node in nodes), ()]
    quick = _planned(graph, nodes, tables, _by_opt_einsum(graph, tables))
    if quick.work < 100_000:
        return quick
    # A node with many children misleads opt_einsum's greedy search, by a factor of thousands at times.
    return min(quick, _planned(graph, nodes, tables, _by_elimination(graph, tables)), key=lambda plan: plan.work)
