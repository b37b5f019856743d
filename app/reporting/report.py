"""Puts the pages of an evaluation in order, and adds where every number came from."""

import datetime as dt
from dataclasses import replace
from pathlib import Path

from app import __version__
from app.errors import InputError
from app.progress import Progress, silent
from app.study.description import Column, Fact, Page, Table
from app.study.evaluation import Evaluation
from app.study.pages import setting_facts


def write_report(evaluation: Evaluation, path: Path, progress: Progress = silent) -> None:
    from app.reporting.workbook import write_workbook

    if path.suffix.lower() != ".xlsx":
        raise InputError(f"Cannot write {path.name}: a report is an Excel workbook. End its name with .xlsx.")
    write_workbook(report_pages(evaluation), path, progress)


def report_pages(evaluation: Evaluation) -> list[Page]:
    study = evaluation.study
    summary = replace(evaluation.overview, facts=setting_facts(study, study.about, ("author",)))
    return [summary, *evaluation.pages.values(), _provenance(evaluation)]


def _provenance(evaluation: Evaluation) -> Page:
    study = evaluation.study
    sources = [(item.name, table.source) for item in study.items for table in item.data_tables().values()]
    columns = [
        Column("Item", [name for name, _ in sources]),
        Column("File", [source.label for _, source in sources]),
        Column("SHA-256", [source.sha256 for _, source in sources]),
    ]
    return Page(
        "Provenance",
        "What this report was made with",
        facts=[
            Fact("KeelRisk version", __version__),
            Fact("Written", dt.datetime.now().astimezone().isoformat(" ", "minutes")),
            Fact("Seed", study.seed, note="The same study and seed give the same numbers.", style="year"),
        ],
        tables=[Table("Source files", columns)] if sources else [],
    )
