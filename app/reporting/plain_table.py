"""Writes a table as a spreadsheet that the importers read back."""

import csv
from collections.abc import Sequence
from pathlib import Path

from app.errors import InputError
from app.files import replacing
from app.study.hazards.item import HazardsItem
from app.study.outline import parents
from app.study.trees.item import COLUMNS, SEPARATOR, TreeItem


def write_plain_table(path: Path, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Every cell is text, so that Excel changes nothing."""
    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(f"Cannot write {path.name}: end its name with .xlsx or .csv.")
    with replacing(path) as scratch:
        if path.suffix.lower() == ".csv":
            with scratch.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
                csv.writer(file).writerows([headings, *rows])
        else:
            _write_xlsx(scratch, [headings, *rows])


def _write_xlsx(path: Path, rows: Sequence[Sequence[str]]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.worksheets[0]
    for number, row in enumerate(rows, 1):
        for column, text in enumerate(row, 1):
            if text:
                sheet.cell(number, column, ILLEGAL_CHARACTERS_RE.sub(" ", text)).data_type = "s"
    for cell, texts in zip(sheet[1], zip(*rows, strict=True), strict=False):
        cell.font = Font(bold=True)
        sheet.column_dimensions[cell.coordinate[:-1]].width = min(max(map(len, texts)) + 3, 80)
    sheet.freeze_panes = "A2"
    book.save(path)


def write_tree(item: TreeItem, path: Path) -> None:
    paths: list[str] = []
    for branch, parent in zip(item.rows, parents(item.rows), strict=True):
        paths.append((paths[parent] + SEPARATOR if parent >= 0 else "") + branch.label.replace(">", "\\>"))
    if len(set(paths)) < len(paths) or not all(branch.label for branch in item.rows):
        raise InputError("A table tells branches by their paths. Give each a label that differs from its siblings'.")
    fields = [
        field
        for field in (*COLUMNS, "link")
        if field in ("value", "fatalities", "name")
        or (field != "label" and any(getattr(row, field) for row in item.rows))
    ]
    rows = [[own, *(getattr(branch, field) for field in fields)] for own, branch in zip(paths, item.rows, strict=True)]
    write_plain_table(path, ["Branch", *(COLUMNS.get(field, "Link") for field in fields)], rows)


def write_hazards(item: HazardsItem, path: Path) -> None:
    headings, linked = item.headings, any(hazard.model for hazard in item.hazards)
    rows = [
        [hazard.cells.get(heading, "") for heading in headings] + [hazard.model] * linked for hazard in item.hazards
    ]
    write_plain_table(path, headings + ["Link"] * linked, rows)
