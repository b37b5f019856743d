"""Whether a row that was left out on reading could be a record after all.

This is decided anew from the cells, so it follows the columns that the user has chosen, and holds for old studies too.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import accumulate, compress

import numpy as np

from app.core.tables.cells import Cell, cell_text
from app.core.tables.dates import DateReading, read_date
from app.core.tables.numbers import approximate_readings, readings
from app.core.tables.table import BY_USER, NOTE, SUMMARY, TOTAL, DataTable
from app.risk.curve import Floats

TOTAL_WORDS = (
    r"(?:grand |sub[ -]?)?(?:totals?|totaal|totale|totalt|sum|summe|gesamt\w*|insgesamt|zwischensumme|σ[υύ]νολο|"
    r"итого|всего|합계|총계|소계|合計|合计|总计)"
)
TOTAL_LABEL = re.compile(rf"{TOTAL_WORDS}\b(?! loss).*|.*\b{TOTAL_WORDS}:?|all( years| types)?:?", re.IGNORECASE)
_NO_LOSS = re.compile(r"[-–0.,]*|=\s*(SUM|SUBTOTAL)\(.*", re.IGNORECASE)  # A formula may have no saved value.
_NAMING_ROLES = ("date", "year", "id", "type", "case", "label", "name", "unit", "source")


def amounts(columns: Sequence[Sequence[Cell]]) -> Floats:
    """By decimal mark (point, then comma), row and column. What is no number is 0."""

    def both(cell: Cell) -> list[float]:
        pair = (cell, cell) if isinstance(cell, float) else readings(cell)
        numbers = [value for value in pair if value is not None]
        numbers = numbers or [value for value in approximate_readings(str(cell)) if value is not None] or [0.0]
        return [numbers[0], numbers[-1]]

    values = np.zeros((2, len(columns[0]), len(columns)))
    for place, column in enumerate(columns):
        codes = {cell: code for code, cell in enumerate(set(column))}
        values[:, :, place] = np.reshape([*map(both, codes)], (-1, 2))[[codes[cell] for cell in column]].T
    return values.clip(0, 1e100)


def possible_records(table: DataTable) -> dict[int, float]:
    """The left-out totals, summaries and notes that could be records, each with its share of the table's amounts.

    A note is harmless if it has no number in a column that is used. A total is harmless if a word says that it is one,
    and all that it has in those columns is the sum of the records between it and another total or an end of the table.
    """
    reasons = {omission.row: omission.reason for omission in table.omissions if omission.reason != BY_USER}
    suspects = [
        row for row, reason in reasons.items() if reason in (TOTAL, SUMMARY, NOTE) and row < len(table.cells.rows)
    ]
    if not suspects:
        return {}
    headers = {header for role, chosen in table.roles.items() if role not in _NAMING_ROLES for header in chosen}
    used = [column for header, column in zip(table.headers, table.cells.columns, strict=True) if header in headers]
    totals = [row for row in suspects if reasons[row] != NOTE]
    # A total with nothing in the used columns must prove itself in the others. It could be a record with a gap.
    elsewhere = [row for row in totals if all(column[row] == "" for column in used)]
    doubts = _doubts(table, used, [row for row in suspects if row not in elsewhere], reasons) if used else {}
    if elsewhere:
        numeric = [column for column in table.cells.columns if amounts([[column[row] for row in elsewhere]]).any()]
        unproved = _doubts(table, numeric, elsewhere, reasons) if numeric else elsewhere
        doubts |= dict.fromkeys(unproved, 1 / table.length)
    return doubts


def dated_totals(table: DataTable) -> list[int]:
    """The rows left out as totals that do not add up, and that have a date and a loss as an accident has.

    “Total” may then stand for a total loss, and only the user can tell.
    """
    totals = [omission.row for omission in table.omissions if omission.reason == TOTAL]
    if not totals or not table.role("date") or not table.role("consequence"):
        return []
    dates, losses = table.column(table.role("date")[0]), [*map(table.column, table.role("consequence"))]

    def is_like_an_accident(row: int) -> bool:
        is_dated = read_date(dates[row]) != DateReading() and not TOTAL_LABEL.fullmatch(str(dates[row]))
        return is_dated and bool(amounts([[column[row] for column in losses]]).any())

    unproved = possible_records(table)
    return [row for row in totals if row in unproved and is_like_an_accident(row)]


def _doubts(
    table: DataTable, columns: Sequence[Sequence[Cell]], rows: Sequence[int], reasons: dict[int, str]
) -> dict[int, float]:
    values = amounts(columns)
    records = values.copy()
    records[:, [row for row in reasons if row < len(columns[0])]] = 0
    above = np.cumsum(np.pad(records, ((0, 0), (1, 0), (0, 0))), axis=1)
    ends = [0, *accumulate(table.source.lengths), len(columns[0]), *(row for row in rows if reasons[row] == TOTAL)]
    at_ends, doubts = above[:, ends], {}
    for row in rows:
        is_given = values[0, row] > 0
        if reasons[row] == NOTE:
            is_harmless = not is_given.any()
        else:
            cells = [cell_text(column[row]) for column in columns]
            has_text = not all(map(_NO_LOSS.fullmatch, compress(cells, ~is_given)))
            fits = np.isclose(abs(at_ends - above[:, [row]]), values[:, [row]], rtol=1e-6, atol=0)
            is_labelled = any(TOTAL_LABEL.fullmatch(str(column[row])) for column in table.cells.columns)
            is_harmless = is_labelled and not has_text and bool(fits[:, :, is_given].all(axis=2).any())
        if not is_harmless:
            shares = values[0, row, is_given] / (above[0, -1] + values[0, row])[is_given]
            doubts[row] = float(shares.max()) if is_given.any() else 1 / table.length
    return doubts
