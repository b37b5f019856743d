"""The basic events that an option can change."""

from __future__ import annotations

from app.core.items import outline
from app.core.items.changes import CellTarget, Edit, Input
from app.core.results.result import Result
from app.models.faults.item import Event, FaultTreeItem
from app.text import name_key


def _identity(item: FaultTreeItem, row: Event) -> tuple[str, str]:
    """The members of a common-cause group have one probability."""
    if group := item.group_ids.get(name_key(row.group)):
        return "group", group
    return "event", item.event_ids.get(name_key(row.label), f"{item.id}/{name_key(row.label)}")


def inputs(item: FaultTreeItem, result: Result | None) -> list[Input]:
    return [
        Input(
            CellTarget.model_construct(item=item.id, table="rows", row=row.id, column="value"),
            f"{row.label} (with its group {row.group.strip()})" if row.group.strip() else row.label,
            row.value,
            _identity(item, row),
            draws=(":".join(_identity(item, row)),),
        )
        for row in item.rows
        if row.value
    ]


def change(item: FaultTreeItem, target: CellTarget, edit: Edit, result: Result | None) -> FaultTreeItem:
    changes = {index: {"value": edit.text(row.value)} for index, row in enumerate(item.rows) if row.id == target.row}
    return item.with_fields({"rows": outline.changing(item.rows, changes)})
