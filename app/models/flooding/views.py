"""The tables and charts of a flooding model."""

from __future__ import annotations

import numpy as np

from app.core.pages.page import Chart, Column, Series, Table
from app.core.tables.cells import cell_text
from app.models.flooding.cases import Cases
from app.models.flooding.item import FloodingItem
from app.risk import flooding
from app.risk.curve import Curve, Floats
from app.text import number


def ranking_table(item: FloodingItem, cases: Cases, s: Floats, deaths: Floats, losses: Floats) -> Table:
    table = item.cases
    cells = table.column(table.role("case")[0]) if table.role("case") else None
    names = [cell_text(cells[row]) if cells else f"Row {table.row_label(row)}" for row in cases.rows.tolist()] + [
        "(not listed)"
    ]
    draughts = [cases.conditions[code] for code in cases.condition] + [""]
    order = np.argsort(-losses, kind="stable")
    order = order if losses[-1] else order[order < len(cases.rows)]
    columns = [
        Column("Case", [names[index] for index in order]),
        Column("Draught", [draughts[index] for index in order]),
        Column("Share of PLL", losses[order] / (losses.sum() or np.nan), style="percent"),
        Column("w", np.append(cases.w, np.nan)[order], key="w"),
        Column("p r v", np.append(cases.p, np.nan)[order], key="p"),
        Column("s", s[order], key="s"),
        Column("Deaths if it occurs", deaths[order]),
    ]
    return Table(
        "Damage cases by share of PLL",
        columns,
        "cases",
        "The cases with the largest shares show where a bulkhead would help most.",
    )


def flooding_charts(curve: Curve, frequency: float, capsize: flooding.Capsize, times: Floats, s: float) -> list[Chart]:
    off = times[np.isfinite(times)]
    kept = np.unique(np.linspace(0, len(off) - 1, 400).astype(int)) if len(off) else np.arange(0)
    minutes = np.linspace(0, 1.5 * max([*off[-1:], 30]), 301)[1:]
    shown = np.unique(np.linspace(0, len(curve.n) - 1, 600).astype(int)) if not curve.empty else np.arange(0)
    charts = [
        Chart(
            "Capsize against time",
            "Time (minutes)",
            "Chance of capsize by then, given flooding",
            [Series("", minutes, capsize.by(minutes))],
        ),
        Chart(
            "Chance of exactly N deaths",
            "N (fatalities)",
            "Chance, given flooding",
            [Series("", curve.n[shown], curve.f[shown] / frequency, "line" if len(shown) > 20 else "points")],
            log_y=True,
        ),
        Chart(
            "Evacuation",
            "Time (minutes)",
            "Persons off the ship",
            [Series("", np.append(0.0, off[kept]), np.append(0.0, kept + 1))],
        ),
    ]
    seas = np.linspace(0, 4, 201)
    factors = sorted({0.6, 0.8, 0.9, *([s] if 0 < s < 1 else [])})
    lines = [
        Series(
            f"s = {number(factor)}" + (", the largest share of PLL with s above 0" if factor == s else ""),
            seas,
            -np.expm1(flooding.log_survival(seas, flooding.critical_sea(factor))),
            colour=i,
        )
        for i, factor in enumerate(factors)
    ]
    return [*charts, Chart("Capsize band", "Significant wave height (m)", "Chance of capsize within 30 minutes", lines)]
