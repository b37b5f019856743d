"""An imported table: its cells, where they came from, what the columns mean, and the user's corrections."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from itertools import accumulate
from typing import Literal, Self

from pydantic import Field, model_validator

from app.core.fields import Frozen, setting
from app.core.findings import Finding
from app.core.tables.cells import Cell, Cells, cell_text
from app.errors import InputError, Place, QuestionError
from app.text import folded, listed, quoted

BY_USER = "left out by the user"
RAGGED, SLIPPED = "more fields than the header", "values under the wrong headings"
TOTAL, HEADER, NOTE, SUMMARY = "a total", "a repeated header", "a note", "a summary beside a total"
ORIGIN = "From"  # The column that says which file or sheet a row of a stacked table comes from.
DecimalMark = Literal["auto", "point", "comma"]
DateOrder = Literal["auto", "year-last", "year-first"]

_ENCODINGS = {
    "": "Detect",
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1257": "Baltic (Windows-1257)",
    "cp850": "DOS (850)",
    "mac-roman": "Mac Roman",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese, simplified (GB18030)",
    "cp950": "Chinese, traditional (Big5)",
    "cp949": "Korean (EUC-KR)",
}


class ReadOptions(Frozen):
    """How to find the table in its file. What is left blank is detected."""

    sheet: str = ""
    header_row: int | None = setting(
        None, "Header row", "The row that names the columns; 0 if there is none.", editor="whole", ge=0, blank="detect"
    )
    separator: str = setting(
        "",
        "Separator",
        "The character between the fields of a text file.",
        choices={"": "Detect", ",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Spaces", ":": "Colon"},
    )
    encoding: str = setting("", "Encoding", "Choose one if letters look wrong in the preview.", choices=_ENCODINGS)
    # Where the years are headings: “long” gives a row for each year and label, “wide” a column for each label.
    years_across: Literal["", "long", "wide"] = ""
    indents: bool = False  # Whether a text keeps its indent, as spaces before it.

    @model_validator(mode="after")
    def _separator_is_one_character(self) -> Self:
        if len(self.separator) > 1 or self.separator in ('"', "\n", "\r"):
            raise ValueError("The separator must be one character, and no quote or line break")
        return self


class ReadingNote(Frozen):
    """A finding from reading a file, as a study saves it. `app.core.tables.findings` knows the keys."""

    key: str
    values: Mapping[str, str | int | float | tuple[str, ...]] = Field(default_factory=dict)

    @classmethod
    def of(cls, finding: Finding, source: str = "") -> ReadingNote:
        return cls(key=finding.key, values={**({"source": source} if source else {}), **finding.values})


class Source(Frozen):
    name: str = ""
    path: str = ""  # Only for "Reload from source"; no result depends on it.
    sha256: str = ""
    options: ReadOptions = Field(default_factory=ReadOptions)
    decimal_hint: DecimalMark = "auto"  # What the rest of the file suggests.
    format_units: Mapping[str, str] = Field(default_factory=dict)  # By heading, what the cells' formats gave.
    notes: tuple[ReadingNote, ...] = ()
    stacked: tuple[Source, ...] = ()  # The tables whose rows follow its own.
    lengths: tuple[int, ...] = ()  # Of its own rows and of theirs.
    joined: Source | None = None  # The table that gave it further columns,
    joined_on: tuple[str, ...] = ()  # by the rows that agree in these.
    repeated: tuple[str, ...] = ()  # The columns whose values the join has repeated on several rows.

    @property
    def every(self) -> list[Source]:
        return [self, *self.stacked, *([self.joined] if self.joined else [])]

    @property
    def label(self) -> str:
        return f"{self.name}, sheet “{self.options.sheet}”" if self.options.sheet else self.name

    def noting(self, *findings: Finding) -> Source:
        return self.changed(notes=(*self.notes, *(ReadingNote.of(finding, self.label) for finding in findings)))


class Origin(Frozen):
    """How an item was read from a table that it does not keep, so that it can be read again."""

    source: Source
    roles: Mapping[str, tuple[str, ...]]
    units: Mapping[str, str] = Field(default_factory=dict)
    decimal_mark: DecimalMark = "auto"

    @classmethod
    def of(cls, table: DataTable) -> Origin:
        source = table.source.changed(notes=())
        return cls(source=source, roles=table.roles, units=table.units, decimal_mark=table.decimal_mark)


class RowFilter(Frozen):
    """Keeps the rows that have one of `values` in a column."""

    column: str
    values: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.column}: {listed(self.values, 30)}"


class Correction(Frozen):
    row: int = Field(ge=0)
    column: str
    value: Cell


class Omission(Frozen):
    row: int = Field(ge=0)
    reason: str = BY_USER


class DataTable(Frozen):
    """Rows are counted from 0; those that the user added follow the file's. The file's cells are never altered."""

    source: Source = Field(default_factory=Source)
    cells: Cells = Field(default_factory=Cells)
    roles: Mapping[str, tuple[str, ...]] = Field(default_factory=dict)
    # By heading, the unit of a column, where the user or the cells' format gives it. It overrides the heading's.
    units: Mapping[str, str] = Field(default_factory=dict)
    added: int = Field(default=0, ge=0, le=1_000_000)
    corrections: tuple[Correction, ...] = ()
    omissions: tuple[Omission, ...] = ()
    decimal_mark: DecimalMark = setting(
        "auto",
        "Decimal mark",
        "Decides whether 1,234 is about one or about a thousand.",
        choices={"auto": "Detect", "point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
    )
    date_order: DateOrder = setting(
        "auto",
        "Two-digit years",
        "Decides the year of a date such as 01/02/03.",
        choices={"auto": "Detect", "year-last": "The year is last", "year-first": "The year is first"},
    )
    only: tuple[RowFilter, ...] = ()
    approximate: bool = setting(
        False, "Approximate numbers", "Takes 12+, ~200 and c. 50 as those numbers, and 10-15 as its middle."
    )
    fill_down: bool = setting(False, "Year written once", "A row with no date takes the date of the row above it.")

    @model_validator(mode="after")
    def _refers_to_its_own_cells(self) -> Self:
        named = {header for headers in self.roles.values() for header in headers}
        if not named | {entry.column for entry in self.corrections} | {entry.column for entry in self.only} <= set(
            self.headers
        ):
            raise ValueError("It names a column that the table does not have")
        if (
            max([entry.row for entry in self.corrections] + [entry.row for entry in self.omissions], default=-1)
            >= self.length
        ):
            raise ValueError("It names a row that the table does not have")
        return self

    @property
    def headers(self) -> tuple[str, ...]:
        return self.cells.headers

    @property
    def length(self) -> int:
        return len(self.cells.rows) + self.added

    def role(self, key: str) -> tuple[str, ...]:
        return self.roles.get(key, ())

    def with_role(self, key: str, headers: Iterable[str]) -> DataTable:
        roles = {**self.roles, key: tuple(headers)}
        return self.changed(roles={role: chosen for role, chosen in roles.items() if chosen})

    def with_unit(self, header: str, unit: str) -> DataTable:
        """A blank unit leaves it to the heading again."""
        units = {**self.units, self.header(header): unit.strip()}
        return self.changed(units={column: text for column, text in units.items() if text})

    def with_format_units(self, units: Mapping[str, str]) -> DataTable:
        """For a table that has just been read."""
        units = {header: unit for header, unit in units.items() if unit}
        return self.changed(units=units, source=self.source.changed(format_units=units))

    def units_after(self, old: DataTable | Origin) -> dict[str, str]:
        """An earlier reading's unit of a column still holds, unless the unit of its cells' format has changed."""
        before, now = old.source.format_units, self.source.format_units
        kept = {header: unit for header, unit in old.units.items() if before.get(header) == now.get(header)}
        return {**self.units, **kept}

    def noting(self, *findings: Finding) -> DataTable:
        return self.changed(source=self.source.noting(*findings)) if findings else self

    def header(self, wanted: str) -> str:
        """The header that a user means by `wanted`, whatever its case."""
        if wanted in self.headers:
            return wanted
        for header in self.headers:
            if folded(header) == folded(wanted):
                return header
        raise InputError(f"{self.source.label} has no column “{wanted}”. Its columns are {quoted(self.headers, 60)}.")

    def original(self, row: int, header: str) -> Cell:
        return self.cells.columns[self.headers.index(header)][row] if row < len(self.cells.rows) else ""

    def column(self, header: str) -> tuple[Cell, ...]:
        """A column's cells, corrected."""
        header = self.header(header)
        cells = self.cells.columns[self.headers.index(header)]
        corrections = [correction for correction in self.corrections if correction.column == header]
        if not corrections and not self.added:
            return cells
        corrected = [*cells, *[""] * self.added]
        for correction in corrections:
            corrected[correction.row] = correction.value
        return tuple(corrected)

    def record_rows(self) -> list[int]:
        """Those that are not left out, whatever the filter."""
        omitted = {omission.row for omission in self.omissions}
        return [row for row in range(self.length) if row not in omitted]

    def kept_rows(self) -> list[int]:
        rows = self.record_rows()
        for row_filter in self.only:
            cells, wanted = self.column(row_filter.column), set(map(folded, row_filter.values))
            fitting = {cell for cell in set(cells) if (folded(cell_text(cell)) or "(blank)") in wanted}
            rows = [row for row in rows if cells[row] in fitting]
        return rows

    def filtered(self, column: str, values: Iterable[str]) -> DataTable:
        """With this filter in place of any on that column. No values take it away."""
        header, chosen = self.header(column), tuple(values)
        known = {folded(cell_text(cell)) or "(blank)": cell_text(cell) for cell in set(self.column(header))}
        if absent := [value for value in chosen if folded(value) not in known]:
            raise InputError(
                f"{self.source.label}: no row has {quoted(absent)} in “{header}”. Choose from "
                f"{quoted(sorted(known.values()), 20)}."
            )
        others = tuple(row_filter for row_filter in self.only if row_filter.column != header)
        return self.changed(only=(*others, RowFilter(column=header, values=chosen)) if chosen else others)

    def _part(self, row: int) -> int:
        """0 for a row of its own file, and 1 or more for one of a table that is stacked under it."""
        return bisect_right(list(accumulate(self.source.lengths)), row) if self.source.stacked else 0

    def row_label(self, row: int) -> str:
        known = len(self.cells.rows)
        if row >= known:
            return f"added {row - known + 1}"
        where = f" of {self.source.stacked[part - 1].label}" if (part := self._part(row)) else ""
        return f"{self.cells.rows[row]}{where}"

    def address(self, row: int, header: str) -> str:
        letter = self.cells.letters[self.headers.index(header)]
        if row < len(self.cells.rows) and letter and not self._part(row):
            return f"{letter}{self.cells.rows[row]}"
        return f"“{header}” of row {self.row_label(row)}"

    def refusal(self, field: str, row: int, header: str, reason: str) -> InputError:
        """An error that names a cell and what it holds."""
        text = cell_text(self.column(header)[row])
        holds = f"“{text[:60]}”" if text else "blank"
        return InputError(
            f"{self.source.label}, cell {self.address(row, header)} ({holds}): {reason}", Place(field, row, header)
        )

    def question(self, field: str, row: int, header: str, reason: str, setting: str) -> QuestionError:
        """As `refusal`, for a cell with two likely readings between which a setting decides."""
        return QuestionError(str(self.refusal(field, row, header, reason)), Place(field, row, header), setting)

    def correcting(self, values: Mapping[tuple[int, str], Cell]) -> DataTable:
        """With other values in some cells, by row and header. Rows past the end are added."""
        merged = {(correction.row, correction.column): correction.value for correction in self.corrections} | dict(
            values
        )
        corrections = tuple(
            Correction(row=row, column=header, value=value)
            for (row, header), value in sorted(merged.items())
            if cell_text(value) != cell_text(self.original(row, header))
        )
        added = max([self.added, *(row + 1 - len(self.cells.rows) for row, _ in values)])
        return self.changed(corrections=corrections, added=added)

    def omitting(self, rows: Iterable[int], omit: bool = True) -> DataTable:
        chosen = set(rows)
        omissions = [omission for omission in self.omissions if omission.row not in chosen]
        omissions += [Omission(row=row) for row in chosen if omit]
        return self.with_omissions(omissions)

    def with_omissions(self, omissions: Iterable[Omission]) -> DataTable:
        return self.changed(omissions=tuple(sorted(omissions, key=lambda omission: omission.row)))
