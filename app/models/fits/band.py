"""A fit's uncertainty band."""

from __future__ import annotations

from typing import NamedTuple

from app.core.results.result import Context
from app.models.fits.item import LARGEST_CAP, FitItem
from app.models.fits.mixtures import Fits
from app.models.records.selection import Selection
from app.risk.curve import Band, Curve, widened
from app.risk.fitting.posterior import GROUPS, PosteriorCurves, posterior
from app.risk.fitting.trust import Bootstrap
from app.risk.uncertain.counts import ResampledModel


class FitBand(NamedTuple):
    band: Band
    interval: tuple[float, float]
    model: ResampledModel
    reach: float | None  # The largest N that it allows for. None if it takes the fit's own shape as true.


def _posterior(item: FitItem, fits: Fits, selection: Selection, context: Context) -> PosteriorCurves:
    recipe = fits.recipe
    fixed = recipe.fixed if fits.held else [(None, None, None)] * max(GROUPS, len(recipe.fixed))
    # Twice the worst accident is only a bound for the search, and says nothing of the ship.
    cap = item.cap or min(max(int(selection.reach or recipe.cap), fits.mixture.largest), LARGEST_CAP)
    key = (*fits.key, "band", cap)
    return context.memo(key, lambda: posterior(fits.sample, fixed, cap, context.seed, context.progress))


def fit_band(
    item: FitItem, fits: Fits, selection: Selection, resampled: Bootstrap, curve: Curve, context: Context
) -> FitBand:
    """The band is widened where needed, so that the fit itself always lies within it."""
    takes_shape = fits.recipe.banded or item.supposed or all(None not in row for row in fits.recipe.fixed)
    drawn = resampled.curves if takes_shape else _posterior(item, fits, selection, context)
    frequency, confidence = curve.frequency, item.confidence / 100
    low, high = drawn.interval(frequency, confidence)
    return FitBand(
        widened(drawn.band(frequency, confidence), curve),
        (min(low, curve.pll), max(high, curve.pll)),
        ResampledModel(item.id, drawn.grid, frequency * drawn.losses, frequency * drawn.tails, curve.pll),
        None if takes_shape else float(drawn.grid[-1]),
    )
