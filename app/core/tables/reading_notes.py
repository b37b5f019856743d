"""Turns the notes that a study saved on import back into findings, as far as they still hold."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from app.core.findings import Finding, FindingType
from app.core.items.item import Item
from app.core.tables import findings as declarations
from app.core.tables.findings import (
    BLANK_ROWS,
    BROKEN_ROWS,
    EARLIER_CAVEAT,
    FILLED_DOWN,
    FLEET_BESIDE,
    HIDDEN_ROWS,
    LACKS_COLUMNS,
    NO_RECORDS,
    TAKEN_FOR_TOTALS,
    UNITS_IN_TITLE,
    UNMATCHED_BLANK,
    UNMATCHED_DROPPED,
    YEARS_WITHOUT_DATES,
)
from app.core.tables.left_out_rows import amounts, possible_records
from app.core.tables.table import BY_USER, RAGGED, SLIPPED, DataTable, ReadingNote
from app.errors import Place
from app.text import listed

_TYPES = {declared.key: declared for declared in vars(declarations).values() if isinstance(declared, FindingType)}
_ON_SOME_ROWS = (BLANK_ROWS, HIDDEN_ROWS, UNMATCHED_BLANK, UNMATCHED_DROPPED)


def saved_findings(notes: Iterable[ReadingNote], item: Item | None = None) -> Iterator[Finding]:
    """Those that still hold for the settings of `item`, worded for it."""
    return (said_of(item, finding) for finding in _saved(notes, item))


def said_of(item: Item | None, finding: Finding) -> Finding:
    """A finding begins with the name of its table, unless the item has just that one, or has that name itself."""
    labels = {source.label for table in (item.data_tables().values() if item else ()) for source in table.source.every}
    if not item or (len(labels) > 1 and finding.values.get("source") != item.name):
        return finding
    return replace(finding, type=replace(finding.type, template=finding.type.template.removeprefix("{source}: ")))


def _saved(notes: Iterable[ReadingNote], item: Item | None) -> Iterator[Finding]:
    for saved in notes:
        try:
            finding, field = Finding(_TYPES[saved.key], saved.values), saved.values.get("field")
            # It is worded here, so that one from a file that was edited by hand cannot fail later.
            if finding.for_author and not (item and field and item.typed(str(field)) != saved.values["taken"]):
                yield finding
        except (AttributeError, KeyError, TypeError, ValueError):
            yield EARLIER_CAVEAT(text=f"A remark from the import cannot be read: {saved.key}.")


def table_findings(item: Item) -> list[Finding]:
    """What was noticed on reading the tables that an item keeps."""
    return [finding for field, table in item.data_tables().items() for finding in source_findings(table, field, item)]


def source_findings(table: DataTable, field: str = "", item: Item | None = None) -> list[Finding]:
    """What was noticed on reading a table, as far as it is still true of the table and of the `item` that holds it.

    `field` is the table's name in its item.
    """
    findings = [_as_it_stands(finding, table, item) for finding in _saved(table.source.notes, item)]
    return [said_of(item, finding.at(Place(field))) for finding in (*findings, *_left_out(table)) if finding]


def _left_out(table: DataTable) -> Iterator[Finding]:
    """One finding for each reason. The rows that could be records are one, whatever they were taken for."""
    shares, groups = possible_records(table), dict[tuple[FindingType, str], list[int]]()
    reasons = {omission.row: omission.reason for omission in table.omissions if omission.reason != BY_USER}
    for row, reason in reasons.items():
        trouble = BROKEN_ROWS if reason in (RAGGED, SLIPPED) else NO_RECORDS
        groups.setdefault((TAKEN_FOR_TOTALS, "") if row in shares else (trouble, reason), []).append(row)
    for (trouble, _), rows in groups.items():
        yield trouble(
            weight=min(sum(shares.get(row, 1 / table.length) for row in rows), 1),
            source=table.source.label,
            count=len(rows),
            reason=" or ".join(dict.fromkeys(reasons[row] for row in rows)),
            rows=listed(map(table.row_label, rows), 12),
        )


def lasting_notes(table: DataTable) -> tuple[ReadingNote, ...]:
    """All of a table's findings, to be saved where the table itself is not kept."""
    return tuple(map(ReadingNote.of, source_findings(table)))


def _as_it_stands(finding: Finding, table: DataTable, item: Item | None) -> Finding | None:
    """None once the user has chosen other columns or settings than those that it speaks of."""
    values: dict[str, Any] = dict(finding.values)
    used = {header for headers in table.roles.values() for header in headers}
    if "role" in values and table.role(values["role"]) != tuple(values.get("columns", ())):
        return None
    if "unread" in values:
        unread = [header for header in values["unread"] if header not in used]
        return Finding(finding.type, values | {"unread": unread}, weight=_share(table, unread)) if unread else None
    if finding.type in _ON_SOME_ROWS:
        return replace(finding, weight=min(values["count"] / max(table.length, 1), 1))
    if finding.type is LACKS_COLUMNS:
        used |= {chosen.column for chosen in (*table.only, *getattr(item, "conditions", ()))}
        return finding.as_note() if used.isdisjoint(values["lacking"]) else finding
    is_mended = {
        UNITS_IN_TITLE: table.units.keys() - table.source.format_units.keys(),
        FILLED_DOWN: not table.fill_down,
        YEARS_WITHOUT_DATES: table.role("date"),
        FLEET_BESIDE: getattr(item, "fleet", None) or getattr(item, "exposure", None),
    }
    return None if is_mended.get(finding.type) else finding


def _share(table: DataTable, unread: list[str]) -> float:
    """Of these columns in the loss of some records, if they were added to it."""
    if not table.role("consequence") or not set(unread) <= set(table.headers):
        return 1.0
    sums = amounts([*map(table.column, (*unread, *table.role("consequence")))])[0, table.record_rows()].sum(axis=0)
    return float(sums[: len(unread)].sum() / (sums.sum() or 1))
