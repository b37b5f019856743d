"""Disjoint hazards together, draw by draw."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from app.risk.curve import Floats
from app.risk.trees.bounds import TreeModel
from app.risk.trees.tree import joined
from app.risk.uncertain.formulas import Effect, common_direction
from app.risk.uncertain.model import Model
from app.risk.uncertain.scenario import AtPoints, Scenario
from app.risk.uncertain.values import Judged, Numbers, Random


class Sum(Model):
    def __init__(self, parts: Sequence[Model]) -> None:
        self.parts: list[Model] = [term for part in parts for term in (part.parts if isinstance(part, Sum) else [part])]

    @property
    def identity(self) -> Hashable:
        return tuple(part.identity for part in self.parts)

    @property
    def addends(self) -> Sequence[Model]:
        return self.parts

    @property
    def build(self) -> Hashable:
        return tuple(part.build for part in self.parts)

    @cached_property
    def _solved(self) -> list[Model]:
        """Trees that share a judged quantity are solved as one tree, which holds it to one value."""
        trees = [part for part in self.parts if isinstance(part, TreeModel)]
        uses = Counter(key for tree in trees for key in tree.effects)
        tied = [tree for tree in trees if any(uses[key] > 1 for key in tree.effects)]
        others = [part for part in self.parts if not any(part is tree for tree in tied)]
        return [TreeModel(joined([tree.root for tree in tied])), *others] if tied else others

    def steps(self, alpha: float, upper: bool) -> Floats:
        return np.unique(np.concatenate([part.steps(alpha, upper) for part in self.parts]))

    def extreme(self, scenario: Scenario, n: Floats, upper: bool) -> Floats:
        return sum((part.extreme(scenario, n, upper) for part in self._solved), np.zeros((len(n) + 1, scenario.width)))

    def at(self, state: AtPoints) -> Numbers:
        return sum(part.at(state) for part in self.parts)

    @cached_property
    def quantities(self) -> dict[str, Judged | Random]:
        return {key: value for part in self.parts for key, value in part.quantities.items()}

    @cached_property
    def _uses(self) -> dict[str, list[Effect]]:
        uses: dict[str, list[Effect]] = {}
        for part in self._solved:
            for key, effect in part.effects.items():
                uses.setdefault(key, []).append(effect)
        return uses

    @property
    def effects(self) -> dict[str, Effect]:
        return {
            key: Effect(effects[0].value, None, common_direction(use.direction for use in effects))
            for key, effects in self._uses.items()
        }

    @property
    def loose(self) -> list[str]:
        across = [key for key, effect in self.effects.items() if len(self._uses[key]) > 1 and not effect.direction]
        return list(dict.fromkeys([*(key for part in self._solved for key in part.loose), *across]))

    @property
    def judged(self) -> bool:
        return any(part.judged for part in self.parts)

    def swings(self, alpha: float) -> dict[str, float]:
        sizes = dict.fromkeys(self.quantities, 0.0)
        for part in self.parts:
            for key, size in part.swings(alpha).items():
                sizes[key] += size
        return sizes
