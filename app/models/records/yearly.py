"""Reads a table of ships or accidents by year."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from app.core.findings import Finding, Problem
from app.core.tables.categories import categories
from app.core.tables.cells import cell_text
from app.core.tables.dates import date_column
from app.core.tables.numbers import multiple_in, number_column
from app.core.tables.table import DataTable, RowFilter
from app.errors import InputError, Place
from app.models.records.item import Condition
from app.text import folded, number, quoted


def yearly_values(
    table: DataTable, role: str, field_name: str, needed: Collection[int] | None = None
) -> tuple[dict[int, float], list[Finding]]:
    """The sum of a role's columns for each year, over all its types.

    A gap in one of the `needed` years is an error, since it would shift every rate. Another year with a gap is dropped.
    """
    if not table.role("year") or not table.role(role):
        raise InputError(f"{table.source.label}: choose the columns of the year and the {role}.", Place(field_name))
    header = table.role("year")[0]
    dates = date_column(table, header, field_name)
    factors = {name: multiple_in(name) for name in table.role(role)}
    columns = {name: number_column(table, name, field_name, whole=factor == 1) for name, factor in factors.items()}
    types = categories(table.column(table.role("type")[0]) if table.role("type") else [""] * table.length)
    values: dict[int, dict[int, float]] = {}  # By year, and by the code of the type.
    for row in table.kept_rows():
        if np.isnan(dates.years[row]):
            raise table.refusal(field_name, row, header, "this is not a year. Correct it or leave the row out.")
        own = values.setdefault(year := int(dates.years[row]), {})
        if types.codes[row] in own:
            remedy = "Keep one row a year, choose the column of the ship type, or filter the rows (--fleet-where)."
            raise table.refusal(field_name, row, header, f"{year} stands twice. {remedy}")
        unknown = [name for name, column in columns.items() if not column.values[row] >= 0]
        if unknown and (needed is None or year in needed):
            reason = "a number of 0 or more is needed. Correct it or leave the row out."
            raise table.refusal(field_name, row, unknown[0], reason)
        own[types.codes[row]] = (
            np.nan if unknown else sum(factors[name] * float(one.values[row]) for name, one in columns.items())
        )
    sums = {year: sum(own.values()) for year, own in sorted(values.items())}
    doubts = [dates.doubt, *(column.doubt for column in columns.values())]
    doubts += [
        f"{table.source.label}: the numbers under “{name}” are multiplied by {number(factor)}, as that heading says."
        for name, factor in factors.items()
        if factor != 1
    ]
    if len(codes := {code for own in values.values() for code in own}) > 1:
        uneven = " Not every year has all of them." if any(len(own) < len(codes) for own in values.values()) else ""
        doubts.append(
            f"{table.source.label}: each year is the sum over {quoted(types.labels[code] for code in sorted(codes))}."
            f"{uneven} To take only some, filter its rows (--fleet-where)."
        )
    problems = [Problem("warning", text, Place(field_name)) for text in doubts if text]
    return {year: total for year, total in sums.items() if not np.isnan(total)}, problems


def _singular(label: str) -> str:
    label = folded(label)
    return label.removesuffix("ies") + "y" if label.endswith("ies") else label.removesuffix("s")


def own_fleet(
    fleet: DataTable, casualties: DataTable, conditions: Sequence[Condition | RowFilter]
) -> tuple[DataTable, tuple[str, ...]]:
    """The part of the fleet that a filter on ship types selects, and those types. They are rows of it, or columns."""
    header = next(iter(fleet.role("type")), "")
    labels = (
        categories(fleet.column(header)).labels if header else [h for h in fleet.headers if h not in fleet.role("year")]
    )
    known = {_singular(label): label for label in labels}
    for condition in (one for one in conditions if one.values and (header or len(known) > 1)):
        if known.keys().isdisjoint(_singular(cell_text(cell)) for cell in set(casualties.column(condition.column))):
            continue
        if any(one.column == header for one in fleet.only) and not all(_singular(v) in known for v in condition.values):
            continue  # The user has said which part of the fleet goes with it.
        if lacking := [value for value in condition.values if _singular(value) not in known]:
            raise InputError(
                f"{fleet.source.label} has the types {quoted(known.values(), 20)}, but not {quoted(lacking)}. Merge "
                "the spellings, or choose the rows of the fleet yourself (--fleet-where).",
                Place("conditions"),
            )
        own = tuple(known[_singular(value)] for value in condition.values)
        return fleet.filtered(header, own) if header else fleet.with_role("exposure", own), own
    return fleet, ()
