"""Tables and charts of what drives a tree's result."""

import numpy as np

from app.core.description import Chart, Column, Series, Table
from app.core.result import Context
from app.models.trees.item import SEPARATOR, TreeItem
from app.risk.trees import drivers
from app.risk.trees.bounds import TreeModel
from app.risk.trees.tree import Points
from app.text import number

_SHOWN = 12
_ENSEMBLE = 25


def driver_views(
    item: TreeItem, model: TreeModel, points: Points, paths: list[str], context: Context
) -> tuple[list[Table], list[Chart]]:
    units = item.units_of(item.measure)
    loss = f"{units.loss_name} ({units.loss})"

    def title(key: str, row: int) -> str:
        branch, path = item.rows[row], SEPARATOR.join(paths[row].split(SEPARATOR)[-2:])
        return (
            f"N of {path} (row {row + 1})"
            if key == model.nodes[row + 1].consequence_key
            else f"{branch.name or f'Row {row + 1}'}: {path}"
        )

    found = drivers.swings(model, points, item.alpha, context.seed)[:_SHOWN]
    row = next((index for index, branch in enumerate(item.rows) if branch.id == item.swept), None)
    swept = (model.nodes[row + 1].key, row) if row is not None else (found[0].key, found[0].row) if found else None
    charts = []
    if swept and (line := drivers.sweep(model, swept[0])):
        charts.append(Chart("Sweep of one input", title(*swept), loss, [Series("", *line)]))
    if not found:
        return [], charts

    context.progress(f"Computing {item.name}", None)
    names, x = [title(one.key, one.row) for one in found], np.arange(len(found), dtype=float)
    low, high = np.array([one.losses for one in found]).T
    # Fewer draws in a large tree keep the cost in step with that of its band.
    draws = min(item.samples, 500 if len(model.nodes) < 1000 else 100)
    narrower = drivers.narrowing(model, [one.key for one in found], item.alpha, draws, context.seed)
    narrower[
        [model.nodes[one.row + 1].link is not None and one.key == model.nodes[one.row + 1].key for one in found]
    ] = np.nan
    table = Table(
        "What drives the result",
        [
            Column("Input", names),
            Column("Its low end", [one.ends[0] for one in found]),
            Column("Its high end", [one.ends[1] for one in found]),
            Column(f"{units.loss_name} at the low end", low),
            Column(f"{units.loss_name} at the high end", high),
            Column("Interval narrows if known", narrower, style="percent"),
        ],
        note=f"Each input at the ends of its own {number(100 * (1 - item.alpha))}% interval, the others at their "
        f"point values. The narrowing is from {draws} draws.",
    )
    base = sum(points.losses[node.row] for node in model.root.children)
    tornado = Series("", x, np.maximum(low, high), "bars", base=np.minimum(low, high))
    charts[:0] = [
        Chart(
            "Tornado",
            "Input",
            f"{loss}; {number(base)} at the point values",
            [tornado],
            categories=names,
            horizontal=True,
        ),
        Chart(
            "If one input were known",
            "Input",
            f"The interval of {units.loss_name} narrows by (%)",
            [Series("", x, 100 * np.nan_to_num(narrower), "bars")],
            categories=[
                f"{name} (linked: not computed)" if np.isnan(share) else name
                for name, share in zip(names, narrower, strict=True)
            ],
            horizontal=True,
        ),
    ]
    if model.judged:
        least, most = drivers.ensemble(model, min(item.samples, _ENSEMBLE), context.seed)
        levels = np.append(drivers.LEVELS, drivers.LEVELS[::-1])
        lines = [Series("", np.append(a, b[::-1]), levels, thin=True) for a, b in zip(least.T, most.T, strict=True)]
        charts.append(Chart("Fuzzy interval of each draw", loss, "Level alpha", lines))
    return [table], charts
