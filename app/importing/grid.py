"""A sheet as its file has it, before any row is taken for a header."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from app.core.findings import Finding
from app.core.tables.cells import Cell
from app.core.tables.table import DecimalMark
from app.errors import InputError

MOST_ROWS = 2_000_000
MOST_COLUMNS = 2_000
MOST_CELLS = 50_000_000
LARGEST_FILE = 2**29
CHUNK = 2_000  # Rows handled at a stretch; between stretches the window gets its turn.
Formats = dict[int, dict[int, str]]  # The number formats that do more than round: by column from 0, and row from 1.


@dataclass(frozen=True)
class Merged:
    """A block of merged cells: rows as the file numbers them, columns from 0, ends included."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Grid:
    """Column by column from column A, without the rows that are empty."""

    name: str
    rows: list[int] = field(default_factory=list)  # The number of each row in the file, from 1.
    columns: list[list[Cell]] = field(default_factory=list)
    merged: list[Merged] = field(default_factory=list)
    formats: Formats = field(default_factory=dict)
    field_counts: list[int] = field(default_factory=list)  # For each row of a text file.
    decimal_hint: DecimalMark = "auto"
    findings: list[Finding] = field(default_factory=list)

    def extend(self, numbers: Sequence[int], rows: Sequence[Sequence[Cell]]) -> None:
        width = max([len(self.columns), *map(len, rows)])
        check_size(self.name, len(self.rows) + len(rows), width)
        self.extend_columns(numbers, list(zip_longest(*rows, fillvalue="")))

    def extend_columns(self, numbers: Sequence[int], columns: Sequence[Sequence[Cell]]) -> None:
        self.columns += [[""] * len(self.rows) for _ in range(len(columns) - len(self.columns))]
        for column, cells in zip_longest(self.columns, columns):
            column.extend(cells or [""] * len(numbers))
        self.rows.extend(numbers)

    def row(self, index: int) -> list[Cell]:
        return [column[index] for column in self.columns]


def check_size(name: str, rows: int, columns: int) -> None:
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            f"{name} reaches {rows:,} rows by {columns:,} columns. The limits are {MOST_ROWS:,} rows, "
            f"{MOST_COLUMNS:,} columns and {MOST_CELLS:,} cells. Delete stray cells and unused columns, or split "
            "the file."
        )


def indented(text: str, raw: str, more: int = 0) -> str:
    """`text` with a space before it for each blank that `raw` begins with, and `more` of them."""
    return text and " " * (more + len(raw.expandtabs(4)) - len(raw.expandtabs(4).lstrip())) + text
