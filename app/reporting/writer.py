"""Streaming planned sheets into openpyxl."""

from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.hyperlink import Hyperlink

from app.reporting.cells import quoted, stored
from app.reporting.formulas import CutOffError
from app.reporting.printing import set_up_printing
from app.reporting.results import ResultWriter
from app.reporting.sheet import DRAWING_POINT, FONT_SIZE, FONT_SIZES, POINTS_PER_WIDTH, Entry, Look, Sheet

_TYPEFACE = "Arial"  # Every system has it, or a font of the same widths.
_NAVY = "1F3A5F"
_COLOURS: dict[Look, str] = {
    "title": _NAVY,
    "heading": _NAVY,
    "header": "FFFFFF",
    "note": "555555",
    "check": "00604A",
    "link": "0563C1",
    "error": "B00020",
    "warning": "8A5200",
}
_RULE = Border(bottom=Side("thin", color="DDDDDD"))


class Writer:
    """Uses openpyxl's write-only mode, whose memory does not grow with the rows."""

    def __init__(self, with_results: bool = False) -> None:
        book: Any = Workbook(write_only=True)
        # Column widths count digits of the default font, which openpyxl has no public way to set.
        default = Font(name=_TYPEFACE, size=FONT_SIZE)
        book._fonts = IndexedList([default])
        book._named_styles["Normal"].font = default
        self._book, self._with_results = book, with_results
        self._book.calculation.fullCalcOnLoad = True  # A check is worth something only if Excel works it out.
        self._book.properties.creator = "KeelRisk"
        self._styles: dict[tuple[Look, str, bool, bool], Any] = {}

    def write(self, sheet: Sheet, prefer_one_page: bool, row_done: Callable[[], None]) -> None:
        target = self._book.create_sheet(sheet.name)
        target.sheet_view.showGridLines = False
        for column, width in enumerate(sheet.widths, 1):
            target.column_dimensions[get_column_letter(column)].width = width
        if sheet.header_row:
            target.freeze_panes = f"A{sheet.header_row + 1}"
        set_up_printing(target, sheet, prefer_one_page)
        for number, chart in sheet.charts:
            # Tied to cells, not given a size, so that it stays within the page however wide a program draws columns.
            corner = AnchorMarker(
                col=len(sheet.widths) - 1,
                colOff=int(0.9 * sheet.widths[-1] * POINTS_PER_WIDTH * DRAWING_POINT),
                row=number - 1,
            )
            corner.rowOff = int((sheet.rows[number - 1].height - 4) * DRAWING_POINT)
            target.add_chart(chart, TwoCellAnchor(_from=AnchorMarker(row=number - 1, colOff=DRAWING_POINT), to=corner))
        stream = target._writer = ResultWriter(target)
        stream.write_top()
        for number, row in enumerate(chain(sheet.rows, sheet.tail or ()), 1):
            cells: list[Cell] = []
            for entry in row.entries:
                ruled = len(row.entries) > 1 and entry.look not in ("plain", "link")
                cells.append(self._cell(target, entry, ruled))
                if entry.formula and self._with_results:
                    stream.results[len(cells)] = stored(entry.value if entry.result is None else entry.result)
                if entry.span > 1:
                    first, last = get_column_letter(len(cells)), get_column_letter(len(cells) + entry.span - 1)
                    target.merged_cells.ranges.add(CellRange(f"{first}{number}:{last}{number}"))
                    cells += [self._cell(target, Entry(None, entry.look), ruled) for _ in range(entry.span - 1)]
            target.row_dimensions[number].height = row.height
            target.append(cells)
            del target.row_dimensions[number]
            row_done()
        target.close()  # Or a large study would hold a file open for every sheet.

    def save(self, path: Path) -> None:
        # Opened here because openpyxl leaves its file open on failure, and Windows then cannot remove it.
        with path.open("wb") as file:
            self._book.save(file)

    def discard(self) -> None:
        """Remove the temporary files of unsaved sheets, which openpyxl would keep until the program ends."""
        for target in self._book.worksheets:
            if target._writer is None:
                continue
            # After a failure a sheet can be in any state, and the first error is the one to report.
            with suppress(Exception):
                target.close()
            with suppress(Exception):
                target._writer.cleanup()

    def _cell(self, target: Any, entry: Entry, ruled: bool) -> Cell:
        cell: Any = WriteOnlyCell(target)
        value = stored(entry.value)
        cell.value = value
        if isinstance(value, str):
            cell.data_type = "s"  # Neither a formula nor an error code, whatever it starts with.
        if entry.formula:
            with suppress(CutOffError):
                cell.value = entry.formula()
        if entry.link:
            cell.hyperlink = Hyperlink(ref="", location=f"{quoted(entry.link)}!A1")
        # Styling cell by cell hashes every font and border anew, which takes several times as long as the writing.
        key = (entry.look, entry.number_format, entry.right, ruled)
        if key not in self._styles:
            _style(cell, entry, ruled)
            self._styles[key] = cell._style
        cell._style = self._styles[key]
        return cell


def _style(cell: Cell, entry: Entry, ruled: bool) -> None:
    look = entry.look
    cell.font = Font(
        name=_TYPEFACE,
        size=FONT_SIZES.get(look, FONT_SIZE),
        bold=look in ("title", "heading", "header"),
        italic=look == "check",
        underline="single" if look == "link" else None,
        color=_COLOURS.get(look, "000000"),
    )
    side = "right" if entry.right else "left"
    cell.alignment = Alignment(side, "center", wrap_text=True, indent=int(ruled and not entry.right))
    cell.number_format = entry.number_format
    if look == "header":
        cell.fill = PatternFill("solid", fgColor=_NAVY)
        cell.border = Border(right=Side("thin", color="FFFFFF"))
    elif ruled:
        cell.border = _RULE
