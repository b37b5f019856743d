"""What the headings of an event tree's table say of its units."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from app.core.tables.table import DataTable
from app.core.units.headings import parts_of
from app.core.units.reader import FRACTION, read_unit
from app.core.values.units import SHIP_YEAR
from app.errors import Answer, QuestionError
from app.importing.branches import Stem
from app.importing.texts import in_unit, typed_unit_of
from app.importing.words import says

_FREQUENCY = r"freq\w*|rate|haufigkeit"
_PER_COUNT = re.compile(r"(?i).*\bper\s+(?:[\d.,^ ]+|thousand |million )*((?!ships?\b|vessels?\b)[^\W\d].*?)s?")


class BranchValues(NamedTuple):
    texts: list[str]  # Of the stems, each with its unit if it needs one.
    exposure: str


def _exposure(units: Sequence[str]) -> str:
    """A frequency per voyage or per mile makes that the tree's unit of exposure."""
    for text in units:
        unit = read_unit(text)
        if (
            not unit.is_unclear
            and all(name in ("mile", "nautical_mile", "kilometre") for name, _ in unit.powers)
            and (match := _PER_COUNT.fullmatch(text))
        ):
            return match[1]
    return SHIP_YEAR


def _of_probabilities(header: str, parts: Sequence[str]) -> list[str]:
    """Of the parts of the unit of a column with frequencies and probabilities, those that suit the probabilities."""
    units = {text: read_unit(text) for text in parts}
    if says(header, _FREQUENCY) or any(unit.powers for unit in units.values()):
        return [text for text, unit in units.items() if unit.is_scale and unit.is_share]
    return [text for text, unit in units.items() if not unit.is_label and (unit.is_scale or len(parts) == 1)]


def branch_values(table: DataTable, stems: Sequence[Stem]) -> BranchValues:
    headers = table.role("value")
    columns = [headers[stem.stage if len(headers) > 1 else 0] for stem in stems]
    of_events = [(header, stem.value) for header, stem in zip(columns, stems, strict=True) if not stem.depth]
    of_forks = {header for header, stem in zip(columns, stems, strict=True) if stem.depth}
    parts = {header: re.split(r"\s*;\s*|\s+or\s+", "; ".join(parts_of(header, table.units))) for header in headers}
    exposure = _exposure([text for header, _ in of_events if says(header, _FREQUENCY) for text in parts[header]])
    frequency, units = f"per {exposure}", dict[tuple[str, bool], str]()
    for header in dict(of_events):
        shares = _of_probabilities(header, parts[header]) if header in of_forks else []
        rest = "; ".join(text for text in parts[header] if text not in shares)
        units[header, False] = unit = "; ".join(shares)
        # “Frequency (per year) or probability (%)” gives each its unit, and “Frequency per year (%)” does not.
        is_told = (
            not read_unit(rest).is_label
            if header in table.units
            else says(header, _FREQUENCY) and says(header, r"prob\w*")
        )
        may_be_scaled = read_unit(unit).multiple != 1 and not is_told
        if may_be_scaled and any(
            in_unit(text, unit, frequency) != text for column, text in of_events if column == header
        ):
            raise _for_all(table, header, unit, rest if read_unit(rest).has_per else frequency)
        units[header, True] = typed_unit_of(
            table.with_unit(header, rest or "1") if shares else table, header, frequency
        )
    units |= {(header, False): typed_unit_of(table, header, FRACTION) for header in of_forks - dict(of_events).keys()}
    texts = [
        in_unit(stem.value, units[header, not stem.depth], FRACTION if stem.depth else frequency)
        for header, stem in zip(columns, stems, strict=True)
    ]
    return BranchValues(texts, exposure)


def _for_all(table: DataTable, header: str, unit: str, frequency: str) -> QuestionError:
    only_forks, for_all = f"{frequency}; {unit}", f"{unit} {frequency}; {unit}"
    return QuestionError(
        f"{table.source.label}: “{header}” has frequencies and probabilities. Are the frequencies in {unit} too? Give "
        f"the column's unit as “{for_all}” if they are, and as “{only_forks}” if not.",
        setting="column_unit",
        answers=[
            Answer("Only the probabilities", "column", header, only_forks),
            Answer("The frequencies too", "column", header, for_all),
        ],
    )
