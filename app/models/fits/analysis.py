"""From casualty records to a fitted curve, with its tests and its band."""

from dataclasses import dataclass

from app.core.findings import Finding
from app.core.items.consequences import COST, SPILL, Loss
from app.core.results.result import Context, Result
from app.errors import InputError
from app.models.fits.band import FitBand, fit_band
from app.models.fits.doubts import fit_findings
from app.models.fits.findings import NARROW_BAND
from app.models.fits.fitted import Fitted
from app.models.fits.item import LARGEST_CAP, FitItem
from app.models.fits.mixtures import Fits, find_fits
from app.models.records.selection import Selection
from app.risk.curve import Curve
from app.risk.fitting.trust import Bootstrap, ChiSquare, bootstrap, chi_square


@dataclass(frozen=True)
class FitToRecords(Fitted):
    fits: Fits
    records_name: str
    observed: Curve
    test: ChiSquare
    resampled: Bootstrap | None  # None, like the band, until the bootstrap has run.
    band: FitBand | None


def compute(item: FitItem, context: Context) -> Result:
    records = context.result(item.records)
    if not isinstance(selection := records.detail, Selection) or records.curve is None:
        raise InputError("A fit needs casualty records. Select some, and add the fit again.")
    if any(selection.records.factors):
        raise InputError("A fit cannot follow a change in one accident type. Split the records by type, and fit each.")
    findings: list[Finding] = []
    fits = find_fits(item, selection, context, findings)
    curve, test = fits.mixture.curve(records.curve.frequency), chi_square(fits.mixture, fits.sample)
    people = item.people.over(records.people)
    reach = item.cap or selection.records.largest or (people.on_board if records.units.of_lives else 0)
    findings += fit_findings(item, fits, test, int(min(reach, LARGEST_CAP)), context)
    resampled = None
    if item.resamples:
        resampled = context.long_work(
            (*fits.key, item.resamples), lambda: bootstrap(fits.recipe, item.resamples, context.seed, context.progress)
        )
    band = fit_band(item, fits, selection, resampled, curve, context) if resampled else None
    if band and not band.reach:
        findings.append(NARROW_BAND(worst=fits.sample.worst))
    return Result(
        findings,
        FitToRecords(fits.mixture, fits.names, fits, context.name(item.records), records.curve, test, resampled, band),
        units=records.units,
        curve=curve,
        band=band.band if band else None,
        interval=band.interval if band else None,
        model=band.model if band else None,
        people=people,
        of_fleet=records.of_fleet,
        losses=_other_losses(records, curve.pll / records.curve.pll),
    )


def _other_losses(records: Result, ratio: float) -> dict[str, Loss]:
    """Only the deaths are fitted. Each group, and the injuries, keep their recorded share of the PLL."""
    return {
        key: loss if key in (SPILL, COST) else Loss(key, loss.name, loss.units, loss.curve.scaled(ratio))
        for key, loss in records.losses.items()
        if key != records.measure
    }
