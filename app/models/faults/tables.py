"""A fault tree's tables and its chart."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from app.core.pages.page import Chart, Column, Series, Table
from app.models.faults.detail import FREQUENCY, FaultDetail
from app.models.faults.importance import Importance
from app.models.faults.item import COLUMNS, GROUP_HEADINGS, FaultTreeItem
from app.risk.faults.chances import point_values

MOST_LISTED = 200
_MOST_BARS = 15


def shown_count(count: int | None) -> int | str | None:
    return "over 1e300" if count and count > 1e300 else count


def tops_table(detail: FaultDetail) -> Table:
    rows = [
        (
            top,
            detail.probabilities[top],
            FREQUENCY if top in detail.built.frequencies else "probability",
            shown_count(count),
        )
        for top, count in detail.cut_set_counts.items()
    ]
    return Table.of_rows("Top events", ("Top event", "Value", "Measure", "Minimal cut sets"), rows, "tops")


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
    shown = [entry for entry in ranked if math.isfinite(entry.fussell_vesely)][:_MOST_BARS]
    bars = Series("", np.arange(len(shown), dtype=float), np.array([entry.fussell_vesely for entry in shown]), "bars")
    names = [entry.event for entry in shown]
    chart = Chart(f"What drives “{top}”", "", "Fussell-Vesely importance", [bars], categories=names, horizontal=True)
    return [chart] if shown else []


def cut_sets_table(detail: FaultDetail) -> list[Table]:
    if not (cut_sets := detail.cut_sets):
        return []
    built, diagram = detail.built, detail.diagram
    root, top = list(built.tops).index(built.top), detail.probabilities[built.top]
    sets = cut_sets.likeliest(root, point_values(diagram, built.chances), MOST_LISTED)
    names = [", ".join(sorted(diagram.variables[index].strip() for index in members)) for _, members in sets]
    count = cut_sets.counts[root]
    table = Table(
        "Minimal cut sets",
        [
            Column("Events", [name or "(no event is needed)" for name in names]),
            Column("Order", [len(members) for _, members in sets]),
            Column(detail.measure(built.top).capitalize(), [product for product, _ in sets]),
            Column("Share of the top", [product / top if top else None for product, _ in sets], style="percent"),
        ],
        "cut_sets",
        (f"The likeliest {len(sets)} of {count:,}. " if count > len(sets) else "")
        + "Cut sets overlap, so their shares may add up to more than 100%.",
    )
    return [table]


def input_tables(item: FaultTreeItem) -> list[Table]:
    columns = [Column(COLUMNS["label"], ["· " * min(row.depth, 30) + row.label for row in item.rows])]
    columns += [Column(title, [getattr(row, key) for row in item.rows]) for key, title in list(COLUMNS.items())[1:]]
    groups = Table.of_rows("Common-cause groups", GROUP_HEADINGS, item.groups, "groups", is_input=True)
    return [Table("Fault tree", columns, "tree", is_input=True), *([groups] if item.groups else [])]
