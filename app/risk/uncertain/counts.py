"""A curve from records, as a model that can be drawn jointly with others."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from app.risk.curve import Curve, Floats, tail_sums
from app.risk.uncertain.model import Model
from app.risk.uncertain.scenario import AtPoints, Scenario
from app.risk.uncertain.values import Numbers, Random


@dataclass(frozen=True)
class CountedModel(Model):
    """A count c bounds its rate between gamma(c) and gamma(c + 1), which alone gives the exact Poisson interval.

    The one accident more is put at `reach`, or at the worst consequence if that is larger.
    """

    key: str
    counts: Curve
    exposure: float
    scales: Floats  # For each step, by what an option has changed its frequency.
    reach: float = 0.0
    unseen_scale: float = 1.0  # The same for the accident more, which may be of the type that an option lowers least.

    @property
    def identity(self) -> Hashable:
        arrays = tuple(array.tobytes() for array in (self.counts.n, self.counts.f, self.scales))
        return self.key, arrays, self.exposure, self.reach, self.unseen_scale

    @property
    def build(self) -> Hashable:
        return self.key

    @property
    def judged(self) -> bool:
        return True

    def steps(self, alpha: float, upper: bool) -> Floats:
        return np.union1d(self.counts.n, [self._largest]) if upper else self.counts.n

    @property
    def _largest(self) -> float:
        return float(self.counts.n.max(initial=self.reach))

    def at(self, state: AtPoints) -> Numbers:
        return float(self.counts.n @ (self.counts.f * self.scales)) / self.exposure

    def extreme(self, scenario: Scenario, n: Floats, upper: bool) -> Floats:
        rates = np.zeros((len(self.counts.n) + 1, scenario.width))
        for row, (size, count) in enumerate(zip(self.counts.n, self.counts.f, strict=True)):
            rates[row] = scenario.random(f"{self.key}/{size}", Random("gamma", count, 1.0))
        rates[:-1] *= self.scales[:, None]
        extremes = np.vstack([self.counts.n @ rates[:-1], tail_sums(rates.T).T[np.searchsorted(self.counts.n, n)]])
        if upper:
            one_more = self.unseen_scale * scenario.random(f"{self.key}/one more", Random("gamma", 1.0, 1.0))
            extremes = extremes + np.append(self._largest, n <= self._largest)[:, None] * one_more
        return extremes / self.exposure
