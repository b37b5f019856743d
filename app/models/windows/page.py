"""The page of a time window."""

import numpy as np

from app.core.pages.page import Chart, Column, Fact, Page, Series, Table
from app.core.pages.sources import input_tables, reading_sentence, source_facts
from app.core.results.result import Result
from app.models.windows.analysis import Window
from app.models.windows.item import YEARLY_ROLES, WindowItem
from app.risk.curve import Floats
from app.risk.poisson import poisson_interval
from app.text import number, span, year_runs

_READ = {"accidents": "the accidents", "exposure": "the exposure", "year": "the year"}


def describe(item: WindowItem, result: Result) -> Page:
    window, units = result.detail_as(Window), result.units
    confidence, percent = item.confidence / 100, number(item.confidence)
    x, counts, sizes = np.array([(year, *figures) for year, figures in window.yearly.items()], dtype=float).T
    spans = [[segment.first, segment.last] for segment in window.segments]
    pooled = np.array([*(segment.accidents for segment in window.segments), counts.sum()])
    exposed = np.array([*(segment.exposure for segment in window.segments), sizes.sum()])
    rates, (low, high) = pooled / exposed, poisson_interval(pooled, exposed, confidence)

    def table(title: str, first: Column, accidents: Floats, exposure: Floats) -> Table:
        ends = poisson_interval(accidents, exposure, confidence)
        columns = [
            Column("Accidents", accidents, key="count"),
            Column("Exposure", exposure, units.exposure, "exposure"),
            Column("Rate", accidents / exposure, units.frequency),
            Column("Check of the rate", accidents / exposure, formula="{@count}/{@exposure}", check=True),
            *(
                Column(f"{percent}% {end}", values, units.frequency)
                for end, values in zip(("low", "high"), ends, strict=True)
            ),
        ]
        return Table(title, [first, *columns], title.lower().replace(" ", "_"))

    labels = [year_runs(range(first, last + 1)) for first, last in spans]
    ends = poisson_interval(counts, sizes, confidence)
    lines = [
        Series("Segments" if i == 0 else "", np.array(years) + np.array([-0.4, 0.4]), np.full(2, rates[i]), colour=1)
        for i, years in enumerate(spans[:-1])
    ]
    series = [
        Series(f"Yearly rate, {percent}% interval", x, counts / sizes, "points", low=ends[0], high=ends[1]),
        *lines,
        Series("Recommended window", np.array(spans[-1]) + np.array([-0.4, 0.4]), np.full(2, rates[-2]), colour=2),
        Series("All years", x[[0, -1]], np.full(2, rates[-1]), colour="ink", dash="dashed", thin=True),
    ]
    return Page(
        sentences=[
            (
                f"The recommended window is {labels[-1]}: {number(window.accidents)} accidents in an exposure of "
                f"{number(window.exposure)}, a rate of {number(rates[-2])} {units.frequency} ({percent}%: "
                f"{span(low[-2], high[-2])})."
            ),
            f"All years together give {number(rates[-1])} ({span(low[-1], high[-1])}).",
            *([reading_sentence(item.yearly, _READ)] if item.yearly else []),
        ],
        facts=[
            Fact("Rate in the window", rates[-2], units.frequency),
            Fact("Rate over all years", rates[-1], units.frequency),
        ],
        settings=source_facts(item.yearly, "Yearly table", YEARLY_ROLES) if item.yearly else [],
        tables=[
            table("Segments", Column("Years", [*labels, "All years"]), pooled, exposed),
            table("Yearly rates", Column("Year", x, style="year"), counts, sizes),
            *(input_tables(item.yearly, "Yearly table") if item.yearly else ()),
        ],
        charts=[Chart("Accident rate by year", "Year", f"Accidents {units.frequency}", series)],
        data={"segments": spans, "rate": rates[-2], "interval": [low[-2], high[-2]]},
    )
