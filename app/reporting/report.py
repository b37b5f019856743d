"""Puts the pages of an evaluation in the order of an IMO Formal Safety Assessment."""

from dataclasses import replace
from pathlib import Path

from app.errors import InputError
from app.progress import Progress, silent
from app.reporting import chapters
from app.study.description import Page, Table
from app.study.evaluation import Evaluation
from app.study.item import Item

_STEP_OF = {"hazards": 1, "option": 3, "decision": 4}  # Every other kind analyses risk.
_TREE_NOTES = {
    "tree": "Each dot is one level: a branch follows the nearest row above it with one dot fewer.",
    "faulttree": (
        "Each dot is one level: a row is an input of the nearest gate above it with one dot fewer. Values are as "
        "given: a probability, or failures an hour for the type “rate”. A human error's is nominal, and is raised by "
        "its conditions, each an effect at a share. The table “Importance” has the probabilities that were used."
    ),
}


def write_report(evaluation: Evaluation, path: Path, progress: Progress = silent) -> None:
    from app.reporting.workbook import write_workbook

    if path.suffix.lower() != ".xlsx":
        raise InputError(f"Cannot write {path.name}: a report is an Excel workbook. End its name with .xlsx.")
    write_workbook(report_pages(evaluation), path, progress, contents=True, with_results=True)


def report_pages(evaluation: Evaluation) -> list[Page]:
    study = evaluation.study
    items = sorted((item for item in study.items if item.id not in study.report.left_out), key=_step)
    return [
        chapters.summary(evaluation),
        chapters.problem(study),
        chapters.method(study),
        *(_item_page(evaluation, item) for item in items),
        chapters.recommendations(evaluation),
        chapters.assumptions(evaluation),
        chapters.provenance(study),
    ]


def _step(item: Item) -> int:
    return _STEP_OF.get(item.kind, 2)


def _explained(table: Table, item: Item) -> Table:
    """On paper a tree has no editor around it to show how its rows nest."""
    if table.key != "tree" or item.kind not in _TREE_NOTES:
        return table
    return replace(table, note=f"{_TREE_NOTES[item.kind]} {table.note}".rstrip())


def _item_page(evaluation: Evaluation, item: Item) -> Page:
    page, wanted = evaluation.pages[item.id], evaluation.study.report
    return replace(
        chapters.in_step(page, _step(item)),
        charts=page.charts if wanted.all_charts else page.charts[:1],
        # A table with a key is one that formulas refer to.
        tables=[
            _explained(table, item) for table in page.tables if wanted.imported_rows or table.key or not table.is_input
        ],
    )
