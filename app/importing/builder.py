"""Makes an item from a table and settings. The window, the commands and scripts all build through this module.

A front end reads a `Draft`, passes on what the user has said of the table with `as_told`, makes the item with `built`,
and puts it into the study with `adding`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from app.core.fields import derived_id
from app.core.findings import worded
from app.core.items.item import Item, ItemType
from app.core.tables.categories import BLANK
from app.core.tables.cells import cell_text
from app.core.tables.left_out_rows import dated_totals
from app.core.tables.numbers import typed_cell
from app.core.tables.table import DataTable
from app.core.values.reader import Reader
from app.core.values.scope import Scope
from app.core.values.syntax import renamed
from app.errors import InputError, QuestionError
from app.importing.layout import Draft
from app.models.records.accidents import read_accidents
from app.models.records.item import Condition, RecordsItem
from app.models.records.selection import selection_of
from app.models.trees.item import TreeItem
from app.study.study import Study
from app.text import folded

Settings = Mapping[str, Any]  # An item's values by their paths. None stands for one that the user has not given.
_LABELS = {"id", "name", "note", "visible", "origin", "imported", "import_notes"}  # No number depends on these.


def conditions(table: DataTable, pairs: Iterable[tuple[str, str]]) -> tuple[Condition, ...]:
    """From pairs of a heading and a value. Several values for one heading are alternatives."""
    values: dict[str, list[str]] = {}
    for heading, value in pairs:
        values.setdefault(table.header(heading), []).append(value.strip() or BLANK)
    return tuple(Condition(column=column, values=tuple(chosen)) for column, chosen in values.items())


def as_told(
    draft: Draft,
    take_in: Collection[int] = (),
    leave_out: Collection[int] = (),
    only: Iterable[tuple[str, str]] = (),
    **reading: Any,
) -> Draft:
    """With the user's word in place of what was detected.

    Rows are given by their numbers in the first file or sheet. `only` filters the rows, as in `conditions`. `reading`
    has settings of the table, such as `decimal_mark`; one that is None stays as it is.
    """
    table = draft.table.changed(**{name: value for name, value in reading.items() if value is not None})
    numbers = table.cells.rows[: table.source.lengths[0]] if table.source.stacked else table.cells.rows
    for told, omit in ((take_in, False), (leave_out, True)):
        if absent := set(told) - set(numbers):
            span = f" Its records are in rows {numbers[0]} to {numbers[-1]}." if numbers else ""
            raise InputError(f"{table.source.label} has no record in row {min(absent)}.{span}")
        if told:
            table = table.omitting((row for row, number in enumerate(numbers) if number in told), omit)
    for condition in conditions(table, only):
        table = table.filtered(condition.column, condition.values)
    confirmed = {"date"} if draft.guess.fills_down and reading.get("fill_down") is not None else set()
    return replace(draft, table=table, chosen=draft.chosen | confirmed)


def with_column_units(drafts: Sequence[Draft], units: Iterable[tuple[str, str]]) -> list[Draft]:
    """From pairs of a heading and a unit. Each holds for every table that has such a column."""
    tables = [draft.table for draft in drafts]
    for heading, unit in units:
        having = [place for place, table in enumerate(tables) if folded(heading) in map(folded, table.headers)]
        for place in having or [0]:
            tables[place] = tables[place].with_unit(heading, unit)
    return [replace(draft, table=table) for draft, table in zip(drafts, tables, strict=True)]


def questions(draft: Draft, settings: Settings) -> list[QuestionError]:
    """Those that are still open. A column is not asked for if no number depends on it under these settings."""
    spared = ["consequence"] if settings.get("merge") == "count" else []
    spared += ["date"] if settings.get("exposure") and not settings.get("first_year") else []
    asked = draft.questions(spared)
    if rows := dated_totals(draft.table):
        template = (
            "{rows:Row|Rows} {rows:listed} {rows:is|are} labelled as a total, but {rows:has|have} a date and "
            "{rows:does|do} not add up. Take in a row that is an accident, and leave out one that is a sum."
        )
        labels = [draft.table.row_label(row) for row in rows]
        asked.append(QuestionError(worded(template, {"rows": labels}), setting="take_in leave_out"))
    return asked


def settled(draft: Draft, settings: Settings | None = None) -> DataTable:
    """The finished table. Raises QuestionError while its columns are not evident."""
    if asked := questions(draft, settings or {}):
        message = f"{draft.table.source.label}: {' '.join(map(str, asked))}"
        raise QuestionError(message, setting=" ".join(question.setting for question in asked))
    return draft.finished()


def built(draft: Draft, settings: Settings, *further: Draft, target: Item | None = None, preview: bool = False) -> Item:
    """The item that a table makes, or the `target` with that table in it.

    The `further` tables go into the same item, as a fleet does into its records. A `preview` is made even while
    questions are open, so that a form can show its settings.
    """
    parts, item = (draft, *further), target
    for part in parts:
        item = part.layout.build(part.finished() if preview else settled(part, settings if part is draft else {}), item)
    assert item is not None
    for path, value in settings.items():
        item = item if value is None else item.put(path, value)
    for part in parts:
        item = part.layout.complete(item, part, settings) if part.layout.complete else item
    return item


def adding(study: Study, *items: Item) -> Study:
    """With the items at its end, each under the id that `identified` gives it."""
    for item in items:
        study = study.adding(identified(item, study))
    return study


def identified(item: ItemType, study: Study) -> ItemType:
    """With an id that comes from its content alone, since random draws follow ids.

    So the same input gives the same band by any names, in any order and in every front end. An item that is the same
    as one in `study` gets the next id of a fixed series, and with it draws of its own.
    """
    identity = derived_id(item.kind, _content(item, study))
    while study.find(identity):
        identity = derived_id(identity)
    return item.changed(id=identity)


def _content(item: Item, study: Study) -> object:
    """What is drawn under the item's id: its branches, its formulas, or its accidents. Failing those, all it holds."""
    if isinstance(item, TreeItem):
        return sorted(row.id for row in item.rows)
    ids, tables = {parameter.key: parameter.id for parameter in study.parameters}, item.data_tables()
    formulas = sorted((path, renamed(text, ids)) for path, text in item.formulas.items())
    if formulas and not tables:
        return formulas
    if isinstance(item, RecordsItem):
        with suppress(InputError):  # The evaluation reports it.
            return formulas, _counted(item, Reader(Scope(study.parameters)))
    # A setting at its default is left out, so that a setting that is added in a later release changes no id.
    settings = item.model_dump(exclude=_LABELS | set(tables), exclude_defaults=True) | {"formulas": formulas}
    return sorted(settings.items()), [(name, _rows(table)) for name, table in tables.items()]


def _counted(item: RecordsItem, values: Reader) -> object:
    """The years and losses of the selected accidents, and their exposure, however they were selected or named."""
    accidents = read_accidents(item, values)
    selection, others = selection_of(item, item, accidents), sorted(accidents.others)
    columns = np.nan_to_num([accidents.year, accidents.n, *map(accidents.sizes, others)], nan=-1)[:, selection.selected]
    return others, columns[:, np.lexsort(columns)].tobytes(), f"{selection.exposure.total:.9g}", selection.reach


def _rows(table: DataTable) -> object:
    """The cells that are read, whatever their headings, the order of their rows and the kind of their file."""
    roles = sorted(table.roles.keys() - {"id", "type", "case"})
    headers = [header for role in roles for header in table.role(role)]
    kept, columns = table.kept_rows(), []
    for cells in map(table.column, headers):
        texts = {cell: cell_text(typed_cell(cell) if isinstance(cell, str) else cell) for cell in set(cells)}
        columns.append([texts[cells[row]] for row in kept])
    return roles, table.approximate, table.fill_down, len(kept), sorted(Counter(zip(*columns, strict=True)).items())
