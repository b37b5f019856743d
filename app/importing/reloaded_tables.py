"""Takes a newer export in place of a table, keeping its mapping and the user's corrections."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from app.core.tables.cells import cell_text
from app.core.tables.findings import UNREAD_DEATHS
from app.core.tables.reading_notes import saved_findings
from app.core.tables.table import BY_USER, ORIGIN, DataTable, Omission, Source
from app.errors import InputError
from app.importing.death_columns import names_deaths
from app.importing.reader import Document
from app.importing.reshaped_tables import joined, stacked
from app.progress import Progress, silent
from app.text import counted, listed, quoted


def read_again(source: Source, document: Document, progress: Progress = silent) -> DataTable:
    """`document` stands in for its own file. Another file is read from where it was, or else from beside this one."""
    documents = {source.sha256: document}

    def table_of(part: Source) -> DataTable:
        if part.sha256 not in documents:
            beside = Path(document.path).with_name(part.name) if document.path else Path(part.name)
            documents[part.sha256] = Document.open(Path(part.path) if Path(part.path).is_file() else beside, progress)
        opened = documents[part.sha256]
        return opened.table(part.options if len(opened.sheets) > 1 else part.options.changed(sheet=""), progress)

    table = stacked([table_of(part) for part in (source, *source.stacked)])
    return joined(table, table_of(source.joined), source.joined_on) if source.joined else table


def reloaded(old: DataTable, document: Document, progress: Progress = silent) -> tuple[DataTable, list[str]]:
    """The new table, and what changed. A correction follows its row only while the file's row is unchanged."""
    new = read_again(old.source, document, progress)
    mapped = {header for headers in old.roles.values() for header in headers} | {
        row_filter.column for row_filter in old.only
    }
    if missing := sorted(mapped - set(new.headers)):
        raise InputError(
            f"{new.source.label} lacks {quoted(missing)}, which the study uses. Rename the column there, or "
            "import the file as a new item."
        )
    shared = [header for header in old.headers if header in new.headers]
    # An export date is in every row, and would make them all look changed.
    telling = [
        header for header in shared if header in mapped or (len(set(old.column(header))) > 1 and header != ORIGIN)
    ]
    place = {key: row for row, key in enumerate(_keys(new, telling, progress))}
    moved = {row: place[key] for row, key in enumerate(_keys(old, telling, progress)) if key in place}
    gone = [row for row in range(len(old.cells.rows)) if row not in moved]
    fresh = sorted(set(range(len(new.cells.rows))) - set(moved.values()))
    moved |= {len(old.cells.rows) + index: len(new.cells.rows) + index for index in range(old.added)}

    changes = _row_changes(old, new, gone, fresh)
    changes += [f"New column: {quoted([header])}." for header in new.headers if header not in old.headers]
    changes += [f"Column gone: {quoted([header])}." for header in old.headers if header not in new.headers]
    if deaths := [
        header
        for header in new.headers
        if header not in old.headers and old.role("consequence") and names_deaths(header)
    ]:
        changes.append(
            f"The new column {quoted(deaths)} is not counted. If it adds to the deaths, choose it under Columns."
        )
        new = new.noting(UNREAD_DEATHS(unread=deaths))
    # The columns keep their roles, and so the doubts about them stay.
    for finding in saved_findings(old.source.notes):
        if "role" in finding.values or set(finding.values.get("unread", ())) & set(new.headers):
            new = new.noting(replace(finding, values={**finding.values, "source": new.source.label}))
    table, lost = _carried_over(old, new, moved)
    if lost:
        changes.append(
            f"Your corrections or omissions in former row {listed(map(old.row_label, sorted(lost)))} are "
            "dropped, since those rows changed. Check them again."
        )
    if old.added:
        changes.append(f"Kept: {counted(old.added, 'row')} that you added. Leave out any that the file now has too.")
    return table, changes or ["Nothing changed."]


def _carried_over(old: DataTable, new: DataTable, moved: dict[int, int]) -> tuple[DataTable, set[int]]:
    """The new table with what the user did to the old one; and the old rows where that could not follow."""
    corrections, lost = [], set()
    for correction in old.corrections:
        if correction.row in moved and correction.column in new.headers:
            corrections.append(correction.changed(row=moved[correction.row]))
        else:
            lost.add(correction.row)
    left_out = {omission.row for omission in old.omissions if omission.reason == BY_USER}
    taken_in = set(moved.values()) - {moved.get(omission.row) for omission in old.omissions}
    omissions = {omission.row: omission for omission in new.omissions if omission.row not in taken_in}
    omissions |= {moved[row]: Omission(row=moved[row]) for row in left_out if row in moved}
    table = new.changed(
        roles=old.roles,
        units=new.units_after(old),
        added=old.added,
        corrections=tuple(corrections),
        only=old.only,
        approximate=old.approximate,
        fill_down=old.fill_down,
        decimal_mark=old.decimal_mark,
        date_order=old.date_order,
    )
    return table.with_omissions(omissions.values()), lost | (left_out - set(moved))


def _keys(table: DataTable, headers: list[str], progress: Progress) -> list[tuple[tuple[str, ...], int]]:
    """Each of the file's rows by its content, and by how often that has come before."""
    seen: Counter[tuple[str, ...]] = Counter()
    keys = []
    for cells in zip(*(table.cells.columns[table.headers.index(header)] for header in headers), strict=True):
        progress("Comparing the rows", None)
        content = tuple(map(cell_text, cells))
        seen[content] += 1
        keys.append((content, seen[content]))
    return keys


def _row_changes(old: DataTable, new: DataTable, gone: list[int], fresh: list[int]) -> list[str]:
    ids = old.role("id") or old.role("year")

    def identity(table: DataTable, row: int) -> tuple[str, ...]:
        return tuple(cell_text(table.original(row, header)) for header in ids)

    revised = {identity(old, row) for row in gone} & {identity(new, row) for row in fresh} if ids else set()
    groups = [
        ("new" if ids else "new or changed", new, [row for row in fresh if identity(new, row) not in revised]),
        ("changed", new, [row for row in fresh if identity(new, row) in revised]),
        (
            "of the old file gone" if ids else "of the old file gone or changed",
            old,
            [row for row in gone if identity(old, row) not in revised],
        ),
    ]
    return [
        f"{counted(len(rows), 'row')} {what}: {listed(map(table.row_label, rows))}."
        for what, table, rows in groups
        if rows
    ]
