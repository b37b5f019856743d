"""Knows a total by its arithmetic: it sums the rows above it, and lacks what records have."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import takewhile

import numpy as np

from app.core.tables.cells import Cell, Cells
from app.core.tables.numbers import approximate_readings, readings
from app.importing.words import is_number, is_written_date, sample, says
from app.risk.curve import Floats, Integers

_MOST_FOR_LABELS = 20_000  # Rows. Subtotals are for people to read, and so stand in tables of a readable size.
_MOST_SUMMARIES = 12
_MANY = 6
_IDS = "id|ref|reference"  # Such numbers add up by chance, as 1 and 2 do to 3.


def _value(cell: Cell) -> float:
    if isinstance(cell, float):
        return cell
    return next((value for value in (*readings(cell), *approximate_readings(cell)) if value is not None), np.nan)


def _holds_amounts(column: Sequence[Cell]) -> bool:
    """Years are numbers too, but they tell a record, and are never added."""
    cells = sample(column)
    numbers = [_value(cell) for cell in cells if is_number(cell)]
    years = sum(1800 <= number <= 2100 and number.is_integer() for number in numbers)
    return bool(cells) and 2 * len(numbers) >= len(cells) and years < 0.8 * len(numbers)


class Sums:
    """`omitted` rows are no records, and `labelled` ones have a word like Total in them."""

    def __init__(self, cells: Cells, omitted: Collection[int], labelled: Collection[int]) -> None:
        self._length, self._omitted, self._labelled = len(cells.rows), omitted, labelled
        is_amount = list(map(_holds_amounts, cells.columns))
        self._amounts = [
            column
            for header, column, amount in zip(cells.headers, cells.columns, is_amount, strict=True)
            if amount and not says(header, _IDS)
        ]
        self._telling = [
            column
            for column, amount in zip(cells.columns, is_amount, strict=True)
            if not amount and 2 * column.count("") <= self._length
        ]
        self._lacks: Integers = np.zeros(self._length, dtype=np.int64)
        for column in (column for column in self._telling if "" in column):
            self._lacks += np.array([cell == "" for cell in column])

    def _is_sparse(self, row: int) -> bool:
        return bool(self._lacks[row]) and 2 * self._lacks[row] >= len(self._telling)

    def _values(self) -> Floats:
        """A row for each row of the table. What is no number, or no record, is not-a-number."""
        parsed = [{cell: _value(cell) for cell in set(column)} for column in self._amounts]
        values = np.array(
            [[known[cell] for cell in column] for known, column in zip(parsed, self._amounts, strict=True)]
        ).T
        values[list(self._omitted)] = np.nan
        return values

    def totals(self) -> list[int]:
        sparse = np.flatnonzero((self._lacks > 0) & (2 * self._lacks >= len(self._telling))).tolist()
        if not self._amounts or not (sparse or self._labelled or self._length <= _MOST_FOR_LABELS):
            return []
        values = self._values()
        suspects = {*sparse, *self._labelled, *self._by_label(values)} - set(self._omitted)
        # One such row may add up by chance, but hardly every one of several.
        together = _Running(values)
        if len(suspects) > 2 and all(together.is_total(row, 1) for row in sorted(suspects)):
            return sorted(suspects)
        running = _Running(values)
        last = max((row for row in suspects if not np.isnan(values[row]).all()), default=-1)
        rows, shapes = list[int](), set[tuple[bool, ...]]()
        for row in sorted(suspects):
            shape = tuple(column[row] == "" for column in self._telling)
            # A record may equal the sum of the few above it by chance, so a weak sign needs more of them.
            is_plain = row in self._labelled or not self._lacks[row] or shape in shapes
            is_plain = is_plain or self._lacks[row] == len(self._telling)
            least = 1 if is_plain else 2 if row == last or 2 * self._lacks[row] > len(self._telling) else 3
            if running.is_total(row, least if rows or not is_plain or row in self._labelled else 2):
                rows.append(row)
                shapes.add(shape)
        return rows or self._at_an_end(values)

    def _at_an_end(self, values: Floats) -> list[int]:
        """A row at the top or the foot that sums all the records. So many amounts do not add up by chance."""
        rows = [row for row in range(self._length) if row not in self._omitted]
        foot = list(takewhile(self._is_sparse, rows[: -_MOST_SUMMARIES - 1 : -1])) or rows[-1:]
        for block in (foot, rows[:1]):
            records = np.nan_to_num(np.delete(values, block, axis=0))
            for row in block:
                given = ~np.isnan(values[row]) & (values[row] != 0)
                fitting = given & np.isclose(values[row], records.sum(axis=0), rtol=1e-6, atol=0)
                is_dated = not self._lacks[row] and any(is_written_date(column[row]) for column in self._telling)
                enough = (
                    np.count_nonzero(records[:, fitting]) >= _MANY
                    and np.count_nonzero(records[:, fitting].any(axis=1)) > 2
                )
                if enough and 2 * fitting.sum() >= given.sum() and not is_dated:
                    return [row]
        return []

    def _by_label(self, values: Floats) -> list[int]:
        """The rows of a label that stands several times, and each time sums the rows since the time before."""
        if self._length > _MOST_FOR_LABELS:
            return []
        above = np.nancumsum(values, axis=0) - np.nan_to_num(values)
        for first in np.flatnonzero((np.isclose(values, above) & (above > 0)).any(axis=1))[:20].tolist():
            for column in self._telling:
                rows, running = [row for row, cell in enumerate(column) if cell == column[first]], _Running(values)
                is_label = column[first] != "" and not is_number(column[first]) and len(rows) > 1
                if is_label and all(running.is_total(row, 2) for row in rows):
                    return rows
        return []

    def summaries(self, totals: Collection[int]) -> list[int]:
        """The rows under the last total, such as a mean or the largest value, if none of them looks like a record."""
        last = max(totals, default=self._length)
        below = [row for row in range(last + 1, self._length) if row not in self._omitted]
        if not totals or len(below) > _MOST_SUMMARIES or not all(map(self._is_sparse, below)):
            return []
        # Those between the records and a total that leaves them out are summaries too.
        above = list(takewhile(lambda row: row not in totals and self._is_sparse(row), range(last - 1, -1, -1)))
        if 0 < len(above) <= _MOST_SUMMARIES:
            values = self._values()
            records = np.nansum(np.delete(values, [*above, *totals, *below], axis=0), axis=0)
            if (np.isclose(values[last], records) & (records > 0)).any():
                return [*above, *below]
        return below


class _Running:
    """The sums of the records since the last total, and since the top. Rows are asked about in ascending order."""

    def __init__(self, values: Floats) -> None:
        self._values = values
        both = np.stack([np.nan_to_num(values), np.nan_to_num(values) != 0], axis=1)  # The sums, and of how many.
        self._own, self._above = both, np.cumsum(both, axis=0) - both
        self._in_totals = np.zeros_like(both[0])
        self._marks = [self._in_totals]  # The sums of the records above each total so far.

    def is_total(self, row: int, least: int) -> bool:
        """Of at least `least` amounts. Most of its own numbers must be sums, and others may be means."""
        row_values, records = self._values[row], self._above[row] - self._in_totals
        given = ~np.isnan(row_values) & (row_values != 0)
        for mark in (*self._marks[-40:][::-1], self._marks[0]):
            sums, counts = records - mark
            fitting = given & np.isclose(row_values, sums, rtol=1e-6, atol=0)
            if (fitting & (counts >= least)).any() and 2 * fitting.sum() >= given.sum():
                self._in_totals = self._in_totals + self._own[row]
                self._marks.append(records)
                return True
        return False
