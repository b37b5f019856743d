"""How a sheet prints: A4, one page wide."""

from collections.abc import Iterator, Sequence
from typing import Any

from app.reporting.excel.sheet import Body, Sheet, SheetRow

_A4 = 9
_LANDSCAPE_FROM = 120
_MOST_SQUEEZED = 1.8  # In pages.
_SLIGHTLY_SQUEEZED = 1.15  # Spares a second page that would hold a few lines.


def set_up_printing(target: Any, sheet: Sheet, prefer_one_page: bool) -> None:
    one_page = bool(sheet.printed_rows)
    if sheet.printed_rows:
        target.print_area(0, 0, sheet.printed_rows - 1, len(sheet.widths) - 1)
    if sheet.header_row:
        target.repeat_rows(sheet.header_row - 1)
    elif not one_page:
        rows = list(_rows(sheet))
        most = _MOST_SQUEEZED if prefer_one_page and not sheet.pictures else _SLIGHTLY_SQUEEZED
        one_page = sum(row.height for row in rows) <= most * sheet.page_height
        if not one_page:
            target.set_h_pagebreaks(list(_last_rows_of_pages(rows, sheet.page_height)))
    target.set_paper(_A4)
    if sheet.header_row and sum(sheet.widths) > _LANDSCAPE_FROM:
        target.set_landscape()
    target.fit_to_pages(1, int(one_page))
    target.set_margins(left=0.6, right=0.5, top=0.6, bottom=0.75)
    target.set_footer("&L&A&RPage &P of &N", {"margin": 0.35})


def _rows(sheet: Sheet) -> Iterator[SheetRow]:
    for part in sheet.parts:
        if isinstance(part, Body):
            yield from (SheetRow((), height, at < len(part.heights)) for at, height in enumerate(part.heights, 1))
        else:
            yield part


def _last_rows_of_pages(rows: Sequence[SheetRow], page_height: float) -> Iterator[int]:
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
                while start > top + 1 and rows[start - 1].unbreakable:
                    start -= 1
                    carried += rows[start].height
            yield start
            top, used = start, carried
        used += row.height
