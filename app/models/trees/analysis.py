"""From an event tree to its curves, their bands, and the inputs that drive them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from app.core.findings import Finding
from app.core.items.consequences import GROUPS, INJURIES, Loss, in_order
from app.core.items.contents import Contents
from app.core.items.item import Item
from app.core.results.bands import band_notes, find_band, with_bands
from app.core.results.drivers import fuzzy_frequency, model_drivers
from app.core.results.persons import following_persons, persons_findings
from app.core.results.result import Context, Result
from app.core.values.notation import is_rest
from app.core.values.reader import Reading
from app.core.values.units import FATALITIES, Units
from app.errors import EmptyItemError, Place
from app.models.trees.builder import TreeBuilder
from app.models.trees.detail import FurtherLoss, TreeDetail
from app.models.trees.findings import BLANK_OUTCOMES, DRAWN_APART, MORE_THAN_PRESENT
from app.models.trees.item import TreeItem
from app.models.trees.links import Links
from app.models.trees.outcomes import NOTHING, Outcomes
from app.models.trees.shared_events import doubts
from app.risk.curve import Curve
from app.risk.trees.bounds import TreeModel
from app.risk.trees.tree import Points, points, with_consequences


def compute(item: TreeItem, context: Context) -> Result:
    _check_begun(item)
    links = Links(item, context)
    if not context.earlier(item.id):  # An option changes no label, and so asks nothing new.
        linked = Contents(tuple(context.item(link, Item) for link in {row.link for row in item.rows} - {""}))
        if questions := [doubt for doubt in doubts(item, linked) if doubt.is_error]:
            return Result(findings=questions)
    item = item.with_fields({"people": following_persons(item.people, item.persons, context.earlier(item.id))})
    built = TreeBuilder(item, links.values, context.values)
    readings = in_order(Outcomes(built, context.ship).readings)
    if built.findings.has_error:
        return Result(findings=built.findings.gathered())
    context.progress(f"Computing {item.name}", None)
    for row, reading in readings[item.measure].items():
        built.nodes[row].consequence_key, built.nodes[row].consequence = reading[:2]
    model, at_points = TreeModel(built.root), points(built.root)
    losses = {key: _loss(item, key, by_row, model, at_points) for key, by_row in readings.items()}
    others = [
        FurtherLoss(losses[key], {row: reading.value.point for row, reading in by_row.items()})
        for key, by_row in readings.items()
        if key != item.measure
    ]
    curve, size = losses[item.measure].curve, len(model.nodes)
    spread = None if model.certain else find_band(item, model, size, context)
    # Fewer draws in a large tree keep the cost in step with that of its band.
    draws = min(item.samples, 500 if size < 1000 else 100)
    judged = losses[item.measure].judged_curve
    n = None if judged.empty else item.fuzzy_n or float(judged.n[np.argmax(judged.n * judged.f)])
    drivers = model_drivers(model, item.alpha, context, draws, fuzzy_n=n)
    fuzzy = (n, fuzzy_frequency(model, n, draws, context)) if n and model.judged and not context.quick else None
    ways = built.ways_of_drawing()
    apart = [context.label(key) for key, ways_of_key in ways.items() if len(ways_of_key) > 1]
    return Result(
        findings=[
            *(_weighed(finding, item, at_points, curve) for finding in built.findings.gathered()),
            *(
                BLANK_OUTCOMES(count=len(model.leaves) - len(sizes), consequence=loss.in_words)
                for loss, sizes in others
                if len(sizes) < len(model.leaves) and loss.key not in (*GROUPS, *INJURIES)
            ),
            *([DRAWN_APART(names=apart)] if apart else []),
            *persons_findings(item.people, item.persons),
            *links.findings(built.paths, at_points.values),
            *band_notes(model, spread, context),
        ],
        detail=TreeDetail(built, at_points, ways, others, links.names, links.conditions, spread, drivers, fuzzy),
        units=item.units_of(item.measure),
        curve=curve,
        band=spread.band if spread else None,
        interval=spread.pll if spread else None,
        model=model,
        people=item.people,
        persons=item.persons,
        measure=item.measure,
        losses=losses | with_bands((other.loss for other in others), item, size, context),
    )


def _check_begun(item: TreeItem) -> None:
    """A starter has its branches and its rests, and nothing else."""
    if not item.rows:
        raise EmptyItemError(
            "The tree has no branches yet. Type the name of an initiating event in its drawing.", Place("rows")
        )
    if not any(row.link or row.consequences or (row.value.strip() and not is_rest(row.value)) for row in item.rows):
        raise EmptyItemError(
            f"The tree has no values yet. Give the frequency of “{item.rows[0].label}” first, then the probability of "
            "each branch, and the consequence at each end.",
            Place("rows", 0, "Value"),
        )


def _loss(item: TreeItem, key: str, readings: Mapping[int, Reading], main: TreeModel, at_points: Points) -> Loss:
    model = main
    if key != item.measure:
        model = TreeModel(with_consequences(main.root, lambda leaf: readings.get(leaf.row, NOTHING)[:2]))
    sizes = [leaf.consequence.point for leaf in model.leaves]
    curve = Curve.from_outcomes(sizes, [at_points.frequencies[leaf.row] for leaf in model.leaves])
    if custom := next((custom for custom in item.own if custom.key == key), None):
        units = Units(consequence=custom.unit or custom.name, exposure=item.exposure)
        return Loss(key, custom.name, units, curve, model)
    return Loss.of(key, item.exposure, item.currency, curve, model)


def _weighed(finding: Finding, item: TreeItem, at_points: Points, curve: Curve) -> Finding:
    """Too many victims concern only the share of the PLL that comes from their own sequences."""
    if finding.type is not MORE_THAN_PRESENT or item.measure != FATALITIES or not curve.pll:
        return finding
    rows = {detail.place.row for detail in finding.details if detail.place}
    return replace(finding, weight=sum(loss for row, loss in enumerate(at_points.losses) if row in rows) / curve.pll)
