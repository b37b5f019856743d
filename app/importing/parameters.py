"""A table of parameters."""

from __future__ import annotations

from app.core.parameters import COLUMNS
from app.core.tables.table import DataTable
from app.importing.layout import Layout, Role
from app.importing.trees import texts
from app.study.parameter_edits import merging
from app.study.study import Study
from app.text import name_key


def _into(table: DataTable, study: Study) -> Study:
    columns = {field: texts(table, field, numeric=field == "value") for field in COLUMNS}
    rows, first = [], dict[str, int]()
    for row in table.kept_rows():
        cells = {field: own[row].strip() for field, own in columns.items()}
        if not (key := name_key(cells["name"])):
            raise table.refusal(
                "", row, table.role("name")[0], "a parameter needs a name. Give one, or delete the row."
            )
        if first.setdefault(key, row) != row:
            reason = f"this name already stands in row {table.row_label(first[key])}. Keep one of the two."
            raise table.refusal("", row, table.role("name")[0], reason)
        if not cells["value"]:
            raise table.refusal(
                "", row, table.role("value")[0], "a parameter needs a value. Give one, or delete the row."
            )
        rows.append(cells)
    return merging(study, rows)


PARAMETERS = Layout(
    "parameters",
    "Parameters",
    (
        Role(
            "name", "Name", "A known name gets the new value.", required=True, names=r"name|parameter|symbol|variable"
        ),
        Role("value", "Value", "A number, an uncertain value or a formula.", required=True, names=r"value|formula"),
        Role("unit", "Unit", names=r"units?"),
        Role("source", "Source", names=r"source|reference"),
    ),
    into_study=_into,
)
