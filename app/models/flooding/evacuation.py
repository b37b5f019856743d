"""When each person is off the ship."""

import numpy as np

from app.core.findings import Finding
from app.core.tables.numbers import number_column
from app.core.tables.table import DataTable
from app.core.values.columns import column_factor, column_unit
from app.core.values.reader import Reader
from app.errors import InputError, Place
from app.models.flooding import findings
from app.models.flooding.item import FloodingItem
from app.risk.curve import Floats
from app.text import number

_FIELD = "evacuation"


def _column(table: DataTable, role: str, rows: list[int], blank: float | None = None) -> Floats:
    header = table.role(role)[0]
    cells, values = table.column(header), number_column(table, header, _FIELD, whole=role == "off").values[rows]
    for index in np.flatnonzero(~(values >= 0)):
        if blank is None or cells[rows[index]] != "":
            raise table.refusal(
                _FIELD, rows[index], header, "a number of 0 or more is needed. Correct it, or leave the row out."
            )
        values[index] = blank
    return values


def table_times(item: FloodingItem, persons: int, noticed: list[Finding]) -> Floats:
    """In minutes, ascending; endless for those who never get off."""
    table = item.evacuation
    assert table is not None
    rows = table.kept_rows()
    if not table.role("time") or not rows:
        raise InputError(f"{table.source.label}: some rows are needed, and their column of times.", Place(_FIELD))
    header = table.role("time")[0]
    unit = column_unit(table, header, "minutes", _FIELD) if item.time_unit == "auto" else item.time_unit
    if not unit:
        noticed.append(findings.TIMES_AS_MINUTES(Place("time_unit"), header=header))
    per_minute = round(1 / column_factor(table, header, unit, "minutes", Reader(), _FIELD), 9) if unit else 1
    if table.role("off"):
        times = _from_curve(table, rows, persons)
    elif len(rows) > persons:
        raise InputError(
            f"{table.source.label} lists {len(rows):,} exit times for {persons:,} persons. Correct the table or the "
            "persons on board.",
            Place("persons"),
        )
    else:
        times = np.sort(np.append(_column(table, "time", rows, np.inf), [np.inf] * (persons - len(rows))))
    if stay := int(np.isinf(times).sum()):
        noticed.append(findings.LEFT_ON_BOARD(Place(_FIELD), count=stay))
    return times / per_minute


def _from_curve(table: DataTable, rows: list[int], persons: int) -> Floats:
    time, off = _column(table, "time", rows), _column(table, "off", rows)
    order = np.argsort(time, kind="stable")
    time, off, header = time[order], off[order], table.role("off")[0]
    if (falls := np.diff(off) < 0).any():
        raise table.refusal(
            _FIELD,
            rows[order[falls.argmax() + 1]],
            header,
            "the number of persons off the ship decreases here. Give the total so far at each time.",
        )
    if off[-1] <= 1 < persons or "%" in header:
        off = off * persons / (100 if off[-1] > 1 else 1)
    if off[-1] > persons + 0.5:
        raise table.refusal(
            _FIELD,
            rows[order[-1]],
            header,
            f"that is more than the {number(persons)} on board. Correct the table or the persons on board.",
        )
    time, off, each = np.append(0.0, time), np.append(0.0, off), np.arange(1, persons + 1) - 1e-9
    after = np.searchsorted(off, each).clip(1, len(off) - 1)
    share = (each - off[after - 1]) / np.maximum(off[after] - off[after - 1], 1e-300)
    return np.where(each <= off[-1], time[after - 1] + share.clip(0, 1) * (time[after] - time[after - 1]), np.inf)
