"""Where in a tree each judged quantity stands."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

from app.risk.trees.tree import Node
from app.risk.uncertain.formulas import Effect, common_direction, effects_in


class Use(NamedTuple):
    node: Node
    fork: Node  # The one that `node` is a branch of.
    effect: Effect
    in_consequence: bool = False

    @property
    def scope(self) -> Node:
        """Everything below a fork depends on its branches, if only through the rest; an initiating event, only on
        itself.
        """
        return self.node if self.fork.is_root or self.in_consequence else self.fork


def uses_in(fork: Node, child: Node) -> Iterable[tuple[str, Use]]:
    yield from ((key, Use(child, fork, effect)) for key, effect in child.effects.items())
    for key, effect in effects_in(child.consequence_key, child.consequence).items():
        yield key, Use(child, fork, effect, True)


def direction_on_risk(uses: Sequence[Use]) -> int:
    """More of an initiating frequency or of a consequence always gives more risk; more of a probability need not."""
    return common_direction(use.effect.direction if use.fork.is_root or use.in_consequence else 0 for use in uses)


def ancestors(node: Node, parent: Mapping[Node, Node]) -> list[Node]:
    """The nearest first."""
    line = []
    while node in parent:
        line.append(node := parent[node])
    return line


def met_twice(key: str, uses: Sequence[Use], parent: Mapping[Node, Node]) -> bool:
    """Whether some sequence multiplies the quantity by itself."""
    factors: dict[Node, set[Hashable]] = {}
    for use in uses:
        link = None if use.in_consequence else use.node.link
        carriers: Iterable[Hashable] = link.carriers(key) if link else [(use.fork, use.scope, use.in_consequence)]
        factors.setdefault(use.scope, set()).update(carriers)
    return any(
        len(carried.union(*(factors.get(above, ()) for above in ancestors(scope, parent)))) > 1
        for scope, carried in factors.items()
    )


def one_shape(uses: Sequence[Use]) -> bool:
    shapes = {use.effect.shape for use in uses}
    return len(shapes) == 1 and None not in shapes
