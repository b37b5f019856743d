"""The whole assessment as a Word document."""

from __future__ import annotations

from pathlib import Path

from app.core.pages.page import Painter
from app.models.catalogue import kind_of
from app.progress import Progress
from app.reporting.word.annexes import annexes
from app.reporting.word.blocks import Block
from app.reporting.word.main_part import main_part, reported
from app.reporting.word.writer import write_document
from app.study.evaluation import Evaluation


def report_blocks(evaluation: Evaluation) -> list[Block]:
    drawings = {
        item.id: sketches(item, evaluation.results[item.id])
        for item in reported(evaluation.study)
        if (sketches := kind_of(item).sketches)
    }
    return [*main_part(evaluation, drawings), *annexes(evaluation, drawings)]


def write_word_report(evaluation: Evaluation, path: Path, painter: Painter, progress: Progress) -> None:
    progress("Laying out the report", None)
    write_document(evaluation.study, report_blocks(evaluation), path, painter, progress)
