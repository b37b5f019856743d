"""The annexes: what the results rest on."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator
from dataclasses import replace

from app import RESOURCES
from app.core.items.changes import ChangedItem
from app.core.pages.page import Table
from app.models.catalogue import KINDS, kind_of
from app.models.sensitivity.item import SensitivityItem
from app.reporting import chapters
from app.reporting.word.blocks import Block, FigureBlock, Heading, Paragraph, facts_table, grid, statements
from app.reporting.word.main_part import MOST_PARTS, Drawings, heading_of, reported
from app.study.evaluation import Evaluation
from app.text import quoted

_MOST_ROWS, _MOST_INPUTS, _MOST_LEFT_OUT = 20, 300, 500
_SENSITIVITY = ("drivers", "switching")  # The keys of tables.


def _parameters(evaluation: Evaluation) -> Iterator[Block]:
    tables = evaluation.parameters_page.tables
    yield from [] if tables else [Paragraph("The study has no named parameters. Annex E has the inputs of each model.")]
    yield from (grid(table, keys=("name", "given", "point", "unit", "source", "used_in")) for table in tables[:1])
    yield from map(grid, tables[1:])


def _left_out(evaluation: Evaluation) -> Iterator[Block]:
    study, tables = evaluation.study, chapters.left_out_tables(evaluation)
    yield from (grid(table, most_rows=_MOST_LEFT_OUT) for table in tables)
    yield from [] if tables else [Paragraph("No imported record was left out.")]
    if names := [item.name for item in study.items if item.id in study.report.left_out]:
        yield Paragraph(
            f"The sections on {quoted(names, 100)} were left out of this report. Their results still count."
        )


def _sensitivity(evaluation: Evaluation) -> Iterator[Block]:
    mains, is_empty = evaluation.main_curves, True
    for item in reported(evaluation.study):
        page, is_own = evaluation.pages[item.id], isinstance(item, SensitivityItem)
        tables = [table for table in page.tables if table.key in _SENSITIVITY]
        if is_own or (tables and (item in mains or isinstance(item, ChangedItem))):
            is_empty = False
            yield Heading(item.name, 2, in_annex=True)
            yield from statements(page.sentences if is_own else ())
            yield from (grid(table, item.name, _MOST_ROWS) for table in tables)
            shown = ("tornado", "sweep") if is_own else ("tornado",)
            yield from (
                FigureBlock(chart, f"{item.name}: {chart.title}") for chart in page.charts if chart.key in shown
            )
    yield from [Paragraph("None of the items in this report has a sensitivity analysis.")] * is_empty


def _method(evaluation: Evaluation) -> Iterator[Block]:
    written = tomllib.loads((RESOURCES / "methods.toml").read_text(encoding="utf-8"))
    used, cited = {type(item): item.kind for item in evaluation.study.items}, list[str]()
    sections = [("Curves and their measures", "", "general"), ("Uncertainty", "", "uncertainty")]
    sections += [(kind.item.title, kind.method, used[kind.item]) for kind in KINDS if kind.item in used]
    for title, method, key in sections:
        section = written.get(key, {})
        yield Heading(title, 2, in_annex=True)
        yield from map(Paragraph, section.get("text") or [method])
        for formula, symbols in section.get("formulas", ()):
            yield Paragraph(formula, "formula")
            yield Paragraph(symbols)
        cited += section.get("references", ())
    yield Heading("References", 2, in_annex=True)
    yield from (Paragraph(text, "bullet") for text in sorted({written["references"][key] for key in cited}))


def _inputs(evaluation: Evaluation, drawings: Drawings) -> Iterator[Block]:
    seen = set[str]()
    for item in reported(evaluation.study):
        page, sketches = evaluation.pages[item.id], drawings.get(item.id, ())
        tables = [table for table in page.tables if table.is_input or table.key == "converted"]
        yield Heading(heading_of(item), 2, in_annex=True)
        if page.settings:
            yield grid(facts_table("Settings", [replace(fact, note="") for fact in page.settings]), item.name)
        for table in tables:
            printed = [column for column in table.columns if column.key not in ("frequency", "loss")]
            most = (
                _MOST_ROWS if item.data_tables() and not table.key else _MOST_INPUTS
            )  # Imported rows can be thousands.
            note = kind_of(item).printed_notes.get(table.key, "")
            yield grid(Table(table.title, printed, note=note), item.name, most)
        if len(sketches) > MOST_PARTS:
            yield from (FigureBlock(sketch, sketch.title) for sketch in sketches)
        notes = [finding.message for finding in page.findings if finding.kind == "note"]
        notes = [text for text in notes if text not in seen]
        seen.update(notes)
        yield from (Paragraph(text, "note") for text in notes[:_MOST_ROWS])


def _open_points(evaluation: Evaluation) -> Iterator[Block]:
    tables = chapters.checklist_tables(evaluation)
    yield from map(grid, tables) if tables else [Paragraph("KeelRisk found no open point.")]
    page = chapters.provenance(evaluation.study)
    yield Heading("What this report was made with", 2, in_annex=True)
    yield grid(facts_table("Program and draws", page.settings))
    yield from (Paragraph(text, "note") for text in page.sentences)


def annexes(evaluation: Evaluation, drawings: Drawings) -> Iterator[Block]:
    parts = {
        "A. Parameters and their sources": _parameters(evaluation),
        "B. Data that were left out": _left_out(evaluation),
        "C. Sensitivity": _sensitivity(evaluation),
        "D. Method, formulas and references": _method(evaluation),
        "E. Inputs of each model": _inputs(evaluation, drawings),
        "F. Open points": _open_points(evaluation),
    }
    for place, (title, blocks) in enumerate(parts.items()):
        yield Heading(f"Annex {title}", in_annex=True, on_new_page=not place)
        yield from blocks
