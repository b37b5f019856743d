"""The shape of a network. Its nodes are numbered so that every parent comes before its children."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple


class Graph(NamedTuple):
    """A node's table has an axis for each of its parents, and a last one for its own states."""

    sizes: tuple[int, ...]  # The number of each node's states.
    parents: tuple[tuple[int, ...], ...]

    def family(self, node: int) -> tuple[int, ...]:
        return *self.parents[node], node

    def shape(self, node: int) -> tuple[int, ...]:
        return tuple(self.sizes[member] for member in self.family(node))

    def with_ancestors(self, nodes: Iterable[int]) -> tuple[int, ...]:
        """No other table can matter to the probability of these nodes' states."""
        reached = set(nodes)
        waiting = list(reached)
        while waiting:
            fresh = set(self.parents[waiting.pop()]) - reached
            reached |= fresh
            waiting += fresh
        return tuple(sorted(reached))

    def bearing_on(self, node: int, observed: Iterable[int]) -> tuple[int, ...]:
        """The nodes that can matter to one node, once some others are observed."""
        joined = {node}
        apart = [set(self.with_ancestors([start])) for start in (node, *observed)]
        while touching := [group for group in apart if group & joined]:
            apart = [group for group in apart if not group & joined]
            joined.update(*touching)
        return tuple(sorted(joined))
