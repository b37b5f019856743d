"""Reads a table of ships or accidents by year."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from app.core.findings import Finding
from app.core.tables.categories import categories
from app.core.tables.cells import cell_text
from app.core.tables.dates import date_column
from app.core.tables.table import DataTable, RowFilter
from app.core.values.columns import amount_column
from app.core.values.reader import Reader
from app.errors import InputError, Place
from app.models.records import findings
from app.models.records.item import Condition
from app.text import folded, quoted

MOST_TYPES = 60  # A column with more values than this holds no ship types.


def yearly_values(
    table: DataTable, role: str, field_name: str, unit: str, needed: Collection[int] | None = None
) -> tuple[dict[int, float], list[Finding]]:
    """The sum of a role's columns for each year, over all its types.

    A gap in one of the `needed` years is an error, since it would shift every rate. Another year with a gap is dropped.
    """
    if not table.role("year") or not table.role(role):
        raise InputError(f"{table.source.label}: choose the columns of the year and the {role}.", Place(field_name))
    header = table.role("year")[0]
    dates = date_column(table, header, field_name)
    columns = {name: amount_column(table, name, field_name, unit, Reader(), True) for name in table.role(role)}
    types = categories(table.column(table.role("type")[0]) if table.role("type") else [""] * table.length)
    values: dict[int, dict[int, float]] = {}  # By year, and by the code of the type.
    for row in table.kept_rows():
        if np.isnan(dates.years[row]):
            raise table.refusal(field_name, row, header, "this is not a year. Correct it or leave the row out.")
        by_type = values.setdefault(year := int(dates.years[row]), {})
        if types.codes[row] in by_type:
            remedy = "Keep one row a year, choose the column of the ship type, or filter the rows."
            refusal = table.refusal(field_name, row, header, f"{year} stands twice. {remedy}")
            raise InputError(str(refusal), refusal.place, "fleet_where")
        unknown = [name for name, column in columns.items() if not column.values[row] >= 0]
        if unknown and (needed is None or year in needed):
            reason = "a number of 0 or more is needed. Correct it or leave the row out."
            raise table.refusal(field_name, row, unknown[0], reason)
        by_type[types.codes[row]] = np.nan if unknown else sum(float(column.values[row]) for column in columns.values())
    sums = {year: sum(by_type.values()) for year, by_type in sorted(values.items())}
    place, source = Place(field_name), table.source.label
    noticed = [*dates.findings, *(finding for column in columns.values() for finding in column.findings)]
    if len(codes := {code for by_type in values.values() for code in by_type}) > 1:
        is_uneven = any(len(by_type) < len(codes) for by_type in values.values())
        summed = findings.TYPES_UNEVEN if is_uneven else findings.TYPES_SUMMED
        noticed.append(summed(place, source=source, types=[types.labels[code] for code in sorted(codes)]))
    return {year: total for year, total in sums.items() if not np.isnan(total)}, noticed


def _singular(label: str) -> str:
    label = folded(label)
    return label.removesuffix("ies") + "y" if label.endswith("ies") else label.removesuffix("s")


def names_every_type(casualties: DataTable, types: Sequence[str]) -> bool:
    """Whether one column of the casualties has all these ship types, so that they belong to the whole fleet."""
    wanted = set(map(_singular, types))
    columns = (set(casualties.column(header)) for header in casualties.headers)
    return any(
        wanted <= {_singular(cell_text(cell)) for cell in cells} for cells in columns if len(cells) <= MOST_TYPES
    )


def selected_fleet(
    fleet: DataTable, casualties: DataTable, conditions: Sequence[Condition | RowFilter]
) -> tuple[DataTable, tuple[str, ...]]:
    """The part of the fleet that a filter on ship types selects, and those types. They are rows of it, or columns."""
    header = next(iter(fleet.role("type")), "")
    labels = (
        categories(fleet.column(header)).labels if header else [h for h in fleet.headers if h not in fleet.role("year")]
    )
    known = {_singular(label): label for label in labels}
    for condition in (given for given in conditions if given.values and (header or len(known) > 1)):
        if known.keys().isdisjoint(_singular(cell_text(cell)) for cell in set(casualties.column(condition.column))):
            continue
        if any(kept.column == header for kept in fleet.only) and not all(
            _singular(v) in known for v in condition.values
        ):
            continue  # The user has said which part of the fleet goes with it.
        if lacking := [value for value in condition.values if _singular(value) not in known]:
            raise InputError(
                f"{fleet.source.label} has the types {quoted(known.values(), 20)}, but not {quoted(lacking)}. Merge "
                "the spellings, or choose the rows of the fleet yourself.",
                Place("conditions"),
                "fleet_where",
            )
        types = tuple(known[_singular(value)] for value in condition.values)
        return fleet.filtered(header, types) if header else fleet.with_role("exposure", types), types
    return fleet, ()
