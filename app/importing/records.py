"""Casualty records and fleet tables."""

from collections.abc import Callable, Mapping
from pathlib import PurePath
from typing import Any

import numpy as np

from app.core.tables.cells import cell_text
from app.core.tables.findings import (
    ACCIDENTS_A_YEAR,
    ASSUMED_FATALITIES,
    ASSUMED_SHIPS,
    ROW_A_YEAR,
    YEARS_WITHOUT_DATES,
)
from app.core.tables.table import DataTable, ReadOptions, RowFilter
from app.core.values.reader import Reader
from app.core.values.units import SHIP_YEAR
from app.errors import QuestionError
from app.importing.date_columns import ACCIDENT, guess_date
from app.importing.death_columns import guess_deaths, names_deaths
from app.importing.layout import Draft, Guess, Layout, Role
from app.importing.words import holds_counts, is_named, is_number, numbers_in, numeric_headers, other_words, says, share
from app.models.records.accidents import read_accidents
from app.models.records.item import CASUALTY_ROLES, FLEET_ROLES, RecordsItem

_SHIPS = r"ships?|vessels?|fleet|shipyears?|schiffe|flotte|navires|buques|πλοια|στολοσ|선박\w*"
_EXPOSURES = {
    SHIP_YEAR: _SHIPS + "|exposure",
    "voyage": r"voyages?|crossings?|trips?|sailings?",
    "passenger-mile": r"passenger miles?",
    "mile-year": r"mileage|miles",
}
_NO_SHIPS = (
    r"dwt|deadweight|gt|grt|nt|cgt|tonn\w*|tons?|teu|capacity|age|average|mean|share|percent|rate|per|growth|index"
)
_OF_ALL = (
    r"n|no|nr|number|count|of|the|in|at|total|all|world|size|risk|service|active|years?|thousands?|"
    r"anzahl|zahl|der|nombre|de"
)
_MANY_ACCIDENTS = r"accidents|casualties|incidents|occurrences|events|losses|unfalle|ulykker|olyckor|accidentes|\w*건수"


def item_name(table: DataTable) -> str:
    return PurePath(table.source.name).stem.replace("_", " ").strip() or "Imported table"


def _guess_casualties(table: DataTable, guess: Guess) -> None:
    guess_deaths(table, guess)
    guess_date(table, guess, "date")
    _doubt_yearly_sums(table, guess)
    kinds = r"type|category|kind|nature|event|cause|art|ειδοσ|τυποσ|\w*종류"
    others = r"ship|vessel|craft|sh|cargo|injury|data|date|pfd|publication|colli|pollu|death|id"
    types = [h for h in table.headers if says(h, kinds) and not says(h, others) and share(table, h, is_number) < 0.5]
    if types:
        guess.roles["type"] = (max(types, key=lambda header: says(header, ACCIDENT)),)
    ids = (
        rf"(({ACCIDENT}|case|report|unique) )?(id|ref|reference)|({ACCIDENT}|case|report) (no|nr|number)|rptid|사건번호"
    )
    if named := [header for header in table.headers if is_named(header, ids)]:
        guess.roles["id"] = (named[0],)


def _doubt_yearly_sums(table: DataTable, guess: Guess) -> None:
    date = next(iter(guess.roles.get("date", ())), "")
    if not date or not 3 <= table.length <= 300 or share(table, date, is_number) < 1:
        return
    years = numbers_in(table, date)
    if len(set(years)) < len(years):
        return
    counts = [
        header
        for header in table.headers
        if says(header, _MANY_ACCIDENTS)
        and holds_counts(table, header)
        and np.nanmax(numbers_in(table, header), initial=0) > 1
    ]
    only_numbers = len(years) > 5 and np.ptp(years) == len(years) - 1 and numeric_headers(table) == list(table.headers)
    if counts or only_numbers:
        guess.findings.append(ACCIDENTS_A_YEAR(headings=counts) if counts else ROW_A_YEAR())


