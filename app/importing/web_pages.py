"""The table of a web page. Many databases export one under the ending xls."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from app.core.tables.findings import OTHER_WEB_TABLES
from app.errors import InputError
from app.importing.grid import MOST_COLUMNS, Grid, Merged, check_size
from app.progress import Progress


@dataclass
class _Cell:
    across: int
    down: int
    texts: list[str] = field(default_factory=list)


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[_Cell]]] = []
        self._open: list[list[list[_Cell]]] = []
        self._cell: _Cell | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self._open.append([])
            self.tables.append(self._open[-1])
        elif tag == "tr" and self._open:
            self._open[-1].append([])
        elif tag in ("td", "th") and self._open and self._open[-1]:
            spans = (re.match(r"[0-9]{1,4}", dict(attrs).get(name) or "") for name in ("colspan", "rowspan"))
            self._cell = _Cell(*(max(int(span[0]), 1) if span else 1 for span in spans))  # type: ignore[arg-type]
            self._open[-1][-1].append(self._cell)
        elif tag in ("script", "style"):
            self._cell = None
        elif self._cell and tag in ("br", "p", "div", "sup"):
            self._cell.texts.append("[" if tag == "sup" else " ")  # A footnote's 3 must not make 653 of 65.

    def handle_endtag(self, tag: str) -> None:
        if tag == "sup" and self._cell:
            self._cell.texts.append("]")
        if tag in ("td", "th", "tr", "table"):
            self._cell = None
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._cell:
            self._cell.texts.append(data)


def is_web_page(text: str) -> bool:
    return bool(
        re.match(
            r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|table|meta|head|body|style|div)\b", text[:400], re.IGNORECASE
        )
    )


def read_web_page(text: str, name: str, progress: Progress) -> Grid:
    """Its largest table."""
    parser = _Tables()
    for start in range(0, len(text), 2**17):
        progress(f"Reading {name}", start / len(text))
        parser.feed(text[start : start + 2**17])
    tables = sorted((table for table in parser.tables if any(table)), key=lambda table: -sum(map(len, table)))
    if not tables:
        raise InputError(f"{name} is a web page with no table. Open it in Excel and save it as xlsx.")
    grid, rows, busy_until = Grid(name), dict[int, list[str]](), dict[int, int]()
    for number, cells in enumerate(tables[0], 1):
        row: list[str] = []
        for cell in cells:
            while busy_until.get(len(row), 0) >= number:
                row.append("")
            check_size(name, number, len(row) + min(cell.across, MOST_COLUMNS + 1))
            if cell.across > 1 or cell.down > 1:
                grid.merged.append(Merged(number, len(row), number + cell.down - 1, len(row) + cell.across - 1))
                busy_until |= dict.fromkeys(range(len(row), len(row) + cell.across), number + cell.down - 1)
            words = " ".join("".join(cell.texts).split()).replace("[[", "[").replace("]]", "]")
            row += [words, *[""] * (cell.across - 1)]
        if any(row):
            rows[number] = row
    grid.extend(list(rows), list(rows.values()))
    if others := sum(len(table) > 1 for table in tables[1:]):
        grid.findings.append(OTHER_WEB_TABLES(count=others))
    return grid
