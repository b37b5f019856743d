"""From the rows of a casualty table to accidents."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from app.core.findings import Finding, Problem
from app.core.items.consequences import COST, GROUPS, SPILL, built_in_key
from app.core.items.ship import MINOR_WEIGHT, SEVERE_WEIGHT
from app.core.tables.categories import BLANK, categories
from app.core.tables.dates import date_column
from app.core.tables.numbers import number_column
from app.core.tables.table import ORIGIN, DataTable
from app.errors import InputError, Place
from app.models.records.item import RecordsItem
from app.models.records.plausibility import implausible
from app.risk.curve import Floats, Integers
from app.text import counted, listed, quoted

Flags = NDArray[np.bool_]
FIELD = "casualties"
_WEIGHTS = {"severe": SEVERE_WEIGHT, "minor": MINOR_WEIGHT}


@dataclass(frozen=True)
class Accidents:
    """One entry an accident, in the file's order. Unknown values are not-a-number."""

    rows: Integers  # The table's rows that are in use,
    accident_of_row: Integers  # and the accident that each belongs to.
    first_row: Integers
    n: Floats
    incomplete: Flags  # Some of its cells are unknown, so `n` is a least value.
    year: Floats
    month: Floats
    others: dict[str, Floats]  # By their keys, the further consequences that have columns.
    covered: Floats  # The years of all the records, also of rows that a filter has dropped.
    unknown_cells: dict[str, Integers]  # By column, the rows that could not be read.
    problems: list[Finding] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.n)

    def sizes(self, key: str) -> Floats:
        """Of one of its consequences. Any key but those of `others` is that of `n`."""
        return self.others.get(key, self.n)

    def any_row(self, of_table_rows: Flags) -> Flags:
        """The accidents of which at least one row is flagged."""
        return np.bincount(self.accident_of_row, of_table_rows[self.rows], len(self)) > 0


def read_accidents(item: RecordsItem) -> Accidents:
    table = item.casualties
    _check_roles(item)
    rows = np.array(table.kept_rows(), dtype=np.int64)
    if len(rows) == 0:
        raise InputError(f"{table.source.label} has no records. Add some, or choose another sheet.", Place(FIELD))
    by_id = _group_by_id(table, rows)
    reader = _Reader(item, rows, np.arange(len(rows)) if item.merge == "none" else by_id)

    if item.merge == "count":
        n, incomplete = np.bincount(reader.group).astype(float), np.zeros(reader.count, dtype=bool)
    else:
        n, incomplete = reader.merged(table.role("consequence"))
        if np.isnan(n).all():
            header = table.role("consequence")[0]
            raise table.refusal(FIELD, int(rows[0]), header, f"“{header}” holds no numbers. Choose another column.")
        if item.units.of_lives and (broken := n % 1 > 0).any():
            row, header = int(rows[np.argmax(broken[reader.group])]), table.role("consequence")[0]
            message = (
                f"{counted(int(broken.sum()), 'accident')} with a fraction of a death, the first in "
                f"{table.address(row, header)}. Check the decimal mark and the unit."
            )
            reader.problems.append(Problem("warning", message, Place(FIELD, row, header)))
    others = {}
    for injury, weight in (("severe", item.severe_weight), ("minor", item.minor_weight)):
        if table.role(injury):
            others[injury], partly = reader.merged(table.role(injury))
            n = n + (_WEIGHTS[injury] if weight is None else weight) * np.nan_to_num(others[injury])
            incomplete = incomplete | partly | np.isnan(others[injury])
    if item.units.of_lives and item.merge != "count":
        others |= {group: reader.merged(table.role(group), note=False)[0] for group in GROUPS if table.role(group)}
    others |= {key: reader.merged(table.role(key), whole=False)[0] for key in (SPILL, COST) if table.role(key)}
    year, month = reader.dates()
    first_row = rows[np.unique(reader.group, return_index=True)[1]]
    covered = year
    if table.only and table.role("date"):
        covered = date_column(table, table.role("date")[0], FIELD).years[table.record_rows()]
    problems = reader.problems + _repeats(item, rows, by_id) + implausible(item, n, year, first_row)
    return Accidents(
        rows,
        reader.group,
        first_row,
        _rounded(n),
        incomplete & ~np.isnan(n),
        year,
        month,
        {key: _rounded(sizes) for key, sizes in others.items()},
        covered[~np.isnan(covered)],
        reader.unknown,
        problems,
    )


def _rounded(n: Floats) -> Floats:
    """To 12 digits, so that 0.1 + 0.2 and 0.3 make one step."""
    distinct, index = np.unique(n, return_inverse=True)
    return np.array([value if value.is_integer() else float(f"{value:.12g}") for value in distinct.tolist()])[index]


