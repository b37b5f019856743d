"""Gives the numbers of a workbook's column the meaning that their formats show: a percentage, or a unit."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from app.core.tables.cells import Cell
from app.core.units.conversion import conversion
from app.core.units.headings import multiple_in, parts_of
from app.core.units.reader import TONNES, read_unit
from app.importing.number_formats import Display, display_of, in_full
from app.importing.words import is_number


def as_formatted(heading: str, cells: Sequence[Cell], codes: Sequence[str | None]) -> tuple[tuple[Cell, ...], str]:
    """The cells, and the unit that all their numbers share. If they share none, each has its own, as in “500 kg”.

    A percentage becomes the text that a CSV file would have. A 0 is the same with any format, and stays a number.
    """
    column, labels = list(cells), dict[int, str]()
    for row, (cell, code) in enumerate(zip(cells, codes, strict=True)):
        if isinstance(cell, str):
            labels |= {row: ""} if re.search(r"\d", cell) else {}
        elif cell:
            factor, labels[row] = _meaning((code and display_of(code, cell)) or Display(), heading)
            if factor != 1:
                digits = in_full(factor * cell)
                column[row] = f"{digits}%" if factor == 100 else float(digits)
    if len(shared := set(labels.values())) == 1:
        return tuple(column), _under(heading, shared.pop())
    for row, label in labels.items():
        column[row] = cell_in_unit(column[row], label)
    return tuple(column), ""


def cell_in_unit(cell: Cell, unit: str) -> Cell:
    if not unit or not cell or not is_number(cell):
        return cell
    text = cell if isinstance(cell, str) else in_full(cell)
    return text + unit if unit == "%" else f"{text} {unit}"


@lru_cache(maxsize=1024)
def _meaning(display: Display, heading: str) -> Display:
    """What the stored number is multiplied by, and its unit then. A label that could change no number is dropped."""
    unit = read_unit(display.label)
    is_telling = unit.powers or unit.multiple != 1 or (unit.is_unclear and re.search(r"[^\W\d]", display.label))
    if not is_telling or (display.factor == 100 and not unit.powers):
        display = Display(display.factor)
    if display.factor >= 1:
        return display
    # The format shows thousands or millions of the stored number, which is then the full one.
    if unit.powers and not unit.currency and conversion(display.label, TONNES):
        return display  # Kilograms that are shown as tonnes.
    if multiple_in(heading) != 1:
        return Display(display.factor)  # The heading speaks of the number that is shown.
    return Display(1.0, unit.currency.replace("dollar", "$"))


def _under(heading: str, label: str) -> str:
    """A column's unit overrides its heading's, and so has to keep what only the heading says.

    Under “Cost (kUSD)”, the format $ adds nothing. Under “Cost (million)”, it gives millions of dollars.
    """
    unit, kept = read_unit(label), [label]
    for text in parts_of(heading, {}) if label else ():
        said = read_unit(text)
        if unit.multiple == 1 and unit.powers and (said.powers == unit.powers or (said.currency and unit.currency)):
            return ""
        if not said.is_label and (unit.multiple == 1 if said.is_scale else said.has_per and unit.currency):
            kept += [] if said.currency or (said.has_per and unit.has_per) else [text]
    return "; ".join(kept)
