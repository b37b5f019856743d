"""From selected accidents to their curve."""

from dataclasses import replace

import numpy as np

from app.core.findings import Finding
from app.core.items.consequences import Loss
from app.core.results.result import Context, Result
from app.core.values.units import YEAR
from app.errors import Place
from app.models.records import findings
from app.models.records.item import SelectionItem, SubsetItem
from app.models.records.selection import Selection, select
from app.models.windows.analysis import Window
from app.models.windows.item import WindowItem
from app.risk.curve import Curve
from app.risk.poisson import loss_interval, poisson_band, poisson_interval
from app.risk.uncertain.counts import CountedModel

_NO_ACCIDENTS = "no selected accident has a consequence, which does not show that the risk is zero"


def compute(item: SelectionItem, context: Context) -> Result:
    if isinstance(item, SubsetItem) and item.window:
        context.item(item.window, WindowItem)
        window = context.result(item.window).detail_as(Window)
        item = item.changed(first_year=window.first, last_year=window.last)
    selection = select(item, context)
    records, exposure, units = selection.records, selection.exposure.total, selection.exposure.units
    confidence = item.confidence / 100
    counts, curve, model = _counted(item, selection, "")
    unseen = float(poisson_interval(0, exposure, confidence)[1])
    noticed = selection.findings + _reach_notes(selection, counts)
    if counts.empty:
        no_loss = findings.NO_LOSS(consequence=units.consequence, limit=unseen, unit=units.frequency)
        # A split often leaves subsets with no loss. They get no verdict, and a total that adds one says so itself.
        noticed.append(no_loss.as_note() if isinstance(item, SubsetItem) else no_loss)
    points = Result(
        findings=noticed,
        units=units,
        curve=curve,
        no_verdict=_NO_ACCIDENTS if counts.empty else "",
        people=item.people.over(records.people),
        of_fleet=units.key[1] == YEAR,
        losses={key: _loss(item, selection, key) for key in selection.accidents.others},
        model=model,
        unseen=selection.unseen_scale * unseen,
        detail=selection,
    )
    if records.factors:
        return points
    return replace(
        points,
        band=poisson_band(counts, exposure, confidence, selection.reach),
        interval=loss_interval(counts, exposure, confidence, selection.reach),
    )


def _reach_notes(selection: Selection, counts: Curve) -> list[Finding]:
    """Where the band ends, if the user has not said how large an accident can be."""
    records, reach = selection.records, selection.reach
    if not reach:
        return [findings.LARGEST_UNKNOWN(Place("largest"), item=records.id)]
    is_assumed = not records.largest and not records.people.on_board and reach > counts.n.max(initial=0)
    return [findings.LARGEST_ASSUMED(Place("largest"), item=records.id)] if is_assumed else []


def _counted(item: SelectionItem, selection: Selection, key: str) -> tuple[Curve, Curve, CountedModel | None]:
    """One consequence's numbers of accidents, its curve, and its model."""
    harmful, exposure = selection.harmful(key), selection.exposure.total
    sizes, counts = selection.accidents.sizes(key)[harmful], selection.counts(key)
    weighted = Curve.from_outcomes(sizes, selection.factors[harmful]) if selection.records.factors else counts
    scales = (weighted.at(counts.n) - weighted.at(np.nextafter(counts.n, np.inf))) / counts.f
    reach = 0.0 if key else selection.reach or 0.0
    draws = f"{item.id}/{key}" if key else item.id
    model = (
        CountedModel(draws, counts, exposure, scales, reach, selection.unseen_scale)
        if reach or not counts.empty
        else None
    )
    return counts, Curve(weighted.n, weighted.f / exposure, weighted.F / exposure), model


def _loss(item: SelectionItem, selection: Selection, key: str) -> Loss:
    counts, curve, model = _counted(item, selection, key)
    loss = Loss.of(key, selection.exposure.units.exposure, selection.records.currency, curve, model)
    if selection.records.factors:
        return loss
    return replace(loss, band=poisson_band(counts, selection.exposure.total, item.confidence / 100))
