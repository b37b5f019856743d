"""A sheet as planned, before any of it is written: formulas may point ahead, but rows are streamed in order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

from app.core.pages.page import Fact, Value
from app.core.pages.sketch import Sketch
from app.reporting.excel.cells import clean, line_count
from app.reporting.excel.chart_style import NativeChart
from app.reporting.excel.formulas import Addresses, PlacedTable

Look = Literal["plain", "title", "heading", "header", "body", "note", "check", "link", "error", "warning"]
FONT_SIZES: dict[Look, int] = {"title": 16, "heading": 12}
FONT_SIZE = 10
LINE = 13.5  # Heights are in points.
PIXEL = 0.75
TALLEST_ROW = 408
POINTS_PER_WIDTH = 5.25
# Height to width within the margins of A4, less a reserve: programs and printers differ on the width of a column.
_PAGE_SHAPE = 1.37
_LONGEST_PARAGRAPH = 1000  # So much fits the tallest row.


@dataclass(slots=True)
class SheetCell:
    """A cell. With a `formula`, `value` is what stands there if the formula cannot."""

    value: Value = None
    look: Look = "body"
    number_format: str = "General"
    span: int = 1
    right: bool = False
    formula: Callable[[], str] | None = None
    result: Value = None  # What the formula gives.
    link: str = ""  # The name of a sheet.


@dataclass(slots=True)
class SheetRow:
    entries: Sequence[SheetCell] = ()
    height: float = LINE
    keep_with_next: bool = False
    unbreakable: bool = False  # No page may end after it, however much room that wastes.


@dataclass(frozen=True)
class Body:
    """The rows of a table. They are written straight from its columns, with no `SheetCell` for each value."""

    placed: PlacedTable
    addresses: Addresses
    heights: Sequence[float]
    last_span: int = 1


@dataclass(frozen=True)
class Picture:
    """A sketch at its place. It is painted only as it is written."""

    sketch: Sketch
    row: int
    scale: float
    description: str


def row_height(text_height: float) -> float:
    """The height of a row for text of this height, rounded to whole pixels as Excel keeps it."""
    return min(round((text_height + 2) / PIXEL) * PIXEL, TALLEST_ROW)


PLAIN_ROW = row_height(LINE)


@dataclass
class Sheet:
    name: str
    title: str
    widths: Sequence[float]
    parts: list[SheetRow | Body] = field(default_factory=list)
    length: int = 0  # In rows.
    header_row: int = 0
    printed_rows: int = 0  # Of a sheet that prints only its head.
    step: str = ""  # Of the assessment, for the contents.
    about: str = ""  # What the contents say of it, if not its title.
    charts: list[tuple[int, float, NativeChart]] = field(default_factory=list)  # With the number and height of its row.
    pictures: list[Picture] = field(default_factory=list)

    @property
    def next_row(self) -> int:
        return self.length + 1

    @property
    def points_wide(self) -> float:
        return sum(self.widths) * POINTS_PER_WIDTH

    @property
    def page_height(self) -> float:
        """How much of the sheet a printed page holds."""
        return self.points_wide * _PAGE_SHAPE

    def append(self, part: SheetRow | Body) -> None:
        self.parts.append(part)
        self.length += len(part.heights) if isinstance(part, Body) else 1

    def fitted(self, entries: Sequence[SheetCell], keep_with_next: bool = False) -> SheetRow:
        """A row tall enough for its text: Excel does not fit merged cells by itself."""
        height, column = LINE, 0
        for entry in entries:
            if isinstance(entry.value, str):
                scale = FONT_SIZES.get(entry.look, FONT_SIZE) / FONT_SIZE
                width = sum(self.widths[column : column + entry.span]) / scale
                height = max(height, LINE * scale * line_count(entry.value, width))
            column += entry.span
        return SheetRow(entries, row_height(height), keep_with_next)

    def add(self, *entries: SheetCell, keep_with_next: bool = False) -> None:
        self.append(self.fitted(entries, keep_with_next))

    def paragraph(self, text: str, look: Look = "plain", link: str = "", keep_with_next: bool = False) -> None:
        """Text across the sheet, in as many rows as it takes. Empty text adds nothing."""
        for line in clean(text).splitlines():
            rest = line
            while rest:
                end = len(rest)
                if end > _LONGEST_PARAGRAPH:
                    end = rest.rfind(" ", 0, _LONGEST_PARAGRAPH) + 1 or _LONGEST_PARAGRAPH
                self.add(SheetCell(rest[:end], look, span=len(self.widths), link=link), keep_with_next=keep_with_next)
                rest = rest[end:]

    def notice(self, notice: Fact | None, addresses: Addresses) -> None:
        if notice:
            formula = partial(addresses.resolve, notice.check)
            self.add(SheetCell(notice.value, "warning", span=len(self.widths), formula=formula, result=notice.value))

    def gap(self) -> None:
        self.append(SheetRow(height=8.25))

    def heading(self, text: str) -> None:
        self.gap()
        self.paragraph(text, "heading", keep_with_next=True)
