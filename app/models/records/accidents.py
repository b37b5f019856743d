"""From the rows of a casualty table to accidents."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from app.core.findings import Finding
from app.core.items.consequences import COST, GROUPS, SPILL, built_in_key
from app.core.items.ship import MINOR_WEIGHT, SEVERE_WEIGHT
from app.core.tables.categories import BLANK, categories
from app.core.tables.dates import date_column
from app.core.tables.table import ORIGIN, DataTable
from app.core.values.columns import amount_column
from app.core.values.reader import Reader
from app.errors import InputError, Place
from app.models.records.doubtful_cells import FIELD, DoubtfulCells, Flags, unknown_cells
from app.models.records.item import RecordsItem
from app.risk.curve import Floats, Integers
from app.text import quoted

_WEIGHTS = {"severe": SEVERE_WEIGHT, "minor": MINOR_WEIGHT}


@dataclass(frozen=True)
class Accidents:
    """One entry an accident, in the file's order. Unknown values are not-a-number."""

    rows: Integers  # The table's rows that are in use,
    accident_of_row: Integers  # and the accident that each belongs to.
    first_row: Integers
    n: Floats
    fractional: Flags  # Its deaths are no whole number, even before injuries are added.
    year: Floats
    month: Floats
    others: dict[str, Floats]  # By their keys, the further consequences that have columns.
    covered: Floats  # The years of all the records, also of rows that a filter has dropped.
    unknown_cells: DoubtfulCells  # Of the losses.
    unknown_dates: DoubtfulCells  # One for each accident with no year.
    ids_in_several_years: DoubtfulCells
    repeated_ids: DoubtfulCells  # Of rows that are not merged.
    repeated_rows: DoubtfulCells  # Apart from those.
    findings: list[Finding]  # On how its columns were read.
    guessed: dict[str, Floats]  # By the columns of `n` whose decimal mark is guessed, how much of it that concerns.

    def __len__(self) -> int:
        return len(self.n)

    def sizes(self, key: str) -> Floats:
        """Of one of its consequences. Any key but those of `others` is that of `n`."""
        return self.others.get(key, self.n)

    def share(self, part: Flags, whole: Flags) -> float:
        """That of some accidents in the loss of more of them, for the consequence of which it is the largest."""
        losses = (np.nan_to_num(sizes) for sizes in (self.n, *self.others.values()))
        return max(float(loss[part & whole].sum() / (loss[whole].sum() or 1)) for loss in losses)

    def any_row(self, of_table_rows: Flags) -> Flags:
        """The accidents of which at least one row is flagged."""
        return np.bincount(self.accident_of_row, of_table_rows[self.rows], len(self)) > 0

    def with_rows(self, rows: Integers) -> Flags:
        """The accidents to which these rows of the table belong."""
        return np.bincount(self.accident_of_row, np.isin(self.rows, rows), len(self)) > 0

    def table_rows(self, chosen: Flags, length: int) -> Flags:
        """For each row of a table of that length, whether it belongs to one of the chosen accidents."""
        flags = np.zeros(length, dtype=bool)
        flags[self.rows] = chosen[self.accident_of_row]
        return flags


def read_accidents(item: RecordsItem, values: Reader) -> Accidents:
    table = item.casualties
    _check_roles(item)
    rows = np.array(table.kept_rows(), dtype=np.int64)
    if len(rows) == 0:
        raise InputError(f"{table.source.label} has no records. Add some, or choose another sheet.", Place(FIELD))
    by_id = _group_by_id(table, rows)
    reader = _AccidentReader(item, values, rows, np.arange(len(rows)) if item.merge == "none" else by_id)

    if item.merge == "count":
        n = np.bincount(reader.group).astype(float)
    else:
        n = reader.merged("consequence", in_n=1)
        if np.isnan(n).all():
            header = table.role("consequence")[0]
            raise table.refusal(FIELD, int(rows[0]), header, f"“{header}” holds no numbers. Choose another column.")
    fractional = (_rounded(n) % 1 > 0) & item.units.of_lives
    others = {}
    for injury, weight in (("severe", item.severe_weight), ("minor", item.minor_weight)):
        if table.role(injury):
            factor = _WEIGHTS[injury] if weight is None else weight
            others[injury] = reader.merged(injury, in_n=factor)
            n = n + factor * np.nan_to_num(others[injury])
    if item.units.of_lives and item.merge != "count":
        others |= {group: reader.merged(group, note=False) for group in GROUPS if table.role(group)}
    others |= {key: reader.merged(key, whole=False) for key in (SPILL, COST) if table.role(key)}
    year, month, in_several_years = reader.dates()
    first_row = rows[np.unique(reader.group, return_index=True)[1]]
    covered = year
    if table.only and table.role("date"):
        covered = date_column(table, table.role("date")[0], FIELD).years[table.record_rows()]
    repeated_ids = _later_repeats(rows, by_id) if item.merge == "none" else rows[:0]
    repeated_rows = np.setdiff1d(_duplicates(table, rows), repeated_ids) if item.merge != "max" else rows[:0]
    id_header = (table.role("id") or table.headers)[0]
    return Accidents(
        rows,
        reader.group,
        first_row,
        _rounded(n),
        fractional,
        year,
        month,
        {key: _rounded(sizes) for key, sizes in others.items()},
        covered[~np.isnan(covered)],
        unknown_cells(table, reader.unknown),
        unknown_cells(table, dict.fromkeys(table.role("date")[:1], first_row[np.isnan(year)])),
        DoubtfulCells.in_rows(table, first_row[in_several_years], id_header),
        DoubtfulCells.in_rows(table, repeated_ids, id_header),
        DoubtfulCells.in_rows(table, repeated_rows, id_header),
        reader.findings,
        reader.guessed,
    )


