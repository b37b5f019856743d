"""Where each part of a page goes."""

from collections.abc import Sequence
from functools import partial
from itertools import zip_longest

from app.core.pages.page import Chart, Fact, Page, Table
from app.reporting.excel import tables
from app.reporting.excel.cells import SheetNames, clean, number_format
from app.reporting.excel.chart_data import ChartData
from app.reporting.excel.charts import native_chart
from app.reporting.excel.formulas import SHARED, Addresses, PlacedTable
from app.reporting.excel.pictures import add_note_for_picture, add_picture
from app.reporting.excel.sheet import TALLEST_ROW, Sheet, SheetCell, SheetRow

_FACT_WIDTHS = (28.0, 13.0, 13.0, 21.0, 12.0, 12.0, 12.0)  # Label, value, check, unit, and three for the note.
_WIDEST_PAGE = 156  # Any wider prints too small.
HEADLINE = "headline"  # The key of a table for which its page is made a little wider, if need be.
_LEEWAY = 20
_LONGEST_ON_PAGE = 60
_MAIN_CHART, _FURTHER_CHART = 0.58, 0.43  # Height to width; three further charts fill a page.
_TEXT_WIDTHS = (30, 24, 20, 17)  # Text wraps in a narrower column if that keeps more tables on the page.


def page_sheets(
    page: Page, name: str, names: SheetNames, chart_data: ChartData, with_pictures: bool, shared: dict[str, PlacedTable]
) -> list[Sheet]:
    """The page's own sheet, then one for each table that does not fit there."""
    shown = [table for table in page.tables if table.columns]
    if is_one_table(page):
        sheet = tables.table_sheet(shown[0], name, "", Addresses(name, shared=shared), page.notice)
        sheet.about, sheet.title = page.subtitle, page.title
        sheet.step = f"{page.step[0]}  {page.step[1].capitalize()}" if page.step else ""
        return [sheet]
    widths, stays = share_columns(shown)
    sheet, addresses = Sheet(name, page.title, widths), Addresses(name, shared=shared)
    sheet.about = subtitle = page.subtitle
    if page.step:
        number, step = page.step
        sheet.step, sheet.about = f"{number}  {step.capitalize()}", page.subtitle or step.capitalize()
        subtitle = f"Step {number}, {step}" + (f": {page.subtitle.lower()}" if page.subtitle else "")
    if name != page.title:
        sheet.about = f"{page.title}. {sheet.about}".rstrip()
    sheet.paragraph(page.title, "title")
    sheet.paragraph(subtitle, "note")
    sheet.notice(page.notice, addresses)
    if page.sentences:
        sheet.gap()
    for sentence in page.sentences:
        sheet.paragraph(sentence)
    _add_facts(sheet, "Results", page.facts, addresses)
    _add_facts(sheet, "Settings", page.settings, addresses)
    if page.findings:
        sheet.heading("Errors and notes" if any(finding.is_error for finding in page.findings) else "Notes")
    for finding in page.findings:
        sheet.paragraph(finding.message, "error" if finding.is_error else "plain")
    for chart in page.charts[:1]:
        _add_chart(sheet, chart, chart_data, _MAIN_CHART)
    for sketch in page.sketches:
        (add_picture if with_pictures else add_note_for_picture)(sheet, sketch)
    sheets = [sheet]
    for table, on_page in zip(shown, stays, strict=True):
        sheet.heading(table.title)
        if on_page:
            _add_table(sheet, table, addresses)
        else:
            table_sheet = names.take(_table_sheet_name(name, table.title))
            sheets.append(tables.table_sheet(table, table_sheet, page.title, addresses, page.notice))
            sheets[-1].step = sheet.step
            rows = "1 row" if table.length == 1 else f"{table.length:,} rows"
            sheet.paragraph(f"See the sheet “{table_sheet}” ({rows}).", "link", link=table_sheet)
    for chart in page.charts[1:]:
        _add_chart(sheet, chart, chart_data, _FURTHER_CHART)
    return sheets


def is_one_table(page: Page) -> bool:
    """Such a page is its table, however long, so that the sheets that others refer to keep their names."""
    said = page.sentences or page.facts or page.settings or page.findings or page.charts
    return (
        not said
        and len(page.tables) == 1
        and page.tables[0].key.startswith(SHARED)
        and page.tables[0].title == page.title
    )


def _table_sheet_name(page: str, table: str) -> str:
    """Excel allows 31 characters, and a first word reads better than two halves."""
    if len(page) + len(table) > 28:
        table = table.partition(" ")[0]
    return f"{clean(page, max(14, 28 - len(table)))} - {table}"


