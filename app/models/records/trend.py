"""How the accident rate and the fleet have changed over the years."""

import numpy as np

from app.core.pages.page import Chart, Fact, Series
from app.models.records.selection import Selection
from app.risk.trend import trend
from app.text import number


def described(selection: Selection, confidence: float) -> tuple[list[Fact], list[Chart]]:
    by_year, units = selection.exposure.by_year, selection.exposure.units
    if len(by_year) < 3:
        return [], []
    years, exposures = np.array(list(by_year.items()), dtype=float).T
    counts = (selection.accidents.year[selection.selected] == years[:, None]).sum(axis=1).astype(float)
    places, labels = np.arange(len(years), dtype=float), [str(year) for year in by_year]
    facts, charts = [], []
    if fitted := trend(years, counts, exposures, confidence):
        meaning = (
            "The records show no trend."
            if fitted.low < 0 < fitted.high
            else "The records show a trend, but the band assumes a steady rate."
        )
        note = f"From {fitted.low:+.1%} to {fitted.high:+.1%} at {number(100 * confidence)}% confidence. {meaning}"
        facts.append(Fact("Trend of the accident rate", fitted.change, "a year", note, "trend", style="percent"))
        lines = [
            Series("Observed", places, counts / exposures, "points"),
            Series("Trend", places, fitted.rates, colour=1),
        ]
        charts.append(
            Chart("Trend of the accident rate", "Year", f"Accidents {units.frequency}", lines, categories=labels)
        )
    if selection.records.fleet:
        bars = [Series("", places, exposures, "bars")]
        charts.append(Chart("Fleet by year", "Year", f"Exposure ({units.exposure})", bars, categories=labels))
    return facts, charts
