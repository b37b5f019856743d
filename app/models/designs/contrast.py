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
from app.text import listed, number, span


@dataclass(frozen=True)
class Contrast:
    """Of one consequence."""

    reference: Loss
    own: Loss
    # The share of the draws in which it is no worse: for every judged value, and for some. None if there are no draws.
    confidence: tuple[float, float] | None
    is_certain: bool

    @property
    def difference(self) -> float:
        return -fall(self.reference.curve.pll, self.own.curve.pll) or 0.0

    @property
    def ratio(self) -> float:
        return self.own.curve.pll / self.reference.curve.pll if self.reference.curve.pll else math.nan

    @property
    def higher(self) -> list[tuple[float, float]]:
        return higher_ranges(self.own.curve, self.reference.curve)

    @property
    def higher_in_words(self) -> str:
        if self.own.curve.whole and self.reference.curve.whole and self.own.units.of_lives:
            return listed((span(low + 1, high) for low, high in self.higher), 6)
        return listed((f"{f'over {number(low)} ' if low else ''}up to {number(high)}" for low, high in self.higher), 6)

    @property
    def confidence_in_words(self) -> str:
        if not self.confidence:
            return "nothing is uncertain" if self.is_certain else "not known"
        # Rounded down, so that it never seems to reach a level that it misses.
        return " to ".join(dict.fromkeys(f"{math.floor(1000 * share + 1e-6) / 10:g}%" for share in self.confidence))


@dataclass(frozen=True)
class Contrasts:
    """The detail of a design's result."""

    by_key: Mapping[str, Contrast]
    measure: str
    needed: float  # The confidence, as a share.
    worse_groups: Sequence[str]  # Whose individual risk is higher.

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


def contrasts(reference: Result, own: Result, needed: float, alpha: float, seed: Seed, alike: bool) -> Contrasts:
    """`alike` results come from one model, and differ only in their values."""
    by_key = {}
    for key, theirs in reference.losses.items():
        if not (mine := own.losses.get(key)) or mine.units.key != theirs.units.key:
            continue
        old, new = model_of(theirs), model_of(mine)
        is_certain, confidence = old.certain and new.certain, None
        if not is_certain and (drawn := drawn_fall(old, new, theirs.curve.pll, alpha, seed, alike)):
            confidence = float(np.mean(drawn.least >= 0)), float(np.mean(drawn.most >= 0))
        by_key[key] = Contrast(theirs, mine, confidence, is_certain)
    before = {one.group: one.risk for one in reference.individual_risks}
    worse = [one.group for one in own.individual_risks if fall(before.get(one.group, 0.0), one.risk) < 0]
    # Safety is that of lives, whichever curve the models put first.
    return Contrasts(by_key, FATALITIES if FATALITIES in by_key else reference.measure, needed, worse)


def sentences(name: str, reference: str, found: Contrasts) -> list[str]:
    main = found.main
    loss_name = "PLL" if main.own.units.of_lives else "expected loss"
    times = (
        ""
        if math.isnan(main.ratio)
        else f", {number(main.ratio, 3 if abs(main.ratio - 1) > 0.01 else 6)} times as much"
    )
    said = [
        (
            f"Compared with “{reference}”, “{name}” {found.conclusion}: its {loss_name} is "
            f"{number(main.own.curve.pll)}{times}."
        )
    ]
    if main.confidence:
        said.append(
            f"The confidence that it is no worse is {main.confidence_in_words}, and {found.needed:.0%} is needed."
        )
    elif main.is_certain:
        said.append("No input is uncertain, so this holds for the point values alone.")
    else:
        said.append("The confidence is not known, since a bootstrap cannot be repeated for a changed fit.")
    if main.higher and main.difference <= 0:
        said.append(f"Its F is higher where N is {main.higher_in_words}.")
    if found.worse_groups:
        said.append(f"The individual risk of {listed(found.worse_groups)} is higher.")
    if worse := [one.own.in_words for key, one in found.by_key.items() if key != found.measure and one.difference > 0]:
        said.append(f"It is worse in {listed(worse)}.")
    return said
