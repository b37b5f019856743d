"""The examples that follow a paper."""

import pandas as pd

from app.importing.flooding import CASES
from app.importing.trees import TREE, YEARLY
from app.models.criteria.item import CriterionItem, preset
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.fits.item import FitItem
from app.models.fits.profiles import SOURCE
from app.models.records.selection import Selection
from app.models.records.splitting import by_period
from app.models.typed.item import TypedCurveItem
from app.study.evaluation import evaluate
from app.study.study import About, Study
from installer.examples.sources import DOUPKARIS, PUBLISHED, imported, ropax_records, typed


def ropax() -> Study:
    records = ropax_records()
    study = Study(about=About(title="RoPax accidents, 1997-2012")).adding(records)
    return study.adding(
        *by_period(records, evaluate(study).results[records.id].detail_as(Selection), 4), preset("ropax")
    )


def ropax_fit() -> Study:
    records = ropax_records().changed(show_band=False)
    fit = FitItem(name="Fit", records=records.id, cap=6000)
    border = CriterionItem(name="Type I at 1e-4", method="type1", basis=fit.id, persons=713.3, source=SOURCE)
    return Study(about=About(title="RoPax accidents, fitted")).adding(records, fit, preset("ropax"), border)


def cruise_tree() -> Study:
    note = "Parameters from Sun, Zheng and Gang (2018). The tree's shape is a reconstruction, not the paper's own."
    tree = imported(TREE, PUBLISHED / "cruise_tree.csv").changed(name="Cruise ship", persons=6730, note=note)
    window = imported(YEARLY, PUBLISHED / "cruise_fleet.csv").changed(name="Cruise accidents by year", note=DOUPKARIS)
    return Study(about=About(title="Event tree of a cruise ship")).adding(tree, window, preset("cruise"))


def cruise_scenarios() -> Study:
    table = pd.read_csv(PUBLISHED / "cruise_scenarios.csv")
    ship_years = {"1997-2004": 2020, "2005-2012": 2677}
    rate = sum(table[f"Accidents {period}"] for period in ship_years) / sum(ship_years.values())

    def curve(name: str, rows: pd.DataFrame, scale: "pd.Series[float] | float" = 1.0) -> TypedCurveItem:
        outcomes = zip(rows["Fatalities"], rows["Frequency 1997-2012"] * scale, strict=True)
        return TypedCurveItem(name=name, rows=tuple((str(n), f"{f:.6g}") for n, f in outcomes), note=DOUPKARIS)

    types = [curve(str(name), rows) for name, rows in table.groupby("Accident type")]
    periods = [
        curve(period, table, table[f"Accidents {period}"] / years / rate) for period, years in ship_years.items()
    ]
    return Study(about=About(title="Cruise scenarios")).adding(
        curve("All accidents", table), *types, *periods, preset("cruise")
    )


def two_ships() -> Study:
    note = "One of the two ships with A = 0.8004 in the paper that describes the model."
    first, second = (
        typed(CASES, name, f"p,s\n{rows}").changed(persons="2200", note=note)
        for name, rows in (("Ship 1", "0.1,0.3\n0.9,0.856"), ("Ship 2", "0.2,0.6\n0.8,0.8505"))
    )
    comparison = ComparisonItem(name="Comparison", curve=first.id)
    design = DesignItem(name=f"{second.name}, as a design", comparison=comparison.id, curve=second.id, visible=False)
    return Study(about=About(title="Two ships with one index")).adding(
        first, second, preset("ropax"), comparison, design
    )
