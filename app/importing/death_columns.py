"""Guesses which columns hold the deaths, where they may be split up or stand beside their own total."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from app.core.tables.cells import Cell, cell_text
from app.core.tables.findings import DEATHS_ADDED, DEATHS_OF_ONE_GROUP, UNREAD_DEATHS
from app.core.tables.numbers import approximate_readings, number_column
from app.core.tables.table import DataTable
from app.errors import InputError
from app.importing.date_columns import ACCIDENT
from app.importing.layout import Guess
from app.importing.words import holds_counts, is_number, numbers_in, numeric_headers, other_words, sample, says, share
from app.risk.curve import Floats

_WHAT = {
    "dead": (
        r"killed|fatalit(y|ies)|fatals?|fat|dead|deaths?|died|deceased|lives lost|lost lives|loss of life|loss of "
        r"lives|life lost|(persons?|people|souls) lost|drowned|drownings?|perished|kuolleet|kuolleita|zabici|ofiary "
        r"smiertelne|olu|olenler|tote|todesopfer|todesfalle|getotete?|morts?|deces|tues|muertos|muertes|fallecidos|morti|"
        r"mortos|doden|omkomne|doda|νεκρ\w*|θανατ\w*|погиб\w*|\w*사망\w*|\w*死亡\w*|\w*死者\w*"
    ),
    "missing": r"missing|presumed (dead|drowned|lost)|savnede?|saknade?|vermiste?n?|dispersi|kadonneet|zaginieni|kayip|"
    r"пропа\w*|vermisste?|disparus|desaparecidos|αγνοουμεν\w*|\w*실종\w*|\w*行方不明\w*|\w*失踪\w*",
}
_WHO = {
    "crew": r"crews?|crewmembers?|seafarers?|besatzung|equipage|πληρωμα\w*|선원\w*",
    "passengers": r"passengers?|pax|pass|passagiere|passagers|επιβατ\w*|여객\w*",
    "others": r"others?|third part(y|ies)|public|sonstige|기타\w*",
}
_FILLERS = (
    r"n|no|nr|num|number|count|of|total|totals|tot|all|sum|and|or|incl|including|persons?|people|members?|toll|"
    r"reported|confirmed|the|on board|anzahl|zahl|der|und|gesamt|nombre|de|et|y|αριθμοσ|και|\w*합계"
)
_NOT_A_COUNT = (
    r"weight|dwt|tonnage|id|age|cause|date|year|time|rate|per|non|index|ratio|percent|share|gender|cumulative|"
    r"ship|slow|calm"
)
_INJURED = r"injur\w*|inj|wounded|hurt|verletzte?|blesses|skadde|skadade|gewonden|heridos|feriti|τραυματ\w*|\w*부상\w*"
_UNDERSTOOD = (
    r"surviv\w*|rescued|saved|on board|aboard|pob|month|day|hour|imo|gt|grt|length|loa|buil[dt]|cost|damage|spill|code|"
    r"ref\w*|speed|wind|lat\w*|lon\w*|vessels?|ships?|uberlebende|gerettete?|\w*번호|\w*톤수"
)


@dataclass(frozen=True)
class _Candidate:
    header: str
    covers: frozenset[tuple[str, str]]  # Pairs such as (dead, crew).
    plain: bool  # Its name holds no word that could make it something else.


def names_deaths(header: str) -> bool:
    return any(says(header, pattern) for pattern in _WHAT.values())


def _candidate(header: str) -> _Candidate | None:
    what = ["missing"] if says(header, "presumed") and says(header, _WHAT["missing"]) else []
    what = what or [key for key, pattern in _WHAT.items() if says(header, pattern)]
    if not what or says(header, _NOT_A_COUNT) or says(header, _INJURED):
        return None
    who = [key for key, pattern in _WHO.items() if says(header, pattern)] or list(_WHO)
    rest = other_words(header, *reversed(_WHAT.values()), *_WHO.values(), _FILLERS)
    return _Candidate(header, frozenset(product(what, who)), not rest)


def guess_deaths(table: DataTable, guess: Guess) -> None:
    candidates = [
        candidate for candidate in map(_candidate, table.headers) if candidate and _may_count(table, candidate)
    ]
    if not candidates:
        if all(header.startswith("Column ") for header in table.headers):
            guess.unsure["consequence"] = tuple(numeric_headers(table))
        return
    widest = [candidate for candidate in candidates if not any(candidate.covers < other.covers for other in candidates)]
    overlapping = any(a.covers & b.covers for a, b in combinations(widest, 2))
    if (
        overlapping
        or not all(candidate.plain for candidate in widest)
        or not all(_holds_its_parts(table, candidate, candidates) for candidate in widest)
    ):
        guess.unsure["consequence"] = tuple(candidate.header for candidate in candidates)
        return
    chosen = tuple(candidate.header for candidate in widest)
    if rivals := _counts_behind_a_flag(table, chosen):
        guess.unsure["consequence"] = (*chosen, *rivals)
        return
    guess.roles["consequence"] = chosen
    guess.findings.append(
        UNREAD_DEATHS(unread=_unknown_neighbours(table, [candidate.header for candidate in candidates]))
    )
    if len(chosen) > 1:
        guess.findings.append(DEATHS_ADDED(role="consequence", columns=chosen))
    elif len({who for _, who in widest[0].covers}) == 1:
        guess.findings.append(DEATHS_OF_ONE_GROUP(role="consequence", columns=chosen))
    for who in ("crew", "passengers"):
        of_group = [
            candidate
            for candidate in candidates
            if candidate.plain and {group for _, group in candidate.covers} == {who}
        ]
        if of_group := [
            candidate for candidate in of_group if not any(candidate.covers < other.covers for other in of_group)
        ]:
            guess.roles[who] = tuple(candidate.header for candidate in of_group)


def _is_unknown_count(table: DataTable, header: str) -> bool:
    known = (_INJURED, _NOT_A_COUNT, _UNDERSTOOD, ACCIDENT, *_WHO.values())
    return (
        not names_deaths(header) and not any(says(header, pattern) for pattern in known) and holds_counts(table, header)
    )


def _counts_behind_a_flag(table: DataTable, chosen: tuple[str, ...]) -> list[str]:
    """If the deaths are only 0 or 1, the columns that have a count wherever they have a 1, and nowhere else."""
    if len(chosen) > 1 or not all(cell in (0, 1, "0", "1") for cell in sample(table.column(chosen[0]))):
        return []
    flags = np.nan_to_num(numbers_in(table, chosen[0]))
    counts = {h: np.nan_to_num(numbers_in(table, h)) for h in table.headers if _is_unknown_count(table, h)}
    return [
        h
        for h, column in counts.items()
        if flags.min(initial=1) == 0
        and flags.max(initial=0) == 1 < column.max(initial=0)
        and ((column > 0) == (flags > 0)).all()
    ]


def _unknown_neighbours(table: DataTable, deaths: list[str]) -> tuple[str, ...]:
    """The columns of small counts that stand beside the deaths, under headings that are not understood."""
    beside: dict[str, None] = {}
    for place, step in product(map(table.headers.index, deaths), (-1, 1)):
        for header in table.headers[place::step][1:4]:
            if says(header, _INJURED):
                continue
            if not _is_unknown_count(table, header):
                break
            values = numbers_in(table, header)
            if np.array_equal(values, np.nansum([numbers_in(table, name) for name in deaths], axis=0)):
                continue  # It is their total.
            values = values[~np.isnan(values)]
            numbering = len(values) > 2 and (np.diff(values) == 1).all()
            if values.any() and np.median(values) < 500 and not numbering:
                beside[header] = None
    return tuple(beside)


def _is_some_number(cell: Cell) -> bool:
    return is_number(cell) or approximate_readings(cell_text(cell)) != (None, None)


def _may_count(table: DataTable, candidate: _Candidate) -> bool:
    return share(table, candidate.header, _is_some_number) >= (0.01 if candidate.plain else 0.5)


def _values(table: DataTable, header: str) -> Floats:
    return np.nan_to_num(number_column(table, header, "", whole=True).values)


def _holds_its_parts(table: DataTable, total: _Candidate, candidates: list[_Candidate]) -> bool:
    parts = [candidate for candidate in candidates if candidate.covers < total.covers]
    parts = [candidate for candidate in parts if not any(candidate.covers < other.covers for other in parts)]
    if not parts:
        return True
    try:
        values = np.array([_values(table, candidate.header) for candidate in parts])
        apart = not any(a.covers & b.covers for a, b in combinations(parts, 2))
        return bool(np.all((values.sum(axis=0) if apart else values.max(axis=0)) <= _values(table, total.header)))
    except InputError:
        return False
