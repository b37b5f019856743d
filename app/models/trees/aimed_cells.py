"""Lets options, designs and sweeps follow a cell of an event tree whose value has moved to another cell."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from app.core.items.changes import CellTarget, ChangedItem, Target
from app.core.items.contents import Contents
from app.core.items.item import Item
from app.models.sensitivity.item import SensitivityItem

Moves = Mapping[Target, Sequence[Target]]  # Each cell that is gone, with those that hold its value now.


def cell(item_id: str, row_id: str, field: str = "value") -> CellTarget:
    return CellTarget(item=item_id, table="rows", row=row_id, column=field)


def targets_of(item: Item) -> list[Target]:
    if isinstance(item, ChangedItem):
        return [change.target for change in item.changes]
    return [item.swept] if isinstance(item, SensitivityItem) and item.swept else []


def following(contents: Contents, moves: Moves) -> Contents:
    return contents.replacing(*(_aimed(item, moves) for item in contents.items if moves.keys() & targets_of(item)))


def _aimed(item: Item, moves: Moves) -> Item:
    if isinstance(item, ChangedItem):
        changes = (
            change.changed(target=target)
            for change in item.changes
            for target in moves.get(change.target, [change.target])
        )
        return item.changed(changes=tuple(dict.fromkeys(changes)))
    target, *others = moves[targets_of(item)[0]]
    return item if others else item.changed(swept=target)  # A sweep has one input, and so must be given it anew.
