"""One design against the reference."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from app.core.items.consequences import Loss
from app.core.results.changed_curve import fall
from app.core.results.result import Context, Result
from app.core.results.risk_reduction import drawn_fall, model_of
from app.core.values.units import FATALITIES
from app.risk.confidence import Confidence, drawn_confidence
from app.risk.difference import Reduction
from app.risk.higher import higher_ranges


@dataclass(frozen=True)
class Contrast:
    """The two sides in one consequence."""

    reference: Loss
    design: Loss
    confidence: Confidence | None  # None if nothing is uncertain.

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
        return not self.main.confidence or bool(self.main.confidence.reaches(self.needed))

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


def _confidence(
    old: Loss, new: Loss, renewed: frozenset[str], needed: float | None, alpha: float, context: Context
) -> Confidence | None:
    before, after = model_of(old), model_of(new)
    if before.certain and after.certain:
        return None

    def drawn(draws: int, chunk: int) -> Reduction:
        context.progress("Drawing both designs", None)
        return drawn_fall(before, after, old.curve.pll, alpha, context.sampler, renewed, draws, chunk)

    key = "confidence", before.identity, after.identity, alpha, context.sampler, renewed, needed
    return context.memo(key, lambda: drawn_confidence(drawn, needed))


def contrasts(
    reference: Result, design: Result, keys: Sequence[str], needed: float, alpha: float, context: Context
) -> Contrasts:
    """`keys` are those of the consequences to compare."""
    # Safety is that of lives, whichever curve the models put first.
    measure, renewed = FATALITIES if FATALITIES in keys else reference.measure, reference.renewed | design.renewed
    by_key = {}
    for key in keys:
        old, new = reference.losses[key], design.losses[key]
        by_key[key] = Contrast(
            old, new, _confidence(old, new, renewed, needed if key == measure else None, alpha, context)
        )
    before = {risk.group: risk.risk for risk in reference.individual_risks}
    worse = [risk.group for risk in design.individual_risks if fall(before.get(risk.group, 0.0), risk.risk) < 0]
    return Contrasts(by_key, measure, needed, worse)
