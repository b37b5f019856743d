"""What a kind of table must hold, and how its columns are guessed. Every importer is one Layout."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from app.core.findings import Finding
from app.core.items.item import Item
from app.core.tables.table import SLIPPED, DataTable, ReadOptions, RowFilter
from app.errors import InputError, QuestionError
from app.importing.reader import Document
from app.importing.words import is_named, is_number
from app.progress import Progress, silent
from app.study.study import Study
from app.text import quoted

Given = Mapping[str, Sequence[str] | None]  # The user's columns by role. None leaves a role to the guess.


@dataclass(frozen=True)
class Role:
    key: str
    label: str
    explanation: str = ""
    required: bool = False
    many: bool = False
    names: str = ""  # A pattern of the headers that mean it, where the name is enough to tell.
    setting: str = ""  # The name by which a front end lets the user choose its columns, as in `InputError`.


@dataclass
class Guess:
    roles: dict[str, tuple[str, ...]] = field(default_factory=dict)
    unsure: dict[str, tuple[str, ...]] = field(default_factory=dict)  # The candidates, where no choice is safe.
    fills_down: bool = False  # Whether the year seems to be written once for each group of rows.
    only: tuple[RowFilter, ...] = ()  # Where only some rows can be meant.
    findings: list[Finding] = field(default_factory=list)  # One with a `role` is dropped if the user chooses that.

    def choose(self, role: str, candidates: Sequence[str]) -> None:
        """The only candidate, or else a question."""
        if candidates:
            (self.roles if len(candidates) == 1 else self.unsure)[role] = tuple(candidates)


def _no_item(table: DataTable, target: object) -> Item:
    raise NotImplementedError


@dataclass(frozen=True)
class Layout:
    """`build` makes a new item from a mapped table, or, with a `target` kind, puts the table into such an item.

    A table that belongs to the whole study has `into_study` instead.
    """

    key: str
    title: str
    roles: tuple[Role, ...]
    build: Callable[[DataTable, Any], Item] = _no_item
    guesser: Callable[[DataTable, Guess], None] | None = None
    target: type[Item] | None = None
    settings: tuple[str, ...] = ()  # Of the item, asked for along with the columns.
    into_study: Callable[[DataTable, Study], Study] | None = None
    # Given a first reading, another way to read the same sheet that may suit it better.
    reread: Callable[[Draft], ReadOptions | None] | None = None
    # Brings the guessed columns into line with those that the user has chosen.
    reconcile: Callable[[Draft], DataTable] | None = None
    # Works out the settings that the user has not given, and notes what it assumes.
    complete: Callable[[Any, Draft, Mapping[str, Any]], Item] | None = None
    is_kept: bool = False  # Whether the study keeps the table itself. Such a one can be stacked, joined and filtered.
    amounts: tuple[str, ...] = ()  # The roles whose columns can have a unit.
    reading: tuple[str, ...] = ("decimal_mark", "date_order")  # The settings of the table that have an effect.

    def guess(self, table: DataTable) -> Guess:
        guess = Guess()
        for role in self.roles:
            if role.names:
                taken = {header for chosen in guess.roles.values() for header in chosen}
                guess.choose(role.key, [h for h in table.headers if h not in taken and is_named(h, role.names)])
        if self.guesser:
            self.guesser(table, guess)
        return guess


@dataclass(frozen=True)
class Draft:
    """A table on its way in, with the guess at its columns."""

    layout: Layout
    table: DataTable
    guess: Guess
    chosen: frozenset[str] = frozenset()  # The roles whose columns the user has chosen, even if as none.

    @property
    def fits(self) -> bool:
        return all(self.table.role(role.key) for role in self.layout.roles if role.required)

    def choosing(self, role: str, headers: Sequence[str]) -> Draft:
        return replace(self, table=self.table.with_role(role, headers), chosen=self.chosen | {role}).reconciled()

    def noting(self, *findings: Finding) -> Draft:
        return replace(self, table=self.table.noting(*findings))

    def reconciled(self) -> Draft:
        return replace(self, table=self.layout.reconcile(self)) if self.layout.reconcile else self

    def questions(self, settled: Sequence[str] = ()) -> list[QuestionError]:
        """What must be answered before the table is used. `settled` roles may stay empty."""
        asked = []
        for role in self.layout.roles:
            if self.table.role(role.key) or role.key in settled:
                continue
            if role.key not in self.chosen and (candidates := self.guess.unsure.get(role.key)):
                text = f"“{role.label}” is not evident from the headings. Choose from {quoted(candidates, 20)}."
            elif role.required:
                headers = quoted(self.table.headers, 60)
                text = f"No column looks like “{role.label}”. If there is one, choose it from {headers}."
            else:
                continue
            asked.append(QuestionError(text, setting=role.setting or "columns"))
        return asked

    def with_choices_of(self, old: Draft) -> Draft:
        """What the user chose for an earlier reading of the same sheet, wherever its columns are still there."""
        table, before = self.table, old.table
        kept = frozenset(role for role in old.chosen if set(before.role(role)) <= set(table.headers))
        for role in sorted(kept):
            table = table.with_role(role, before.role(role))
        table = table.changed(
            only=table.only
            if before.only == old.guess.only
            else tuple(row_filter for row_filter in before.only if row_filter.column in table.headers),
            units={
                **table.units,
                **{header: before.units[header] for header in table.headers if header in before.units},
            },
            approximate=before.approximate,
            fill_down=table.fill_down if before.fill_down == old.guess.fills_down else before.fill_down,
            decimal_mark=before.decimal_mark,
            date_order=before.date_order,
        )
        return Draft(self.layout, table, self.guess, kept).reconciled()

    def finished(self) -> DataTable:
        """The table, with the notes on those guesses that the user kept."""
        kept = (finding for finding in self.guess.findings if finding.values.get("role") not in self.chosen)
        used = {header for headers in self.table.roles.values() for header in headers}
        return self.table.noting(
            *(finding for finding in kept if "unread" not in finding.values or set(finding.values["unread"]) - used)
        )


def draft(layout: Layout, table: DataTable, given: Given | None = None) -> Draft:
    guess = layout.guess(table)
    chosen = {role: tuple(map(table.header, names)) for role, names in (given or {}).items() if names is not None}
    roles = {role: headers for role, headers in (guess.roles | chosen).items() if headers}
    # A column of typed values mixes numbers with texts, so a number there is no sign that its row has slipped.
    slipped = [omission.row for omission in table.omissions if omission.reason == SLIPPED]
    if sound := [row for row in slipped if any(is_number(table.original(row, h)) for h in roles.get("value", ()))]:
        table = table.omitting(sound, False)
    fills = table.fill_down or (guess.fills_down and roles.get("date") == guess.roles.get("date"))
    table = table.changed(roles=roles, fill_down=fills, only=table.only or guess.only)
    return Draft(layout, table, guess, frozenset(chosen)).reconciled()


def _best_reading(
    layout: Layout,
    document: Document,
    options: ReadOptions,
    given: Given | None,
    progress: Progress,
) -> Draft:
    first = draft(layout, document.table(options, progress), None if layout.reread else given)
    if layout.reread:
        with suppress(InputError):
            first = draft(layout, first.table, given)
        if other := layout.reread(first):
            with suppress(InputError):
                return draft(layout, document.table(other, progress), given)
        return draft(layout, first.table, given)
    return first


def drafts(
    layout: Layout,
    document: Document,
    options: ReadOptions,
    given: Given | None = None,
    progress: Progress = silent,
) -> list[Draft]:
    """The sheets that hold such a table; failing any, the one that comes nearest."""
    readings, errors = [], []
    for sheet in [options.sheet] if options.sheet else document.visible_sheets:
        try:
            readings.append(_best_reading(layout, document, options.changed(sheet=sheet), given, progress))
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[-1] if errors else InputError(f"{document.name} has no sheet to read. Choose another file.")
    fitting = [reading for reading in readings if reading.fits]
    return fitting or [
        max(readings, key=lambda reading: (len(reading.guess.roles) + len(reading.guess.unsure), reading.table.length))
    ]


def only_draft(candidates: Sequence[Draft], setting: str = "sheet") -> Draft:
    if len(candidates) > 1:
        sheets = quoted(candidate.table.source.options.sheet for candidate in candidates)
        name = candidates[0].table.source.name
        raise QuestionError(f"{name}: {sheets} all look right. Choose one sheet.", setting=setting)
    return candidates[0]
