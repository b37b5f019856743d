"""Describes an event tree's result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from app.core.findings import Finding, Problem
from app.core.items.consequences import GROUPS, INJURIES, Loss, in_order
from app.core.legacy import bands
from app.core.legacy.drivers import fuzzy_frequency, model_drivers
from app.core.pages.curves import by_category, curve_facts, steps_table
from app.core.pages.page import Fact, Series
from app.core.results.persons import following_persons, persons_findings
from app.core.results.result import Context, Figure, Result
from app.core.values.reader import Reading
from app.core.values.units import Units
from app.errors import InputError, Place
from app.models.trees import tables
from app.models.trees.building import Builder, drawn_apart
from app.models.trees.detail import TreeDetail
from app.models.trees.item import TreeItem
from app.models.trees.links import Links
from app.models.trees.outcomes import NOTHING, Outcomes
from app.risk.curve import Band, Curve
from app.risk.trees.bounds import TreeModel
from app.risk.trees.tree import Points, points, with_consequences
from app.risk.uncertain.formulas import plausible
from app.text import number


def evaluate(item: TreeItem, context: Context) -> Result:
    if not item.rows:
        raise InputError(
            "The tree has no branches yet. Type the name of an initiating event in its drawing.", Place("rows")
        )
    links = Links(item, context)
    item = item.with_fields({"people": following_persons(item.people, item.persons, context.earlier(item.id))})
    built = Builder(item, links.values, context.values)
    readings = in_order(Outcomes(built, context.ship).readings)
    if any(problem.is_error for problem in built.problems):
        return Result(findings=built.problems)
    context.progress(f"Computing {item.name}", None)
    for row, reading in readings[item.measure].items():
        built.nodes[row].consequence_key, built.nodes[row].consequence = reading[:2]
    model, found, units = TreeModel(built.root), points(built.root), item.units_of(item.measure)
    losses = {key: _loss(item, key, own, model, found) for key, own in readings.items()}
    curve = losses[item.measure].curve
    sizes = {key: {row: reading.value.point for row, reading in own.items()} for key, own in readings.items()}
    columns = [tables.Outcome(losses[key], own) for key, own in sizes.items() if key != item.measure]
    problems = built.problems + _blank_problems(len(model.leaves), columns)
    certain = model.certain
    spread = None if certain else bands.find_band(item, model, len(model.nodes), context)

    sentences = [
        bands.band_sentence(curve, spread, units),
        *links.statements,
        *([] if certain else [bands.assumptions(model, context) if spread else bands.waiting(context)]),
    ]
    if curve.pll:
        top = max(model.leaves, key=lambda leaf: found.losses[leaf.row]).row
        sentences.append(
            f"The dominant sequence is “{built.paths[top]}”, with {found.losses[top] / curve.pll:.0%} of it."
        )
    outer = [] if certain or context.quick else bands.outer_bound_problems(model, context)
    ways = built.ways_of_drawing()
    if apart := [context.label(key) for key, own in ways.items() if len(own) > 1]:
        problems.append(Problem("warning", drawn_apart(apart)))
    problems += outer + persons_findings(item.people, item.persons)
    problems += links.problems(found.values) + bands.band_problems(spread)
    # Fewer draws in a large tree keep the cost in step with that of its band.
    draws = min(item.samples, 500 if len(model.nodes) < 1000 else 100)
    n = None if curve.empty else item.fuzzy_n or float(curve.n[np.argmax(curve.n * curve.f)])
    driver_tables, charts = model_drivers(
        model, Figure(units.loss_name, curve.pll, units.loss), item.alpha, draws, context, fuzzy_n=n
    )
    if n and model.judged and not context.quick:
        charts.append(fuzzy_frequency(model, n, units, draws, context))
    band = spread.band if spread else None
    return Result(
        sentences=sentences,
        facts=[
            *curve_facts(item, curve, units),
            *(bands.band_facts(spread, units, item.samples) if spread else ()),
            Fact("Sequences", len(model.leaves)),
            Fact(
                f"{units.loss_name} from the live tree",
                curve.pll,
                units.loss,
                "In the workbook, its check follows any change to the table of the tree.",
                "live",
                "SUM({tree.loss})",
            ),
        ],
        inputs=[Fact("Imported from", item.origin)] if item.origin else [],
        tables=[
            tables.sequences_table(built, found, units, columns),
            steps_table(curve, units, band, check="SUMPRODUCT(({tree.n}>={@n}*(1-1E-9))*{tree.frequency})"),
            *by_category(_categories(item, built, found), units),
            *driver_tables,
            tables.live_table(built, found, units, columns, links.names),
        ],
        charts=charts,
        findings=problems,
        data={"band": bands.band_data(item.alpha, curve, spread) | {"exact": not outer}},
        units=units,
        curve=curve,
        band=band,
        overlays=_rectangles(model, band, item.alpha) if band and item.rectangles else (),
        model=model,
        people=item.people,
        persons=item.persons,
        measure=item.measure,
        losses=losses | bands.with_bands((one.loss for one in columns), item, len(model.nodes), context),
        contributors=[
            (built.paths[leaf.row], found.losses[leaf.row] / curve.pll) for leaf in model.leaves if curve.pll
        ],
        behind=partial(tables.sequences_table, built, found, units, columns),
        detail=TreeDetail(found, [node.consequence.point for node in built.nodes], ways, columns),
    )


def _categories(item: TreeItem, built: Builder, found: Points) -> dict[str, Curve]:
    """The curve of each initiating event."""
    outcomes: dict[str, list[tuple[float, float]]] = {}
    for branch, node in zip(item.rows, built.nodes, strict=True):
        if not branch.depth:
            own = outcomes.setdefault(branch.label, [])
        if not node.children:
            own.append((node.consequence.point, found.frequencies[node.row]))
    return {label: Curve.from_outcomes(*np.array(own).T) for label, own in outcomes.items()}


def _loss(item: TreeItem, key: str, readings: Mapping[int, Reading], main: TreeModel, found: Points) -> Loss:
    model = main
    if key != item.measure:
        model = TreeModel(with_consequences(main.root, lambda leaf: readings.get(leaf.row, NOTHING)[:2]))
    sizes = [leaf.consequence.point for leaf in model.leaves]
    curve = Curve.from_outcomes(sizes, [found.frequencies[leaf.row] for leaf in model.leaves])
    if own := next((one for one in item.own if one.key == key), None):
        return Loss(key, own.name, Units(consequence=own.unit or own.name, exposure=item.exposure), curve, model)
    return Loss.of(key, item.exposure, item.currency, curve, model)


def _blank_problems(leaves: int, columns: Sequence[tables.Outcome]) -> list[Finding]:
    return [
        Problem(
            "note",
            f"{number(leaves - len(sizes))} sequences have no {loss.in_words}, and add nothing to its expected value.",
        )
        for loss, sizes in columns
        if len(sizes) < leaves and loss.key not in (*GROUPS, *INJURIES)
    ]


def _rectangles(model: TreeModel, band: Band, alpha: float) -> list[Series]:
    shapes = []
    for value in sorted(
        {leaf.consequence for leaf in model.leaves if leaf.consequence.point}, key=lambda one: one.point
    )[-60:]:
        left, right = plausible(value, alpha)
        left = max(left, right * 1e-3)
        bottom, top = float(band.lower.at(left * (1 - 1e-9))), float(band.upper.at(right * (1 - 1e-9)))
        shapes.append(
            Series(
                "", np.array([left, right, right, left, left]), np.array([bottom, bottom, top, top, bottom]), thin=True
            )
        )
    return shapes
