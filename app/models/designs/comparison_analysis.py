"""All the designs of a comparison, in one table and one plot."""

from __future__ import annotations

from collections.abc import Mapping

from app.core.items.item import Item
from app.core.pages.page import Column, Table, Value
from app.core.pages.verdicts import REGION_NAMES
from app.core.results.result import Context, Result
from app.core.results.verdicts import overall
from app.core.values.units import FATALITIES
from app.errors import InputError
from app.models.designs.analysis import contrast_data, reference_of
from app.models.designs.contrast import Contrasts, sentences
from app.models.designs.item import ComparisonItem, DesignItem

_COMPARED = ("spill_cost", "frequency", "largest", "attained", "last_off")  # The keys of facts.


def evaluate(item: ComparisonItem, context: Context) -> Result:
    reference_id, _ = reference_of(item, context)
    designs = [one for one in context.every(DesignItem) if one.comparison == item.id and one.id != reference_id]
    if not designs:
        raise InputError("There is no design to compare yet. Add one.")
    items = [context.item(reference_id, Item), *designs]
    results = {one.name: context.result(one.id) for one in items}
    found = {one.name: results[one.name].detail_as(Contrasts) for one in designs}
    criteria = context.ticked_criteria()
    regions = {one.name: overall(one, results[one.name], criteria).region for one in items}
    said = [text for name, own in found.items() for text in sentences(name, items[0].name, own)]
    said += [
        f"“{name}” is intolerable, whatever the result of the comparison."
        for name, region in regions.items()
        if region == "intolerable"
    ]
    said += dict.fromkeys(text for result in results.values() for text in result.reservations)
    verdicts = [REGION_NAMES[region] if region else "None" for region in regions.values()]
    return Result(
        sentences=said,
        tables=[_designs_table(results, found, verdicts), _side_by_side(results)],
        data={"reference": items[0].name, "designs": {name: contrast_data(own) for name, own in found.items()}},
        shows=[one.id for one in items],
    )


def _designs_table(results: Mapping[str, Result], found: Mapping[str, Contrasts], verdicts: list[str]) -> Table:
    reference, every = next(iter(results.values())), list(found.values())
    measure = FATALITIES if all(one.measure == FATALITIES for one in every) else reference.measure
    units, mains = reference.losses[measure].units, [one.by_key[measure] for one in every]
    columns = [
        Column("Design", list(results)),
        Column(units.loss_name, [result.losses[measure].curve.pll for result in results.values()], units.loss),
        Column("Ratio", [None, *(one.ratio for one in mains)]),
        Column("Difference", [None, *(one.difference for one in mains)], units.loss),
        Column("Confidence that it is no worse", ["", *(one.confidence_in_words for one in mains)]),
        Column("F is higher for N", ["", *(one.higher_in_words for one in mains)]),
        *(
            Column(
                f"Ratio of {loss.in_words}",
                [None, *(one.by_key[key].ratio if key in one.by_key else None for one in every)],
            )
            for key, loss in reference.losses.items()
            if key != measure
        ),
        Column("Verdict", verdicts),
        Column("Conclusion", ["is the reference", *(one.conclusion for one in every)]),
    ]
    return Table("Designs", columns, "designs")


def _side_by_side(results: Mapping[str, Result]) -> Table:
    rows: dict[tuple[str, str], dict[str, Value]] = {}
    for name, result in results.items():
        figures: list[tuple[str, str, Value]] = [
            (loss.name, loss.units.loss, loss.curve.pll) for loss in result.losses.values()
        ]
        facts = [fact for fact in result.facts if fact.key.startswith("risk_") or fact.key in _COMPARED]
        for label, unit, value in (*figures, *((fact.label, fact.unit, fact.value) for fact in facts)):
            rows.setdefault((label, unit), {})[name] = value
    columns = [
        Column("Measure", [label for label, _ in rows]),
        *(Column(name, [values.get(name) for values in rows.values()]) for name in results),
        Column("Unit", [unit for _, unit in rows]),
    ]
    return Table("Side by side", columns, "side_by_side")
