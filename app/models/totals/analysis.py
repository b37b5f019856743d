"""Adds curves, and draws their band jointly."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from app.core.findings import Finding, Problem
from app.core.items.consequences import Loss
from app.core.legacy import bands
from app.core.legacy.drivers import model_drivers
from app.core.pages.curves import by_category, curve_facts, steps_table
from app.core.pages.page import Chart, Column, Series, Table
from app.core.results.result import Context, Figure, Result
from app.errors import InputError, Place
from app.models.fits.fitted import Fitted
from app.models.records.selection import Selection
from app.models.totals.consequences import addable, main_consequence
from app.models.totals.item import TotalItem
from app.models.totals.overlaps import overlap_warnings, sharing_warnings
from app.models.totals.parts import Addend, Leaf, addends, leaves_of
from app.models.totals.people import with_people
from app.risk.curve import Band, total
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
    within = {context.name(part): {leaf.item.id: leaf for leaf in leaves_of(part, context)} for part in item.parts}
    leaves = list({key: leaf for own in within.values() for key, leaf in own.items()}.values())
    times = Counter(key for own in within.values() for key in own)
    measure, (keys, gaps) = main_consequence(leaves), addable(leaves)
    by_key = {key: addends(leaves, key) for key in keys}
    every = {key: _loss(leaves, key, own) for key, own in by_key.items()}
    added, main = by_key[measure], every[measure]
    curve, units, model = main.curve, main.units, main.model
    assert model is not None
    warnings = [text for key, own in by_key.items() for text in overlap_warnings(own, key, context)]
    warnings += [*sharing_warnings(leaves, context), *(one.note for one in added if one.note)]
    if repeated := [leaf.item.name for leaf in leaves if times[leaf.item.id] > 1]:
        warnings.append(f"More than one part includes {quoted(repeated)}. Each model is counted once.")
    names, losses = list(within), np.array([_part(added, own, times) for own in within.values()])
    bare = [one.name for one in added if one.model is None or one.model.certain]
    spread = None if model.certain else bands.find_band(item, model, 1000 * len(added), context)
    if spread and (exact := _exact_band(leaves, main, item.alpha)):
        own = next(leaf.result.losses[measure].interval for leaf in leaves if measure in leaf.result.losses)
        spread = replace(spread, band=exact, pll=own, pll_error=(0.0, 0.0)) if own else replace(spread, band=exact)
    others = bands.with_bands((one for one in every.values() if one is not main), item, 1000 * len(added), context)
    sentences = [bands.band_sentence(curve, spread, units)]
    if curve.pll:
        sentences.append(f"The largest part is “{names[losses.argmax()]}”, with {losses.max() / curve.pll:.0%}.")
    if not model.certain:
        jointly = "Its parts are sampled together, and a parameter has one value in all of them."
        sentences.append(f"{jointly} {bands.assumptions(model, context)}" if spread else bands.waiting(context))
        if bare:
            warnings.insert(
                0,
                f"There is no band for {quoted(bare)}. A part with no band is counted as certain, so the total's band "
                "is too narrow.",
            )
    columns = [
        Column("Part", names),
        Column(units.loss_name, losses, units.loss),
        Column("Share", losses / (curve.pll or np.nan), style="percent"),
        *(
            Column(loss.name, [_part(by_key[key], own, times) for own in within.values()], loss.units.loss)
            for key, loss in others.items()
        ),
        Column("Has a band", ["yes" if one.model and not one.model.certain else "no" for one in results.values()]),
    ]
    band, outer = spread.band if spread else None, bands.outer_bound_problems(model, context)
    figure = Figure(units.loss_name, curve.pll, units.loss)
    drivers, charts = model_drivers(
        model, figure, item.alpha, None, context, _swings_of_records(item, added, curve.pll, context)
    )
    bars = Series("", np.arange(len(names), dtype=float), losses, "bars")
    result = Result(
        sentences=sentences,
        facts=curve_facts(item, curve, units) + (bands.band_facts(spread, units, item.samples) if spread else []),
        tables=[
            Table("Shares of the parts", columns, "shares"),
            steps_table(curve, units, band),
            *by_category({one.name: one.curve for one in added}, units),
            *drivers,
        ],
        charts=[
            Chart("Shares of the parts", "Part", figure.heading, [bars], categories=names, horizontal=True),
            *charts,
        ],
        findings=[Problem("warning", message, _PLACE) for message in dict.fromkeys(warnings)]
        + outer
        + bands.band_problems(spread),
        data={
            "band": bands.band_data(item.alpha, curve, spread) | {"exact": not outer},
            "shares": dict(zip(names, losses / (curve.pll or np.nan), strict=True)),
        },
        units=units,
        curve=curve,
        band=band,
        unseen=max(leaf.result.unseen or 0.0 for leaf in leaves) or None,
        no_verdict=leaves[0].result.no_verdict if all(leaf.result.no_verdict for leaf in leaves) else "",
        reservations=_reservations(leaves),
        measure=measure,
        losses={key: replace(one, band=_exact_band(leaves, one, item.alpha) or one.band) for key, one in others.items()}
        | {measure: main},
        gaps=gaps,
        contributors=list(zip(names, losses / curve.pll, strict=True)) if curve.pll else (),
        model=model,
    )
    result = with_people(result, item, leaves, by_key, context)
    return replace(result, findings=[*result.findings, *_doubts(result, leaves)])


def _part(added: Sequence[Addend], leaf_ids: Iterable[str], times: Mapping[str, int]) -> float:
    """The expected loss of some leaves. One that is in several parts is shared among them."""
    of_leaves = {key: loss for one in added for key, loss in one.losses.items()}
    return sum(of_leaves.get(key, 0.0) / times[key] for key in leaf_ids)


def _loss(leaves: Sequence[Leaf], key: str, added: Sequence[Addend]) -> Loss:
    own = [leaf.result.losses[key] for leaf in leaves if key in leaf.result.losses]
    model = Sum([one.model or Certain(one.curve) for one in added])
    return Loss(key, own[0].name, own[0].units, total([one.curve for one in added]), model)


def _exact_band(leaves: Sequence[Leaf], loss: Loss, alpha: float) -> Band | None:
    """That of one set of records is exact, and draws would only come near it."""
    own = [leaf.result.losses[loss.key].band for leaf in leaves if loss.key in leaf.result.losses]
    is_counted = len(own) == 1 and loss.model and not loss.model.quantities
    return own[0] if is_counted and own[0] and np.isclose(own[0].confidence, 1 - alpha) else None


def _swings_of_records(item: TotalItem, added: Sequence[Addend], pll: float, context: Context) -> list[Swing]:
    """Records and fits have no inputs to move, but their own PLL is uncertain."""
    swings = []
    for one in () if context.quick else added:
        if one.model and one.model.judged and not one.model.quantities:
            least, most = pll_bounds(one.model, Scenario(context.sampler, min(item.samples, 1000), item.alpha))
            low, high = float(np.quantile(least, item.alpha / 2)), float(np.quantile(most, 1 - item.alpha / 2))
            others = pll - one.curve.pll
            swings.append(Swing(f"Expected loss of {one.name}", (low, high), (others + low, others + high)))
    return swings


def _doubts(whole: Result, leaves: Sequence[Leaf]) -> list[Finding]:
    """Records and fits come from other ships, and know nothing of the persons on this one."""
    persons = whole.people.on_board if whole.people else 0
    doubts = [
        f"“{part.name}” reaches N = {number(largest)}, more than twice the {number(persons)} on board on average. It "
        "is based on accidents of larger ships, which may overstate the risk of this one."
        for part, result in leaves
        if persons and result.units.of_lives and isinstance(result.detail, Selection | Fitted) and result.curve
        if (largest := result.curve.n.max(initial=0)) > 2 * persons
    ]
    if len({leaf.result.people for leaf in leaves}) > 1 and whole.summed_risks is not None:
        doubts.append(
            "Its parts differ in their passengers and crew. Each has its own individual risks, which are added."
        )
    return [Problem("warning", message, _PLACE) for message in doubts]


def _reservations(leaves: Sequence[Leaf]) -> list[str]:
    return [f"“{part.name}” adds nothing: {result.no_verdict}." for part, result in leaves if result.no_verdict]
