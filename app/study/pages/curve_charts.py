"""The charts that every curve has besides the F-N diagram."""

from collections.abc import Mapping, Sequence

import numpy as np

from app.core.pages.page import Chart, Series
from app.core.pages.staircase import staircase, thinned
from app.core.results.result import Result
from app.core.results.verdicts import Verdict


def curve_charts(result: Result, verdicts: Sequence[Verdict], results: Mapping[str, Result]) -> list[Chart]:
    curve, units = result.curve, result.units
    if curve is None or curve.empty:
        return []
    kept, x_label = thinned(curve.n, curve.F), f"N ({units.consequence})"
    n = curve.n[kept]
    parts = Series("", n, n * curve.f[kept], "line" if 200 < len(curve.n) == curve.n[-1] else "points")
    charts = [
        Chart(f"Contribution to {units.loss_name}", x_label, f"N f(N) ({units.loss})", [parts], log_x=True, log_y=True)
    ]
    if (curve := result.main.judged_curve).empty:
        return charts
    ratios, n = [], curve.n[thinned(curve.n, curve.F)]
    corners = np.sort(np.append(n, n[:-1] * (1 + 1e-9)))
    for index, verdict in enumerate(verdicts):
        if verdict.judgement and (criterion := results[verdict.criterion.id].criterion):
            x = np.union1d(corners, [criterion.upper.first]) if 0 < criterion.upper.first <= n[-1] else corners
            ratio = criterion.upper.at(x) / curve.at(x)
            shown = ratio > 0
            ratios.append(
                Series(verdict.criterion.name, x[shown], ratio[shown], "line" if shown.sum() > 1 else "points", index)
            )
    if ratios:
        ratios.append(
            Series("Intolerable below", n[[0, -1]] * [0.8, 1.25], np.ones(2), colour="intolerable", dash="dashed")
        )
        charts.append(Chart("Allowance ratio", x_label, "Upper border / F(N)", ratios, log_x=True, log_y=True))
    line = Series("", *staircase(curve))
    charts.append(Chart("The curve on linear axes", x_label, f"F(N) ({units.frequency})", [line]))
    return charts
