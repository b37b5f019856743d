"""Rows under a header that are no records: totals, repeated headers, notes, and rows whose fields have slipped."""

import math
import re
from collections.abc import Iterator, Sequence

from app.core.tables.cells import Cell, Cells, cell_text
from app.core.tables.numbers import readings
from app.core.tables.table import RAGGED
from app.importing.words import is_number, is_written_date, sample
from app.text import folded

TOTAL, HEADER, NOTE = "a total", "a repeated header", "a note"

_WORDS = (
    r"(?:grand |sub[ -]?)?(?:totals?|totaal|totale|totalt|sum|summe|gesamt\w*|insgesamt|zwischensumme|σ[υύ]νολο|"
    r"итого|всего|합계|총계|소계|合計|合计|总计)"
)
_TOTAL = re.compile(rf"{_WORDS}\b(?! loss).*|.*\b{_WORDS}:?|all( years| types)?:?", re.IGNORECASE)
_HINT = re.compile("tota|sum|gesamt|νολο|итого|всего|계|計|计|\nall")
_NOTE = re.compile(r"[*#(]|(sources?|notes?|quelle|generated|exported|printed|page|end of)\b", re.IGNORECASE)


def find_omissions(cells: Cells, header_rows: Sequence[Sequence[Cell]], slipped: Sequence[int]) -> dict[int, str]:
    """The reason, by row."""
    found = dict.fromkeys(slipped, RAGGED)
    found |= dict.fromkeys(_notes(cells), NOTE)
    found |= dict.fromkeys(_labelled_totals(cells), TOTAL)
    for header in header_rows:
        found |= dict.fromkeys(_repeats(cells, header), HEADER)
    last = next((row for row in reversed(range(len(cells.rows))) if found.get(row) != NOTE), None)
    if last is not None and last not in found and _is_bare_total(cells, last, found):
        found[last] = TOTAL
    return found


def _row(cells: Cells, row: int) -> list[Cell]:
    return [column[row] for column in cells.columns]


def _repeats(cells: Cells, header: Sequence[Cell]) -> Iterator[int]:
    names = [folded(cell_text(cell)) for cell in header]
    column = next((index for index, name in enumerate(names) if name), None)
    if column is None:
        return
    spellings = {header[column], f"\ufeff{header[column]}"}
    for row, cell in enumerate(cells.columns[column]):
        if cell in spellings and [folded(cell_text(one)).lstrip("\ufeff") for one in _row(cells, row)] == names:
            yield row


def _notes(cells: Cells) -> range:
    """Lone texts at the foot, after an empty row or in the usual words."""
    end = start = len(cells.rows)
    while start and len(cells.columns) > 1 and _may_be_note(_row(cells, start - 1)):
        start -= 1
    for row in range(start, end):
        text = next((str(cell) for cell in _row(cells, row) if cell != ""), "")
        if _NOTE.match(text) or (row and cells.rows[row] > cells.rows[row - 1] + 1):
            return range(row, end)
    return range(0)


def _may_be_note(row: Sequence[Cell]) -> bool:
    filled = [cell for cell in row if cell != ""]
    if any(map(is_number, filled)):
        return False
    return len(filled) <= 1 or (len(filled) < len(row) and bool(_NOTE.match(str(filled[0]))))


def _labelled_totals(cells: Cells) -> Iterator[int]:
    for index, column in enumerate(cells.columns):
        texts = [cell for cell in set(column) if isinstance(cell, str) and len(cell) < 60]
        # One search of all the texts rules out most columns, and is far quicker than a match of each.
        if _HINT.search("\n".join(["", *texts]).lower()) and (labels := set(filter(_TOTAL.fullmatch, texts))):
            yield from (row for row, cell in enumerate(column) if cell in labels and _is_total(cells, row, index))


def _is_total(cells: Cells, row: int, index: int) -> bool:
    """Whether the label in column `index` makes its row a total.

    A ship may be named Total, but then its row has a date or other text, as the other rows do.
    """
    column, whole = cells.columns[index], _row(cells, row)
    label = str(column[row]).lower()
    if re.match(r"sub[ -]?total", label):
        return True
    others = [cell for place, cell in enumerate(whole) if place != index and cell not in ("", "-")]
    texts = [cell for cell in others if not is_number(cell) and not str(cell).startswith(("=", "#"))]
    if not others or any(map(is_written_date, texts)):
        return False
    has_gaps = len(others) < len(whole) - 1
    only_the_word = bool(re.fullmatch(rf"{_WORDS}:?", label, re.IGNORECASE))
    leads_numbers = not texts and all(cell == "" for cell in whole[:index])
    if _holds_numbers(column):
        return leads_numbers
    if leads_numbers and (has_gaps or (only_the_word and row == len(column) - 1)):
        return True
    return only_the_word and has_gaps and len(texts) <= 1


def _holds_numbers(column: Sequence[Cell]) -> bool:
    cells = sample(column)
    return 2 * sum(is_number(cell) or is_written_date(cell) for cell in cells) >= len(cells)


def _value(cell: Cell) -> float:
    return cell if isinstance(cell, float) else next((one for one in readings(cell) if one is not None), 0.0)


def _is_bare_total(cells: Cells, row: int, omitted: dict[int, str]) -> bool:
    """Nothing but numbers, one of them the sum of its column, and a blank where records have something."""
    filled = [column for column in cells.columns if column[row] != ""]
    if row < 3 or len(filled) == len(cells.columns) or not all(is_number(column[row]) for column in filled):
        return False
    if not any(column[row] == "" and column[row - 1] != "" and column[0] != "" for column in cells.columns):
        return False
    for column in filled:
        above = [_value(cell) for place, cell in enumerate(column[:row]) if place not in omitted]
        if sum(map(bool, above)) > 1 and math.isclose(sum(above), _value(column[row]), rel_tol=1e-6):
            return True
    return False
