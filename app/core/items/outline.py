"""Trees as an outline: rows in reading order, each with its depth. Event trees and fault trees are both kept so."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Self, TypeVar

from pydantic import Field

from app.core.fields import Frozen, new_id
from app.core.items.item import Entry, Rewrite
from app.errors import Place

MOST_DEPTH = 100
MOST_ROWS = 50_000


class Row(Frozen):
    id: str = Field(default_factory=new_id)
    depth: int = Field(default=0, ge=0, lt=MOST_DEPTH)

    def cell(self, field: str) -> str:
        return getattr(self, field)

    def with_cells(self, cells: Mapping[str, str]) -> Self:
        return self.changed(**cells)


AnyRow = TypeVar("AnyRow", bound=Row)


def check_outline(rows: Sequence[Row]) -> None:
    if len(rows) > MOST_ROWS:
        raise ValueError(f"A tree has at most {MOST_ROWS:,} rows")
    if any(row.depth > before + 1 for before, row in zip([-1, *(row.depth for row in rows)], rows, strict=False)):
        raise ValueError("A row of the tree has no parent")


def end_of(rows: Sequence[Row], index: int) -> int:
    """The place just after a row's subtree."""
    return next((i for i in range(index + 1, len(rows)) if rows[i].depth <= rows[index].depth), len(rows))


def has_children(rows: Sequence[Row], index: int) -> bool:
    return index + 1 < len(rows) and rows[index + 1].depth > rows[index].depth


def parents(rows: Sequence[Row]) -> list[int]:
    """Each row's parent; -1 at the top."""
    path, indices = [-1], []
    for index, row in enumerate(rows):
        del path[row.depth + 1 :]
        indices.append(path[-1])
        path.append(index)
    return indices


def children(rows: Sequence[Row]) -> dict[int, list[int]]:
    by_parent: dict[int, list[int]] = {}
    for index, parent in enumerate(parents(rows)):
        by_parent.setdefault(parent, []).append(index)
    return by_parent


def inserting(
    rows: Sequence[AnyRow], index: int, new: Sequence[AnyRow], as_child: bool
) -> tuple[tuple[AnyRow, ...], int]:
    """Inserts copies of `new` under or beside a row (at the top level for -1). Also gives their first index."""
    place, depth = (end_of(rows, index), rows[index].depth + as_child) if index >= 0 else (len(rows), 0)
    taken = {row.id for row in rows}  # Rows that were cut keep their ids, by which options know them.
    copies = [
        row.changed(id=new_id() if row.id in taken else row.id, depth=row.depth - new[0].depth + depth) for row in new
    ]
    return (*rows[:place], *copies, *rows[place:]), place


def deleting(rows: Sequence[AnyRow], index: int) -> tuple[AnyRow, ...]:
    return *rows[:index], *rows[end_of(rows, index) :]


def moving(rows: Sequence[AnyRow], index: int, down: bool) -> tuple[tuple[AnyRow, ...], int]:
    """Swaps a row's subtree with its next or previous sibling, if it has one. Also gives its new index."""
    siblings = children(rows)[parents(rows)[index]]
    first = siblings.index(index) - (not down)
    if not 0 <= first < len(siblings) - 1:
        return tuple(rows), index
    a, b, end = siblings[first], siblings[first + 1], end_of(rows, siblings[first + 1])
    return (*rows[:a], *rows[b:end], *rows[a:b], *rows[end:]), a + (end - b) * down


def changing(rows: Sequence[AnyRow], changes: dict[int, dict[str, str]]) -> tuple[AnyRow, ...]:
    return tuple(row.with_cells(changes[index]) if index in changes else row for index, row in enumerate(rows))


def rewritten_rows(
    rows: Sequence[AnyRow], headings: Mapping[str, str], label: Callable[[int], str], rewrite: Rewrite
) -> Sequence[AnyRow]:
    """The rows with each cell rewritten, or the same object if none changes. `headings` names them by field."""
    changes: dict[int, dict[str, str]] = {}
    for index, row in enumerate(rows):
        for field, heading in headings.items():
            if text := row.cell(field):
                title = label(index) if field == "value" else f"{heading} of {label(index)}"
                if (new := rewrite(Entry(Place("rows", index, heading), title, text))) != text:
                    changes.setdefault(index, {})[field] = new
    return changing(rows, changes) if changes else rows
