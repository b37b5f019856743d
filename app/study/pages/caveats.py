"""Caveats beside a conclusion. Each is spelt out once, in the study's list, and only named here."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from app.core.findings import Finding
from app.core.pages.page import Table
from app.study.causes import Cause
from app.study.computed import Computed
from app.study.study import Study
from app.text import counted, listed, quoted

MOST_NAMED, _MOST_DETAILS = 2, 8


def _numbered(caveats: Sequence[Cause]) -> str:
    return f"caveat{'s' * (len(caveats) > 1)} {listed((str(cause.number) for cause in caveats), 4)}"


def _by_title(caveats: Sequence[Cause]) -> dict[str, list[Cause]]:
    titles = dict.fromkeys(cause.finding.type.title for cause in caveats)
    return {title: [cause for cause in caveats if cause.finding.type.title == title] for title in titles}


def _named(caveats: Sequence[Cause]) -> list[str]:
    """Those with the same title are named together."""
    return [f"{_numbered(alike)} ({title})" for title, alike in _by_title(caveats).items()]


def caveats_beside(caveats: Sequence[Cause]) -> list[str]:
    """One sentence that names the gravest, and points to the rest. `caveats` are open, and in their ranking."""
    if not caveats:
        return []
    named, titles = listed(_named(caveats)[:MOST_NAMED]), list(_by_title(caveats))[:MOST_NAMED]
    rest = [cause for cause in caveats if cause.finding.type.title not in titles]
    more = _numbered(rest) if len(rest) <= 4 else counted(len(rest), "lesser caveat")
    return [f"This could be changed by {named}." + f" See also {more}." * bool(rest)]


def caveats_on_page(computed: Computed, item_id: str) -> list[str]:
    """An item with no conclusion of its own, such as a criterion, only points to the caveats that arise in it."""
    caveats = computed.caveats_on(item_id)
    if not caveats or any(item_id in cause.affects for cause in caveats):
        return caveats_beside(caveats)
    return [f"It has {listed(_named(caveats), MOST_NAMED)}."]


def caveats_in_short(caveats: Sequence[Cause]) -> str:
    """For where there is little room."""
    titles = list(_by_title(caveats))[:MOST_NAMED]
    rest = sum(cause.finding.type.title not in titles for cause in caveats)
    more = [f"{rest} more"] * bool(rest)
    return f"Caveat{'s' * (len(caveats) > 1)}: {'; '.join([*titles, *more])}." if caveats else ""


def findings_on_page(computed: Computed, item_id: str) -> list[Finding]:
    """The errors and the notes that arise in an item. Its caveats stand in the study's list."""
    causes = (cause for cause in computed.causes if cause.item_id == item_id)
    return [cause.finding for cause in causes if cause.finding.kind != "caveat" and not cause.is_first_step]


def spelt_out(cause: Cause) -> str:
    """With its item and without its remedy, for a reader who has no other page at hand."""
    return f"{cause.owner}: {cause.finding.for_reader}"


def caveats_table(computed: Computed) -> list[Table]:
    """The one place in a report where every open caveat stands in full."""
    names = {item.id: item.name for item in computed.study.items}
    rows = [
        (
            cause.number,
            cause.owner,
            " ".join([cause.finding.message, *details_line(cause.finding)]),
            quoted((names[item_id] for item_id in cause.affects), 8),
        )
        for cause in computed.open_caveats
    ]
    headings = ("No.", "Arises in", "Caveat", "Could change")
    return [Table.of_rows("Caveats, the gravest first", headings, rows, "caveats")] if rows else []


def details_line(finding: Finding) -> list[str]:
    texts = [detail.text for detail in finding.details[:_MOST_DETAILS]]
    more = len(finding.details) - len(texts)
    return [f"({'; '.join(texts)}{f'; and {more:,} more' if more else ''}.)"] if texts else []


def as_warning(finding: Finding) -> str:
    """For a command or a script: with its remedy, and with its details if they are the places to be mended."""
    addresses = details_line(finding) if any(detail.place for detail in finding.details) else []
    return " ".join(filter(None, [finding.message, *addresses, finding.remedy]))


def accepted_caveats(computed: Computed) -> list[str]:
    """They stand once, among the assumptions of a report."""
    return [
        f"{spelt_out(cause)} The author accepts this" + (f": {reason}" if (reason := cause.acceptance.reason) else ".")
        for cause in computed.causes
        if cause.acceptance
    ]


def findings_data(causes: Iterable[Cause], study: Study) -> list[dict[str, Any]]:
    """As the commands and scripts give them to other programs."""
    names = {item.id: item.name for item in study.items}
    return [
        {
            "key": cause.finding.key,
            "kind": cause.finding.kind,
            "item": names.get(cause.item_id),
            "message": cause.finding.message,
            "affects": [names[item_id] for item_id in cause.affects],
            "remedy": cause.finding.remedy,
            "details": [detail.text for detail in cause.finding.details],
            "accepted": cause.acceptance and {"reason": cause.acceptance.reason},
        }
        for cause in causes
    ]
