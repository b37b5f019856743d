"""From casualty records to a fitted curve, with its tests and its band."""

from dataclasses import dataclass

from app.core.findings import Finding
from app.core.results.result import Context, Result
from app.errors import InputError
from app.models.fits.band import fitted_losses
from app.models.fits.doubts import fit_findings
from app.models.fits.fitted import Fitted
from app.models.fits.item import LARGEST_CAP, FitItem
from app.models.fits.mixtures import Fits, find_fits
from app.models.records.item import SelectionItem
from app.models.records.selection import Selection
from app.risk.curve import Curve
from app.risk.fitting.trust import Bootstrap, ChiSquare, bootstrap, chi_square


@dataclass(frozen=True)
class FitToRecords(Fitted):
    fits: Fits
    original: Fits  # Before any option has set its parameters.
    records_name: str
    observed: Curve
    test: ChiSquare
    resampled: Bootstrap | None  # None until the bootstrap has run.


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
    earlier = context.earlier(item.id) if item.supposed else None
    original = earlier.detail.original if earlier and isinstance(earlier.detail, FitToRecords) else fits
    confidence = max(item.confidence, context.item(item.records, SelectionItem).confidence) / 100
    losses = fitted_losses(records, curve, fits, original, confidence, item.id)
    deaths = losses.pop(records.measure)
    return Result(
        findings,
        FitToRecords(
            fits.mixture, fits.names, fits, original, context.name(item.records), records.curve, test, resampled
        ),
        units=records.units,
        curve=curve,
        band=deaths.band,
        interval=deaths.interval,
        model=deaths.model,
        unseen=records.unseen,
        people=people,
        of_fleet=records.of_fleet,
        losses=losses,
    )
