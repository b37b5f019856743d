"""Rows under a header that are no records: totals, repeated headers, notes, and rows whose fields have slipped."""

import re
from collections.abc import Iterator, Sequence

from app.core.tables.cells import Cell, Cells, cell_text
from app.core.tables.left_out_rows import TOTAL_LABEL, TOTAL_WORDS
from app.core.tables.table import HEADER, NOTE, RAGGED, SUMMARY, TOTAL
from app.importing.totals import Sums
from app.importing.words import is_number, is_written_date, sample
from app.text import folded

_HINT = re.compile("tota|sum|gesamt|νολο|итого|всего|계|計|计|\nall")
_NOTE = re.compile(r"[*#(]|(sources?|notes?|quelle|generated|exported|printed|page|end of)\b", re.IGNORECASE)


def find_omissions(cells: Cells, header_rows: Sequence[Sequence[Cell]], slipped: Sequence[int]) -> dict[int, str]:
    """The reason, by row."""
    left_out = dict.fromkeys(slipped, RAGGED)
    left_out |= dict.fromkeys(_notes(cells), NOTE)
    for header in header_rows:
        left_out |= dict.fromkeys(_repeats(cells, header), HEADER)
    labelled = {row: index for row, index in _labelled(cells) if not _is_whole_record(_row(cells, row))}
    sums = Sums(cells, set(left_out), labelled)
    totals = {*sums.totals(), *(row for row, index in labelled.items() if _is_total(cells, row, index))}
    return dict.fromkeys(sums.summaries(totals), SUMMARY) | dict.fromkeys(totals, TOTAL) | left_out


def _row(cells: Cells, row: int) -> list[Cell]:
    return [column[row] for column in cells.columns]


def _is_whole_record(row: Sequence[Cell]) -> bool:
    """With a date and no gap, it lacks nothing that records have, even if it happens to add up."""
    return "" not in row and any(is_written_date(cell) and not TOTAL_LABEL.fullmatch(str(cell)) for cell in row)


def _repeats(cells: Cells, header: Sequence[Cell]) -> Iterator[int]:
    names = [folded(cell_text(cell)) for cell in header]
    column = next((index for index, name in enumerate(names) if name), None)
    if column is None:
        return
    spellings = {header[column], f"\ufeff{header[column]}"}
    for row, cell in enumerate(cells.columns[column]):
        if cell in spellings and [folded(cell_text(other)).lstrip("\ufeff") for other in _row(cells, row)] == names:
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


def _labelled(cells: Cells) -> Iterator[tuple[int, int]]:
    """The row and the column of each word for a total."""
    for index, column in enumerate(cells.columns):
        texts = [cell for cell in set(column) if isinstance(cell, str) and len(cell) < 60]
        # One search of all the texts rules out most columns, and is far quicker than a match of each.
        if _HINT.search("\n".join(["", *texts]).lower()) and (labels := set(filter(TOTAL_LABEL.fullmatch, texts))):
            yield from ((row, index) for row, cell in enumerate(column) if cell in labels)


def _is_total(cells: Cells, row: int, index: int) -> bool:
    """Whether the label in column `index` makes its row a total even if it does not add up, as after a filter.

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
    only_the_word = bool(re.fullmatch(rf"{TOTAL_WORDS}:?", label, re.IGNORECASE))
    leads_numbers = not texts and all(cell == "" for cell in whole[:index])
    if _holds_numbers(column):
        return leads_numbers
    if leads_numbers and (has_gaps or (only_the_word and row == len(column) - 1)):
        return True
    return only_the_word and has_gaps and (not texts or (len(texts) == 1 and not any(whole[:index])))


def _holds_numbers(column: Sequence[Cell]) -> bool:
    cells = sample(column)
    return 2 * sum(is_number(cell) or is_written_date(cell) for cell in cells) >= len(cells)
