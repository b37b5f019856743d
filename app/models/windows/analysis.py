"""Yearly rates, their segments and the recommended window."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.core.findings import Finding
from app.core.results.result import Context, Result
from app.core.tables.reading_notes import source_findings
from app.core.values.units import Units
from app.errors import EmptyItemError, InputError, Place
from app.models.records.selection import Selection
from app.models.records.yearly import yearly_values
from app.models.windows import findings
from app.models.windows.item import WindowItem
from app.risk.time_window import segments
from app.text import year_runs

Yearly = dict[int, tuple[float, float]]  # The accidents and the exposure of each year, ascending.


class Segment(NamedTuple):
    """Years that share one rate."""

    first: int
    last: int
    accidents: float
    exposure: float


@dataclass(frozen=True)
class Window:
    """The recommended years, which are the last of the segments."""

    first: int
    last: int
    accidents: float
    exposure: float
    factor: float  # By which an option has scaled the frequency of its accidents.
    segments: Sequence[Segment]
    yearly: Yearly


def _yearly(item: WindowItem, context: Context) -> tuple[Yearly, Units, list[Finding]]:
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
    units = item.column_units("yearly")
    known = set.intersection(
        *(set(yearly_values(item.yearly, role, "yearly", units[role], ())[0]) for role in ("exposure", "accidents"))
    )
    needed = range(min(known), max(known) + 1) if known else None
    sizes, noticed = yearly_values(item.yearly, "exposure", "yearly", units["exposure"], needed)
    counts, more = yearly_values(item.yearly, "accidents", "yearly", units["accidents"], needed)
    if half := sorted(sizes.keys() ^ counts.keys()):
        more.append(findings.HALF_KNOWN_YEARS(Place("yearly"), years=year_runs(half)))
    sizes = {year: size for year, size in sizes.items() if year in known}
    if bare := [year for year, size in sizes.items() if size == 0]:
        raise InputError(
            f"{item.yearly.source.label}: there is no exposure for {year_runs(bare)}. Correct it or leave the row out.",
            Place("yearly"),
        )
    return (
        {year: (counts[year], size) for year, size in sizes.items()},
        Units(exposure=item.exposure),
        source_findings(item.yearly, "yearly", item)
        + noticed
        + [finding for finding in more if finding not in noticed],
    )


def _factor(recommended: Segment, selection: Selection) -> float:
    """Under an option, the years stay those that the recorded accidents recommend."""
    years = selection.accidents.year
    within = selection.selected & (years >= recommended.first) & (years <= recommended.last)
    return float(selection.factors[within].mean() if within.any() else selection.records.factors.get("", 1.0))


def compute(item: WindowItem, context: Context) -> Result:
    yearly, units, noticed = _yearly(item, context)
    if not yearly:
        is_new = item.yearly is not None and not item.yearly.length
        raise (EmptyItemError if is_new else InputError)("There are no years. Add some rows.", Place("yearly"))
    years = list(yearly)
    counts, sizes = np.array(list(yearly.values())).T
    if missing := sorted(set(range(years[0], years[-1])) - set(years)):
        noticed.append(findings.MISSING_YEARS(years=year_runs(missing)))
    pooled = [
        Segment(years[run[0]], years[run[-1]], float(counts[run].sum()), float(sizes[run].sum()))
        for run in segments(counts, sizes, item.confidence / 100)
    ]
    factor = 1.0 if item.yearly else _factor(pooled[-1], context.result(item.records).detail_as(Selection))
    return Result(noticed, Window(*pooled[-1], factor, pooled, yearly), units=units)
