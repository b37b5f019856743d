"""The damage cases that an option can change."""

from __future__ import annotations

from app.core.items.changes import CellTarget, Edit, Input
from app.core.results.result import Result
from app.core.tables.cells import cell_text
from app.models.flooding.item import FloodingItem

_MOST_CASES = 2000


def inputs(item: FloodingItem, result: Result | None) -> list[Input]:
    table, changeable = item.cases, []
    names = table.column(table.role("case")[0]) if table.role("case") else [""] * table.length
    columns = {header: table.column(header) for header in table.role("s") or table.role("gz")}
    for row in table.kept_rows()[:_MOST_CASES]:
        name = cell_text(names[row]) or f"row {table.row_label(row)}"
        changeable += [
            Input(
                CellTarget.model_construct(
                    item=item.id, table="cases", row=row, column=header, name=name.replace(":", " ")
                ),
                f"{header} of {name}",
                cell_text(cells[row]),
            )
            for header, cells in columns.items()
        ]
    return changeable


def change(item: FloodingItem, target: CellTarget, edit: Edit, result: Result | None) -> FloodingItem:
    row, header = int(target.row), str(target.column)
    old = cell_text(item.cases.column(header)[row])
    formula = edit.text(old if old.startswith("=") else old.replace(",", "."))
    return item.changed(cases=item.cases.correcting({(row, header): f"={formula.strip().removeprefix('=')}"}))
