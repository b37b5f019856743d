"""Writes a table as a spreadsheet that the importers read back."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path

from app.core.items.outline import parents
from app.core.tables.cells import Cell, cell_text
from app.core.units.reader import is_money
from app.core.values.parameter_units import on_its_own
from app.core.values.parameters import COLUMNS as PARAMETER_COLUMNS
from app.core.values.parameters import Parameter
from app.core.values.scope import Scope
from app.core.values.syntax import sole_name
from app.errors import InputError
from app.files import replacing
from app.inert import inert
from app.models.hazards.item import HazardsItem
from app.models.trees.item import SEPARATOR, TreeItem
from app.text import name_key, quoted

_LINKS = {"link": "Link", "link_part": "Linked state"}


def write_plain_table(path: Path, headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
    """Text stays text, so that Excel changes nothing."""
    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(f"Cannot write {path.name}: end its name with .xlsx or .csv.")
    with replacing(path) as scratch:
        if path.suffix.lower() == ".csv":
            with scratch.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
                csv.writer(file).writerows([inert(cell_text(cell)) for cell in row] for row in (headings, *rows))
        else:
            _write_xlsx(scratch, [headings, *rows])


def _write_xlsx(path: Path, rows: Sequence[Sequence[Cell]]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.worksheets[0]
    for number, row in enumerate(rows, 1):
        for column, text in enumerate(row, 1):
            if not isinstance(text, str):
                sheet.cell(number, column, text)
            elif text:
                sheet.cell(number, column, ILLEGAL_CHARACTERS_RE.sub(" ", text)).data_type = "s"
    for cell, texts in zip(sheet[1], zip(*rows, strict=True), strict=False):
        cell.font = Font(bold=True)
        sheet.column_dimensions[cell.coordinate[:-1]].width = min(max(len(cell_text(text)) for text in texts) + 3, 80)
    sheet.freeze_panes = "A2"
    book.save(path)


def write_parameters(parameters: Sequence[Parameter], path: Path) -> None:
    rows = [[getattr(parameter, field) for field in PARAMETER_COLUMNS] for parameter in parameters]
    write_plain_table(path, list(PARAMETER_COLUMNS.values()), rows)


def _with_names(item: TreeItem, scope: Scope) -> tuple[TreeItem, list[str]]:
    """With each branch that is just a parameter written out under that name, and the names that this leaves out."""
    rows = []
    for row in item.rows:
        parameter = None if row.link else scope.find(sole_name(row.value))
        rows.append(
            row.changed(name=parameter.name, value=on_its_own(parameter), source=row.source or parameter.source)
            if parameter
            else row
        )
    named = {name_key(row.name) for row in rows}
    needed = scope.reach(row.cell(field) for row in rows for field in item.valued)
    return item.changed(rows=tuple(rows)), [
        parameter.name for key, parameter in needed.items() if parameter and key not in named
    ]


def write_tree(item: TreeItem, path: Path, parameters: Sequence[Parameter] = ()) -> list[str]:
    """Returns notes on what the table could not carry."""
    item, missing = _with_names(item, Scope(parameters))
    paths: list[str] = []
    for branch, parent in zip(item.rows, parents(item.rows), strict=True):
        paths.append((paths[parent] + SEPARATOR if parent >= 0 else "") + branch.label.replace(">", "\\>"))
    if len(set(paths)) < len(paths) or not all(branch.label for branch in item.rows):
        raise InputError("A table tells branches by their paths. Give each a label that differs from its siblings'.")
    fields = [
        field
        for field in (*item.headings, *_LINKS)
        if field in ("value", "fatalities", "name") or (field != "label" and any(row.cell(field) for row in item.rows))
    ]
    rows = [
        [branch_path, *(branch.cell(field) for field in fields)]
        for branch_path, branch in zip(paths, item.rows, strict=True)
    ]
    headings = item.headings | ({"cost": f"Cost ({item.currency})"} if is_money(item.currency) else {})
    write_plain_table(path, ["Branch", *((headings | _LINKS)[field] for field in fields)], rows)
    notes = [f"Its formulas use {quoted(missing)}. Export the parameters too."] if missing else []
    if further := [consequence.heading for consequence in item.own]:
        notes.append(f"When you import it, choose {quoted(further)} as further consequences.")
    return notes


def write_hazards(item: HazardsItem, path: Path, risks: Mapping[int, float], models: Mapping[str, str]) -> None:
    """`risks` by row and the `models`' names by id are for a reader; an import passes over them."""
    links = [hazard.model for hazard in item.hazards]
    columns: list[tuple[str, Sequence[Cell]]] = [
        *((heading, [hazard.cells.get(heading, "") for hazard in item.hazards]) for heading in item.headings),
        *([("Link", links)] if any(links) else []),
        ("Risk index", [risks.get(row, "") for row in range(len(links))]),
        *([("Linked model", [models.get(link, "") for link in links])] if any(links) else []),
    ]
    write_plain_table(
        path, [heading for heading, _ in columns], list(zip(*(cells for _, cells in columns), strict=True))
    )
