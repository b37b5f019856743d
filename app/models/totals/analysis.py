"""Adds curves, and draws their band jointly."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.core.items.consequences import Loss
from app.core.results.bands import band_notes, find_band, with_bands
from app.core.results.drivers import Drivers, model_drivers
from app.core.results.result import Context, Result
from app.errors import EmptyItemError
from app.models.totals.consequences import addable, lacking_consequences, main_consequence
from app.models.totals.evidence import adding_nothing, larger_ships, without_band
from app.models.totals.findings import MODEL_COUNTED_ONCE, PARTS
from app.models.totals.item import TotalItem
from app.models.totals.overlaps import drawn_apart, overlap_findings, unchanged_parts
from app.models.totals.parts import Addend, LeafCurve, TotalPart, addends, part_of
from app.models.totals.people import with_people
from app.risk.curve import Band, Curve, Floats, total
from app.risk.total import Sum
from app.risk.uncertain.drivers import Swing
from app.risk.uncertain.model import Certain
from app.risk.uncertain.propagation import Propagated, pll_bounds
from app.risk.uncertain.scenario import Scenario


@dataclass(frozen=True)
class TotalDetail:
    has_band: Mapping[str, bool]  # By the names of the ticked parts.
    part_losses: Mapping[str, Floats]  # By consequence, the expected loss of each of those parts.
    curves: Mapping[str, Curve]  # Those that were added, by their names.
    spread: Propagated | None
    drivers: Drivers | None


def compute(item: TotalItem, context: Context) -> Result:
    if not item.parts:
        raise EmptyItemError("Tick the curves to add.", PARTS)
    parts = [part_of(part_id, context) for part_id in dict.fromkeys(item.parts)]
    leaves = list({leaf.item.id: leaf for part in parts for leaf in part.leaves.values()}.values())
    uses = Counter(leaf_id for part in parts for leaf_id in part.leaves)
    measure, (keys, unit_findings) = main_consequence(leaves), addable(leaves)
    by_key = {key: addends(leaves, key) for key in keys}
    losses = {key: _loss(leaves, key, added) for key, added in by_key.items()}
    added, main = by_key[measure], losses.pop(measure)
    model = main.model
    assert model is not None
    findings = [
        *adding_nothing(leaves),
        *unit_findings,
        *lacking_consequences(parts, {measure: main, **losses}),
        *overlap_findings(by_key, parts, context),
        *drawn_apart(parts, context),
        *unchanged_parts(leaves, context),
        *([] if model.certain else without_band(added, context)),
        *(note for addend in added for note in addend.notes),
    ]
    if repeated := [leaf.item.name for leaf in leaves if uses[leaf.item.id] > 1]:
        findings.append(MODEL_COUNTED_ONCE(PARTS, models=repeated))

    size = 1000 * len(added)
    spread = None if model.certain else find_band(item, model, size, context)
    if spread and (exact := _exact_band(leaves, main, item.alpha)):
        spread = replace(spread, band=exact)
        if interval := next(leaf.result.losses[measure].interval for leaf in leaves if measure in leaf.result.losses):
            spread = replace(spread, pll=interval, pll_error=(0.0, 0.0))
    others = {
        key: replace(loss, band=_exact_band(leaves, loss, item.alpha) or loss.band)
        for key, loss in with_bands(losses.values(), item, size, context).items()
    }
    result = Result(
        findings=findings + band_notes(model, spread, context),
        detail=TotalDetail(
            {part.name: bool(part.result.model and not part.result.model.certain) for part in parts},
            {key: _part_losses(parts, by_key[key], uses) for key in keys},
            {addend.name: addend.curve for addend in added},
            spread,
            model_drivers(model, item.alpha, context, others=_swings_of_records(item, added, main.curve.pll, context)),
        ),
        units=main.units,
        curve=main.curve,
        band=spread.band if spread else None,
        interval=spread.pll if spread else None,
        model=model,
        measure=measure,
        losses=others | {measure: main},
        unseen=max(leaf.result.unseen or 0.0 for leaf in leaves) or None,
        no_verdict=leaves[0].result.no_verdict if all(leaf.result.no_verdict for leaf in leaves) else "",
    )
    result = with_people(result, item, leaves, by_key, context)
    return replace(result, findings=[*result.findings, *larger_ships(leaves, result.people)])


def _part_losses(parts: Sequence[TotalPart], added: Sequence[Addend], uses: Mapping[str, int]) -> Floats:
    """The expected loss of each part. A leaf that is in several parts is shared among them."""
    by_leaf = {leaf_id: loss / uses[leaf_id] for addend in added for leaf_id, loss in addend.losses.items()}
    return np.array([sum(by_leaf.get(leaf_id, 0.0) for leaf_id in part.leaves) for part in parts])


def _loss(leaves: Sequence[LeafCurve], key: str, added: Sequence[Addend]) -> Loss:
    first = next(leaf.result.losses[key] for leaf in leaves if key in leaf.result.losses)
    model = Sum([addend.model or Certain(addend.curve) for addend in added])
    return Loss(key, first.name, first.units, total([addend.curve for addend in added]), model)


def _exact_band(leaves: Sequence[LeafCurve], loss: Loss, alpha: float) -> Band | None:
    """If a loss comes from one set of records alone, their exact band. Draws would only come near it."""
    band, *others = [leaf.result.losses[loss.key].band for leaf in leaves if loss.key in leaf.result.losses]
    is_counted = not others and loss.model and not loss.model.quantities
    return band if is_counted and band and np.isclose(band.confidence, 1 - alpha) else None


def _swings_of_records(item: TotalItem, added: Sequence[Addend], pll: float, context: Context) -> list[Swing]:
    """Bars of the tornado for records and fits, which have no inputs to move, but an uncertain PLL."""
    swings = []
    for addend in () if context.quick else added:
        if addend.model and addend.model.judged and not addend.model.quantities:
            least, most = pll_bounds(addend.model, Scenario(context.sampler, min(item.samples, 1000), item.alpha))
            low, high = float(np.quantile(least, item.alpha / 2)), float(np.quantile(most, 1 - item.alpha / 2))
            others = pll - addend.curve.pll
            swings.append(Swing(f"Expected loss of {addend.name}", (low, high), (others + low, others + high)))
    return swings