def guess_exposure(table: DataTable, guess: Guess) -> None:
    guess_date(table, guess, "year")
    numeric = [h for h in numeric_headers(table) if h not in guess.roles.get("year", ())]
    numeric = [h for h in numeric if not names_deaths(h) and not says(h, rf"{ACCIDENT}|{_MANY_ACCIDENTS}")]
    counts = [header for header in numeric if not says(header, _NO_SHIPS) and "%" not in header]
    # “Container ships” is a part of a fleet, and “Number of ships” is all of it.
    named = [header for header in counts if says(header, _EXPOSURES[SHIP_YEAR])]
    plain = [header for header in named if not other_words(header, _EXPOSURES[SHIP_YEAR], _OF_ALL)]
    if whole := _sum_of_the_others(table, counts):
        guess.roles["exposure"] = (whole,)
    elif not counts and numeric:
        guess.unsure["exposure"] = tuple(numeric)
    else:
        guess.choose("exposure", plain or counts)
    _guess_types(table, guess)


def _sum_of_the_others(table: DataTable, headers: list[str]) -> str:
    if not 3 <= len(headers) <= 60 or table.length > 5000:
        return ""
    values = np.nan_to_num([numbers_in(table, header) for header in headers])
    sums = (
        h
        for h, column in zip(headers, values, strict=True)
        if column.any() and np.allclose(2 * column, values.sum(axis=0), rtol=1e-3)
    )
    return next(sums, "")


def _guess_types(table: DataTable, guess: Guess) -> None:
    """Where a year stands on several rows, the column that tells those rows apart."""
    rows = table.record_rows() if table.length < 50_000 else []
    for year in guess.roles.get("year", ()):
        years = table.column(year)
        if len({years[row] for row in rows}) == len(rows):
            return
        for header in (header for header in table.headers if share(table, header, is_number) < 0.5):
            labels = table.column(header)
            if len({(years[row], labels[row]) for row in rows}) == len(rows):
                guess.roles["type"] = (header,)
                _guess_rows(guess, header, list(dict.fromkeys(cell_text(labels[row]) for row in rows)))
                return


def _guess_rows(guess: Guess, header: str, labels: list[str]) -> None:
    """Types of ship are added up. Neither the row of all ships nor a tonnage or an age is one of them."""
    counts = [label for label in labels if not says(label, _NO_SHIPS)]
    wanted = [label for label in counts if says(label, r"all|total|world|whole")][:1] or counts
    if wanted and wanted != labels:
        guess.only = (RowFilter(column=header, values=tuple(wanted)),)


def years_across(shape: str) -> Callable[[Draft], ReadOptions | None]:
    """A table with no column of years may have them as its headings."""
    return lambda first: None if first.table.role("year") else first.table.source.options.changed(years_across=shape)


def exposure_unit(headers: tuple[str, ...]) -> str | None:
    return next((unit for unit, pattern in _EXPOSURES.items() if headers and says(headers[0], pattern)), None)


def _records(table: DataTable, _: None) -> RecordsItem:
    return RecordsItem(name=item_name(table), casualties=table)


def _with_fleet(table: DataTable, records: RecordsItem) -> RecordsItem:
    unit = exposure_unit(table.role("exposure")) or records.units.exposure
    return records.changed(fleet=table, exposure=None).put("units.exposure", unit)


def _groups_within_deaths(draft: Draft) -> DataTable:
    """Guessed deaths of crew and passengers hold only while they are a part of the consequence that the user chose."""
    table, groups = draft.table, [group for group in ("crew", "passengers") if group not in draft.chosen]
    guessed = {group: draft.guess.roles.get(group, ()) for group in groups}
    are_within = set().union(*guessed.values()) <= set(table.role("consequence"))
    for group, headers in guessed.items() if "consequence" in draft.chosen else ():
        table = table.with_role(group, headers if are_within else ())
    return table


