"""The half page that a manager can act on."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from app.core.items.consequences import SPILL
from app.core.items.item import Item
from app.core.pages.bands import interval_of_parts, mean_sentence
from app.core.pages.page import Page, Table
from app.core.pages.verdicts import REGION_NAMES
from app.core.results.bands import loss_without_band
from app.core.results.result import Result
from app.models.options.detail import DecisionDetail
from app.models.options.item import DecisionItem
from app.models.options.ratio_names import short_ratio_names
from app.reporting.word.blocks import Block, Heading, Paragraph, grid, own_words
from app.study.checklist import still_open
from app.study.conclusions import advice_of, gaps, verdict_on
from app.study.evaluation import Evaluation
from app.study.pages.caveats import MOST_NAMED
from app.text import counted, listed, number, quoted, rough_span

_MOST_CURVES, _MOST_OPTIONS = 3, 8
_ALARP = "ALARP means “as low as reasonably practicable”: every measure that is worth its cost must be taken."
_COULD_CHANGE = "What could change this. "
_RATIOS = "GCAF is the gross cost of averting a fatality. NCAF is the net cost, after the economic benefits."


def _table(page: Page, key: str) -> Table | None:
    return next((table for table in page.tables if table.key == key), None)


def ranked_options(evaluation: Evaluation, adviser: Item, most: int | None = None) -> Table | None:
    """The advised options are always among them."""
    detail = evaluation.results[adviser.id].detail_if(DecisionDetail)
    if not detail or not (options := _table(evaluation.pages[adviser.id], "options")):
        return None
    names, ratios = list(detail.appraisals), [appraisal.gcaf for appraisal in detail.appraisals.values()]
    order = sorted(range(len(names)), key=lambda row: math.inf if (ratio := ratios[row]) is None else ratio)
    sets = detail.advice.chosen.values() if detail.advice else ()
    advised = {name for chosen in sets if chosen for name in chosen.names}
    order = [row for place, row in enumerate(order) if place < (most or math.inf) or names[row] in advised]
    columns = [
        replace(column, values=[column.values[row] for row in order])
        for column in options.columns
        if column.key in ("option", "cost", "gcaf", "ncaf", "cats", "conclusion")
    ]
    note = "Each option is taken alone here. The advice is for the options together, since their effects can overlap."
    note = note if most is None else f"Step 4 has all {options.length} options." * (len(order) < options.length)
    return Table(f"Options, ranked by {short_ratio_names(detail.valuation)[0]}", columns, note=note)


def _size(result: Result) -> str:
    units, interval = result.units, result.main.interval
    name = "potential loss of life (PLL)" if units.of_lives else "expected loss"
    text = f"Its {name} is {number(result.main.curve.pll, 3)} {units.loss}"
    remarks = mean_sentence(result.band)
    if interval and result.band and (without_band := loss_without_band(result.main)):
        remarks += " " + interval_of_parts(result.main.curve.pll, without_band, interval, result.band.confidence)
    elif interval and result.band:
        text += f" ({number(100 * result.band.confidence)}% interval: {rough_span(interval)})"
    text += f".{remarks}"
    if (oil := result.losses.get(SPILL)) and oil is not result.main:
        text += f" It spills {number(oil.curve.pll, 3)} tonnes of oil {oil.units.frequency} on average."
    risks = listed(f"{number(risk.risk, 2)} for {risk.group}" for risk in result.individual_risks)
    return text + (f" The individual risk is {risks}, each year." if risks else "")


def _contributors(page: Page) -> str:
    shares = [(name, share) for name, share in page.contributors if share >= 0.005]
    return listed(f"“{name}” ({share:.0%})" for name, share in sorted(shares, key=lambda part: -part[1])[:_MOST_CURVES])


def _lead(lead: str, *sentences: str) -> Iterator[Paragraph]:
    if text := " ".join(filter(None, sentences)):
        yield Paragraph(text, lead=f"{lead}. ")


def summary(evaluation: Evaluation) -> Iterator[Block]:
    results, overall, every = evaluation.results, evaluation.overall, evaluation.main_curves
    curves, advisers = every[:_MOST_CURVES], evaluation.advisers
    yield Heading("Summary", on_new_page=True, is_numbered=False)
    yield from own_words(evaluation.study.report.texts.summary)
    yield from (Paragraph(text, "warning") for text in gaps(evaluation))
    for item in curves:
        yield from _lead("Verdict", verdict_on(item, evaluation), _size(results[item.id]))
        if largest := _contributors(evaluation.pages[item.id]):
            yield from _lead(
                f"Main contributors to the {'PLL' if results[item.id].units.of_lives else 'loss'}", f"{largest}."
            )
    yield from _lead("Verdict", "The study has no risk curve, and so no verdict." * (not every))
    for region, name in (*REGION_NAMES.items(), (None, "No verdict")):
        if names := [item.name for item in every[_MOST_CURVES:] if overall[item.id].region == region]:
            yield from _lead(f"Further curves ({name})", f"{quoted(names, 4)}.")
    for adviser in advisers:
        is_evident = len(every) == 1 and sum(type(other) is type(adviser) for other in advisers) == 1
        curve = evaluation.study.find(adviser.curve)
        about = "" if is_evident or not curve else f" for “{curve.name}”, from “{adviser.name}”"
        sentences = advice_of(adviser, evaluation)
        yield from _lead(("Recommendation" if isinstance(adviser, DecisionItem) else "Designs") + about, *sentences)
        if ranking := ranked_options(evaluation, adviser, _MOST_OPTIONS):
            yield grid(ranking)._replace(has_caption=False)
    yield from _caveats(evaluation)
    yield from _lead("What is uncertain", *_doubts(evaluation, every))
    if terms := " ".join(dict.fromkeys(_terms(evaluation, curves))):
        yield Paragraph(terms, "note")


def _terms(evaluation: Evaluation, curves: list[Item]) -> Iterator[str]:
    yield from (_ALARP for item in curves if evaluation.overall[item.id].region == "alarp")
    for item in evaluation.advisers:
        result, lowered = evaluation.results[item.id], evaluation.results.get(item.curve)
        if isinstance(numbers := result.basis.item, DecisionItem) and lowered:
            if lowered.units.of_lives:
                yield _RATIOS
                yield f"The threshold is {numbers.threshold:,.0f} {numbers.currency} a fatality."
            else:
                yield f"The gross and the net ratio are costs for each unit of {lowered.units.consequence} averted."
            yield from ["CATS is the cost of averting a tonne of oil spilt."] * (SPILL in lowered.losses)


def _caveats(evaluation: Evaluation) -> Iterator[Paragraph]:
    caveats = evaluation.open_caveats
    if lesser := len(caveats[MOST_NAMED:]):
        yield Paragraph(f"These caveats, and {lesser} more in the section “Caveats”:", lead=_COULD_CHANGE)
    elif caveats:
        yield Paragraph("", lead=_COULD_CHANGE)
    for cause in caveats[:MOST_NAMED]:
        yield Paragraph(cause.finding.message, "bullet", f"Caveat {cause.number}, on “{cause.owner}”. ")


def _doubts(evaluation: Evaluation, curves: list[Item]) -> Iterator[str]:
    if names := [item.name for item in curves[_MOST_CURVES:] if evaluation.overall[item.id].may_be_intolerable]:
        yield f"Within their uncertainty, these further curves may be intolerable: {quoted(names, 4)}."
    for item in curves[:_MOST_CURVES]:
        if loss_without_band(evaluation.results[item.id].main):
            yield f"No uncertainty is given for most of “{item.name}”."
        elif drivers := _table(evaluation.pages[item.id], "drivers"):
            yield f"The uncertainty of “{item.name}” comes most from {quoted(map(str, drivers.columns[0].values[:2]))}."
        elif not evaluation.results[item.id].band:
            yield f"No uncertainty is given for “{item.name}”."
    if points := still_open(evaluation):
        yield f"Annex F lists {counted(len(points), 'open point')}."
