"""Yearly rates, their segments and the recommended window."""

from dataclasses import dataclass, replace

import numpy as np

from app.core.findings import Finding, Problem
from app.core.pages.page import Chart, Column, Fact, Series, Table
from app.core.pages.sources import input_tables, reading_sentence, source_facts, source_problems
from app.core.results.result import Context, Result
from app.core.values.units import Units
from app.errors import InputError, Place
from app.models.records.selection import Selection
from app.models.records.yearly import yearly_values
from app.models.windows.item import YEARLY_ROLES, WindowItem
from app.risk.curve import Floats
from app.risk.poisson import poisson_interval
from app.risk.time_window import segments
from app.text import number, span, year_runs


@dataclass(frozen=True)
class Window:
    first: int
    last: int
    accidents: float
    exposure: float
    factor: float = 1.0  # By which an option has scaled the frequency of its accidents.


def _yearly(item: WindowItem, context: Context) -> tuple[dict[int, tuple[float, float]], Units, list[Finding]]:
    if item.yearly is None:
        selection = context.result(item.records).detail
        if not isinstance(selection, Selection) or not selection.records.casualties.role("date"):
            raise InputError("A time window needs records with dates. Choose their date column.")
        years = selection.accidents.year[selection.selected]
        return (
            {year: (float(np.sum(years == year)), size) for year, size in selection.exposure.by_year.items()},
            selection.exposure.units,
            [],
        )
    # Years at either end may have no figures yet. One in between must have them.
    known = set.intersection(
        *(set(yearly_values(item.yearly, role, "yearly", ())[0]) for role in ("exposure", "accidents"))
    )
    needed = range(min(known), max(known) + 1) if known else None
    sizes, problems = yearly_values(item.yearly, "exposure", "yearly", needed)
    counts, more = yearly_values(item.yearly, "accidents", "yearly", needed)
    if half := sorted(sizes.keys() ^ counts.keys()):
        more.append(
            Problem(
                "warning",
                f"The ships or the accidents are missing for {year_runs(half)}. Such a year is left out.",
                Place("yearly"),
            )
        )
    sizes = {year: size for year, size in sizes.items() if year in known}
    if bare := [year for year, size in sizes.items() if size == 0]:
        raise InputError(
            f"{item.yearly.source.label}: there is no exposure for {year_runs(bare)}. Correct it or leave the row out.",
            Place("yearly"),
        )
    return (
        {year: (counts[year], size) for year, size in sizes.items()},
        Units(exposure=item.exposure),
        source_problems(item.yearly) + problems + more,
    )


def _under_an_option(window: Window, selection: Selection) -> Window:
    """The years stay those that the recorded accidents recommend."""
    years = selection.accidents.year
    within = selection.selected & (years >= window.first) & (years <= window.last)
    factor = selection.factors[within].mean() if within.any() else selection.records.factors.get("", 1.0)
    return replace(window, factor=float(factor))


def evaluate(item: WindowItem, context: Context) -> Result:
    yearly, units, problems = _yearly(item, context)
    if not yearly:
        raise InputError("There are no years. Add some rows.", Place("yearly"))
    years, confidence, percent = list(yearly), item.confidence / 100, number(item.confidence)
    counts, sizes = np.array(list(yearly.values())).T
    if missing := sorted(set(range(years[0], years[-1])) - set(years)):
        problems.append(
            Problem(
                "warning", f"There are no figures for {year_runs(missing)}; segments continue across the missing years."
            )
        )
    runs = segments(counts, sizes, confidence)
    spans = [[years[run[0]], years[run[-1]]] for run in runs]
    pooled, exposed = (
        np.array([values[run].sum() for run in [*runs, range(len(years))]]) for values in (counts, sizes)
    )
    window = Window(spans[-1][0], spans[-1][1], float(pooled[-2]), float(exposed[-2]))
    if item.yearly is None:
        window = _under_an_option(window, context.result(item.records).detail_as(Selection))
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
    x, ends = np.array(years, dtype=float), poisson_interval(counts, sizes, confidence)
    lines = [
        Series("Segments" if i == 0 else "", np.array(one) + np.array([-0.4, 0.4]), np.full(2, rates[i]), colour=1)
        for i, one in enumerate(spans[:-1])
    ]
    series = [
        Series(f"Yearly rate, {percent}% interval", x, counts / sizes, "points", low=ends[0], high=ends[1]),
        *lines,
        Series("Recommended window", np.array(spans[-1]) + np.array([-0.4, 0.4]), np.full(2, rates[-2]), colour=2),
        Series("All years", x[[0, -1]], np.full(2, rates[-1]), colour="ink", dash="dashed", thin=True),
    ]
    return Result(
        sentences=[
            (
                f"The recommended window is {labels[-1]}: {number(window.accidents)} accidents in an exposure of "
                f"{number(window.exposure)}, a rate of {number(rates[-2])} {units.frequency} ({percent}%: "
                f"{span(low[-2], high[-2])})."
            ),
            f"All years together give {number(rates[-1])} ({span(low[-1], high[-1])}).",
            *(
                [
                    reading_sentence(
                        item.yearly, {"accidents": "the accidents", "exposure": "the exposure", "year": "the year"}
                    )
                ]
                if item.yearly
                else []
            ),
        ],
        facts=[
            Fact("Rate in the window", rates[-2], units.frequency),
            Fact("Rate over all years", rates[-1], units.frequency),
        ],
        inputs=source_facts(item.yearly, "Yearly table", YEARLY_ROLES) if item.yearly else [],
        tables=[
            table("Segments", Column("Years", [*labels, "All years"]), pooled, exposed),
            table("Yearly rates", Column("Year", x, style="year"), counts, sizes),
            *(input_tables(item.yearly, "Yearly table") if item.yearly else ()),
        ],
        charts=[Chart("Accident rate by year", "Year", f"Accidents {units.frequency}", series)],
        findings=list(dict.fromkeys(problems)),
        data={"segments": spans, "rate": rates[-2], "interval": [low[-2], high[-2]]},
        units=units,
        detail=window,
    )
