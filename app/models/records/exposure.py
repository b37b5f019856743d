"""The years that a selection covers, and the exposure in them."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from app.core.description import Problem
from app.core.tables.dates import date_column
from app.core.tables.numbers import number_column
from app.core.tables.table import DataTable
from app.core.units import YEAR, Units
from app.errors import InputError, Place
from app.models.records.accidents import Accidents
from app.models.records.item import RecordsItem, SelectionItem
from app.risk.curve import Floats
from app.text import number, year_runs

# An empty stretch in which this many accidents were due has less than a 1% chance, so the records do not cover it.
_TOO_MANY_TO_MISS = 5.0


@dataclass(frozen=True)
class Exposure:
    total: float
    units: Units
    by_year: dict[int, float]  # Ascending. Empty where the years are not known.
    basis: str
    problems: list[Problem] = field(default_factory=list)


def yearly_values(table: DataTable, role: str, field_name: str) -> tuple[dict[int, float], list[Problem]]:
    """The sum of a role's columns for each year. Any gap is an error, since it would shift every rate."""
    if not table.role("year") or not table.role(role):
        raise InputError(f"{table.source.label}: choose the columns of the year and the {role}.", Place(field_name))
    header = table.role("year")[0]
    dates = date_column(table, header, field_name)
    columns = {name: number_column(table, name, field_name, whole=True) for name in table.role(role)}
    values: dict[int, float] = {}
    for row in table.kept_rows():
        if np.isnan(dates.years[row]):
            raise table.refusal(field_name, row, header, "this is no year. Correct it or leave the row out.")
        if (year := int(dates.years[row])) in values:
            raise table.refusal(field_name, row, header, f"{year} stands twice. Keep one row a year.")
        for name, column in columns.items():
            if not column.values[row] >= 0:
                raise table.refusal(
                    field_name, row, name, "a number of 0 or more is needed. Correct it or leave the row out."
                )
        values[year] = sum(float(column.values[row]) for column in columns.values())
    doubts = [dates.doubt, *(column.doubt for column in columns.values())]
    return dict(sorted(values.items())), [Problem("warning", text, Place(field_name)) for text in doubts if text]


def exposure_of(item: SelectionItem, records: RecordsItem, accidents: Accidents) -> Exposure:
    if item.first_year and item.last_year and item.first_year > item.last_year:
        raise InputError("The first year is after the last. Swap them.", Place("first_year"))
    years = accidents.year[~np.isnan(accidents.year)]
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
        basis = f"No exposure is given, so rates are per year over {year_runs(period)}. Correct the years if need be."
        units = records.units.changed(exposure=YEAR)
        return Exposure(
            len(period), units, dict.fromkeys(period, 1.0), basis, [Problem("warning", basis, Place("first_year"))]
        )
    whole_period = _period(records, years)
    each = records.exposure / max(len(whole_period), 1)
    if period == whole_period:
        basis = f"As given, for {year_runs(period)}; spread evenly for yearly rates." if period else "As given."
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
    fleet, problems = yearly_values(records.fleet, "exposure", "fleet")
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
        sum(chosen.values()), records.units, chosen, f"The fleet, summed over {year_runs(list(chosen))}.", problems
    )
