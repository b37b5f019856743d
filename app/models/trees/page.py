"""The page of an event tree."""

from __future__ import annotations

from functools import partial

import numpy as np

from app.core.pages.bands import band_data, band_facts, band_method, band_sentence
from app.core.pages.curves import by_category, curve_facts, steps_table
from app.core.pages.drivers import driver_views, fuzzy_chart
from app.core.pages.page import Fact, Page, Plot, Series
from app.core.results.findings import OUTER_BOUND
from app.core.results.result import Result
from app.models.trees.detail import TreeDetail
from app.models.trees.item import TreeItem
from app.models.trees.tables import live_table, sequences_table
from app.risk.curve import Curve
from app.risk.uncertain.formulas import plausible
from app.text import number, quoted

_MOST_RECTANGLES = 60


def describe(item: TreeItem, result: Result) -> Page:
    tree, curve, units = result.detail_as(TreeDetail), result.main.curve, result.units
    ends = [node.row for node in tree.built.nodes if not node.children]
    shares = [(tree.built.paths[row], tree.points.losses[row] / curve.pll) for row in ends if curve.pll]
    sentences = [
        band_sentence(curve, tree.spread, units),
        *(f"It holds only under the evidence in “{name}”: {quoted(states, 12)}." for name, states in tree.conditions),
        *band_method(result),
    ]
    if shares:
        path, share = max(shares, key=lambda sequence: sequence[1])
        sentences.append(f"The dominant sequence is “{path}”, with {share:.0%} of it.")
    driver_tables, charts = driver_views(tree.drivers, result.figure)
    if tree.fuzzy_frequency:
        n, outlines = tree.fuzzy_frequency
        title = f"Fuzzy interval of F({number(n)})"
        charts.append(fuzzy_chart(title, f"F(N) ({units.frequency})", outlines, "fuzzy_frequency"))
    is_exact = all(finding.type is not OUTER_BOUND for finding in result.findings)
    return Page(
        sentences=sentences,
        facts=[
            *curve_facts(item, curve, units),
            *band_facts(tree.spread, units, item.samples),
            Fact("Sequences", len(ends)),
            Fact(
                f"{units.loss_name} from the live tree",
                curve.pll,
                units.loss,
                "In the workbook, its check follows any change to the table of the tree.",
                "live",
                "SUM({tree.loss})",
            ),
        ],
        settings=[Fact("Imported from", item.origin)] if item.origin else [],
        tables=[
            sequences_table(tree, units),
            steps_table(curve, units, result.band, check="SUMPRODUCT(({tree.n}>={@n}*(1-1E-9))*{tree.frequency})"),
            *by_category(_categories(tree), units),
            *driver_tables,
            live_table(tree, units),
        ],
        charts=charts,
        data={"band": band_data(item.alpha, curve, tree.spread) | {"exact": is_exact}},
        contributors=shares,
        behind=partial(sequences_table, tree, units),
    )


def _categories(tree: TreeDetail) -> dict[str, Curve]:
    """The curve of each initiating event."""
    by_label: dict[str, list[tuple[float, float]]] = {}
    for branch, node in zip(tree.built.rows, tree.built.nodes, strict=True):
        if not branch.depth:
            outcomes = by_label.setdefault(branch.label, [])
        if not node.children:
            outcomes.append((node.consequence.point, tree.points.frequencies[node.row]))
    return {label: Curve.from_outcomes(*np.array(outcomes).T) for label, outcomes in by_label.items()}


def plot(item: TreeItem, result: Result) -> Plot:
    """If they are asked for, a rectangle at each step: as wide as the interval of N, and as high as that of F."""
    if not item.rectangles or not (band := result.band):
        return Plot()
    nodes, rectangles = result.detail_as(TreeDetail).built.nodes, []
    least = result.units.least_n or 1e-300
    sizes = {node.consequence for node in nodes if not node.children and node.consequence.point >= least}
    for size in sorted(sizes, key=lambda size: size.point)[-_MOST_RECTANGLES:]:
        left, right = plausible(size, item.alpha)
        left = max(left, right * 1e-3, least)
        bottom, top = float(band.lower.at(left * (1 - 1e-9))), float(band.upper.at(right * (1 - 1e-9)))
        x, y = np.array([left, right, right, left, left]), np.array([bottom, bottom, top, top, bottom])
        rectangles.append(Series("", x, y, thin=True))
    return Plot(overlays=rectangles)
