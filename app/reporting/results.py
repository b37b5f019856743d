"""Storing a result beside each formula, which openpyxl cannot do by itself."""

from collections.abc import Iterable
from typing import Any

from openpyxl.cell._writer import write_cell
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.xml.functions import Element, SubElement

from app.core.description import Value


class ResultWriter(WorksheetWriter):
    """Protected View and previews calculate nothing: they show a formula's stored result, or a blank."""

    def __init__(self, target: Any) -> None:
        super().__init__(target)
        self.results: dict[int, Value] = {}  # Of the row to come, by column from 1.

    def write_row(self, xf: Any, row: Iterable[Any], row_idx: int) -> None:
        target: Any = self.ws
        with xf.element("row", {"r": str(row_idx), **dict(target.row_dimensions.get(row_idx, {}))}):
            for cell in row:
                if cell.data_type == "f" and cell.column in self.results:
                    xf.write(_with_result(cell, self.results[cell.column]))
                else:
                    write_cell(xf, target, cell, cell.has_style)
        self.results.clear()


def _with_result(cell: Any, result: Value) -> Any:
    kind, text = ("n", repr(result)) if isinstance(result, float) else ("str", str(result or ""))
    element = Element("c", {"r": cell.coordinate, "s": str(cell.style_id), "t": kind})
    SubElement(element, "f").text = cell.value.removeprefix("=")
    SubElement(element, "v").text = text
    return element
