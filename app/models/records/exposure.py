"""The years that a selection covers, and the exposure in them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from app.core.findings import Finding
from app.core.tables.table import DataTable
from app.core.values.units import YEAR, Units
from app.errors import InputError, Place
from app.models.records import findings
from app.models.records.accidents import Accidents
from app.models.records.item import RecordsItem, SelectionItem
from app.models.records.yearly import names_every_type, selected_fleet, yearly_values
from app.risk.curve import Floats
from app.text import year_runs

# An empty stretch in which this many accidents were due has less than a 1% chance, so the records do not cover it.
_TOO_MANY_TO_MISS = 5.0


@dataclass(frozen=True)
class Exposure:
    total: float
    units: Units
    by_year: dict[int, float]  # Ascending. Empty where the years are not known.
    findings: Sequence[Finding] = ()
    types: tuple[str, ...] = ()  # The ship types that it is of, if not the whole fleet.
    spread_over: Sequence[int] = ()  # The years of a given total, if only its share in other years is taken.
    lacking: Sequence[int] = ()  # The selected years that the fleet table does not have.


def exposure_of(item: SelectionItem, records: RecordsItem, accidents: Accidents) -> Exposure:
    if item.first_year and item.last_year and item.first_year > item.last_year:
        raise InputError("The first year is after the last. Swap them.", Place("first_year"))
    years = accidents.covered
    if len(years) == 0 and (item.first_year or item.last_year) and (records.fleet or item is not records):
        raise InputError("Years can be selected only with a date column. Choose one.", Place("first_year"), "date")
    if records.fleet:
        return _from_fleet(item, records, years)
    period = _period(item, years)
    if records.exposure is None:
        if not period:
            raise InputError(
                f"{records.casualties.source.label} has no dates, so its period is unknown. Choose the date column, "
                "or give the years, an exposure or a fleet table.",
                Place("exposure"),
                "exposure",
            )
        units = records.units.changed(exposure=YEAR)
        per_year = findings.NO_EXPOSURE(Place("exposure"), years=year_runs(period))
        return Exposure(len(period), units, dict.fromkeys(period, 1.0), [per_year])
    whole_period = _period(records, years)
    each = records.exposure / max(len(whole_period), 1)
    if period == whole_period:
        return Exposure(records.exposure, records.units, dict.fromkeys(period, each))
    spread = findings.EXPOSURE_SPREAD(Place("exposure"), exposure=records.exposure, years=year_runs(whole_period))
    return Exposure(each * len(period), records.units, dict.fromkeys(period, each), [spread], spread_over=whole_period)


def _period(item: SelectionItem, years: Floats) -> list[int]:
    first = item.first_year or (int(years.min()) if len(years) else None)
    last = item.last_year or (int(years.max()) if len(years) else None)
    if first and last and first > last:
        raise InputError("The records have no year in this range. Widen it.", Place("first_year"))
    return list(range(first, last + 1)) if first and last else []


def _from_fleet(item: SelectionItem, records: RecordsItem, years: Floats) -> Exposure:
    assert records.fleet is not None
    table, types = selected_fleet(records.fleet, records.casualties, [*item.conditions, *records.casualties.only])
    needed = (
        range(item.first_year or int(years.min()), (item.last_year or int(years.max())) + 1) if len(years) else None
    )
    fleet, of_table = yearly_values(table, "exposure", "fleet", records.units.fleet, needed)
    noticed = [_unless_meant(finding, table, records.casualties) for finding in of_table]
    fleet = {year: size for year, size in fleet.items() if size > 0}
    if not fleet:
        raise InputError(f"{records.fleet.source.label} has no year with any exposure. Add one.", Place("fleet"))
    first, last = item.first_year or min(fleet), item.last_year or max(fleet)
    chosen = {year: size for year, size in fleet.items() if first <= year <= last}
    if len(years) == 0:
        noticed.append(findings.NO_DATES(Place("first_year"), years=year_runs(list(fleet))))
    elif covered := sum(size for year, size in fleet.items() if years.min() <= year <= years.max()):
        rate = np.isin(years, list(fleet)).sum() / covered
        before = [year for year in chosen if year < years.min()]
        after = [year for year in chosen if year > years.max()]
        span: dict[str, Any] = {"first": years.min(), "last": years.max()}
        uncovered: list[int] = []
        for bare, setting in ((before, "first_year"), (after, "last_year")):
            if not bare:
                continue
            size, by_hand = sum(chosen[year] for year in bare), bool(item.get(setting))
            is_plausible = rate * size < _TOO_MANY_TO_MISS
            if by_hand or is_plausible:
                share = size / sum(chosen.values())
                finding = findings.YEARS_WITHOUT_ACCIDENTS(Place(setting), weight=share, years=year_runs(bare), **span)
                noticed.append(finding.as_note() if by_hand and is_plausible else finding)
            else:
                uncovered += bare
                chosen = {year: size for year, size in chosen.items() if year not in bare}
        if uncovered:
            place = Place("first_year" if uncovered[0] in before else "last_year")
            noticed.append(findings.YEARS_NOT_COVERED(place, years=year_runs(uncovered), **span))
    else:
        chosen = {}
    if not chosen:
        raise InputError(
            f"The fleet table covers {year_runs(list(fleet))}, which has no year in common with the selected years and "
            "the accidents. Choose other years or another table.",
            Place("first_year"),
            "years",
        )
    wanted = range(item.first_year or min(chosen), (item.last_year or max(chosen)) + 1)
    lacking = [year for year in wanted if year not in chosen]
    return Exposure(sum(chosen.values()), records.units, chosen, noticed, types, lacking=lacking)


def _unless_meant(finding: Finding, fleet: DataTable, casualties: DataTable) -> Finding:
    """A sum over ship types is only a note if the user chose them, or if the accidents are of all of them."""
    if finding.type is not findings.TYPES_SUMMED:
        return finding
    are_chosen = any(kept.column in fleet.role("type") for kept in fleet.only)
    return finding.as_note() if are_chosen or names_every_type(casualties, finding.values["types"]) else finding