def _rounded(n: Floats) -> Floats:
    """To 12 digits, so that 0.1 + 0.2 and 0.3 make one step."""
    distinct, index = np.unique(n, return_inverse=True)
    return np.array([value if value.is_integer() else float(f"{value:.12g}") for value in distinct.tolist()])[index]


def _check_roles(item: RecordsItem) -> None:
    table = item.casualties
    if item.merge != "none" and not table.role("id"):
        raise InputError("Rows can be merged only by an id. Choose the id column.", Place("merge"), "id")
    if item.merge != "count" and not table.role("consequence"):
        raise InputError(
            f"{table.source.label}: choose the column of deaths or other loss.", Place(FIELD), "consequence"
        )
    injuries = table.role("severe") + table.role("minor")
    if injuries and not item.units.of_lives:
        raise InputError(f"Injuries cannot be added to {item.units.consequence}. Clear their columns.", Place(FIELD))
    if table.role(measure := built_in_key(item.units)) and measure in (SPILL, COST):
        raise InputError(
            f"The curve is in {item.units.consequence} already. Clear the column of {measure}.", Place(FIELD)
        )
    used = table.role("consequence") + injuries + table.role(SPILL) + table.role(COST)
    if (copied := [header for header in used if header in table.source.repeated]) and item.merge not in (
        "max",
        "count",
    ):
        raise InputError(
            f"The join repeats {quoted(copied)} on each row of an accident, and it would be counted several times. "
            "Choose the id column, and take the largest of its rows.",
            Place("merge"),
            "merge",
        )
    if twice := {header for header in used if used.count(header) > 1}:
        raise InputError(f"{quoted(sorted(twice))} would be counted twice. Choose each column once.", Place(FIELD))


def _group_by_id(table: DataTable, rows: Integers) -> Integers:
    """Numbers the rows by their id, in order of first appearance. A row without an id stands alone."""
    group = np.zeros(len(rows), dtype=np.int64)
    blank = np.ones(len(rows), dtype=bool) if not table.role("id") else np.zeros(len(rows), dtype=bool)
    for header in table.role("id"):
        ids = categories(table.column(header))
        codes = ids.codes[rows]
        blank |= codes == ids.code(BLANK)
        group = np.unique(group * len(ids.labels) + codes, return_inverse=True)[1]
    group[blank] = len(rows) + np.flatnonzero(blank)
    _, first, index = np.unique(group, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[index]


class _AccidentReader:
    """Reads columns and merges their rows into accidents, noting what it could not read."""

    def __init__(self, item: RecordsItem, values: Reader, rows: Integers, group: Integers) -> None:
        self.item, self.table, self.rows, self.group = item, item.casualties, rows, group
        self.values = values
        self.count = int(group.max()) + 1
        self.unknown: dict[str, Integers] = {}
        self.findings: list[Finding] = []
        self.guessed: dict[str, Floats] = {}

    def merged(self, role: str, note: bool = True, whole: bool = True, in_n: float = 0) -> Floats:
        """The columns' sum for each accident, which adds `in_n` times to N. It is unknown only if all its parts are."""
        total, unknown_parts = np.zeros(len(self.rows)), np.zeros(len(self.rows))
        headers, wanted = self.table.role(role), self.item.column_units(FIELD)[role]
        for header in headers:
            column = amount_column(self.table, header, FIELD, wanted, self.values, whole and self.item.units.of_lives)
            values = column.values[self.rows]
            unknown = ~(values >= 0)
            total += np.where(unknown, 0.0, values)
            unknown_parts += unknown
            self.findings += column.findings if note else []
            if note and unknown.any():
                self.unknown[header] = self.rows[unknown]
            if in_n and column.guessed is not None:
                self.guessed[header] = in_n * self._merging(column.guessed[self.rows])
        known = np.bincount(self.group, unknown_parts < len(headers)) > 0
        return np.where(known, self._merging(total), np.nan)

    def _merging(self, values: Floats) -> Floats:
        return self._largest(values) if self.item.merge == "max" else np.bincount(self.group, values).astype(float)

    def dates(self) -> tuple[Floats, Floats, Flags]:
        """Each accident's earliest year, its month, and whether its rows differ in their year."""
        if not self.table.role("date"):
            return np.full(self.count, np.nan), np.full(self.count, np.nan), np.zeros(self.count, dtype=bool)
        header = self.table.role("date")[0]
        column = date_column(self.table, header, FIELD)
        years = column.years[self.rows]
        if np.isnan(years).all():
            raise self.table.refusal(
                FIELD, int(self.rows[0]), header, f"“{header}” holds no dates. Choose another column."
            )
        self.findings += column.findings
        earliest, latest = -self._largest(-years), self._largest(years)
        return earliest, self._largest(column.months[self.rows]), earliest < latest

    def _largest(self, values: Floats) -> Floats:
        largest = np.full(self.count, np.nan)
        np.fmax.at(largest, self.group, values)
        return largest


def _later_repeats(rows: Integers, keys: Integers) -> Integers:
    """The rows whose key an earlier row has too."""
    return np.delete(rows, np.unique(keys, return_index=True)[1])


def _duplicates(table: DataTable, rows: Integers) -> Integers:
    columns = [table.column(header) for header in table.headers if header != ORIGIN or not table.source.stacked]
    if len(columns) < 3:  # With only a year and a count, equal rows are to be expected.
        return rows[:0]
    hashes = np.array([hash(row) for row in zip(*columns, strict=True)])[rows]
    return _later_repeats(rows, hashes)
