"""One design against the reference."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from app.core.items.consequences import Loss
from app.core.results.changed_curve import fall
from app.core.results.result import Context, Result
from app.core.results.risk_reduction import DRAWS, drawn_fall, model_of
from app.core.values.units import FATALITIES
from app.models.options.elsewhere import Harm
from app.risk.confidence import Confidence, drawn_confidence
from app.risk.difference import Reduction, Scenarios
from app.risk.higher import higher_ranges
from app.risk.uncertain.mean import Mean, deviations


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
    turning_mean: Mean | None  # Of the difference, if it would turn the conclusion.
    compared_name: str = ""
    harm: Harm = field(default_factory=Harm)  # Outside the compared risk.
    missing_injuries: Mapping[str, Sequence[str]] = field(default_factory=dict)  # By the names of its models.
    is_new: bool = False  # Whether the design changes nothing yet, so that no conclusion is put into words.

    @property
    def main(self) -> Contrast:
        return self.by_key[self.measure]

    @property
    def is_less_safe(self) -> bool:
        return self.main.difference + self.harm.of(self.measure) > 0

    @property
    def is_sure(self) -> bool:
        harms = any(rise.loss.key == self.measure for rise in self.harm.rises)
        if harms or self.missing_injuries or self.turning_mean:
            return False
        return not self.main.confidence or bool(self.main.confidence.reaches(self.needed))

    @property
    def is_as_safe(self) -> bool:
        return not self.is_less_safe and self.is_sure and not self.main.higher and not self.worse_groups

    @property
    def conclusion(self) -> str:
        if self.is_less_safe:
            return "is less safe"
        if not self.is_sure:
            return "is not shown to be as safe"
        return "is at least as safe" if self.is_as_safe else "is as safe on average, but not throughout"


def _confidence(
    old: Loss,
    new: Loss,
    renewed: frozenset[str],
    needed: float | None,
    alpha: float,
    known: Scenarios,
    context: Context,
) -> Confidence | None:
    before, after = model_of(old), model_of(new)
    if before.certain and after.certain:
        return None

    def drawn(draws: int, chunk: int) -> Reduction:
        context.progress("Drawing both designs", None)
        shared = None if chunk else known  # No other consequence has the later chunks.
        return drawn_fall(before, after, old.curve.pll, alpha, context.sampler, renewed, draws, chunk, shared)

    key = "confidence", before.identity, after.identity, alpha, context.sampler, renewed, needed
    return context.memo(key, lambda: drawn_confidence(drawn, needed))


def _turning_mean(main: Contrast, needed: float, context: Context) -> Mean | None:
    """A design that fails on its confidence alone has no conclusion that the mean could turn."""
    point, old, new = main.difference, model_of(main.reference), model_of(main.design)
    if not main.confidence or not (point > 0 or main.confidence.reaches(needed)):
        return None
    mean = context.memo(
        ("mean of a design", point, old.identity, new.identity, context.sampler),
        lambda: Mean.drawn(
            point, lambda draws: deviations(new, draws) - deviations(old, draws), DRAWS, context.sampler
        ),
    )
    before = main.reference.curve.pll
    is_higher = fall(before, before + point + mean.clear_shift) < 0
    return mean if is_higher != (point > 0) else None


def contrasts(
    reference: Result, design: Result, keys: Sequence[str], needed: float, alpha: float, context: Context
) -> Contrasts:
    """`keys` are those of the consequences to compare."""
    # Safety is that of lives, whichever curve the models put first.
    measure, renewed = FATALITIES if FATALITIES in keys else reference.measure, reference.renewed | design.renewed
    by_key, known = {}, Scenarios()
    for key in keys:
        old, new = reference.losses[key], design.losses[key]
        by_key[key] = Contrast(
            old, new, _confidence(old, new, renewed, needed if key == measure else None, alpha, known, context)
        )
    before = {risk.group: risk.risk for risk in reference.individual_risks}
    worse = [risk.group for risk in design.individual_risks if fall(before.get(risk.group, 0.0), risk.risk) < 0]
    return Contrasts(by_key, measure, needed, worse, _turning_mean(by_key[measure], needed, context))