def contents_sheet(name: str, sheets: Sequence[Sheet]) -> Sheet:
    contents = Sheet(name, "Contents", (36, 26, 56))
    contents.paragraph("Contents", "title")
    if any(sheet.step for sheet in sheets):
        contents.paragraph(
            "The sheets follow the IMO's order for a Formal Safety Assessment: summary, problem and background, "
            "method, the results of steps 1 to 5, and then what they rest on.",
            "note",
        )
    contents.add(*(SheetCell(heading, "header") for heading in ("Sheet", "IMO step", "What it holds")))
    for sheet in sheets:
        contents.add(
            SheetCell(sheet.name, "link", link=sheet.name), SheetCell(sheet.step), SheetCell(sheet.about or sheet.title)
        )
    return contents


def share_columns(shown: Sequence[Table]) -> tuple[Sequence[float], list[bool]]:
    """The page's column widths, and for each table whether it stays on the page."""
    wanted = [
        [tables.column_width(column, max(_TEXT_WIDTHS)) for column in table.columns]
        if table.length <= _LONGEST_ON_PAGE
        else []
        for table in shown
    ]
    return max((_share_columns(shown, wanted, widest) for widest in _TEXT_WIDTHS), key=lambda shared: sum(shared[1]))


def _share_columns(
    shown: Sequence[Table], wanted: Sequence[Sequence[float]], widest: float
) -> tuple[Sequence[float], list[bool]]:
    widths: Sequence[float] = _FACT_WIDTHS
    stays = []
    for table, wanted_widths in zip(shown, wanted, strict=True):
        needs = [min(width, widest) for width in wanted_widths]
        widened = [max(pair) for pair in zip_longest(widths, needs, fillvalue=0.0)]
        leeway = _LEEWAY if table.key == HEADLINE else 0
        stays.append(table.length <= _LONGEST_ON_PAGE and sum(widened) <= _WIDEST_PAGE + leeway)
        if stays[-1]:
            widths = widened
    return widths, stays


def _add_facts(sheet: Sheet, heading: str, facts: Sequence[Fact], addresses: Addresses) -> None:
    if not facts:
        return
    sheet.heading(heading)
    rest = len(sheet.widths) - 4
    if any(fact.check for fact in facts):
        titles = [SheetCell(title, "header", right=True) for title in ("", "Value", "Check")]
        sheet.add(*titles, SheetCell("Unit", "header"), SheetCell("Note", "header", span=rest), keep_with_next=True)
    for fact in facts:
        if fact.key:
            addresses.fact_rows[fact.key] = sheet.next_row
        label, note = SheetCell(fact.label), SheetCell(fact.note, "note", span=rest)
        if isinstance(fact.value, str) and not fact.check and not fact.unit:
            wording = [SheetCell(fact.value, span=3), note] if fact.note else [SheetCell(fact.value, span=3 + rest)]
            sheet.add(label, *wording)
            continue
        digits = number_format(fact.value, fact.style)
        formula = partial(addresses.resolve, fact.check) if fact.check else None
        check = SheetCell(None, "check", digits, right=True, formula=formula, result=fact.value)
        sheet.add(label, SheetCell(fact.value, "body", digits, right=True), check, SheetCell(fact.unit), note)


def _add_chart(sheet: Sheet, chart: Chart, chart_data: ChartData, shape: float) -> None:
    drawn = native_chart(chart, sheet.title, chart_data)
    if drawn is None:
        return
    # One tall row holds the chart, so no page break can cut it and it covers no cell.
    height = min(TALLEST_ROW, shape * sheet.points_wide)
    sheet.gap()
    sheet.charts.append((sheet.next_row, height, drawn))
    sheet.append(SheetRow(height=height))


def _add_table(sheet: Sheet, table: Table, addresses: Addresses) -> None:
    sheet.paragraph(table.note, "note", keep_with_next=True)
    headings = tables.header(table)
    # Wording in the last column takes the room to its right before it wraps.
    last = len(headings) - 1
    wraps = not headings[last].right and tables.column_width(table.columns[last], 60) > sheet.widths[last]
    span = headings[last].span = len(sheet.widths) - last if wraps else 1
    sheet.add(*headings, keep_with_next=True)
    placed = PlacedTable(table, sheet.name, sheet.next_row, table.length)
    addresses.note(placed)
    tables.add_body(sheet, placed, addresses, span)
