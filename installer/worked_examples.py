"""The small studies that the manual works by hand, and their pictures. Their figures are invented unless stated."""

from collections.abc import Callable

import numpy as np

from app.core.items.changes import Change, ParameterTarget
from app.core.items.people import People
from app.core.pages.page import Chart, Series, Table
from app.core.pages.sketch import Box, Rect, Shape, Sketch, Text, Tone
from app.core.values.parameters import Parameter
from app.importing.flooding import CASES
from app.importing.records import CASUALTIES
from app.importing.trees import TREE
from app.models.catalogue import kind_of
from app.models.criteria.item import preset
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.faults.item import Event, FaultTreeItem
from app.models.fits.item import FitItem
from app.models.hazards.item import FREQUENCY, SEVERITY, Hazard, HazardsItem
from app.models.networks.sample import fog_network
from app.models.options.item import DecisionItem, OptionItem
from app.models.sensitivity.item import SensitivityItem
from app.models.ship.item import ShipItem
from app.models.totals.item import TotalItem
from app.models.typed.item import TypedCurveItem
from app.study.evaluation import Evaluation
from app.study.study import Study
from installer.examples.sources import ropax_records, typed

# The draws follow a parameter's id, so these are fixed.
_UNCERTAIN = {"fires": "lognormal(0.01, 2)", "p_spread": "tri(0.05, 0.1, 0.2)", "p_fail": "0.2"}
_EXACT = {"fires": "0.01", "p_spread": "0.1", "p_fail": "0.2"}
# The pages whose picture is an item's own chart: the item's kind, and the chart's key.
_CHARTS = {
    "parameters": ("sensitivity", "tornado"),
    "options": ("decision", "cost_benefit"),
    "designs": ("comparison", "exceedance"),
}


def _with_fire(values: dict[str, str]) -> Study:
    branches = """Branch;Value;Fatalities
Fire;fires;
Fire > Spreads;p_spread;
Fire > Spreads > Evacuation fails;p_fail;50
Fire > Spreads > Evacuated;rest;2
Fire > Put out;rest;0"""
    parameters = tuple(Parameter(id=name, name=name, value=value) for name, value in values.items())
    return Study(parameters=parameters).adding(typed(TREE, "Fire", branches).changed(id="fire"))


def _scaled(parameter: str, factor: str) -> Change:
    return Change(target=ParameterTarget(parameter=parameter), value=factor)


def trees() -> Study:
    return _with_fire(_EXACT)


def ship() -> Study:
    people = People(crew=20, crew_share=0.5, passengers=180, passenger_share=0.01)
    return trees().adding(ShipItem(name="Ship", people=people))


def hazards() -> Study:
    rows = (("Fire on the vehicle deck", "4", "4"), ("Fall on stairs", "5", "2"), ("Mooring line breaks", "2", "3"))
    listed = tuple(Hazard(cells=dict(zip(("Hazard", FREQUENCY, SEVERITY), row, strict=True))) for row in rows)
    return Study().adding(HazardsItem(name="Hazards", hazards=listed))


def curves() -> Study:
    records = typed(CASUALTIES, "Five accidents", "Year,Deaths\n2011,1\n2013,1\n2014,2\n2017,6\n2020,40")
    return Study().adding(records.changed(exposure=2000, largest=200))


def criteria() -> Study:
    return trees().adding(preset("ropax"))


def fits() -> Study:
    """The published RoPax records."""
    records = ropax_records().changed(show_band=False)
    return Study().adding(records, FitItem(name="Fit", records=records.id, groups=1, cap=6000))


def parameters() -> Study:
    return _with_fire(_UNCERTAIN).adding(SensitivityItem(name="Sensitivity", result="fire"))


