"""The frequencies of casualty records that an option can scale."""

from __future__ import annotations

from app.core.items.changes import CellTarget, Edit, Input
from app.core.results.result import Result
from app.core.tables.categories import categories
from app.models.records.item import RecordsItem
from app.text import exact

_MOST_TYPES = 200


def inputs(item: RecordsItem, result: Result | None) -> list[Input]:
    header = next(iter(item.casualties.role("type")), "")
    kinds = categories(item.casualties.column(header), item.spellings.get(header)).labels if header else ()
    return [
        Input(
            CellTarget(item=item.id, table="factors", row=kind),
            f"Frequency of {kind or 'all accidents'}",
            f"{exact(item.factors[kind])} times the recorded" if kind in item.factors else "as recorded",
        )
        for kind in ("", *kinds[:_MOST_TYPES])
    ]


def change(item: RecordsItem, target: CellTarget, edit: Edit, result: Result | None) -> RecordsItem:
    kind = str(target.row)
    return item.changed(factors={**item.factors, kind: item.factors.get(kind, 1.0) * edit.only_factor()})
