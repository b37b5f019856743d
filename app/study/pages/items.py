"""Joins an item's result with its settings and verdicts into a page, and the items into an overview."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from app.core.fields import Frozen
from app.core.items.item import Item
from app.core.pages.page import Chart, Column, Fact, Page, Problem, Style, Table
from app.core.results.result import Result
from app.core.results.verdicts import REGION_NAMES, Overall, Verdict
from app.models.catalogue import kind_of
from app.study.pages.curve_charts import curve_charts
from app.study.pages.diagram import diagram
from app.study.pages.parameters import ParameterState, parameters_table
from app.study.study import Study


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


def item_page(
    study: Study,
    item: Item,
    results: Mapping[str, Result],
    overall: Mapping[str, Overall],
    parameters: Mapping[str, ParameterState],
) -> Page:
    result, judged_as = results[item.id], overall.get(item.id) or Overall(item.name, (), ())
    own, numbers = judged_as.every, result.basis.item or item
    given = [one for other in overall.values() for one in other.every if one.criterion.id == item.id]

    charts = list(result.charts)
    if result.curve is not None:
        drawn = [*filter(None, [study.find(result.drawn_with)]), item]
        # Its own page speaks of its band, and so shows it.
        with_band = {**results, item.id: replace(result, draw_band=True)}
        main, *others = (
            diagram(study, with_band, drawn, result.losses[key])
            for key in dict.fromkeys([result.measure, *result.losses])
        )
        charts = [main, *charts, *curve_charts(result, judged_as.verdicts, results), *others]
    elif result.shows:
        drawn, first = [study.item(one, Item) for one in result.shows], results[result.shows[0]]
        charts += [
            diagram(study, results, drawn, first.losses[key]) for key in dict.fromkeys([first.measure, *first.losses])
        ]
    elif result.criterion:
        judged = [one for one in given if one.curve.visible and one.judgement]
        shown = [one.other or results[one.curve.id].main for one in judged]
        charts.insert(
            0, diagram(study, results, [one.curve for one in judged], next(iter(shown), result.units), [item])
        )
    individual, said = judged_as.alarms, judged_as.sentences
    sentences = [*result.sentences, *said] if result.leads else [*said, *result.sentences]
    sentences += [one.sentence for one in given]
    warnings = [*individual, *(text for one in own for text in one.warnings)]
    problems = list(result.problems)
    if (sharing := kind_of(item).sharing) and sharing.remarks:
        problems += sharing.remarks(item, study.contents)
    used = [state for state in parameters.values() if state.parameter.key in result.basis.parameters]
    if result.error:
        sentences.insert(0, f"No result. {result.error.message}")
    return Page(
        item.name,
        item.title,
        sentences + ([f"Note: {item.note}"] if item.note else []),
        [*result.inputs, *setting_facts(study, numbers, numbers.reported_settings())],
        result.facts,
        problems + [Problem("warning", text) for text in warnings],
        charts,
        [
            *result.tables,
            *([parameters_table("Parameters used", used)] if used else []),
            *([verdict_table(own + given, overall)] if own or given else []),
        ],
    )


def verdict_table(verdicts: Sequence[Verdict], overall: Mapping[str, Overall]) -> Table:
    wholes = [overall[one.curve.id] for one in verdicts]
    individual = [REGION_NAMES[one.individual_region] if one.individual_region else "" for one in wholes]
    judged = [one.judgement for one in verdicts]
    bands = [" to ".join(dict.fromkeys(REGION_NAMES[edge] for edge in one.band_regions or ())) for one in verdicts]
    return Table(
        "Verdicts",
        [
            Column("Curve", [one.title for one in verdicts]),
            Column("Criterion", [one.criterion.name for one in verdicts]),
            Column("Verdict", [REGION_NAMES[one.region] if one else "None" for one in judged]),
            Column("Least allowance ratio", [one.upper.ratio if one else None for one in judged]),
            Column("At N", [one.upper.worst_n if one else None for one in judged]),
            Column("Above the upper border for N", [one.ranges for one in verdicts]),
            Column("Verdict on the band", bands),
            Column("Steepest slope", [one.steepest for one in verdicts]),
            *([Column("Individual risk", individual)] if any(individual) else []),
            Column("Overall verdict", [REGION_NAMES[one.region] if one.region else "None" for one in wholes]),
        ],
        note="The allowance ratio is the upper border divided by F(N). Below 1 is intolerable. The steepest slope is "
        "that of a line through the anchor which still contains the curve.",
    )


def _urgency(verdict: Verdict) -> bool:
    """What is intolerable is said first."""
    return not (verdict.judgement and verdict.judgement.region == "intolerable")


def alarms(study: Study, results: Mapping[str, Result], overall: Mapping[str, Overall]) -> list[str]:
    """What no summary may leave out."""
    failed = [
        f"“{item.name}” has no result. {error.message}" for item in study.items if (error := results[item.id].error)
    ]
    return failed + [
        text for item in study.items if item.visible and item.id in overall for text in overall[item.id].alarms
    ]


def _consequences(study: Study, results: Mapping[str, Result]) -> list[Table]:
    """Every curve's expected values side by side, if there is more than one kind of them."""
    curves = {item.name: result for item in study.items if (result := results[item.id]).losses}
    if all(len(result.losses) == 1 for result in curves.values()):
        return []
    kinds = {(key, loss.units.key): loss for result in curves.values() for key, loss in result.losses.items()}
    columns = [
        Column(
            shown.name,
            [
                loss.curve.pll if (loss := result.losses.get(key)) and loss.units.key == units else None
                for result in curves.values()
            ],
            shown.units.loss,
        )
        for (key, units), shown in kinds.items()
    ]
    return [Table("Expected consequences", [Column("Curve", list(curves)), *columns])]


def overview_page(
    study: Study, results: Mapping[str, Result], overall: Mapping[str, Overall], charts: Sequence[Chart]
) -> Page:
    verdicts = [one for own in overall.values() for one in own.every]
    curves = [(item, results[item.id], curve) for item in study.items if (curve := results[item.id].curve)]
    table = Table(
        "Curves",
        [
            Column("Curve", [item.name for item, _, _ in curves]),
            Column("PLL or expected loss", [curve.pll for _, _, curve in curves]),
            Column("Unit", [result.units.loss for _, result, _ in curves]),
            Column("F at the first step", [curve.frequency for _, _, curve in curves]),
            Column("Largest N", [None if curve.empty else float(curve.n[-1]) for _, _, curve in curves]),
            Column("Sigma", [curve.sigma for _, _, curve in curves]),
        ],
    )

    return Page(
        "Summary",
        study.about.title,
        alarms(study, results, overall)
        + [text for item in study.items if item.visible and item.id in overall for text in overall[item.id].as_a_whole]
        + [one.sentence for one in sorted(verdicts, key=_urgency) if one.curve.visible],
        charts=charts,
        tables=([verdict_table(verdicts, overall)] if verdicts else [])
        + ([table] if curves else [])
        + _consequences(study, results),
    )
