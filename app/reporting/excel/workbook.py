"""Pages as an Excel workbook, with live formulas, native charts and pictures."""

from collections.abc import Sequence
from pathlib import Path

from app.core.pages.page import Page, Painter
from app.files import replacing
from app.progress import Progress, silent
from app.reporting.excel.cells import SheetNames
from app.reporting.excel.chart_data import ChartData
from app.reporting.excel.formulas import PlacedTable
from app.reporting.excel.layout import contents_sheet, is_one_table, page_sheets
from app.reporting.excel.package import new_workbook
from app.reporting.excel.sheet import Sheet
from app.reporting.excel.writer import Writer

_ROWS_PER_REPORT = 200


def write_workbook(
    pages: Sequence[Page],
    path: Path,
    progress: Progress = silent,
    contents: bool = False,
    with_results: bool = False,
    painter: Painter | None = None,
) -> None:
    """One sheet a page; with `contents`, a sheet of links comes first. Any failure leaves an earlier file whole.

    `with_results` stores the described value beside each formula, for viewers that do not calculate. LibreOffice
    may trust those, so a workbook that is to prove its formulas must go without.
    The `painter` turns the pages' sketches into pictures. Without one, a note stands in the place of each.
    """
    with replacing(path) as scratch:
        sheets = _plan(pages, contents, painter is not None, progress)
        total, done, reported = sum(sheet.length for sheet in sheets), 0, 0

        def rows_done(count: int) -> None:
            nonlocal done, reported
            done += count
            if not count or done - reported >= _ROWS_PER_REPORT:
                reported = done
                progress("Writing the workbook", done / max(total, 1))

        with new_workbook(scratch, total, with_results, rows_done) as (book, cells):
            writer = Writer(book, cells, painter, rows_done)
            for index, sheet in enumerate(sheets):
                writer.write(sheet, prefer_one_page=index <= int(contents))
            progress("Saving the workbook", 1.0)


def _plan(pages: Sequence[Page], contents: bool, with_pictures: bool, progress: Progress) -> list[Sheet]:
    names = SheetNames()
    contents_name = names.take("Contents") if contents else ""
    chart_data = ChartData(names.take("Chart data"))
    # The notes of the live sheets name each other, so an item of the same name gives way.
    order = sorted(range(len(pages)), key=lambda at: not is_one_table(pages[at]))
    taken = {at: names.take(pages[at].title) for at in order}
    page_names = [taken[at] for at in range(len(pages))]
    sheets, shared = [], dict[str, PlacedTable]()
    for page, name in zip(pages, page_names, strict=True):
        progress("Laying out the workbook", None)
        sheets += page_sheets(page, name, names, chart_data, with_pictures, shared)
    if chart_data.is_used:
        sheets.append(chart_data.sheet)
    return [contents_sheet(contents_name, sheets), *sheets] if contents else sheets
