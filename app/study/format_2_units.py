"""Carries a study of format 1 or 2 over to checked units.

What is clear is converted, and listed. What would now be a question keeps its number, and gets a caveat.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from app.core.items.consequences import GROUPS
from app.core.items.item import Item
from app.core.tables.findings import LOW_PERCENTAGE
from app.core.tables.table import DataTable, ReadingNote
from app.core.units.conversion import Conversion, conversion
from app.core.units.headings import unit_in
from app.core.units.reader import FRACTION, read_unit
from app.core.values.reader import Reader
from app.core.values.scope import Scope
from app.core.values.syntax import operand, units_in
from app.errors import InputError, QuestionError
from app.models.trees.item import TreeItem
from app.study.evaluate_formulas import may_be_fraction
from app.study.study import Study
from app.text import exact


def with_checked_units(study: Study) -> Study:
    parameters = tuple(
        parameter.changed(unchecked=True) if _says_something(parameter.unit) or units_in(parameter.value) else parameter
        for parameter in study.parameters
    )
    values, notes = Reader(Scope(parameters)), list(study.upgrade_notes)
    items = tuple(_with_columns(_with_percentages(item, values), notes) for item in study.items)
    notes += [text for tree in study.of_kind(TreeItem) for text in _ignored_headings(tree)]
    return study.changed(parameters=parameters, items=items, upgrade_notes=tuple(notes))


def _says_something(text: str) -> bool:
    return (unit := read_unit(text)).is_unclear or not unit.is_label


def _with_percentages(item: Item, values: Reader) -> Item:
    for path in (path for path in item.settings() if item.explain(path).unit == "%"):
        with suppress(InputError):
            text = item.typed(path)
            if may_be_fraction(percent := values.number(text, "", "%")) and not values.is_percentage(text):
                taken = f"{operand(text)} * 1%" if path in item.formulas else f"{exact(percent)}%"
                label = item.explain(path).label.lower()
                doubt = LOW_PERCENTAGE(label=label, percent=percent, meant=percent * 100, field=path, taken=taken)
                item = item.with_formula(path, taken).changed(import_notes=(*item.import_notes, ReadingNote.of(doubt)))
    return item


def _with_columns(item: Item, notes: list[str]) -> Item:
    for field in item.data_tables():
        table: DataTable = item.get(field)
        for role, wanted in item.column_units(field).items():
            for header in table.role(role):
                table = _with_column(item.name, table, header, wanted, role, notes)
        item = item.with_fields({field: table})
    return item


def _with_column(name: str, table: DataTable, header: str, wanted: str, role: str, notes: list[str]) -> DataTable:
    try:
        unit = unit_in(header, wanted)
    except QuestionError:
        unit = "?"
    spelling, change = read_unit(unit), conversion(unit, wanted)
    if spelling.is_share and wanted == FRACTION:  # A number above 1 was refused, so these were fractions.
        return table.with_unit(header, "1")
    if unit == "?" or not change or spelling.is_share:
        notes.append(
            f"The unit in the heading “{header}” of “{name}” is not understood. Its numbers are taken as written."
        )
        return table.with_unit(header, "1")
    # A fleet in thousands and an evacuation in seconds were converted in those formats too.
    was_converted = (role == "exposure" and spelling.is_scale) or spelling.powers == (("second", 1),)
    if change != Conversion() and not was_converted:
        notes.append(f"The numbers under “{header}” of “{name}” were taken as written, and are now converted.")
    return table


def _ignored_headings(tree: TreeItem) -> Iterator[str]:
    """A tree keeps its values and not its table, so it cannot be corrected here."""
    deaths = [row.cell(field) for row in tree.rows for field in ("fatalities", *GROUPS)]
    if tree.imported and tree.imported.source.options.sheet and any(re.fullmatch(r"0\.\d+", text) for text in deaths):
        yield f"“{tree.name}” has fractions of a death. If its workbook shows them as percentages, reload it."
    for role, wanted in (("value", f"per {tree.exposure}"), ("fatalities", "persons"), ("spill", "tonnes")):
        for header in tree.imported.roles.get(role, ()) if tree.imported else ():
            with suppress(QuestionError):
                if conversion(unit := unit_in(header, wanted), wanted) != Conversion() and "%" not in unit:
                    yield f"“{tree.name}” was imported without the unit in the heading “{header}”. Reload it."
