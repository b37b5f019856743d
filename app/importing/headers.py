"""Finds the row or two that name a sheet's columns."""

import bisect
import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from app.core.tables.cells import Cell, cell_text, column_letter
from app.core.units.reader import read_unit
from app.errors import InputError
from app.importing.grid import Grid
from app.importing.words import is_number, is_written_date

_LOOKED_AT = 120
_UNITS = re.compile(
    r"[dmyj]{2,4}([./-][dmyj]{2,4})*|%|°|no\.?|nr\.?|number|count|text|date|gt|dwt|ships|thousands", re.IGNORECASE
)


@dataclass(frozen=True)
class Header:
    names: list[str]  # Blank where a column has none.
    rows: range  # Its places in the grid. The records begin at the range's end.


def find_header(grid: Grid, header_row: int | None) -> Header:
    """A row of units under the names is a part of it."""
    header = _named_rows(grid, header_row)
    if not header.rows or header.rows.stop + 1 >= len(grid.rows):
        return header
    units = _texts(grid, header.rows.stop)
    given = [text for text in units if text.strip("-–")]
    if not given or not all(_is_unit(text) for text in given):
        return header
    bare = [text.strip("()[] -–") for text in units]
    names = [f"{name} ({unit})" if name and unit else name for name, unit in zip(header.names, bare, strict=True)]
    return Header(names, range(header.rows.start, header.rows.stop + 1))


def _is_unit(text: str) -> bool:
    if text[0] + text[-1] in ("()", "[]"):
        return not _is_value(text[1:-1])
    unit = read_unit(text)
    is_known = not (unit.is_label or unit.other_words or _is_value(text))
    return (is_known and text.lower() not in ("crew", "passenger", "passengers")) or bool(_UNITS.fullmatch(text))


def _named_rows(grid: Grid, header_row: int | None) -> Header:
    if header_row == 0:
        return Header([""] * len(grid.columns), range(0))
    if header_row:
        index = bisect.bisect_left(grid.rows, header_row)
        if grid.rows[index : index + 1] != [header_row]:
            raise InputError(f"{grid.name}: row {header_row} is empty. Choose the row that names the columns.")
        return Header(_texts(grid, index), range(index, index + 1))

    rows = [grid.row(index) for index in range(min(len(grid.rows), _LOOKED_AT))]
    filled = [sum(cell != "" for cell in row) for row in rows]
    first = _first_record(rows, filled)
    candidates = _widest_above(rows, filled, first)
    if not candidates:
        return Header([""] * len(grid.columns), range(first or 0, first or 0))
    index = candidates[0]
    # A block of remarks as wide as the table ends with an empty row.
    after_gap = [
        candidate for candidate in candidates if candidate and grid.rows[candidate] > grid.rows[candidate - 1] + 1
    ]
    if after_gap and first is not None and grid.rows[first] == grid.rows[after_gap[-1]] + 1:
        index = after_gap[-1]
    for top in (index - 1, index):
        if top >= 0 and top + 1 < (first or 0) and (names := _two_rows(grid, top)):
            return Header(names, range(top, top + 2))
    return Header(_texts(grid, index), range(index, index + 1))


def _widest_above(rows: list[list[Cell]], filled: list[int], first: int | None) -> list[int]:
    """The fullest rows above the first record, leaving out remarks and rows far narrower than the records."""
    usual, fullest = Counter(filled[first or 0 :]).most_common(1)[0][0], max(filled)
    above = [
        index
        for index, row in enumerate(rows[:first])
        if not _is_remark(row, fullest) and (filled[index] > usual / 2 or filled[index] >= max(2, fullest / 3))
    ]
    widest = max((filled[index] for index in above), default=0)
    return [index for index in above if filled[index] == widest]


def _is_value(cell: Cell) -> bool:
    return is_number(cell) or is_written_date(cell)


def _is_remark(row: list[Cell], width: int) -> bool:
    texts = [cell_text(cell) for cell in row if cell != ""]
    labelled = len(texts) == 2 and texts[0].endswith(":") and not texts[1].endswith(":")
    return labelled or (len(texts) == 1 and width > 1) or (texts[0].startswith("# ") and len(texts) < width)


def _first_record(rows: list[list[Cell]], filled: list[int]) -> int | None:
    """The first row with a number or a date in a column of such. None in a table of text alone."""
    values = [[cell != "" and _is_value(cell) for cell in row] for row in rows]
    typed = [
        column
        for column in range(len(rows[0]))
        if 2 * sum(row[column] for row in values) >= max(sum(row[column] != "" for row in rows) - 1, 1)
    ]
    for index, row in enumerate(rows):
        narrow = any(
            not any(values[later]) and filled[later] > 2 * filled[index]
            for later in range(index, min(index + 12, len(rows)))
        )
        if any(values[index][column] for column in typed) and not narrow and not _is_remark(row, max(filled)):
            return index
    return None


def _texts(grid: Grid, index: int) -> list[str]:
    return [" ".join(cell_text(cell).split()) for cell in grid.row(index)]


def _two_rows(grid: Grid, top: int) -> list[str] | None:
    """The names where a row of groups, such as Deaths, stands over a row of parts, such as Crew and Passengers."""
    upper, lower = _texts(grid, top), _texts(grid, top + 1)
    pairs = list(zip(upper, lower, strict=True))
    width = sum(bool(a or b) for a, b in pairs)
    spans = {
        column: upper[block.left]
        for block in grid.merged
        if block.top == grid.rows[top] and 0 < block.right - block.left < width - 1 and block.left < len(upper)
        for column in range(block.left, block.right + 1)
    }
    interlocked = any(a and not b for a, b in pairs) and any(b and not a for a, b in pairs)
    several = sum(map(bool, upper)) > 1
    # A group's name may be written again over each of its parts, which then need it to be told apart.
    named = [text for text in lower if text]
    repeated = any(a and a == b for a, b in pairwise(upper)) and len(set(pairs)) == len(pairs) and len(named) == width
    grouped = (several or not upper[0]) if spans else (several and (interlocked or repeated))
    if not (grouped and any(lower) and grid.rows[top + 1] == grid.rows[top] + 1):
        return None
    names, group = [], ""
    for column, (above, below) in enumerate(pairs):
        group = above or spans.get(column, "" if spans else group)
        names.append(f"{group} {below}".strip() if below and below != group else above or below)
        group = group if below else ""
    return names


def distinct_names(names: list[str], columns: list[int]) -> list[str]:
    """A name for each of `columns`. One that is missing or taken is told apart by its column's letter."""
    distinct: dict[str, None] = {}
    for column in columns:
        name = names[column] or f"Column {column_letter(column)}"
        while name in distinct:
            name += f" ({column_letter(column)})"
        distinct[name] = None
    return list(distinct)
