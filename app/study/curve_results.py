"""What every curve's result gets once its model has run: its consequences side by side, and its people."""

from __future__ import annotations

from dataclasses import replace

from app.core.items.changes import ChangedItem
from app.core.items.consequences import GROUPS, SPILL, Loss, in_order
from app.core.items.item import CurveItem
from app.core.items.ship import Ship
from app.core.results.persons import individual_risk_findings
from app.core.results.result import Result
from app.risk.spill_cost import expected_cost


def completed(result: Result, item: CurveItem, ship: Ship) -> Result:
    assert result.curve is not None
    measure, name = ship.consequence_in(result.units)
    interval = result.interval
    if declared := result.losses.get(result.measure):
        measure, name, interval = declared.key, declared.name, interval or declared.interval
    main = Loss(measure, name, result.units, result.curve, result.model, result.band, interval)
    losses, price = in_order({**result.losses, measure: main}), ship.spill_price
    result = replace(
        result,
        measure=measure,
        losses=losses,
        interval=interval,
        people=result.people or item.people,
        pll_by_group=result.pll_by_group or {key: losses[key].curve.pll for key in GROUPS if key in losses},
        spill_cost=expected_cost(losses[SPILL].curve, *price) if price and SPILL in losses else None,
    )
    if isinstance(item, ChangedItem) and not item.people.given:
        return result  # Its people are those of its curve, which has the findings on them.
    noticed = [finding for finding in individual_risk_findings(result, ship) if finding not in result.findings]
    return replace(result, findings=[*result.findings, *noticed])
