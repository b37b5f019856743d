"""The doubt about a fitted curve: that of its records, widened by as much as the fit departs from them.

A fit adds no evidence to its records, and its shape may be wrong. Their band assumes no shape, so the fit's band
contains theirs, and holds the truth at least as often. Each value is widened by a rule that keeps the order of the
draws, so the widened band is also the band of the widened draws.
"""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from app.risk.curve import Band, Curve, Floats
from app.risk.uncertain.model import Model
from app.risk.uncertain.scenario import AtPoints, Scenario
from app.risk.uncertain.values import Numbers


def widened(bound: ArrayLike, recorded: ArrayLike, fitted: ArrayLike, upper: bool) -> Floats:
    """An upper bound rises by the fit's excess. A lower one falls in proportion, and so stays above 0."""
    bound, recorded, fitted = np.asarray(bound), np.asarray(recorded), np.asarray(fitted)
    if upper:
        return np.asarray(bound + np.maximum(fitted - recorded, 0))
    return np.asarray(bound * np.minimum(fitted / np.where(recorded > 0, recorded, 1), 1))


def widened_band(band: Band, recorded: Curve, fitted: Curve) -> Band:
    def edge(bound: Curve, upper: bool) -> Curve:
        n = np.union1d(bound.n, fitted.n)
        levels = widened(bound.at(n), recorded.at(n), fitted.at(n), upper)
        return Curve.from_steps(n, np.maximum.accumulate(levels[::-1])[::-1])

    return Band(edge(band.lower, False), edge(band.upper, True), band.confidence)


@dataclass(frozen=True)
class FittedModel(Model):
    """It takes the very draws of its records, so no comparison is firmer with it than with them."""

    records: Model
    recorded: Curve
    fitted: Curve
    change: float = 1.0  # By what an option has multiplied the PLL through the fit's shape. Each draw follows that.
    key: str = ""  # Tells apart two fits of the same records.

    @property
    def identity(self) -> Hashable:
        return self.records.identity, self.recorded, self.fitted, self.change

    @property
    def build(self) -> Hashable:
        return self.key, self.records.build

    @property
    def judged(self) -> bool:
        return True

    def steps(self, alpha: float, upper: bool) -> Floats:
        return np.union1d(self.records.steps(alpha, upper), self.fitted.n)

    def at(self, state: AtPoints) -> Numbers:
        return self.fitted.pll

    def extreme(self, scenario: Scenario, n: Floats, upper: bool) -> Floats:
        recorded = np.append(self.recorded.pll, self.recorded.at(n))
        fitted = np.append(self.fitted.pll / self.change, self.fitted.at(n))
        extremes = widened(self.records.extreme(scenario, n, upper), recorded[:, None], fitted[:, None], upper)
        extremes[0] *= self.change
        return extremes
