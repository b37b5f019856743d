"""Puts the pages of an evaluation in the order of an IMO Formal Safety Assessment."""

from dataclasses import replace
from pathlib import Path

from app.errors import InputError
from app.progress import Progress, silent
from app.reporting import chapters
from app.study.description import Page
from app.study.evaluation import Evaluation
from app.study.item import Item

_STEP_OF = {"hazards": 1, "option": 3, "decision": 4}  # Every other kind analyses risk.


def write_report(evaluation: Evaluation, path: Path, progress: Progress = silent) -> None:
    from app.reporting.workbook import write_workbook

    if path.suffix.lower() != ".xlsx":
        raise InputError(f"Cannot write {path.name}: a report is an Excel workbook. End its name with .xlsx.")
    write_workbook(report_pages(evaluation), path, progress, contents=True)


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


def _item_page(evaluation: Evaluation, item: Item) -> Page:
    page, wanted = evaluation.pages[item.id], evaluation.study.report
    return replace(
        page,
        subtitle=f"Step {_step(item)}, {chapters.STEPS[_step(item) - 1]}: {page.subtitle.lower()}",
        charts=page.charts if wanted.all_charts else page.charts[:1],
        # A table with a key is one that formulas refer to.
        tables=[table for table in page.tables if wanted.imported_rows or table.key or not table.is_input],
    )