def _check_roles(item: RecordsItem) -> None:
    table = item.casualties
    if item.merge != "none" and not table.role("id"):
        raise InputError("Rows can be merged only by an id. Choose the id column (--id).", Place("merge"))
    if item.merge != "count" and not table.role("consequence"):
        raise InputError(
            f"{table.source.label}: choose the column of deaths or other loss (--consequence).", Place(FIELD)
        )
    injuries = table.role("severe") + table.role("minor")
    if injuries and not item.units.of_lives:
        raise InputError(f"Injuries cannot be added to {item.units.consequence}. Clear their columns.", Place(FIELD))
    if table.role(own := built_in_key(item.units)) and own in (SPILL, COST):
        raise InputError(f"The curve is in {item.units.consequence} already. Clear the column of {own}.", Place(FIELD))
    used = table.role("consequence") + injuries + table.role(SPILL) + table.role(COST)
    if (copied := [header for header in used if header in table.source.repeated]) and item.merge not in (
        "max",
        "count",
    ):
        raise InputError(
            f"The join repeats {quoted(copied)} on each row of an accident, and it would be counted several times. "
            "Choose the id column, and take the largest of its rows (--id and --merge max).",
            Place("merge"),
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


class _Reader:
    """Reads columns and merges their rows into accidents, noting what it could not read."""

    def __init__(self, item: RecordsItem, rows: Integers, group: Integers) -> None:
        self.item, self.table, self.rows, self.group = item, item.casualties, rows, group
        self.count = int(group.max()) + 1
        self.unknown: dict[str, Integers] = {}
        self.problems: list[Finding] = []

    def merged(self, headers: tuple[str, ...], note: bool = True, whole: bool = True) -> tuple[Floats, Flags]:
        """The columns' sum for each accident, and whether a part of it is unknown."""
        total, unknown_parts = np.zeros(len(self.rows)), np.zeros(len(self.rows))
        for header in headers:
            column = number_column(self.table, header, FIELD, whole=whole and self.item.units.of_lives)
            values = column.values[self.rows]
            unknown = ~(values >= 0)
            total += np.where(unknown, 0.0, values)
            unknown_parts += unknown
            if note:
                self._note(header, unknown, column.doubt)
        known = np.bincount(self.group, unknown_parts < len(headers)) > 0
        partly = np.bincount(self.group, unknown_parts) > 0
        merged = self._largest(total) if self.item.merge == "max" else np.bincount(self.group, total).astype(float)
        return np.where(known, merged, np.nan), partly

    def dates(self) -> tuple[Floats, Floats]:
        if not self.table.role("date"):
            return np.full(self.count, np.nan), np.full(self.count, np.nan)
        header = self.table.role("date")[0]
        column = date_column(self.table, header, FIELD)
        years = column.years[self.rows]
        if np.isnan(years).all():
            raise self.table.refusal(
                FIELD, int(self.rows[0]), header, f"“{header}” holds no dates. Choose another column."
            )
        self._note(header, np.isnan(years), column.doubt)
        earliest, latest = -self._largest(-years), self._largest(years)
        if (spread := earliest < latest).any():
            row = int(self.rows[np.argmax(spread[self.group])])
            message = (
                f"{counted(int(spread.sum()), 'id')} with rows in different years, the first in row "
                f"{self.table.row_label(row)}, merged under the earliest. If the same id is used for different "
                "accidents, add the year as a second id column."
            )
            self.problems.append(Problem("warning", message, Place(FIELD, row, header)))
        return earliest, self._largest(column.months[self.rows])

    def _largest(self, values: Floats) -> Floats:
        largest = np.full(self.count, np.nan)
        np.fmax.at(largest, self.group, values)
        return largest

    def _note(self, header: str, unknown: Flags, doubt: str) -> None:
        if unknown.any():
            self.unknown[header] = self.rows[unknown]
        if doubt:
            self.problems.append(Problem("warning", doubt, Place(FIELD, None, header)))


def _repeats(item: RecordsItem, rows: Integers, by_id: Integers) -> list[Finding]:
    table = item.casualties
    problems = []

    def warn(repeats: Integers, message: str) -> None:
        if len(repeats):
            shown = listed([table.row_label(int(row)) for row in repeats[:5]]) + (
                " and more" if len(repeats) > 5 else ""
            )
            place = Place(FIELD, int(repeats[0]), (table.role("id") or table.headers)[0])
            problems.append(
                Problem("warning", message.replace("ROWS", f"{counted(len(repeats), 'row')} ({shown})", 1), place)
            )

    if item.merge == "none":
        warn(
            np.delete(rows, np.unique(by_id, return_index=True)[1]),
            f"An earlier row's {quoted(table.role('id'))} is repeated in ROWS. Each such row is counted as an "
            "accident of its own. If they are one accident, choose how to merge them (--id and --merge).",
        )
    if item.merge != "max":
        warn(
            _duplicates(table, rows),
            "An earlier row is repeated in every column by ROWS. All are counted. Leave out any that are duplicates.",
        )
    return problems


def _duplicates(table: DataTable, rows: Integers) -> Integers:
    columns = [table.column(header) for header in table.headers if header != ORIGIN or not table.source.stacked]
    if len(columns) < 3:  # With only a year and a count, equal rows are to be expected.
        return rows[:0]
    hashes = np.array([hash(row) for row in zip(*columns, strict=True)])[rows]
    return np.delete(rows, np.unique(hashes, return_index=True)[1])
