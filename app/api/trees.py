"""An event tree that comes from a DataFrame."""

from __future__ import annotations

from app.core.findings import Finding
from app.core.tables.findings import NOT_SHARES
from app.core.tables.table import DataTable
from app.core.units.reader import PERSONS
from app.core.values.columns import column_unit

_DEATHS = ("fatalities", "crew", "passengers", "public")


def shares_as_persons(table: DataTable) -> list[Finding]:
    """A DataFrame has no format for percentages, so a share of those on board may have been given as a number."""
    headings = [
        heading
        for role in _DEATHS
        for heading in table.role(role)
        if not column_unit(table, heading, PERSONS)
        and (numbers := [cell for cell in table.column(heading) if not isinstance(cell, str) and cell])
        and max(numbers) <= 1
        and min(numbers) < 1
    ]
    return [NOT_SHARES(headings=headings)] if headings else []
