"""What a model must offer, to be drawn jointly with others."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from app.risk.curve import Curve, Floats
from app.risk.uncertain.formulas import Effect
from app.risk.uncertain.scenario import AtPoints, Scenario
from app.risk.uncertain.values import Judged, Numbers, Random

NO_STEPS: Floats = np.empty(0)


class Same:
    """Equal to another of its kind only if both hold the very same object."""

    def __init__(self, held: object) -> None:
        self._held = held

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other._held is self._held

    def __hash__(self) -> int:
        return id(self._held)


class Model:
    def steps(self, alpha: float, upper: bool) -> Floats:
        """The consequences at which its lower or upper curve drops."""
        raise NotImplementedError

    def extreme(self, scenario: Scenario, n: Floats, upper: bool) -> Floats:
        """For each column of the scenario, the least or greatest PLL (row 0) and F at each `n` (the other rows)."""
        raise NotImplementedError

    def at(self, state: AtPoints) -> Numbers:
        """The PLL in each column."""
        return self.extreme(state, NO_STEPS, False)[0]

    @property
    def identity(self) -> Hashable:
        """Equal only for two models that give the same numbers."""
        return Same(self)

    @property
    def point(self) -> float:
        """The PLL at the point values."""
        return float(np.ravel(self.at(AtPoints({})))[0])

    @property
    def addends(self) -> Sequence[Model]:
        """The models of which it is the sum."""
        return [self]

    @property
    def build(self) -> Hashable:
        """Equal for two models that can be set against each other term by term, as before and after a change."""
        return Same(self) if self.judged and not self.effects else type(self).__name__

    @property
    def quantities(self) -> Mapping[str, Judged | Random]:
        """Its uncertain inputs, by their keys."""
        return {}

    @property
    def effects(self) -> Mapping[str, Effect]:
        """How its judged inputs act on its PLL and its F."""
        return {}

    @property
    def loose(self) -> list[str]:
        """The keys of the judged inputs that it cannot hold to one value, which makes its bounds outer ones."""
        return [key for key, effect in self.effects.items() if not effect.direction]

    @property
    def judged(self) -> bool:
        """Whether the least and the greatest can differ."""
        return bool(self.effects)

    @property
    def certain(self) -> bool:
        return not self.quantities and not self.judged

    def swings(self, alpha: float) -> Mapping[str, float]:
        """A rough size of each input's effect, by which the strongest of very many are chosen."""
        return dict.fromkeys(self.quantities, np.inf)


@dataclass(frozen=True)
class Certain(Model):
    curve: Curve

    @property
    def identity(self) -> Hashable:
        return self.curve

    def steps(self, alpha: float, upper: bool) -> Floats:
        return self.curve.n

    def extreme(self, scenario: Scenario, n: Floats, upper: bool) -> Floats:
        return np.append(self.curve.pll, self.curve.at(n))[:, None]
