"""Writing planned sheets with XlsxWriter."""

from collections.abc import Callable
from typing import Any

from app.core.pages.page import Painter
from app.reporting.excel.cell_writer import CellWriter
from app.reporting.excel.pictures import insert_picture
from app.reporting.excel.printing import set_up_printing
from app.reporting.excel.sheet import PIXEL, PLAIN_ROW, POINTS_PER_WIDTH, Sheet
from app.reporting.excel.streaming import StreamedCells


class Writer:
    """Writes the sheets into the workbook. `rows_done` is called with 0 before each slow step."""

    def __init__(
        self, book: Any, cells: CellWriter | StreamedCells, painter: Painter | None, rows_done: Callable[[int], None]
    ) -> None:
        self._book, self._cells, self._painter, self._rows_done = book, cells, painter, rows_done

    def write(self, sheet: Sheet, prefer_one_page: bool) -> None:
        self._rows_done(0)
        target = self._book.add_worksheet(sheet.name)
        target.hide_gridlines(2)
        target.set_default_row(PLAIN_ROW)
        pixels = [round(width * POINTS_PER_WIDTH / PIXEL) for width in sheet.widths]
        for column, width in enumerate(pixels):
            target.set_column_pixels(column, column, width)
        if sheet.header_row:
            target.freeze_panes(sheet.header_row, 0)
        set_up_printing(target, sheet, prefer_one_page)
        self._cells.write(target, sheet)
        for number, height, chart in sheet.charts:
            drawn = chart.built(self._book, self._cells.series)
            drawn.set_size({"width": sum(pixels) - 0.1 * pixels[-1], "height": (height - 4) / PIXEL})
            # Tied to cells, so that it stays within the page however wide a program draws columns.
            place = {"x_offset": 1, "y_offset": 3, "object_position": 1, "description": chart.description}
            target.insert_chart(number - 1, 0, drawn, place)
        for picture in sheet.pictures:
            assert self._painter
            self._rows_done(0)
            insert_picture(target, picture, self._painter)
