"""Text tables: finds the separator, and reads quotes as people write them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from app.core.tables.findings import STRAY_QUOTES
from app.errors import InputError
from app.importing.grid import CHUNK, MOST_ROWS, Grid, check_size, indented
from app.importing.web_pages import is_web_page, read_web_page
from app.inert import restored
from app.progress import Progress
from app.text import listed

_LONGEST_LINE = 2**22
_MOST_LINES_A_RECORD = 500
_SAMPLE = 200
_FIGURES = re.compile(r"\W*\d[\d\W]*")  # A number or a date.
_SPACED_FIELD = re.compile(r'"((?:[^"]|"")*)"|(\S+)')


def read_text(text: str, name: str, separator: str, progress: Progress, indents: bool = False) -> Grid:
    if is_web_page(text):
        return read_web_page(text, name, progress)
    if re.match(r"\s*<(\?xml|!doctype|html|table)|%PDF|\{\\rtf", text[:200], re.IGNORECASE):
        raise InputError(f"{name} is a document, not a table. Open it in Excel and save it as xlsx.")
    check_size(name, max(text.count("\n"), text.count("\r")) if len(text) > MOST_ROWS else 0, 1)
    lines: list[str] = []
    stream = io.StringIO(text, newline=None)
    while more := stream.readlines(2**20):
        if max(map(len, more)) > _LONGEST_LINE:
            raise InputError(
                f"{name} has a line of over {_LONGEST_LINE:,} characters, so it is not a table. Check the file."
            )
        lines += more
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0])):
        separator, lines[0] = separator or declared[1], "\n"
    separator = separator or _separator(lines)
    grid = Grid(name, decimal_hint="point" if separator == "," else "auto")
    reader = _Records(lines, separator)
    marked = "'" in text  # Most files have no apostrophe, and need no look at each cell.
    numbers: list[int] = []
    rows: list[list[str]] = []
    for number, fields in enumerate(reader, 1):
        cells = [restored(cell).strip() if marked else cell.strip() for cell in fields]
        if indents:
            cells = [indented(cell, field) for cell, field in zip(cells, fields, strict=True)]
        if any(cells):
            numbers.append(number)
            rows.append(cells)
            grid.field_counts.append(len(cells))
        if len(rows) == CHUNK:
            progress(f"Reading {name}", reader.line / len(lines))
            grid.extend(numbers, rows)
            numbers, rows = [], []
    grid.extend(numbers, rows)
    if reader.mended:
        grid.findings.append(STRAY_QUOTES(lines=listed(map(str, reader.mended), 5)))
    return grid


def _widths(lines: Sequence[str], separator: str) -> list[int]:
    """The number of fields in each of the first records."""
    sample = "".join(lines[:_SAMPLE])
    edge = rf"[\t;|,{re.escape(separator)}]"  # What is quoted under any separator is evidence for none.
    quoted = rf'(?:^|(?<={edge})) *"(?:[^"]|"")*+" *(?={edge}|$)'
    plain = [line for line in re.sub(quoted, "q", sample, flags=re.MULTILINE).split("\n") if line.strip()]
    return [len(line.split()) if separator == " " else line.count(separator) + 1 for line in plain]


def _separator(lines: Sequence[str]) -> str:
    def agreement(separator: str) -> float:
        widths = _widths(lines, separator)
        usual = Counter(width for width in widths if width > 1).most_common(1)
        # Rows may stop short of the header, but text with the odd comma has many lines with none.
        return (usual[0][1] + sum(width > 1 for width in widths)) / (2 * len(widths)) if usual else 0.0

    scores = {separator: agreement(separator) for separator in "\t;|,"}
    # A comma also stands in numbers and names, so it must fit clearly better than the others.
    best = max(scores, key=lambda separator: scores[separator] * (0.85 if separator == "," else 1))
    body = [line for line in lines[1:_SAMPLE] if line.strip()]
    one_column = (
        best == "," and body and "," not in lines[0] and all(re.fullmatch(r"\d+(,\d+)?\s*", line) for line in body)
    )
    if one_column:
        return "\t"
    if scores[best] >= 0.3:
        return best
    return next((separator for separator in ":~^ " if agreement(separator) == 1), "\t")


class _Records:
    """The csv module where the file keeps its rules. Where it does not, no line may be swallowed by an open quote."""

    def __init__(self, lines: Sequence[str], separator: str) -> None:
        self.lines, self.separator, self.line = lines, separator, 0
        self.width = max(Counter(_widths(lines, separator)).items(), key=lambda entry: entry[::-1], default=(1, 0))[0]
        self.mended: list[int] = []
        sep = re.escape(separator)
        self.field = re.compile(rf' *"((?:""|[^"]|"(?! *(?:{sep}|\n|\Z)))*+)" *(?={sep}|\n|\Z)|([^{sep}\n]*)')

    def __iter__(self) -> Iterator[list[str]]:
        while self.line < len(self.lines):
            text, used = self.lines[self.line], 1
            if self.separator == " ":
                fields = [plain or quoted.replace('""', '"') for quoted, plain in _SPACED_FIELD.findall(text)]
            elif '"' not in text:
                fields = text.split(self.separator)
            else:
                fields, used = self._quoted()
            self.line += used
            yield fields

    def _quoted(self) -> tuple[list[str], int]:
        ahead = range(self.line, min(self.line + _MOST_LINES_A_RECORD, len(self.lines)))
        reader = csv.reader(
            (self.lines[i] for i in ahead), delimiter=self.separator, strict=True, skipinitialspace=True
        )
        try:
            fields = next(reader)
            if not self._swallows(reader.line_num):
                return fields, reader.line_num
        except csv.Error:
            pass
        fields, used = self._lenient("".join(self.lines[self.line : ahead.stop]))
        if used > 1 and (len(fields) != self.width or self._swallows(used)):
            fields, used = self._lenient(self.lines[self.line])
        plain = self.lines[self.line].split(self.separator)
        if len(fields) != self.width == len(plain):
            fields, used = plain, 1
        if any('"' in cell for cell in fields):
            self.mended.append(self.line + 1)
        return fields, used

    def _swallows(self, used: int) -> bool:
        """Whether a record of several lines is really several whole rows between two stray quotes."""
        lines = [line for line in self.lines[self.line : self.line + used] if line.strip()]
        rows = [line.split(self.separator) for line in lines]
        return (
            len(rows) > 1
            and self.width > 2
            and all(len(row) == self.width for row in rows)
            and any(all(map(_FIGURES.fullmatch, column)) for column in zip(*rows, strict=True))
        )

    def _lenient(self, text: str) -> tuple[list[str], int]:
        """A quote closes a field only before a separator or the end of a line."""
        fields, position = [], 0
        while match := self.field.match(text, position):
            fields.append(match[2] if match[1] is None else match[1].replace('""', '"'))
            position = match.end() + 1
            if text[match.end() : position] != self.separator:
                break
        return fields, text.count("\n", 0, position - 1) + 1
