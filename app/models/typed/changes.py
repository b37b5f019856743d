"""The frequencies of a typed curve, which an option can scale."""

from __future__ import annotations

from app.core.items.changes import CellTarget, Edit, Input
from app.core.results.result import Result
from app.models.typed.item import TypedCurveItem
from app.text import exact, listed


def inputs(item: TypedCurveItem, result: Result | None) -> list[Input]:
    frequencies = listed((f for _, f in item.rows if f), 3)
    return [Input(CellTarget(item=item.id, table="rows"), "All frequencies", frequencies, ("frequencies", item.id))]


def change(item: TypedCurveItem, target: CellTarget, edit: Edit, result: Result | None) -> TypedCurveItem:
    factor = exact(edit.only_factor())
    return item.changed(rows=tuple((n, f and edit.values.scaled(f, factor)) for n, f in item.rows))
