"""Turning the braces of a page's formulas into the addresses of cells."""

import re
from dataclasses import dataclass, field

from xlsxwriter.utility import xl_col_to_name

from app.core.pages.page import Table
from app.reporting.excel.cells import quoted

OWN_ROW = "\0"  # Stands for the number of a formula's row, so that one resolved formula serves a whole column.
SHARED = "study:"  # Begins the key of a table that the formulas of every page can name.
_BRACES = re.compile(r"\{([^{}]*)\}")
# The file format wants a prefix on the statistical functions of Excel 2010, which all have a dot in their names.
_DOTTED_FUNCTION = re.compile(r"(?<![\w.])(?!ERROR\.TYPE)(?=[A-Z][A-Z0-9]*(?:\.[A-Z0-9]+)+\()")


class CutOffError(Exception):
    """A formula needs rows for which the sheet had no room."""


@dataclass
class PlacedTable:
    table: Table
    sheet: str
    first_row: int
    length: int  # Of the part that the sheet holds.
    letters: dict[str, str] = field(init=False)

    def __post_init__(self) -> None:
        self.letters = {c.key: xl_col_to_name(at) for at, c in enumerate(self.table.columns) if c.key}


@dataclass
class Addresses:
    """Where the keyed facts and tables of one page stand."""

    sheet: str
    fact_rows: dict[str, int] = field(default_factory=dict)
    tables: dict[str, PlacedTable] = field(default_factory=dict)
    shared: dict[str, PlacedTable] = field(default_factory=dict)  # One for the whole workbook.

    def note(self, placed: PlacedTable) -> None:
        if key := placed.table.key:
            (self.shared if key.startswith(SHARED) else self.tables)[key] = placed

    def resolve(self, formula: str, within: PlacedTable | None = None) -> str:
        """The formula as Excel takes it, for a fact or for the rows of a table. An unknown key is a KeyError."""
        here = within.sheet if within else self.sheet

        def address(match: re.Match[str]) -> str:
            key = match[1]
            if within and key.startswith("@"):
                return within.letters[key[1:]] + OWN_ROW
            sheet, cells = self._find(key)
            return cells if sheet == here else f"{quoted(sheet)}!{cells}"

        return "=" + _BRACES.sub(address, _DOTTED_FUNCTION.sub("_xlfn.", formula))

    def _find(self, key: str) -> tuple[str, str]:
        if key in self.fact_rows or "." not in key:
            return self.sheet, f"$B${self.fact_rows[key]}"
        table, column, *index = key.split(".")
        placed = (self.shared if table.startswith(SHARED) else self.tables)[table]
        letter = placed.letters[column]
        last = int(index[-1]) if index else placed.table.length - 1
        if index and not 0 <= last < placed.table.length:
            raise KeyError(key)
        if last >= placed.length:
            raise CutOffError(key)
        end = f"${letter}${placed.first_row + max(last, 0)}"
        first = placed.first_row + (int(index[0]) if index else 0)
        return placed.sheet, end if len(index) == 1 else f"${letter}${first}:{end}"