def _complete_records(item: RecordsItem, draft: Draft, settings: Mapping[str, Any]) -> RecordsItem:
    """The window always shows how rows are merged. Elsewhere that is None if the user names an id and says no more."""
    table = item.casualties
    if settings.get("merge", "none") is None and "id" in draft.chosen and table.role("id"):
        item = item.changed(merge=_evident_merge(item))
    if (item.first_year or item.last_year) and not table.role("date") and "date" not in draft.chosen:
        table = table.noting(YEARS_WITHOUT_DATES())
    columns, field = table.role("consequence"), "units.consequence"
    unclear = [header for header in columns if not names_deaths(header)]
    if unclear and item.merge != "count" and not settings.get(field):
        table = table.noting(
            ASSUMED_FATALITIES(unclear=unclear, role="consequence", columns=columns, field=field, taken=item.get(field))
        )
    return item.changed(casualties=table)


def _evident_merge(item: RecordsItem) -> str:
    of_losses = item.changed(casualties=item.casualties.with_role("spill", ()).with_role("cost", ()))
    added, largest = (read_accidents(of_losses.changed(merge=merge), Reader()).n for merge in ("sum", "max"))
    if not np.array_equal(added, largest, equal_nan=True):
        raise QuestionError(
            f"{item.casualties.source.label}: rows that share an id add up to {np.nansum(added):g}, or to "
            f"{np.nansum(largest):g} if each repeats its accident's total. Merge them by sum, max or count.",
            setting="merge",
        )
    return "sum"


def _complete_fleet(item: RecordsItem, draft: Draft, settings: Mapping[str, Any]) -> RecordsItem:
    columns, field = draft.table.role("exposure"), "units.exposure"
    if not item.fleet or settings.get(field) or exposure_unit(columns) or item.get(field) != SHIP_YEAR:
        return item
    return item.changed(
        fleet=item.fleet.noting(ASSUMED_SHIPS(role="exposure", columns=columns, field=field, taken=SHIP_YEAR))
    )


def _role(key: str, explanation: str, **options: object) -> Role:
    return Role(key, (FLEET_ROLES | CASUALTY_ROLES)[key], explanation, **options)  # type: ignore[arg-type]


CASUALTIES = Layout(
    "casualties",
    "Casualty records",
    (
        _role("consequence", "Several columns are added up.", required=True, many=True, setting="consequence"),
        _role("date", "Only the year of the date is used.", setting="date"),
        _role("type", "For the table by category."),
        _role("id", "Rows that agree in all these columns are one accident.", many=True, setting="id"),
        _role("crew", "For the crew's own individual risk.", many=True, setting="crew_column"),
        _role("passengers", "For the passengers' own individual risk.", many=True, setting="passengers_column"),
        _role("public", "Deaths ashore. They are a part of the total deaths.", many=True, setting="public_column"),
        _role("spill", "For a curve of spills beside that of deaths.", many=True, setting="spill_column"),
        _role("cost", "For a curve of costs beside that of deaths.", many=True, setting="cost_column"),
        _role("severe", "Added as equivalent fatalities.", many=True, setting="severe"),
        _role("minor", "Added as equivalent fatalities.", many=True, setting="minor"),
    ),
    _records,
    _guess_casualties,
    settings=("merge", "units.consequence"),
    reconcile=_groups_within_deaths,
    complete=_complete_records,
    amounts=("consequence", "crew", "passengers", "public", "spill", "cost", "severe", "minor"),
    is_kept=True,
    reading=("decimal_mark", "date_order", "approximate", "fill_down"),
)
FLEET = Layout(
    "fleet",
    "Fleet size by year",
    (
        _role("year", "One row a year.", required=True, setting="fleet_year"),
        _role("exposure", "Several columns are added up.", required=True, many=True, setting="fleet_column"),
        Role("type", FLEET_ROLES["type"], "Where each year has a row for each type."),
    ),
    _with_fleet,
    guess_exposure,
    target=RecordsItem,
    settings=("units.exposure",),
    reread=years_across("long"),
    complete=_complete_fleet,
    amounts=("exposure",),
    is_kept=True,
    reading=("decimal_mark", "date_order", "approximate", "fill_down"),
)
