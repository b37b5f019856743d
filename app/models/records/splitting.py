"""Splits a curve of records into subsets."""

import numpy as np

from app.errors import InputError
from app.models.records.item import Condition, SelectionItem, SubsetItem
from app.models.records.selection import Selection
from app.text import year_runs

MOST_SUBSETS = 40


def _subset(item: SelectionItem, name: str, **changes: object) -> SubsetItem:
    inherited = {key: getattr(item, key) for key in SelectionItem.model_fields if key not in ("kind", "id", "note")}
    # Bands of several subsets hide each other; each can be switched on again.
    fields = {**inherited, "name": name, "visible": True, "show_band": False, "records": item.records_id}
    if isinstance(item, SubsetItem) and "first_year" not in changes:
        fields["window"] = item.window
    return SubsetItem.model_validate(fields | changes)


def by_window(item: SelectionItem, window_id: str) -> SubsetItem:
    return _subset(
        item, f"{item.name}, recommended years", window=window_id, first_year=None, last_year=None, show_band=True
    )


def by_category(item: SelectionItem, selection: Selection, header: str) -> list[SubsetItem]:
    """A subset for each value of a column, the commonest first. Only the fleet's own ship types share it out."""
    column, accidents = selection.categories(header), selection.accidents
    codes = column.codes[accidents.rows[selection.selected[accidents.accident_of_row]]]
    counts = np.bincount(codes, minlength=len(column.labels))
    labels = [column.labels[code] for code in np.argsort(-counts, kind="stable") if counts[code]]
    if len(labels) > MOST_SUBSETS:
        raise InputError(
            f"“{header}” has {len(labels):,} different values, and a split makes at most {MOST_SUBSETS} curves. "
            "Merge spellings, filter first, or choose another column."
        )
    others = tuple(condition for condition in item.conditions if condition.column != header)
    prefix = f"{item.name}, " if item.parent_id else ""
    return [
        _subset(item, prefix + label, conditions=(*others, Condition(column=header, values=(label,))))
        for label in labels
    ]


def by_period(item: SelectionItem, selection: Selection, length: int) -> list[SubsetItem]:
    """Periods of `length` years from the first on, each with its own exposure. The last may be shorter."""
    years = list(selection.exposure.by_year)
    if not years or not selection.records.casualties.role("date"):
        raise InputError("Periods need the accidents' dates. Choose the date column first.")
    periods = [range(first, min(first + length, years[-1] + 1)) for first in range(years[0], years[-1] + 1, length)]
    periods = [period for period in periods if any(year in selection.exposure.by_year for year in period)]
    if len(periods) > MOST_SUBSETS:
        raise InputError(f"That makes {len(periods)} periods, and the most is {MOST_SUBSETS}. Choose longer ones.")
    prefix = f"{item.name}, " if item.parent_id else ""
    return [_subset(item, prefix + year_runs(period), first_year=period[0], last_year=period[-1]) for period in periods]
