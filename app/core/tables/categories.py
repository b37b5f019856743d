"""Reads cells as categories, taking spellings that differ only in case or spacing as one."""

from __future__ import annotations

import difflib
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from app.core.tables.cells import Cell, cell_text
from app.risk.curve import Integers
from app.text import folded

BLANK = "(blank)"


@dataclass(frozen=True)
class Categories:
    labels: tuple[str, ...]
    codes: Integers  # Each row's place in `labels`.

    def code(self, label: str) -> int | None:
        wanted = folded(label) or BLANK
        return next((code for code, known in enumerate(self.labels) if folded(known) == wanted), None)

    @property
    def counts(self) -> Integers:
        return np.bincount(self.codes, minlength=len(self.labels))


def categories(cells: Sequence[Cell], spellings: Mapping[str, str] | None = None) -> Categories:
    """`spellings` maps a spelling to the name that it is merged under. The commonest spelling names a category."""
    merged = {folded(spelling): name for spelling, name in (spellings or {}).items()}
    labels: list[str] = []
    code_of_key: dict[str, int] = {}
    code_of_cell: dict[Cell, int] = {}
    for cell, _ in Counter(cells).most_common():
        text = " ".join(cell_text(cell).split()) or BLANK
        text = merged.get(text.casefold(), text)
        code = code_of_cell[cell] = code_of_key.setdefault(folded(text), len(labels))
        if code == len(labels):
            labels.append(text)
    return Categories(tuple(labels), np.array([code_of_cell[cell] for cell in cells], dtype=np.int64))


def suggested_spellings(labels: Sequence[str]) -> dict[str, str]:
    """Likely slips among labels given commonest first, each with the label that it resembles."""
    kept: dict[str, str] = {}
    suggestions = {}
    for label in labels[:500]:
        key = " ".join(sorted(re.findall(r"\w+", label.casefold())))
        alike = [known for known in difflib.get_close_matches(key, kept, 3, 0.85) if _digits(known) == _digits(key)]
        if alike:
            suggestions[label] = kept[alike[0]]
        elif label != BLANK:
            kept[key] = label
    return suggestions


def _digits(text: str) -> list[str]:
    return re.findall(r"\d+", text)
