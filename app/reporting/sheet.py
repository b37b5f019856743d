"""A sheet as planned, before any of it is written: formulas may point ahead, but rows are streamed in order."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from openpyxl.chart._chart import ChartBase

from app.core.description import Value
from app.reporting.cells import clean, line_count

Look = Literal["plain", "title", "heading", "header", "body", "note", "check", "link", "error", "warning"]
FONT_SIZES: dict[Look, int] = {"title": 16, "heading": 12}
FONT_SIZE = 10
LINE = 13.5  # Heights are in points.
TALLEST_ROW = 409
POINTS_PER_WIDTH = 5.25
DRAWING_POINT = 12_700  # A point in the units of DrawingML.
_LONGEST_PARAGRAPH = 1000  # So much fits the tallest row.


@dataclass(slots=True)
class Entry:
    """A cell. With a `formula`, `value` is what stands there if the formula cannot."""

    value: Value = None
    look: Look = "body"
    number_format: str = "General"
    span: int = 1
    right: bool = False
    formula: Callable[[], str] | None = None
    result: Value = None  # What the formula gives, if that is not `value`.
    link: str = ""  # The name of a sheet.


@dataclass(slots=True)
class Row:
    entries: Sequence[Entry] = ()
    height: float = LINE
    keep_with_next: bool = False


@dataclass
class Sheet:
    """`rows` come first. The `tail_length` rows of `tail` are made only as they are written, to spare memory."""

    name: str
    title: str
    widths: Sequence[float]
    rows: list[Row] = field(default_factory=list)
    tail: Iterator[Row] | None = None
    tail_length: int = 0
    header_row: int = 0
    printed_rows: int = 0  # Of a sheet that prints only its head.
    step: str = ""  # Of the assessment, for the contents.
    about: str = ""  # What the contents say of it, if not its title.
    charts: list[tuple[int, ChartBase]] = field(default_factory=list)  # Each with the number of its row.

    @property
    def next_row(self) -> int:
        return len(self.rows) + 1

    @property
    def points_wide(self) -> float:
        return sum(self.widths) * POINTS_PER_WIDTH

    def fitted(self, entries: Sequence[Entry], keep_with_next: bool = False) -> Row:
        """A row tall enough for its text: Excel does not fit merged cells by itself."""
        height, column = LINE, 0
        for entry in entries:
            if isinstance(entry.value, str):
                scale = FONT_SIZES.get(entry.look, FONT_SIZE) / FONT_SIZE
                width = sum(self.widths[column : column + entry.span]) / scale
                height = max(height, LINE * scale * line_count(entry.value[:5000], width))
            column += entry.span
        return Row(entries, min(height + 2, TALLEST_ROW), keep_with_next)

    def add(self, *entries: Entry, keep_with_next: bool = False) -> None:
        self.rows.append(self.fitted(entries, keep_with_next))

    def paragraph(self, text: str, look: Look = "plain", link: str = "", keep_with_next: bool = False) -> None:
        """Text across the sheet, in as many rows as it takes. Empty text adds nothing."""
        for line in clean(text).splitlines():
            rest = line
            while rest:
                end = len(rest)
                if end > _LONGEST_PARAGRAPH:
                    end = rest.rfind(" ", 0, _LONGEST_PARAGRAPH) + 1 or _LONGEST_PARAGRAPH
                self.add(Entry(rest[:end], look, span=len(self.widths), link=link), keep_with_next=keep_with_next)
                rest = rest[end:]

    def gap(self) -> None:
        self.rows.append(Row(height=8))

    def heading(self, text: str) -> None:
        self.gap()
        self.paragraph(text, "heading", keep_with_next=True)
