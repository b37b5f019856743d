"""Joins an item's result with its settings and verdicts into a page."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import replace

from app.core.fields import Frozen
from app.core.items.consequences import Loss
from app.core.items.item import CurveItem, Item
from app.core.pages.page import Chart, Fact, Page, Style
from app.core.pages.verdicts import overall_sentences, verdict_sentence
from app.core.results.result import Result
from app.core.results.verdicts import Overall, Verdict
from app.models.catalogue import kind_of
from app.study.computed import Computed
from app.study.pages.caveats import caveats_on_page, findings_on_page
from app.study.pages.consequences import with_consequences
from app.study.pages.curve_charts import curve_charts
from app.study.pages.diagram import diagram
from app.study.pages.overview import verdict_table
from app.study.pages.parameters import converted_table, parameters_table
from app.study.study import Study

_log = logging.getLogger(__name__)


def setting_facts(study: Study, owner: Frozen, paths: Sequence[str]) -> list[Fact]:
    facts = []
    for path in paths:
        about, value = owner.explain(path), owner.get(path)
        if about.editor == "item" and value:
            named = study.find(value)
            value = named.name if named else "a deleted item"
        elif about.editor == "choice":
            value = about.choices[value]
        elif about.editor == "switch":
            value = "yes" if value else "no"
        if value is None or value == "":
            if about.blank:
                facts.append(Fact(about.label, about.blank, note=about.explanation))
        else:
            key = f"set_{path.replace('.', '_')}"
            style: Style = "year" if about.editor == "year" else "auto"
            formula = owner.formulas.get(path) if isinstance(owner, Item) else None
            note = f"From {formula}. {about.explanation}" if formula else about.explanation
            facts.append(Fact(about.label, value, about.unit, note, key, style=style))
    return facts


def kind_page(computed: Computed, item: Item) -> Page:
    result = computed.results[item.id]
    if obstacle := result.obstacle:
        return Page(sentences=[f"No result. {obstacle.message}" if obstacle.is_error else obstacle.for_reader])
    if result.basis.item is None:
        return Page(sentences=["Computing…"])
    try:
        page = kind_of(item).describe(result)
        return with_consequences(page, numbers, result) if isinstance(numbers := result.basis.item, CurveItem) else page
    except Exception as error:
        _log.exception("Describing %s failed", item.name)
        message = f"KeelRisk could not describe this item, because of an error in the program: {error!r}"
        computed.faults.append(f"{item.name}: {message}")
        return Page(sentences=[message])


def item_page(computed: Computed, item: Item, page: Page) -> Page:
    """`page` is that of its kind."""
    result = computed.results[item.id]
    judged = computed.overall.get(item.id) or Overall(item.name, (), ())
    numbers = result.basis.item or item
    given = [verdict for verdict in computed.verdicts if verdict.criterion.id == item.id]
    verdicts, caveats = overall_sentences(judged), caveats_on_page(computed, item.id)
    first, rest = ([*page.sentences, *verdicts], []) if page.leads or not verdicts else (verdicts, page.sentences)
    used = [state for state in computed.parameters.values() if state.parameter.key in result.basis.parameters]
    return replace(
        page,
        title=item.name,
        subtitle=item.title,
        sentences=[*first, *caveats, *rest, *map(verdict_sentence, given), *[f"Note: {item.note}"] * bool(item.note)],
        settings=[*page.settings, *setting_facts(computed.study, numbers, numbers.reported_settings())],
        findings=findings_on_page(computed, item.id),
        charts=_with_diagrams(page.charts, computed, item, given),
        tables=[
            *page.tables,
            *([converted_table(result.basis.converted)] if result.basis.converted else []),
            *([parameters_table("Parameters used", used)] if used else []),
            *([verdict_table(judged.every + given, computed.overall)] if judged.every or given else []),
        ],
    )


def _with_diagrams(charts: Sequence[Chart], computed: Computed, item: Item, given: Sequence[Verdict]) -> list[Chart]:
    """`given` are the verdicts that the item gives, if it is a criterion."""
    study, results, result = computed.study, computed.results, computed.results[item.id]
    plot = kind_of(item).plot(result)
    if result.curve is not None:
        drawn = [*filter(None, [study.find(plot.drawn_with)]), item]
        # Its own page speaks of its band, and so shows it.
        main, *others = (
            diagram(study, results, drawn, loss, bands={item.id: True}, leading=item.id) for loss in _main_first(result)
        )
        return [main, *charts, *curve_charts(result, computed.overall[item.id].verdicts, results), *others]
    if plot.shows:
        drawn = [study.item(item_id, Item) for item_id in plot.shows]
        first = plot.shows[0]
        return [*charts, *(diagram(study, results, drawn, loss, leading=first) for loss in _main_first(results[first]))]
    if result.criterion:
        shown = [verdict for verdict in given if verdict.curve.visible and verdict.judgement]
        losses = (verdict.other or results[verdict.curve.id].main for verdict in shown)
        curves = [verdict.curve for verdict in shown]
        return [diagram(study, results, curves, next(losses, result.units), [item]), *charts]
    return list(charts)


def _main_first(result: Result) -> list[Loss]:
    return [result.losses[key] for key in dict.fromkeys([result.measure, *result.losses])]
