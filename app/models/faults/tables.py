"""A fault tree's tables and its chart."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from app.core.pages.page import Chart, Column, Series, Table
from app.models.faults.item import COLUMNS, GROUP_HEADINGS, FaultTreeItem
from app.progress import Progress
from app.risk.curve import Floats
from app.risk.faults.bdd import Diagram
from app.risk.faults.cut_sets import CutSets

MOST_LISTED = 200
_MOST_BARS = 15


class Importance(NamedTuple):
    event: str
    value: float
    birnbaum: float
    fussell_vesely: float
    achievement: float
    reduction: float


def _ratio(above: float, below: float) -> float:
    return float(above) / float(below) if below else math.inf if above else math.nan


def importance(diagram: Diagram, values: Floats, root: int, progress: Progress) -> list[Importance]:
    top = diagram.at(values)[root]
    found = [
        Importance(
            name.strip(),
            float(value),
            float(slope),
            _ratio(value * slope, top),
            math.nan if name in diagram.initiators else _ratio(always, top),
            _ratio(top, never),
        )
        for name, value, slope, never, always in zip(
            diagram.variables, values, *diagram.conditionals(values, root, progress), strict=True
        )
    ]
    return sorted(found, key=lambda one: (-round(one.value * one.birnbaum / (top or 1), 12), one.event))


def importance_table(ranked: Sequence[Importance]) -> Table:
    titles = ("Event", "Value", "Birnbaum", "Fussell-Vesely", "Achievement worth", "Reduction worth")
    return Table.of_rows(
        "Importance",
        titles,
        ranked,
        "importance",
        "Birnbaum is the change in the top event's value per unit of change in the event's value. Fussell-Vesely is "
        "the share of the top event's value that is removed if the event never occurs. The two worths are the "
        "factors by which that value rises if the event is certain, and falls if it never occurs.",
    )


def importance_chart(ranked: Sequence[Importance], top: str) -> list[Chart]:
    shown = [one for one in ranked if math.isfinite(one.fussell_vesely)][:_MOST_BARS]
    bars = Series("", np.arange(len(shown), dtype=float), np.array([one.fussell_vesely for one in shown]), "bars")
    names = [one.event for one in shown]
    chart = Chart(f"What drives “{top}”", "", "Fussell-Vesely importance", [bars], categories=names, horizontal=True)
    return [chart] if shown else []


def cut_sets_table(cut_sets: CutSets, diagram: Diagram, values: Floats, root: int, measure: str) -> Table:
    sets, top = cut_sets.likeliest(root, values, MOST_LISTED), diagram.at(values)[root]
    names = [", ".join(sorted(diagram.variables[one].strip() for one in members)) for _, members in sets]
    count = cut_sets.counts[root]
    return Table(
        "Minimal cut sets",
        [
            Column("Events", [name or "(no event is needed)" for name in names]),
            Column("Order", [len(members) for _, members in sets]),
            Column(measure, [product for product, _ in sets]),
            Column("Share of the top", [product / top if top else None for product, _ in sets], style="percent"),
        ],
        "cut_sets",
        (f"The likeliest {len(sets)} of {count:,}. " if count > len(sets) else "")
        + "Cut sets overlap, so their shares may add up to more than 100%.",
    )


def input_tables(item: FaultTreeItem) -> list[Table]:
    columns = [Column(COLUMNS["label"], ["· " * min(row.depth, 30) + row.label for row in item.rows])]
    columns += [Column(title, [getattr(row, key) for row in item.rows]) for key, title in list(COLUMNS.items())[1:]]
    groups = Table.of_rows("Common-cause groups", GROUP_HEADINGS, item.groups, "groups", is_input=True)
    return [Table("Fault tree", columns, "tree", is_input=True), *([groups] if item.groups else [])]
