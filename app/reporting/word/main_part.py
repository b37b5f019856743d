"""The main part of the report, in the order of the IMO's guidelines."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence

from app.core.items.changes import ChangedItem
from app.core.items.consequences import SPILL
from app.core.items.item import Item
from app.core.pages.page import Table
from app.core.pages.sketch import Sketch
from app.core.values.units import FATALITIES
from app.models.catalogue import kind_of
from app.models.criteria.item import CriterionItem
from app.models.sensitivity.item import SensitivityItem
from app.reporting.word.blocks import (
    Block,
    FigureBlock,
    Heading,
    Paragraph,
    TableBlock,
    TableOfContents,
    facts_table,
    grid,
    own_words,
    statements,
)
from app.reporting.word.summary import ranked_options, summary
from app.study.conclusions import recommendations
from app.study.evaluation import Evaluation
from app.study.pages.caveats import accepted_caveats, caveats_table
from app.study.pages.diagram import diagram
from app.study.study import Study
from app.text import listed, quoted

Drawings = Mapping[str, Sequence[Sketch]]  # By the id of the item.
MOST_PARTS = 2  # A drawing of more parts goes into an annex.
_MOST_ROWS, _MOST_CURVES = 12, 6
_KEY_FACTS = ("pll", "pll_mean", "pll_low", "pll_high", "frequency", "largest", "spill_cost", "attained", "required")
_STEPS = {
    1: "Step 1: Identification of hazards",
    2: "Step 2: Risk analysis",
    3: "Step 3: Risk control options",
    4: "Step 4: Cost-benefit assessment",
}
_METHOD = (
    "The study follows the five steps of the Formal Safety Assessment (FSA) of the International Maritime Organization "
    "(IMO). Risk is shown as an F-N curve: F is how often an accident kills at least N persons. The potential loss of "
    "life (PLL) is the average number of deaths. A risk above the upper criterion line is intolerable, and one below "
    "the lower line is negligible. Between the two lies the ALARP region, where the risk must be made as low as "
    "reasonably practicable."
)


def reported(study: Study) -> list[Item]:
    return [item for item in study.items if item.id not in study.report.left_out]


def heading_of(item: Item) -> str:
    return item.name if item.name == item.title else f"{item.title}: {item.name}"


def title_page(study: Study) -> Iterator[Block]:
    about = study.about
    yield Paragraph(about.title or "Formal Safety Assessment", "title")
    yield from [Paragraph("Formal Safety Assessment", "subtitle")] if about.title else []
    rows = [
        ("Project", about.project),
        ("Revision", about.revision),
        ("Date", about.date or dt.date.today().isoformat()),
        ("Team", about.team.strip()),
    ]
    yield TableBlock(Table.of_rows("Document", ("Document", ""), rows), has_caption=False)
    roles = [(about.explain(name).label, about.get(name), "") for name in ("author", "checker", "approver")]
    yield TableBlock(Table.of_rows("Signatures", ("Role", "Name", "Date and signature"), roles), has_caption=False)


def _item(evaluation: Evaluation, item: Item, is_main: bool, drawings: Drawings) -> Iterator[Block]:
    page, result, wanted = evaluation.pages[item.id], evaluation.results[item.id], kind_of(item).in_brief
    yield Heading(heading_of(item), 2)
    yield from own_words(item.note)
    yield from statements(text for text in page.sentences if not item.note or text != f"Note: {item.note}")
    if is_main:
        facts = [fact for fact in page.facts if fact.key in _KEY_FACTS or fact.key.startswith("risk_")]
        yield grid(facts_table("Main results", facts), item.name)
    sketches = drawings.get(item.id, ())
    if len(sketches) > MOST_PARTS:
        yield Paragraph(f"Its drawing has {len(sketches)} parts, and is in Annex E.")
    else:
        yield from (
            FigureBlock(sketch, f"{item.title} “{item.name}”{sketch.title.removeprefix(item.name)}")
            for sketch in sketches
        )
    yield from (grid(table, item.name, _MOST_ROWS) for table in page.tables if table.key in wanted and table.length)
    charts = [chart for chart in page.charts if chart.key in wanted and chart.key not in ("ranking", "exceedance")]
    if shown := [item.id] if is_main and result.curve is not None else kind_of(item).plot(result).shows:
        # The page has a diagram for each consequence, with the main one first.
        first, diagrams = evaluation.results[shown[0]], [chart for chart in page.charts if chart.key == "exceedance"]
        keys = dict.fromkeys([first.measure, *first.losses])
        charts += [
            chart for key, chart in zip(keys, diagrams, strict=True) if key in (first.measure, FATALITIES, SPILL)
        ]
    yield from (FigureBlock(chart, f"{item.name}: {chart.title}") for chart in charts)


def _risk_overview(evaluation: Evaluation, items: Sequence[Item], mains: Sequence[Item]) -> Iterator[Block]:
    """The curves that have no figure of their own, side by side."""
    curves = [item for item in items if evaluation.results[item.id].curve is not None and item not in mains]
    if not curves:
        return
    yield Heading("The curves side by side" if len(curves) > 1 else "The curve", 2)
    bands = {item.id: len(curves) == 1 for item in curves}  # Several bands would hide each other.
    results = evaluation.results
    by_units: dict[tuple[str, str], list[Item]] = {}
    for item in curves:
        by_units.setdefault(evaluation.results[item.id].main.diagram_key, []).append(item)
    for alike in by_units.values():
        for start in range(0, len(alike), _MOST_CURVES):
            together = alike[start : start + _MOST_CURVES]
            chart = diagram(evaluation.study, results, together, results[together[0].id].main, bands=bands)
            yield FigureBlock(chart, f"{chart.title} of {listed(f'“{item.name}”' for item in together)}")


def main_part(evaluation: Evaluation, drawings: Drawings) -> Iterator[Block]:
    study = evaluation.study
    about, texts, items, mains = study.about, study.report.texts, reported(study), evaluation.main_curves
    yield from title_page(study)
    yield from summary(evaluation)
    yield TableOfContents()
    yield Heading("Definition of the problem", on_new_page=True)
    yield from own_words(about.problem or "The problem is not stated.")
    yield Heading("Background")
    yield from own_words(about.background)
    yield Heading("The ship", 2)
    ship = evaluation.kind_pages[study.ship.id].sentences if study.ship else ()
    yield from own_words("\n".join([about.ship, *ship]).strip() or "The ship is not described.")
    yield Heading("Assumptions", 2)
    accepted = accepted_caveats(evaluation)
    yield from own_words(about.assumptions or "None is stated for the whole study." * (not accepted))
    yield from (Paragraph(text, "bullet") for text in accepted)
    for table in caveats_table(evaluation):
        yield from (Heading("Caveats", 2), grid(table))
    yield Heading("Method of work")
    yield from own_words(texts.method)
    yield Paragraph(f"{_METHOD} Annex D has the formulas.")
    for criterion in (item for item in items if isinstance(item, CriterionItem)):
        page = evaluation.kind_pages[criterion.id]
        yield Heading(f"Criterion: {criterion.name}", 2)
        yield from own_words(criterion.note)
        yield from statements(page.sentences)
        yield from (grid(table, criterion.name, _MOST_ROWS) for table in page.tables[:1])
    yield from statements([f"The criteria are to be reviewed by {about.review}."] if about.review else [])
    for step, title in _STEPS.items():
        yield Heading(title)
        yield from own_words(texts.of_step(step))
        in_step = [
            item
            for item in items
            if kind_of(item).step == step and not isinstance(item, CriterionItem | SensitivityItem)
        ]
        for item in sorted(
            in_step, key=lambda item: (item not in mains, step == 3 and not isinstance(item, ChangedItem))
        ):
            yield from _item(evaluation, item, item in mains, drawings)
        yield from _risk_overview(evaluation, in_step, mains) if step == 2 else ()
        if left_out := [
            item.name for item in study.items if item.id in study.report.left_out and kind_of(item).step == step
        ]:
            yield Paragraph(
                f"This report leaves out the sections on {quoted(left_out, 100)}. Their results still count."
            )
        elif not in_step and not texts.of_step(step):
            yield Paragraph("The study has nothing for this step.")
    yield Heading("Step 5: Recommendations for decision-making")
    yield from own_words(texts.recommendations)
    yield from (Paragraph(text, "bullet") for text in recommendations(evaluation))
    for item in evaluation.advisers:
        if ranking := ranked_options(evaluation, item):
            yield grid(ranking, item.name)
