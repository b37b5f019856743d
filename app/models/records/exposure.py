"""The years that a selection covers, and the exposure in them."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from app.core.findings import Finding, Problem
from app.core.values.units import YEAR, Units
from app.errors import InputError, Place
from app.models.records.accidents import Accidents
from app.models.records.item import RecordsItem, SelectionItem
from app.models.records.yearly import own_fleet, yearly_values
from app.risk.curve import Floats
from app.text import number, quoted, year_runs

# An empty stretch in which this many accidents were due has less than a 1% chance, so the records do not cover it.
_TOO_MANY_TO_MISS = 5.0


@dataclass(frozen=True)
class Exposure:
    total: float
    units: Units
    by_year: dict[int, float]  # Ascending. Empty where the years are not known.
    basis: str
    problems: list[Finding] = field(default_factory=list)
    types: tuple[str, ...] = ()  # The ship types that it is of, if not the whole fleet.


def exposure_of(item: SelectionItem, records: RecordsItem, accidents: Accidents) -> Exposure:
    if item.first_year and item.last_year and item.first_year > item.last_year:
        raise InputError("The first year is after the last. Swap them.", Place("first_year"))
    years = accidents.covered
    if len(years) == 0 and (item.first_year or item.last_year) and (records.fleet or item is not records):
        raise InputError("Years can be selected only with a date column. Choose one (--date).", Place("first_year"))
    if records.fleet:
        return _from_fleet(item, records, years)
    period = _period(item, years)
    if records.exposure is None:
        if not period:
            raise InputError(
                f"{records.casualties.source.label} has no dates, so its period is unknown. Choose the date column "
                "(--date), or give the years (--years), an exposure (--exposure) or a fleet table (--fleet).",
                Place("exposure"),
            )
        basis = f"No exposure is given, so rates are per year over {year_runs(period)}. Correct the years if necessary."
        units = records.units.changed(exposure=YEAR)
        return Exposure(
            len(period), units, dict.fromkeys(period, 1.0), basis, [Problem("warning", basis, Place("first_year"))]
        )
    whole_period = _period(records, years)
    each = records.exposure / max(len(whole_period), 1)
    if period == whole_period:
        basis = (
            f"As given, for {year_runs(period)}. For yearly rates it is divided equally among the years."
            if period
            else "As given."
        )
        return Exposure(records.exposure, records.units, dict.fromkeys(period, each), basis)
    basis = (
        f"The exposure of {number(records.exposure)} is spread evenly over {year_runs(whole_period)}. "
        "A fleet table would give each period its true exposure."
    )
    return Exposure(each * len(period), records.units, dict.fromkeys(period, each), basis, [Problem("warning", basis)])


def _period(item: SelectionItem, years: Floats) -> list[int]:
    first = item.first_year or (int(years.min()) if len(years) else None)
    last = item.last_year or (int(years.max()) if len(years) else None)
    if first and last and first > last:
        raise InputError("The records have no year in this range. Widen it.", Place("first_year"))
    return list(range(first, last + 1)) if first and last else []


def _from_fleet(item: SelectionItem, records: RecordsItem, years: Floats) -> Exposure:
    assert records.fleet is not None
    table, types = own_fleet(records.fleet, records.casualties, [*item.conditions, *records.casualties.only])
    needed = (
        range(item.first_year or int(years.min()), (item.last_year or int(years.max())) + 1) if len(years) else None
    )
    fleet, problems = yearly_values(table, "exposure", "fleet", needed)
    fleet = {year: size for year, size in fleet.items() if size > 0}
    if not fleet:
        raise InputError(f"{records.fleet.source.label} has no year with any exposure. Add one.", Place("fleet"))

    def warn(message: str) -> None:
        problems.append(Problem("warning", message, Place("first_year")))

    first, last = item.first_year or min(fleet), item.last_year or max(fleet)
    chosen = {year: size for year, size in fleet.items() if first <= year <= last}
    if len(years) == 0:
        warn(f"The records have no dates. They are taken to cover all the fleet's years, {year_runs(list(fleet))}.")
    elif covered := sum(size for year, size in fleet.items() if years.min() <= year <= years.max()):
        rate = np.isin(years, list(fleet)).sum() / covered
        before = [year for year in chosen if year < years.min()]
        after = [year for year in chosen if year > years.max()]
        for bare, by_hand in ((before, item.first_year), (after, item.last_year)):
            if not bare:
                continue
            differ = (
                f"The fleet table covers {year_runs(bare)}, but the accidents run from {years.min():.0f} to "
                f"{years.max():.0f}."
            )
            if by_hand or rate * sum(chosen[year] for year in bare) < _TOO_MANY_TO_MISS:
                warn(
                    f"{differ} Those years count as free of accidents; if the records do not cover them, narrow "
                    "the years."
                )
            else:
                warn(
                    f"{differ} Those years are left out of the exposure; if they had no accidents, select them "
                    "(--years)."
                )
                chosen = {year: size for year, size in chosen.items() if year not in bare}
    else:
        chosen = {}
    if not chosen:
        raise InputError(
            f"The fleet table covers {year_runs(list(fleet))}, which has no year in common with the selected years and "
            "the accidents. Choose other years (--years) or another table.",
            Place("first_year"),
        )
    wanted = range(item.first_year or min(chosen), (item.last_year or max(chosen)) + 1)
    if missing := [year for year in wanted if year not in chosen]:
        warn(f"The fleet table has no exposure for {year_runs(missing)}, so those years are left out.")
    return Exposure(
        sum(chosen.values()),
        records.units,
        chosen,
        f"The fleet{f' of {quoted(types)}' if types else ''}, summed over {year_runs(list(chosen))}.",
        problems,
        types,
    )
