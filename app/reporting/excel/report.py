"""Puts the pages of an evaluation in the order of an IMO Formal Safety Assessment."""

from dataclasses import replace
from pathlib import Path

from app.core.items.item import Item
from app.core.pages.page import Page, Painter, Table
from app.core.values.syntax import names_in
from app.errors import InputError
from app.models.catalogue import kind_of
from app.models.options.item import DecisionItem, OptionItem
from app.progress import Progress, silent
from app.reporting import chapters
from app.reporting.excel import option_steps
from app.study.evaluation import Evaluation

_MOST_SKETCHES = 20  # Of one model. Each takes a page, and a while to paint.


def write_report(
    evaluation: Evaluation, path: Path, progress: Progress = silent, painter: Painter | None = None
) -> None:
    from app.reporting.excel.workbook import write_workbook

    if path.suffix.lower() != ".xlsx":
        raise InputError(f"Cannot write {path.name}: a report is an Excel workbook. End its name with .xlsx.")
    write_workbook(
        report_pages(evaluation, progress), path, progress, contents=True, with_results=True, painter=painter
    )


def report_pages(evaluation: Evaluation, progress: Progress = silent) -> list[Page]:
    from app.reporting.excel.layout import HEADLINE
    from app.reporting.excel.live import following, sheets
    from app.reporting.excel.live.calculation import Calculation

    study, calculation = evaluation.study, Calculation(evaluation, progress)
    ledger = calculation.ledger
    # With nothing to change, a calculation would only repeat the results.
    is_live = bool(ledger.lines and (ledger.inputs or ledger.parameters))
    items = sorted((item for item in study.items if item.id not in study.report.left_out), key=_step)
    item_pages = {item.id: _item_page(evaluation, item) for item in items}
    options = [
        replace(following.options_table(table, item, evaluation, calculation) if is_live else table, key=HEADLINE)
        for item in study.of_kind(DecisionItem)
        for table in chapters.options_tables(evaluation, item)
    ]
    parameters = [evaluation.parameters_page] if study.parameters else []
    if is_live:
        item_pages = {
            item.id: following.following(item_pages[item.id], item, evaluation, calculation) for item in items
        }
        parameters = [sheets.parameters_page(page, ledger) for page in parameters]
    front = [chapters.summary(evaluation, options), chapters.problem(study), chapters.method(study), *parameters]
    results = [*_with_gathered_steps(items, item_pages), chapters.recommendations(evaluation)]
    back = [chapters.assumptions(evaluation), chapters.provenance(study)]
    if not is_live:
        return [*front, *results, *back]
    return [
        following.with_notice(front[0]),
        *front[1:3],
        *map(following.with_notice, [*parameters, *results]),
        *sheets.input_pages(evaluation, ledger),
        sheets.calculation_page(ledger),
        *back,
    ]


def _with_gathered_steps(items: list[Item], pages: dict[str, Page]) -> list[Page]:
    """The steps of the options follow the last of them."""
    options = [item.id for item in items if isinstance(item, OptionItem)]
    without, steps = option_steps.gathered([pages[option] for option in options])
    pages = pages | dict(zip(options, without, strict=True))
    return [page for item in items for page in (pages[item.id], *(steps if [item.id] == options[-1:] else ()))]


def _step(item: Item) -> int:
    return kind_of(item).step


def _explained(table: Table, item: Item) -> Table:
    """On paper a tree has no editor around it to show how its rows nest."""
    if not (note := kind_of(item).printed_notes.get(table.key)):
        return table
    return replace(table, note=f"{note} {table.note}".rstrip())


def _formulas_in_tables(item: Item) -> list[Table]:
    """Its own tables show only the numbers that these come to."""
    entries = item.entries() if item.has_grids else ()
    rows = [(entry.label, entry.text) for entry in entries if entry.one_number and names_in(entry.text)]
    return [Table.of_rows("Formulas in its tables", ("Place", "As given"), rows, is_input=True)] if rows else []


def _item_page(evaluation: Evaluation, item: Item) -> Page:
    page, wanted = evaluation.pages[item.id], evaluation.study.report
    drawing = kind_of(item).sketches
    sketches = drawing(item, evaluation.results[item.id]) if drawing else ()
    if len(sketches) > _MOST_SKETCHES:
        cut = f"Only the first {_MOST_SKETCHES} of the {len(sketches)} parts of its drawing are shown."
        page = replace(page, sentences=[*page.sentences, cut])
    return replace(
        chapters.in_step(page, _step(item)),
        sketches=sketches[:_MOST_SKETCHES],
        charts=page.charts if wanted.all_charts else page.charts[:1],
        # A table with a key is one that formulas refer to.
        tables=[
            *(
                _explained(table, item)
                for table in page.tables
                if wanted.imported_rows or table.key or not table.is_input
            ),
            *_formulas_in_tables(item),
        ],
    )
