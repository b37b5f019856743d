"""Questions the values that no accident can have had, and the years that the records hardly cover."""

from __future__ import annotations

import datetime as dt
from typing import Any

import numpy as np

from app.core.findings import Finding, FindingType
from app.errors import Place
from app.models.records import findings
from app.models.records.accidents import Accidents
from app.models.records.doubtful_cells import DoubtfulCells, Flags, cell_findings
from app.models.records.exposure import Exposure
from app.models.records.item import RecordsItem
from app.text import number

MOST_ON_BOARD = 10_000  # About what the largest cruise ships carry.
_CODES = (888, 998, 999, 8888, 9998, 9999, 99_999, 999_999, 9_999_999)


def implausible(records: RecordsItem, accidents: Accidents, selected: Flags, exposure: Exposure) -> list[Finding]:
    """A size matters only if its accident is selected. A wrong date may be the reason why one is not."""
    table, n = records.casualties, accidents.n

    def of_sizes(trouble: FindingType, flags: Flags, **values: Any) -> list[Finding]:
        header, chosen = (table.role("consequence") or table.headers)[0], flags & selected
        sizes = [f"N = {number(size)}" for size in n[chosen].tolist()]
        cells = DoubtfulCells.in_rows(table, accidents.first_row[chosen], header, sizes)
        return cell_findings(trouble, cells.details, accidents.share(chosen, selected), **values)

    # 99 is a code only where it is far commoner than the numbers around it.
    is_code = np.isin(n, _CODES) | ((n == 99) & ((n == 99).sum() > 2 * ((n > 30) & (n != 99)).sum() + 1))
    is_code &= records.merge != "count"
    is_huge = (n > MOST_ON_BOARD) & ~is_code & records.units.of_lives
    is_above = (n > (records.largest or np.inf)) & ~is_code & ~is_huge
    noticed = [
        *of_sizes(findings.FRACTION_OF_A_DEATH, accidents.fractional),
        *of_sizes(findings.CODE_FOR_UNKNOWN, is_code),
        *of_sizes(findings.MORE_THAN_ANY_SHIP, is_huge),
        *of_sizes(findings.ABOVE_LARGEST, is_above, largest=records.largest),
    ]
    if (future := accidents.year > dt.date.today().year).any():
        years = [f"{year:.0f}" for year in accidents.year[future]]
        cells = DoubtfulCells.in_rows(table, accidents.first_row[future], table.role("date")[0], years)
        # Such a date can also draw out the period, and so add years to the exposure.
        added = sum(size for year, size in exposure.by_year.items() if year > dt.date.today().year) / exposure.total
        noticed += cell_findings(
            findings.FUTURE_DATE, cells.details, max(accidents.share(future, selected | future), added)
        )
    return noticed


def sparse_ends(accidents: Accidents, exposure_by_year: dict[int, float]) -> list[Finding]:
    """Years at either end that hold far fewer records than the others, whatever the filter.

    A year in the future has its own finding.
    """
    years, counts = np.unique(accidents.year[~np.isnan(accidents.year)], return_counts=True)
    if len(years) == 0 or not exposure_by_year:
        return []
    noticed, total = [], sum(exposure_by_year.values())
    last, count = int(years[-1]), int(counts[-1])
    usual = float(np.median(counts[-6:-1])) if len(years) > 1 else float(counts[0])
    months = accidents.month[accidents.year == last]
    month = 12.0 if np.isnan(months).any() else float(months.max())
    if last in exposure_by_year and last <= dt.date.today().year:
        place, share = Place("last_year"), exposure_by_year[last] / total
        values: dict[str, Any] = {"last": last, "count": count, "before": last - 1}
        if (month / 12) ** count < 0.005:  # The records stop months before a busy year ends.
            noticed.append(findings.LAST_YEAR_STOPS_EARLY(place, weight=share, month=month, **values))
        elif _far_below(count, usual):
            noticed.append(findings.LAST_YEAR_SPARSE(place, weight=share, usual=usual, **values))
    usual = float(np.median(counts[len(counts) // 2 :]))
    sparse = 0
    while sparse < len(years) - 1 and _far_below(counts[sparse] * 2, usual):
        sparse += 1
    if sparse and (early := sum(size for year, size in exposure_by_year.items() if year < years[sparse])):
        values = {"first": int(years[sparse]), "count": int(counts[:sparse].sum()), "usual": usual}
        noticed.append(findings.FIRST_YEARS_SPARSE(Place("first_year"), weight=early / total, **values))
    return noticed


def _far_below(count: float, usual: float) -> bool:
    return bool(count < min(usual / 2, usual - 3 * np.sqrt(usual)))
