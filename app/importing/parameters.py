"""A table of parameters."""

from __future__ import annotations

import re

from app.core.tables.reading_notes import lasting_notes
from app.core.tables.table import RAGGED, SLIPPED, DataTable
from app.core.units.conversion import ANY
from app.core.units.headings import parts_of
from app.core.units.reader import read_unit
from app.core.values.parameters import COLUMNS
from app.core.values.scope import Scope
from app.errors import InputError
from app.importing.layout import Layout, Role
from app.importing.texts import in_unit, texts
from app.study.parameter_edits import merging
from app.study.study import Study
from app.text import name_key


def _into(table: DataTable, study: Study) -> Study:
    columns = {field: texts(table, field, numeric=field == "value") for field in COLUMNS}
    headed = {text: read_unit(text) for text in parts_of(table.role("value")[0], table.units)}
    of_all = "; ".join(text for text, unit in headed.items() if unit.is_unclear or not unit.is_label)
    rows, first = [], dict[str, int]()
    for row in table.kept_rows():
        cells = {field: column[row].strip() for field, column in columns.items()}
        if not (key := name_key(cells["name"])):
            raise table.refusal(
                "", row, table.role("name")[0], "a parameter needs a name. Give one, or delete the row."
            )
        if first.setdefault(key, row) != row:
            reason = f"this name is already in row {table.row_label(first[key])}. Keep one of the two."
            raise table.refusal("", row, table.role("name")[0], reason)
        if not cells["value"]:
            raise table.refusal(
                "", row, table.role("value")[0], "a parameter needs a value. Give one, or delete the row."
            )
        if cells["value"].isdecimal() and re.fullmatch(r"\d[\d.eE+-]*%?", cells["unit"]):
            reason = (
                "a number is not a unit. If a comma has cut the value in two, put it in quotes; if not, clear this."
            )
            raise table.refusal("", row, table.role("unit")[0], reason)
        rows.append(_in_unit(cells, of_all))
    if not rows:
        raise InputError(f"{table.source.label} has headings, but no parameters. Choose another sheet or file.")
    files = dict.fromkeys(filter(None, (*study.parameter_files, table.source.path)))
    others = (saved for saved in study.parameter_notes if saved.values.get("source") != table.source.label)
    return merging(study, rows).changed(parameter_files=tuple(files), parameter_notes=(*others, *lasting_notes(table)))


def _in_unit(cells: dict[str, str], of_all: str) -> dict[str, str]:
    """A heading such as “Value (%)” holds for the rows that have no unit of their own, and a multiple for all."""
    unit = read_unit(of_all)
    if unit.is_scale and not unit.is_label and not (unit.is_share and cells["unit"]):
        return cells | {"value": in_unit(cells["value"], of_all, ANY)}
    return cells | {"unit": cells["unit"] or of_all}


def check_used(table: DataTable, study: Study) -> None:
    """Raises InputError at the cell of a wrong value that a model uses, once `table` has gone into `study`."""
    scope, errors = Scope(study.parameters), dict[str, InputError]()
    used = scope.reach(entry.text for item in study.items for entry in item.entries())
    names = texts(table, "name")
    for omission in table.omissions:
        if (key := name_key(names[omission.row])) in used and not used[key]:
            reason = (
                f"this row was left out for having {omission.reason}. Put a value that holds the separator in quotes."
                if omission.reason in (RAGGED, SLIPPED)
                else f"this row was left out for being {omission.reason}. Give the parameter another name."
            )
            raise table.refusal("", omission.row, table.role("name")[0], reason)
    for key, parameter in used.items():
        try:
            if parameter:
                scope.of_parameter(parameter)
        except InputError as error:
            errors[key] = error
    wrong = [(key, row) for row in table.kept_rows() if (key := name_key(names[row])) in errors]
    # A value that only depends on a wrong one comes last.
    wrong.sort(key=lambda pair: not errors.keys().isdisjoint(scope.reach([scope.by_key[pair[0]].value])))
    for key, row in wrong[:1]:
        cell = table.address(row, table.role("value")[0])
        raise InputError(f"{table.source.label}, cell {cell}, “{scope.by_key[key].name}”: {errors[key]}")


PARAMETERS = Layout(
    "parameters",
    "Parameters",
    (
        Role(
            "name",
            "Name",
            "If the study has a parameter of this name, it gets the new value.",
            required=True,
            names=r"name|parameter|symbol|variable",
        ),
        Role("value", "Value", "A number, an uncertain value or a formula.", required=True, names=r"value|formula"),
        Role("unit", "Unit", names=r"units?"),
        Role("source", "Source", names=r"source|reference"),
    ),
    into_study=_into,
    amounts=("value",),
)
