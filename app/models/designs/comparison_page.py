"""The page of a comparison: all its designs in one table and one plot."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from app.core.pages.curves import extent_facts, spill_cost_facts
from app.core.pages.page import Column, Fact, Page, Plot, Table, Value
from app.core.pages.verdicts import individual_fact, region_name
from app.core.results.result import Result
from app.core.values.units import FATALITIES
from app.models.designs.comparison_analysis import ComparisonDetail
from app.models.designs.item import ComparisonItem
from app.models.designs.page import (
    confidence_in_words,
    contrast_data,
    contrast_sentences,
    higher_in_words,
    replacement_sentences,
)


def describe(item: ComparisonItem, result: Result) -> Page:
    detail = result.detail_as(ComparisonDetail)
    reference, designs = next(iter(detail.results)), detail.contrasts
    sentences = []
    for name, side in detail.results.items():
        sentences += contrast_sentences(name, reference, designs[name]) if name in designs else []
        sentences += replacement_sentences(name, side)
    sentences += [
        f"“{name}” is intolerable, whatever the result of the comparison."
        for name, region in detail.regions.items()
        if region == "intolerable"
    ]
    return Page(
        sentences=sentences,
        tables=[_designs_table(detail), _side_by_side(detail.results)],
        data={"reference": reference, "designs": {name: contrast_data(designs[name]) for name in designs}},
    )


def plot(item: ComparisonItem, result: Result) -> Plot:
    return Plot(shows=result.detail_as(ComparisonDetail).ids)


def _designs_table(detail: ComparisonDetail) -> Table:
    results, designs = detail.results, list(detail.contrasts.values())
    reference = next(iter(results.values()))
    measure = FATALITIES if all(design.measure == FATALITIES for design in designs) else reference.measure
    units, mains = reference.losses[measure].units, [design.by_key[measure] for design in designs]
    columns = [
        Column("Design", list(results)),
        Column(units.loss_name, [result.losses[measure].curve.pll for result in results.values()], units.loss),
        Column("Ratio", [None, *(main.ratio for main in mains)]),
        Column("Difference", [None, *(main.difference for main in mains)], units.loss),
        Column(
            "Confidence that it is no worse", ["", *(confidence_in_words(main, designs[0].needed) for main in mains)]
        ),
        Column("F is higher for N", ["", *map(higher_in_words, mains)]),
        *(
            Column(
                f"Ratio of {loss.in_words}",
                [None, *(design.by_key[key].ratio if key in design.by_key else None for design in designs)],
            )
            for key, loss in reference.losses.items()
            if key != measure
        ),
        Column("Verdict", [region_name(region) for region in detail.regions.values()]),
        Column(
            "Conclusion",
            [
                "is the reference",
                *("changes nothing yet" if design.is_new else design.conclusion for design in designs),
            ],
        ),
    ]
    return Table("Designs", columns, "designs")


def _compared_figures(result: Result) -> Iterator[Fact]:
    yield from (Fact(loss.name, loss.curve.pll, loss.units.loss) for loss in result.losses.values())
    yield from extent_facts(result.main.curve, result.units)
    yield from (individual_fact(risk, result.people) for risk in result.individual_risks)
    yield from spill_cost_facts(result)
    yield from (Fact(*index) for index in result.indices)


def _side_by_side(results: Mapping[str, Result]) -> Table:
    rows: dict[tuple[str, str], dict[str, Value]] = {}
    for name, result in results.items():
        for figure in _compared_figures(result):
            rows.setdefault((figure.label, figure.unit), {})[name] = figure.value
    columns = [
        Column("Measure", [label for label, _ in rows]),
        *(Column(name, [values.get(name) for values in rows.values()]) for name in results),
        Column("Unit", [unit for _, unit in rows]),
    ]
    return Table("Side by side", columns, "side_by_side")
