"""Cells of a casualty table that are unknown, repeated or implausible. Each kind of trouble is one finding."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.core.fields import derived_id
from app.core.findings import Detail, Finding, FindingType
from app.core.tables.cells import Cell, cell_text
from app.core.tables.numbers import approximate_readings, why_unknown
from app.core.tables.table import DataTable
from app.errors import Place
from app.models.records import findings
from app.risk.curve import Integers

Flags = NDArray[np.bool_]
FIELD = "casualties"


@dataclass(frozen=True)
class DoubtfulCells:
    """All the cells of a table that have one trouble. They are listed once, and each selection takes its own."""

    details: Sequence[Detail]
    rows: Integers  # Of each of them.

    @classmethod
    def in_rows(cls, table: DataTable, rows: Integers, header: str, texts: Sequence[str] = ()) -> DoubtfulCells:
        """`texts` say what each row holds."""
        remarks = [f": {text}" for text in texts] or [""] * len(rows)
        details = [
            Detail(f"Row {table.row_label(row)}{remark}", Place(FIELD, row, header))
            for row, remark in zip(rows.tolist(), remarks, strict=True)
        ]
        return cls(details, rows)

    def among(self, table_rows: Flags) -> list[Detail]:
        return list(compress(self.details, table_rows[self.rows].tolist()))


def cell_findings(trouble: FindingType, details: Sequence[Detail], weight: float, **values: Any) -> list[Finding]:
    """One finding for all the cells, or none if there are none.

    `cells` is never shown. It keeps as many other cells from passing for the same cause, or for an accepted one.
    """
    cells = derived_id(*(detail.text for detail in details))
    values = {"count": len(details), "cells": cells, **values}
    return [trouble(Place(FIELD), details=details, weight=weight, **values)] if details else []


def places(details: Sequence[Detail]) -> list[tuple[int, str]]:
    """The row and the header of each cell."""
    return [(place.row, place.column) for _, place in details if place and place.row is not None]


def reason_unknown(table: DataTable, header: str, cell: Cell) -> str:
    return "no date" if header in table.role("date") and cell != "" else why_unknown(cell)


def unknown_cells(table: DataTable, unread: dict[str, Integers]) -> DoubtfulCells:
    """`unread` has the rows that could not be read, by their columns. Blanks come last, as they tell the least."""

    def content(header: str, cell: Cell) -> str:
        reason = reason_unknown(table, header, cell)
        return f"is {reason}" if reason == "blank" else f"“{cell_text(cell)[:30]}” is {reason}"

    details, are_blank = [], []
    for header, rows in unread.items():
        cells = table.column(header)
        contents = {cell: content(header, cell) for cell in {cells[row] for row in rows.tolist()}}
        for row in rows.tolist():
            details.append(Detail(f"{table.address(row, header)} {contents[cells[row]]}", Place(FIELD, row, header)))
            are_blank.append(cells[row] == "")
    order = np.argsort(are_blank, kind="stable")
    return DoubtfulCells([details[place] for place in order], np.concatenate([np.arange(0), *unread.values()])[order])


def _contents(table: DataTable, details: Sequence[Detail]) -> dict[str, set[str]]:
    """The texts of the cells, by their columns."""
    rows: dict[str, list[int]] = {}
    for row, header in places(details):
        rows.setdefault(header, []).append(row)
    columns = {header: table.column(header) for header in table.headers if header in rows}
    return {header: {cell_text(column[row]) for row in rows[header]} for header, column in columns.items()}


def unknown_findings(table: DataTable, details: Sequence[Detail], weight: float) -> list[Finding]:
    """The remedy offers approximate numbers, if that would read some of the cells."""
    contents = _contents(table, details)
    are_rough = any(approximate_readings(text) != (None, None) for texts in contents.values() for text in texts)
    trouble = findings.UNKNOWN_CELLS_TO_APPROXIMATE if are_rough and not table.approximate else findings.UNKNOWN_CELLS
    return cell_findings(trouble, details, weight, columns=list(contents))


def undated_findings(trouble: FindingType, table: DataTable, details: Sequence[Detail], weight: float) -> list[Finding]:
    """The remedy offers to fill the years down, if some of them are blank."""
    if not table.fill_down and any("" in texts for texts in _contents(table, details).values()):
        trouble = replace(trouble, remedy=f"{trouble.remedy} {findings.OR_FILL_DOWN}", setting="fill_down")
    return cell_findings(trouble, details, weight)
