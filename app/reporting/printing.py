"""How a sheet prints: A4, one page wide."""

from collections.abc import Iterator, Sequence

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from app.reporting.sheet import Row, Sheet

_A4 = 9
_MARGINS = PageMargins(left=0.6, right=0.5, top=0.6, bottom=0.75, header=0.3, footer=0.35)
# Height to width within the margins, less a reserve: programs and printers differ on the width of a column.
_PAGE_SHAPE = 1.37
_LANDSCAPE_FROM = 120
_MOST_SQUEEZED = 1.8  # In pages.
_SLIGHTLY_SQUEEZED = 1.15  # Spares a second page that would hold a few lines.


def set_up_printing(target: Worksheet, sheet: Sheet, prefer_one_page: bool) -> None:
    page_height = sheet.points_wide * _PAGE_SHAPE
    most = _MOST_SQUEEZED if prefer_one_page else _SLIGHTLY_SQUEEZED
    one_page = sheet.tail is None and sum(row.height for row in sheet.rows) <= most * page_height
    if sheet.printed_rows:
        target.print_area = f"A1:{get_column_letter(len(sheet.widths))}{sheet.printed_rows}"
        one_page = True
    target.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    target.page_setup.paperSize = _A4
    wide = sheet.header_row and sum(sheet.widths) > _LANDSCAPE_FROM
    target.page_setup.orientation = "landscape" if wide else "portrait"
    target.page_setup.fitToWidth, target.page_setup.fitToHeight = 1, int(one_page)
    target.page_margins = _MARGINS
    footer = target.HeaderFooter.oddFooter
    if footer is not None:
        footer.left.text, footer.right.text = "&A", "Page &P of &N"
    if sheet.header_row:
        target.print_title_rows = f"{sheet.header_row}:{sheet.header_row}"
    elif not one_page and sheet.tail is None:
        for row in _last_rows_of_pages(sheet.rows, page_height):
            target.row_breaks.append(Break(id=row))


def _last_rows_of_pages(rows: Sequence[Row], page_height: float) -> Iterator[int]:
    """Rows that belong together move to the next page as one, unless they would fill most of it."""
    top, used = 0, 0.0
    for index, row in enumerate(rows):
        if used + row.height > page_height:
            start, carried = index, 0.0
            while start > top and rows[start - 1].keep_with_next:
                start -= 1
                carried += rows[start].height
            if start == top or carried > page_height / 2:
                start, carried = index, 0.0
            yield start
            top, used = start, carried
        used += row.height