def fault_trees() -> Study:
    rows = (
        Event(depth=0, label="No fire water", type="or"),
        Event(depth=1, label="Valve stuck", value="0.001"),
        Event(depth=1, label="Both pumps fail", type="and"),
        Event(depth=2, label="Pump A fails", value="0.05"),
        Event(depth=2, label="Pump B fails", value="0.05"),
    )
    # Under other labels, so that the two trees share no event.
    labels = ("No water", "Valve", "Pumps", "Pump 1", "Pump 2")
    grouped = tuple(
        row.changed(label=label, group="Pumps" if row.depth == 2 else "")
        for row, label in zip(rows, labels, strict=True)
    )
    return Study().adding(
        FaultTreeItem(name="Fire water", rows=rows),
        FaultTreeItem(name="With a common cause", rows=grouped, groups=(("Pumps", "0.1"),)),
    )


def networks() -> Study:
    return Study().adding(fog_network())


def flooding() -> Study:
    """The first ship of Jasionowski and Vassalos (2006)."""
    cases = "p,s\n0.1,0.3\n0.9,0.856"
    return Study().adding(
        *(typed(CASES, f"{time} minutes", cases).changed(persons="2200", minutes=time) for time in ("60", "120"))
    )


def totals() -> Study:
    grounding = TypedCurveItem(name="Grounding", rows=(("1", "0.002"), ("10", "0.0005")))
    return trees().adding(grounding, TotalItem(name="Total", parts=("fire", grounding.id)))


def options() -> Study:
    decision = DecisionItem(name="Cost and benefit", curve="fire")
    drenchers = OptionItem(name="Drenchers", decision=decision.id, changes=(_scaled("p_spread", "0.5"),))
    stairs = OptionItem(name="Wider stairs", decision=decision.id, changes=(_scaled("p_fail", "0.75"),))
    return criteria().adding(
        decision, drenchers.changed(cost=200_000, upkeep=5000, benefit=2000), stairs.changed(cost=400_000)
    )


def designs() -> Study:
    comparison = ComparisonItem(name="Comparison", curve="fire")
    changes = (_scaled("p_spread", "0.5"), _scaled("p_fail", "2.1"))
    return trees().adding(comparison, DesignItem(name="New layout", comparison=comparison.id, changes=changes))


# By the name of their page.
STUDIES: dict[str, Callable[[], Study]] = {
    make.__name__.replace("_", "-"): make
    for make in (
        *(ship, hazards, curves, criteria, fits, parameters, trees, fault_trees),
        *(networks, flooding, totals, options, designs),
    )
}


def _matrix(table: Table) -> Sketch:
    width, height = 140, 26
    fills: dict[str, Tone] = {"High": "bar", "Medium": "shade"}
    shapes: list[Shape] = []
    for across, column in enumerate(table.columns):
        for down, text in enumerate(map(str, (column.title, *column.values))):
            cell = Rect(2 + across * width, 2 + down * height, width, height)
            shapes.append(Box(cell, "faint", fills.get(text.partition(":")[0])))
            shapes.append(Text(cell, text, "middle", bold=":" in text or not down))
    return Sketch(table.title, 4 + width * len(table.columns), 4 + height * (table.length + 1), shapes)


def drawing(page: str, evaluation: Evaluation) -> Chart | Sketch:
    """The picture of a page."""
    first = evaluation.study.items[0]
    if page in ("trees", "fault-trees", "networks"):
        sketches = kind_of(first).sketches
        assert sketches
        return sketches(first, evaluation.results[first.id])[0]
    if page == "hazards":
        return _matrix(next(table for table in evaluation.pages[first.id].tables if table.key == "matrix"))
    if page == "ship":
        risks = evaluation.results[first.id].individual_risks
        bars = Series("", np.arange(float(len(risks))), np.array([risk.risk for risk in risks]), "bars")
        groups = [risk.group.capitalize() for risk in risks]
        return Chart("Individual risk", "", "Risk of death a year", [bars], categories=groups)
    if page in _CHARTS:
        kind, key = _CHARTS[page]
        owner = next(item for item in evaluation.study.items if item.kind == kind)
        return next(chart for chart in evaluation.pages[owner.id].charts if chart.key == key)
    return next(iter(evaluation.diagrams.values()))
