"""A fit's consequences, each with the uncertainty that it takes over from the records."""

from __future__ import annotations

from dataclasses import replace

from app.core.items.consequences import COST, SPILL, Loss
from app.core.results.result import Result
from app.models.fits.mixtures import Fits
from app.risk.curve import Curve
from app.risk.fitting.doubt import FittedModel, widened, widened_band
from app.risk.poisson import loss_interval, poisson_band
from app.risk.uncertain.counts import CountedModel


def fitted_losses(
    records: Result, curve: Curve, fits: Fits, original: Fits, confidence: float, fit_id: str
) -> dict[str, Loss]:
    """Only the deaths are fitted. Each group, and the injuries, keep their recorded share of the PLL.

    `original` is the fit before any option has set its parameters.
    """
    deaths = _reaching(records.main, original, confidence)
    ratio = curve.pll / deaths.curve.pll if curve.pll else 1.0
    change = fits.mixture.mean / original.mixture.mean
    others = {
        key: loss if key in (SPILL, COST) else _fitted(loss, loss.curve.scaled(ratio), change, fit_id)
        for key, loss in records.losses.items()
    }
    return others | {records.measure: _fitted(deaths, curve, change, fit_id)}


def _reaching(loss: Loss, fits: Fits, confidence: float) -> Loss:
    """The records' loss at this confidence. An accident that they have not seen can be as large as the fit allows."""
    model = loss.model
    assert isinstance(model, CountedModel)
    reach = max(model.reach, fits.recipe.cap if fits.cap_is_given else fits.mixture.largest)
    loss = replace(loss, model=replace(model, reach=reach))
    if not loss.band:  # An option has scaled the records, and draws the band itself.
        return loss
    evidence = model.counts, model.exposure, confidence, reach
    return replace(loss, band=poisson_band(*evidence), interval=loss_interval(*evidence))


def _fitted(loss: Loss, curve: Curve, change: float, fit_id: str) -> Loss:
    def end(bound: float, upper: bool) -> float:
        return change * float(widened(bound, loss.curve.pll, curve.pll / change, upper))

    return replace(
        loss,
        curve=curve,
        model=FittedModel(loss.model, loss.curve, curve, change, fit_id) if loss.model else None,
        band=widened_band(loss.band, loss.curve, curve) if loss.band else None,
        interval=(end(loss.interval[0], False), end(loss.interval[1], True)) if loss.interval else None,
    )
