"""Questions the values that no accident can have had."""

from __future__ import annotations

import datetime as dt

import numpy as np
from numpy.typing import NDArray

from app.core.findings import Finding, Problem
from app.core.tables.numbers import multiple_in
from app.errors import Place
from app.models.records.item import RecordsItem
from app.risk.curve import Floats, Integers
from app.text import listed, number

DOUBTFUL = "doubtful"  # The reason of a problem that has to stand beside the result.
MOST_ON_BOARD = 10_000  # About what the largest cruise ships carry.
_CODES = (888, 998, 999, 8888, 9998, 9999, 99_999, 999_999, 9_999_999)


def implausible(item: RecordsItem, n: Floats, year: Floats, first_row: Integers) -> list[Finding]:
    table, problems = item.casualties, []

    def doubt(flags: NDArray[np.bool_], values: Floats, role: str, what: str) -> None:
        if flags.any() and table.role(role):
            rows, header = first_row[flags].tolist(), table.role(role)[0]
            shown = listed(
                (f"{value:.0f}" if role == "date" else number(value) for value in np.unique(values[flags])), 3
            )
            message = (
                f"“{header}” has {shown} in row {listed(map(table.row_label, rows), 5)}. {what} It is counted as "
                "written: correct it, or leave the row out (--leave-out)."
            )
            problems.append(Problem("warning", message, Place("casualties", rows[0], header), DOUBTFUL))

    # 99 is a code only where it is far commoner than the numbers around it.
    is_code = np.isin(n, _CODES) | ((n == 99) & ((n == 99).sum() > 2 * ((n > 30) & (n != 99)).sum() + 1))
    doubt(is_code, n, "consequence", "That looks like a code for “unknown”.")
    if item.units.of_lives:
        doubt((n > MOST_ON_BOARD) & ~is_code, n, "consequence", "That is more than any ship carries.")
    doubt(year > dt.date.today().year, year, "date", "That lies in the future.")
    for header in (header for header in table.role("consequence") if multiple_in(header) != 1):
        message = (
            f"The heading “{header}” says that it counts in units of {number(multiple_in(header))}. Its numbers are "
            "taken as written: multiply them, or give that as their unit (--unit)."
        )
        if multiple_in(item.units.consequence) == 1:
            problems.append(Problem("warning", message, Place("casualties", None, header), DOUBTFUL))
    return problems
