"""One design against the reference."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from app.core.items.consequences import Loss
from app.core.results.changed_curve import fall
from app.core.results.result import Result
from app.core.results.risk_reduction import drawn_fall, model_of
from app.core.values.units import FATALITIES
from app.risk.higher import higher_ranges
from app.risk.uncertain.sampling import Seed


@dataclass(frozen=True)
class Contrast:
    """The two sides in one consequence."""

    reference: Loss
    design: Loss
    # The share of the draws in which it is no worse: for every judged value, and for some. None if there are no draws.
    confidence: tuple[float, float] | None
    is_certain: bool

    @property
    def difference(self) -> float:
        return -fall(self.reference.curve.pll, self.design.curve.pll) or 0.0

    @property
    def ratio(self) -> float:
        return self.design.curve.pll / self.reference.curve.pll if self.reference.curve.pll else math.nan

    @property
    def higher(self) -> list[tuple[float, float]]:
        return higher_ranges(self.design.judged_curve, self.reference.judged_curve)


@dataclass(frozen=True)
class Contrasts:
    """The two sides in every consequence that both have. The conclusion is on that of `measure`."""

    by_key: Mapping[str, Contrast]
    measure: str
    needed: float  # The confidence, as a share.
    worse_groups: Sequence[str]  # Whose individual risk is higher.
    is_new: bool = False  # Whether the design changes nothing yet, so that no conclusion is put into words.

    @property
    def main(self) -> Contrast:
        return self.by_key[self.measure]

    @property
    def is_sure(self) -> bool:
        return self.main.confidence[0] >= self.needed if self.main.confidence else self.main.is_certain

    @property
    def is_as_safe(self) -> bool:
        return self.main.difference <= 0 and self.is_sure and not self.main.higher and not self.worse_groups

    @property
    def conclusion(self) -> str:
        if self.main.difference > 0:
            return "is less safe"
        if not self.is_sure:
            return "is not shown to be as safe"
        return "is at least as safe" if self.is_as_safe else "is as safe on average, but not throughout"


def contrasts(reference: Result, design: Result, needed: float, alpha: float, seed: Seed, alike: bool) -> Contrasts:
    """`alike` results come from one model, and differ only in their values."""
    by_key = {}
    for key, reference_loss in reference.losses.items():
        if not (loss := design.losses.get(key)) or loss.units.key != reference_loss.units.key:
            continue
        old, new = model_of(reference_loss), model_of(loss)
        is_certain, confidence = old.certain and new.certain, None
        if not is_certain and (drawn := drawn_fall(old, new, reference_loss.curve.pll, alpha, seed, alike)):
            confidence = float(np.mean(drawn.least >= 0)), float(np.mean(drawn.most >= 0))
        by_key[key] = Contrast(reference_loss, loss, confidence, is_certain)
    before = {risk.group: risk.risk for risk in reference.individual_risks}
    worse = [risk.group for risk in design.individual_risks if fall(before.get(risk.group, 0.0), risk.risk) < 0]
    # Safety is that of lives, whichever curve the models put first.
    return Contrasts(by_key, FATALITIES if FATALITIES in by_key else reference.measure, needed, worse)
