"""A fit's band, and what it does and does not allow for."""

from __future__ import annotations

from typing import NamedTuple

from app.core.results.result import Context
from app.models.fits.fitting import Fits
from app.models.fits.item import LARGEST_CAP, FitItem
from app.models.records.selection import Selection
from app.risk.curve import Band, Curve, widened
from app.risk.fitting.posterior import GROUPS, Drawn, posterior
from app.risk.fitting.trust import Bootstrap
from app.risk.uncertain.counts import ResampledModel
from app.text import number, rough


class Spread(NamedTuple):
    band: Band
    interval: tuple[float, float]
    model: ResampledModel
    sentence: str
    is_doubtful: bool

    def said(self, percent: float) -> str:
        low, high = map(rough, self.interval)
        return f"At {number(percent)}% confidence, PLL is from {low} to {high}. {self.sentence}"


def _curves(
    item: FitItem, fits: Fits, selection: Selection, resampled: Bootstrap, context: Context
) -> tuple[Drawn, bool]:
    """With whether they take the fit's own shape as true."""
    recipe = fits.recipe
    if recipe.banded or item.supposed or all(None not in row for row in recipe.fixed):
        return resampled.curves, True
    fixed = recipe.fixed if fits.held else [(None, None, None)] * max(GROUPS, len(recipe.fixed))
    # Twice the worst accident is only a bound for the search, and says nothing of the ship.
    cap = item.cap or min(max(int(selection.reach or recipe.cap), fits.fitted.mixture.largest), LARGEST_CAP)
    key = (*fits.key, "band", cap)
    return context.memo(key, lambda: posterior(fits.sample, fixed, cap, context.seed, context.progress)), False


def spread_of(
    item: FitItem, fits: Fits, selection: Selection, resampled: Bootstrap, curve: Curve, context: Context
) -> Spread:
    """The fit itself always lies within it."""
    drawn, takes_shape = _curves(item, fits, selection, resampled, context)
    frequency, confidence = curve.frequency, item.confidence / 100
    low, high = drawn.interval(frequency, confidence)
    if takes_shape:
        sentence = (
            "Its band takes the sub-groups and their limits as they are fitted. It is likely to be too narrow for the "
            f"largest accidents, and says nothing beyond N = {fits.sample.worst:,}."
        )
    else:
        unknown = "all parameters that are not fixed" if fits.held else "the number of sub-groups and of their limits"
        sentence = f"Its band includes the uncertainty of {unknown}, up to N = {drawn.grid[-1]:,.0f}."
    return Spread(
        widened(drawn.band(frequency, confidence), curve),
        (min(low, curve.pll), max(high, curve.pll)),
        ResampledModel(item.id, drawn.grid, frequency * drawn.losses, frequency * drawn.tails, curve.pll),
        sentence,
        takes_shape,
    )
