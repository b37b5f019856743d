"""Writes the report in the format that its file's name asks for."""

from __future__ import annotations

from pathlib import Path

from app.core.pages.page import Painter
from app.errors import InputError
from app.progress import Progress, silent
from app.reporting.excel.report import write_report
from app.study.evaluation import Evaluation


def export_report(evaluation: Evaluation, path: Path, painter: Painter, progress: Progress = silent) -> None:
    if path.suffix.lower() == ".docx":
        from app.reporting.word.report import write_word_report

        write_word_report(evaluation, path, painter, progress)
    elif path.suffix.lower() == ".xlsx":
        write_report(evaluation, path, progress, painter)
    else:
        raise InputError(f"Cannot write {path.name}. End its name with .docx for Word, or with .xlsx for Excel.")
