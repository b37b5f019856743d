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


def branch_values(table: DataTable, stems: Sequence[Stem]) -> BranchValues:
    """One column can hold frequencies and probabilities. Its unit is then that of the kind which it suits."""
    headers = table.role("value")
    columns = [headers[stem.stage if len(headers) > 1 else 0] for stem in stems]
    of_events = {header for header, stem in zip(columns, stems, strict=True) if not stem.depth}
    of_forks = {header for header, stem in zip(columns, stems, strict=True) if stem.depth}
    parts = {header: re.split(r"\s*;\s*|\s+or\s+", "; ".join(parts_of(header, table.units))) for header in headers}
    exposure = _exposure([text for header in of_events for text in parts[header] if "demand" not in text])
    frequency, units = f"per {exposure}", dict[tuple[str, bool], str]()
    for header in of_events & of_forks:
        is_frequency = says(header, r"freq\w*|rate|haufigkeit") or any(
            read_unit(text).has_per for text in parts[header]
        )
        shares = [
            text
            for text in parts[header]
            if (unit := read_unit(text)).is_scale
            and not unit.is_label
            and (not is_frequency or (unit.is_share and (len(parts[header]) > 1 or says(header, r"prob\w*"))))
        ]
        events = [
            stem.value for stem, column in zip(stems, columns, strict=True) if column == header and not stem.depth
        ]
        if shares and not is_frequency and any(in_unit(text, shares[0], frequency) != text for text in events):
            raise _for_all(table, header, shares[0], frequency)
        units[header, False] = "; ".join(shares)
        if shares:
            table = table.with_unit(header, "; ".join(text for text in parts[header] if text not in shares) or "1")
    units |= {(header, True): typed_unit_of(table, header, frequency) for header in of_events}
    units |= {(header, False): typed_unit_of(table, header, FRACTION) for header in of_forks - of_events}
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
