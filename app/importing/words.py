"""The words of a column's name, and what its cells look like."""

import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np

from app.core.tables.cells import Cell
from app.core.tables.dates import read_date
from app.core.tables.numbers import readings
from app.core.tables.table import DataTable
from app.core.units.headings import without_unit
from app.risk.curve import Floats

_SAMPLE = 400


def words(header: str) -> list[str]:
    """“DeadMissingCrew2” gives dead, missing, crew. Accents are dropped."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header)
    bare = "".join(c for c in unicodedata.normalize("NFKD", spaced.casefold()) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+", unicodedata.normalize("NFC", bare))


def says(header: str, pattern: str) -> bool:
    """Whether whole words of a header match. Scripts without spaces need `\\w*` around their pattern."""
    return bool(re.search(rf"\b(?:{pattern})\b", " ".join(words(header))))


def is_named(header: str, pattern: str) -> bool:
    """Whether a header matches as a whole, apart from its unit."""
    return any(re.fullmatch(pattern, " ".join(words(text))) for text in (header, without_unit(header)))


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or readings(cell) != (None, None)


def is_written_date(cell: Cell) -> bool:
    """A date that is no mere number, nor a name with a number in it."""
    if isinstance(cell, float) or is_number(cell) or len(re.findall(r"[^\W\d]", cell)) > 22:
        return False
    return read_date(cell).known and (len(re.findall(r"[^\W\d]", cell)) < 2 or len(re.findall(r"\d+", cell)) > 1)


def sample(cells: Sequence[Cell]) -> list[Cell]:
    """Some of the cells that are not blank, from all over a column."""
    spread = [cell for cell in cells[:: len(cells) // _SAMPLE + 1] if cell != ""]
    if len(spread) > 20:
        return spread
    return [cell for cell in dict.fromkeys(cells) if cell != ""][:_SAMPLE] if len(cells) > _SAMPLE else spread


def share(table: DataTable, header: str, test: Callable[[Cell], bool]) -> float:
    cells = sample(table.column(header))
    return sum(map(test, cells)) / len(cells) if cells else 0.0


def numeric_headers(table: DataTable, least: float = 0.5) -> list[str]:
    return [header for header in table.headers if share(table, header, is_number) >= least]


def numbers_in(table: DataTable, header: str) -> Floats:
    """For a guess: the records' values, with not-a-number for what is none, and no question on the decimal mark."""
    cells = table.column(header)
    known = {
        cell: cell
        if isinstance(cell, float)
        else next((value for value in readings(cell) if value is not None), np.nan)
        for cell in set(cells)
    }
    values = np.array([known[cell] for cell in cells], dtype=float)
    return np.delete(values, [omission.row for omission in table.omissions])


def holds_counts(table: DataTable, header: str) -> bool:
    """Whether it has whole numbers of at least 0, and little else."""
    cells = sample(table.column(header))
    pairs = [(cell, cell) if isinstance(cell, float) else readings(cell) for cell in cells]
    numbers = [[value for value in pair if value is not None] for pair in pairs if pair != (None, None)]
    whole = all(any(value >= 0 and value.is_integer() for value in values) for values in numbers)
    return whole and 2 * len(numbers) >= len(cells) > 0


def other_words(header: str, *patterns: str) -> str:
    """What is left of a heading without the words that are understood."""
    return re.sub(rf"\b(?:{'|'.join(patterns)})\b", "", " ".join(words(header))).strip()
