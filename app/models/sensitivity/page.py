"""The page of a sensitivity analysis."""

from typing import Any

from app.core.pages.drivers import sweep_chart, tornado
from app.core.pages.page import Chart, Column, Page, Table
from app.core.results.drivers import SHOWN
from app.core.results.result import Result
from app.models.sensitivity.analysis import Sensitivity
from app.models.sensitivity.item import SensitivityItem
from app.text import number, span


def describe(item: SensitivityItem, result: Result) -> Page:
    detail = result.detail_as(Sensitivity)
    figure, names, swings = detail.figure, detail.parameter_names, detail.swings
    sentences = [f"{figure.name} of “{detail.examined}” is {number(figure.value)} {figure.unit}".strip() + "."]
    tables, charts, data = list[Table](), list[Chart](), dict[str, Any]()
    if swings:
        note = (
            f"An uncertain parameter is set to the ends of its {number(100 * (1 - item.alpha))}% interval. An exact "
            f"one is moved {number(item.spread)}% down and up. The others stay at their point values."
        )
        tables, _ = tornado(figure, names, swings, note)
        _, charts = tornado(figure, names[:SHOWN], swings[:SHOWN], note)
        sentences.append(f"Of the parameters, “{names[0]}” moves it most: from {span(*sorted(swings[0].outputs))}.")
        data["tornado"] = {
            name: {"input": swing.ends, "result": swing.outputs} for name, swing in zip(names, swings, strict=True)
        }
    elif swings is None:
        sentences.append("The tornado chart is not computed yet.")
    if sweep := detail.sweep:
        inputs = Column(sweep.label, sweep.inputs, sweep.unit, "input")
        tables.append(
            Table("Sweep of one input", [inputs, Column(figure.name, sweep.outputs, figure.unit, "output")], "sweep")
        )
        charts.insert(0 if item.swept else len(charts), sweep_chart(figure, sweep))
        data["sweep"] = {"input": sweep.label, "values": sweep.inputs, "result": sweep.outputs}
    return Page(sentences=sentences, tables=tables, charts=charts, data=data)
