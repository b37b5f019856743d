"""What a document is made of, apart from how Word stores it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from app.core.pages.page import Chart, Fact, Table
from app.core.pages.sketch import Sketch
from app.text import shown

Look = Literal["body", "title", "subtitle", "bullet", "note", "warning", "formula"]


class Heading(NamedTuple):
    text: str
    level: int = 1
    in_annex: bool = False
    on_new_page: bool = False
    is_numbered: bool = True


class Paragraph(NamedTuple):
    text: str
    look: Look = "body"
    lead: str = ""  # In bold, before the text.


class TableBlock(NamedTuple):
    table: Table
    has_caption: bool = True


class FigureBlock(NamedTuple):
    drawing: Chart | Sketch
    caption: str


class TableOfContents(NamedTuple):
    """The table of contents, on a page of its own."""


Block = Heading | Paragraph | TableBlock | FigureBlock | TableOfContents


def own_words(text: str) -> Iterator[Paragraph]:
    """Each of the user's lines is a paragraph. One that begins with a dash is a bullet."""
    for line in filter(None, map(str.strip, text.splitlines())):
        yield Paragraph(line[2:], "bullet") if line[:2] in ("- ", "• ") else Paragraph(line)


def statements(sentences: Iterable[str]) -> list[Paragraph]:
    texts = list(sentences)
    return [Paragraph(text, "bullet" if len(texts) > 1 else "body") for text in texts]


def grid(table: Table, owner: str = "", most_rows: int | None = None, keys: Sequence[str] = ()) -> TableBlock:
    """Without the columns that are for the workbook or that are empty. With `keys`, only those columns."""
    columns = [column for column in table.columns if not column.check and (not keys or column.key in keys)]
    columns = [
        column for column in columns if not table.length or any(value not in ("", None) for value in column.values)
    ]
    note = "" if table.is_input else table.note  # That of an input tells how to use the workbook.
    if most_rows is not None and table.length > most_rows:
        columns = [replace(column, values=column.values[:most_rows]) for column in columns]
        note = f"These are the first {most_rows} of {table.length:,} rows. The workbook has them all. {note}".strip()
    return TableBlock(
        replace(table, title=f"{owner}: {table.title}" if owner else table.title, columns=columns, note=note)
    )


def facts_table(title: str, facts: Sequence[Fact]) -> Table:
    rows = [(fact.label, shown(fact.value, fact.style), fact.unit, fact.note) for fact in facts]
    return Table.of_rows(title, ("Quantity", "Value", "Unit", "Note"), rows)
