"""One option's result: its curve, and its appraisal."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from app.core.findings import Finding
from app.core.results.changed_curve import CHANGES, AppliedChanges, Changer
from app.core.results.findings import NO_CHANGE_YET
from app.core.results.result import Context, Figure, Result, Variant
from app.core.tables.reading_notes import saved_findings
from app.errors import InputError, Place, UpstreamError
from app.models.options.appraisal import Appraisal
from app.models.options.costs import Costs
from app.models.options.detail import OptionDetail
from app.models.options.elsewhere import Elsewhere, Harm
from app.models.options.findings import NO_COST, OUTER_BOUND, OUTLIVES_SHIP, RAISES_ELSEWHERE
from app.models.options.interval import appraisal_at_mean, intervals
from app.models.options.item import DecisionItem, OptionItem
from app.models.options.switching_values import parameter_switches
from app.models.options.valuation import Valuation
from app.models.ship.item import ShipItem


def compute(item: OptionItem, context: Context) -> Result:
    decision = context.item(item.decision, DecisionItem)
    try:
        valuation = Valuation.of(decision, context)
    except InputError as error:
        raise UpstreamError(str(error), decision.id) from error
    changer = Changer(decision.curve, context)
    variant = changer.variant([item])
    costs = Costs.of(item, variant.values, decision.currency)
    _check_service_life(variant, context)
    result, applied = changer.applied(item, variant)
    elsewhere = Elsewhere([item], changer, context)
    appraisal = Appraisal.of(valuation, costs, result, elsewhere.harm([item]))
    detail = OptionDetail(appraisal, applied)
    if not context.quick:
        applied = _with_counted_places(applied, appraisal.harm, context)
        spread = intervals(appraisal, result, context)
        switches = parameter_switches(appraisal, changer, elsewhere, context) if appraisal.is_weighed else ()
        at_mean = appraisal_at_mean(appraisal, result, context) if spread else None
        detail = OptionDetail(appraisal, applied, spread, switches, at_mean)
    return replace(
        result,
        findings=[*_findings(item, detail), *result.findings, *valuation.findings_on(appraisal.falls)],
        detail=detail,
        own_figure=Figure("Risk reduction", appraisal.reduction, result.units.consequence),
    )


def _with_counted_places(applied: AppliedChanges, harm: Harm, context: Context) -> AppliedChanges:
    """A place outside the curve counts too, if the rise in its model does."""
    bases = [moved.before.basis for models in harm.counted.values() for moved in models]
    owners = {context.name(item_id) for basis in bases for item_id in basis.items}
    places = [place._replace(counts=place.counts or place.owner in owners) for place in applied.places or ()]
    return applied._replace(places=places)


def _check_service_life(variant: Variant, context: Context) -> None:
    for ship in context.every(ShipItem):
        if "years" in ship.formulas and not math.isclose(
            variant.values.number(ship.formulas["years"], "", "years"), ship.years
        ):
            raise InputError(
                "An option cannot change the ship's service life. Remove that change, and give its Years of service.",
                CHANGES,
            )


def _findings(item: OptionItem, detail: OptionDetail) -> Iterator[Finding]:
    appraisal, ship = detail.appraisal, detail.appraisal.valuation.ship
    is_empty = not item.changes and not appraisal.benefit
    decision = appraisal.valuation.decision
    yield from (replace(finding, item=decision.id) for finding in saved_findings(decision.import_notes, decision))
    if is_empty:
        yield NO_CHANGE_YET(CHANGES)
    if not appraisal.cost:
        # Even an option that does nothing alone may be advised in a set. Only one without any content cannot be.
        finding = NO_COST(Place("cost"))
        yield finding.as_note() if is_empty and not item.people.given else finding
    if models := list(dict.fromkeys(rise.model for rise in appraisal.harm.rises)):
        finding = RAISES_ELSEWHERE(CHANGES, models=models, curve=appraisal.valuation.curve.name)
        yield finding.as_note() if appraisal.raises_risk else finding
    if ship.described and item.life > ship.years:
        yield OUTLIVES_SHIP(Place("years"), years=item.life, left=ship.years)
    yield from (reading.caveat.at(Place(field)) for field, reading in appraisal.costs.sums.items() if reading.caveat)
    if detail.intervals and detail.intervals.reduction and not detail.intervals.reduction.exact:
        yield OUTER_BOUND()
