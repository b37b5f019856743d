"""Adds curves, and draws their band jointly."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from app.core import bands
from app.core.description import Chart, Column, Problem, Series, Table
from app.core.drivers import model_drivers
from app.core.individual import ByGroup
from app.core.item import People
from app.core.measures import curve_facts, steps_table
from app.core.result import Context, Figure, Result
from app.errors import InputError, Place
from app.models.fits.fitted import Fitted
from app.models.records.selection import Selection
from app.models.totals.item import TotalItem
from app.models.totals.overlaps import overlap_warnings, sharing_warnings
from app.models.totals.parts import Addend, Leaf, addends, leaves_of
from app.risk.curve import total
from app.risk.total import Sum
from app.risk.uncertain.drivers import Swing
from app.risk.uncertain.model import Certain
from app.risk.uncertain.propagation import pll_bounds
from app.risk.uncertain.scenario import Scenario
from app.text import number, quoted

_PLACE = Place("parts")


def evaluate(item: TotalItem, context: Context) -> Result:
    if not item.parts:
        raise InputError("Tick the curves to add.", _PLACE)
    results = {context.name(part): context.result(part) for part in item.parts}
    first, units = next((name, result.units) for name, result in results.items())
    for name, result in results.items():
        if result.units.key != units.key:
            raise InputError(f"“{name}” is in {result.units.loss}, and “{first}” in {units.loss}. Untick one.", _PLACE)
    within = {context.name(part): {leaf.item.id: leaf for leaf in leaves_of(part, context)} for part in item.parts}
    leaves = list({key: leaf for own in within.values() for key, leaf in own.items()}.values())
    times = Counter(key for own in within.values() for key in own)
    added = addends(leaves)
    warnings = [*overlap_warnings(added, context), *sharing_warnings(leaves, context)]
    warnings += [one.note for one in added if one.note]
    if repeated := [leaf.item.name for leaf in leaves if times[leaf.item.id] > 1]:
        warnings.append(f"{quoted(repeated)} stands in more than one part, and is counted once.")
    item = item.changed(people=_people(item, results, warnings))
    warnings += _doubts(item, leaves)

    curve, by_group = total([one.curve for one in added]), _pll_by_group(added, item.people)
    of_leaves = {key: loss for one in added for key, loss in one.losses.items()}
    names, losses = list(within), np.array([sum(of_leaves[key] / times[key] for key in own) for own in within.values()])
    model = Sum([one.model or Certain(one.curve) for one in added])
    bare = [one.name for one in added if one.model is None or one.model.certain]
    key = tuple(leaf.result for leaf in leaves)
    spread = None if model.certain else bands.find_band(item, model, 1000 * len(added), key, context)
    own_band = leaves[0].result.band if len(leaves) == 1 and not model.quantities else None
    if spread and own_band and np.isclose(own_band.confidence, spread.band.confidence):
        spread = replace(spread, band=own_band)  # That of records is exact, and draws would only come near it.
    sentences = [bands.band_sentence(curve, spread, units)]
    if curve.pll:
        sentences.append(f"The largest part is “{names[losses.argmax()]}”, with {losses.max() / curve.pll:.0%}.")
    if not model.certain:
        jointly = f"Its parts are drawn jointly, and a parameter has one value in all of them. {bands.ASSUMPTIONS}"
        sentences.append(jointly if spread else bands.WAITING)
        if bare:
            warnings.insert(
                0, f"{quoted(bare)}: no band, so counted as certain. The total's band is too narrow by that."
            )
    columns = [
        Column("Part", names),
        Column(units.loss_name, losses, units.loss),
        Column("Share", losses / (curve.pll or np.nan), style="percent"),
        Column("Has a band", ["yes" if one.model and not one.model.certain else "no" for one in results.values()]),
    ]
    band, outer = spread.band if spread else None, bands.outer_bound_problems(model, context)
    figure = Figure(units.loss_name, curve.pll, units.loss)
    drivers, charts = model_drivers(
        model, figure, item.alpha, None, context, _swings_of_records(item, added, curve.pll, context)
    )
    bars = Series("", np.arange(len(names), dtype=float), losses, "bars")
    others = sorted({unit for leaf in leaves for unit in leaf.result.other_losses})
    return Result(
        sentences=sentences,
        facts=curve_facts(item, curve, units, by_group)
        + (bands.band_facts(spread, units, item.samples) if spread else []),
        tables=[Table("Shares of the parts", columns), steps_table(curve, units, band), *drivers],
        charts=[
            Chart("Shares of the parts", "Part", figure.heading, [bars], categories=names, horizontal=True),
            *charts,
        ],
        problems=[Problem("warning", message, _PLACE) for message in warnings] + outer + bands.band_problems(spread),
        data={
            "band": bands.band_data(item.alpha, curve, spread) | {"exact": not outer},
            "shares": dict(zip(names, losses / (curve.pll or np.nan), strict=True)),
        },
        units=units,
        curve=curve,
        band=band,
        no_verdict=leaves[0].result.no_verdict if all(leaf.result.no_verdict for leaf in leaves) else "",
        people=item.people,
        pll_by_group=by_group,
        model=model,
        other_losses={unit: sum(leaf.result.other_losses.get(unit, 0.0) for leaf in leaves) for unit in others},
    )


def _people(item: TotalItem, results: dict[str, Result], warnings: list[str]) -> People:
    """Its own, or else those that its parts agree on."""
    given = {name: one.people for name, one in results.items() if one.people and one.people.on_board}
    if item.people.on_board or not given:
        return item.people
    if len(set(given.values())) == 1:
        return next(iter(given.values()))
    warnings.append(
        f"{quoted(given)} differ in their passengers and crew, so the total has no individual risk. Give it its own."
    )
    return item.people


def _pll_by_group(added: Sequence[Addend], people: People) -> ByGroup | None:
    """Deaths that are given for no group are shared in proportion to those on board."""
    if not people.on_board or not any(one.pll_by_group for one in added):
        return None
    shares = np.array([people.passengers or 0, people.crew or 0]) / people.on_board
    passengers, crew = np.sum([one.pll_by_group or one.curve.pll * shares for one in added], axis=0)
    return float(passengers), float(crew)


def _swings_of_records(item: TotalItem, added: Sequence[Addend], pll: float, context: Context) -> list[Swing]:
    """Records and fits have no inputs to move, but their own PLL is uncertain."""
    swings = []
    for one in () if context.quick else added:
        if one.model and one.model.judged and not one.model.quantities:
            least, most = pll_bounds(one.model, Scenario(context.seed, min(item.samples, 1000), item.alpha))
            low, high = float(np.quantile(least, item.alpha / 2)), float(np.quantile(most, 1 - item.alpha / 2))
            others = pll - one.curve.pll
            swings.append(Swing(f"Expected loss of {one.name}", (low, high), (others + low, others + high)))
    return swings


def _doubts(item: TotalItem, leaves: Sequence[Leaf]) -> list[str]:
    """Records and fits come from other ships, and know nothing of the persons on this one."""
    persons = item.people.on_board
    doubts = [
        f"“{part.name}” reaches N = {number(largest)}, more than twice the {number(persons)} on board on average. It "
        "rests on accidents of larger ships, which may overstate the risk of this one."
        for part, result in leaves
        if persons and result.units.of_lives and isinstance(result.detail, Selection | Fitted) and result.curve
        if (largest := result.curve.n.max(initial=0)) > 2 * persons
    ]
    return doubts + [
        f"“{part.name}” adds nothing: {result.no_verdict}." for part, result in leaves if result.no_verdict
    ]
