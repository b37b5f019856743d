"""Writes the example studies from the published tables: `python -m installer.examples`."""

import datetime as dt
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from app import RESOURCES
from app.examples import FOLDER
from app.importing.flooding import CASES
from app.importing.layout import Layout, drafts
from app.importing.reader import Document
from app.importing.records import CASUALTIES, FLEET
from app.importing.trees import TREE, YEARLY
from app.study.criteria.item import CriterionItem, preset
from app.study.evaluation import evaluate
from app.study.faults.item import COLUMNS, Event, FaultTreeItem
from app.study.fits.item import FitItem
from app.study.fits.profiles import SOURCE
from app.study.hazards.item import FREQUENCY, SEVERITY, Hazard, HazardsItem
from app.study.item import Item, People
from app.study.options.inputs import inputs
from app.study.options.item import Change, DecisionItem, OptionItem
from app.study.records.item import Condition, RecordsItem
from app.study.records.splitting import by_period
from app.study.storage import SUFFIX, save_study
from app.study.study import About, Study
from app.study.tables.table import ReadOptions
from app.study.totals.item import TotalItem
from app.study.typed.item import TypedCurveItem

PUBLISHED = RESOURCES / "published"
INVENTED = "Illustrative: these figures are invented, and describe no real ship."
DOUPKARIS = "A. Doupkaris, diploma thesis, National Technical University of Athens, 2014; casualties from Sea-web."


def _imported(layout: Layout, path: Path, into: Item | None = None) -> Item:
    table = drafts(layout, Document(path.read_bytes(), path.name), ReadOptions())[0].finished()
    return layout.build(table, into)


def _write_ropax_workbook(path: Path) -> None:
    casualties = pd.read_csv(PUBLISHED / "ropax_casualties.csv")
    casualties["Casualty_Date"] = [dt.date(*map(int, text.split("/")[::-1])) for text in casualties["Casualty_Date"]]
    casualties.columns = pd.Index([name.replace("_", " ") for name in casualties.columns])
    sheets = {
        "Casualties": casualties,
        "Fleet": pd.read_csv(PUBLISHED / "ropax_fleet.csv"),
        "Source": pd.DataFrame({"Source": [DOUPKARIS]}),
    }
    with pd.ExcelWriter(path, engine="openpyxl") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, index=False)
            for letter in "ABCDE":
                writer.sheets[name].column_dimensions[letter].width = 26


def _ropax_records() -> RecordsItem:
    path = FOLDER / "ropax.xlsx"
    if not path.exists():  # Each writing gives it another hash.
        _write_ropax_workbook(path)
    records = _imported(FLEET, path, _imported(CASUALTIES, path)).changed(name="RoPax 1997-2012", note=DOUPKARIS)
    assert isinstance(records, RecordsItem)
    return records


def ropax() -> Study:
    records = _ropax_records()
    study = Study(about=About(title="RoPax accidents, 1997-2012")).adding(records)
    return study.adding(*by_period(records, evaluate(study).results[records.id].detail, 4), preset("ropax"))


def ropax_fit() -> Study:
    records = _ropax_records().changed(show_band=False)
    fit = FitItem(name="Fit", records=records.id, cap=6000)
    border = CriterionItem(name="Type I at 1e-4", method="type1", basis=fit.id, persons=713.3, source=SOURCE)
    return Study(about=About(title="RoPax accidents, fitted")).adding(records, fit, preset("ropax"), border)


def cruise_tree() -> Study:
    note = "Parameters from Sun, Zheng and Gang (2018). The tree's shape is a reconstruction, not the paper's own."
    tree = _imported(TREE, PUBLISHED / "cruise_tree.csv").changed(name="Cruise ship", persons=6730, note=note)
    window = _imported(YEARLY, PUBLISHED / "cruise_fleet.csv").changed(name="Cruise accidents by year", note=DOUPKARIS)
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


def _typed(layout: Layout, name: str, text: str) -> Item:
    return layout.build(drafts(layout, Document(text.encode(), name), ReadOptions())[0].finished(), None)


def two_ships() -> Study:
    note = "One of the two ships with A = 0.8004 in the paper that describes the model."
    first, second = (
        _typed(CASES, name, f"p,s\n{rows}").changed(persons="2200", note=note)
        for name, rows in (("Ship 1", "0.1,0.3\n0.9,0.856"), ("Ship 2", "0.2,0.6\n0.8,0.8505"))
    )
    return Study(about=About(title="Two ships with one index")).adding(
        first, second.changed(compared=first.id), preset("ropax")
    )


def whole_ship() -> Study:
    cases = (
        "Case,p,s deepest,s partial,s light\nOne zone,0.62,1,1,1\nTwo zones aft,0.13,0.93,0.98,1\nTwo zones "
        "midships,0.12,0.78,0.92,0.99\nTwo zones forward,0.09,0.97,1,1\nThree zones,0.04,0,0.45,0.8"
    )
    flooding = _typed(CASES, "Collision", cases).changed(
        persons="tri(500, 700, 1000)", frequency="gamma(8, 3226)", note=INVENTED
    )
    branches = """Branch;Value;Fatalities;Name
Fire;gamma(10, 1250);;fire
Fire > Vehicle deck;12 of 100;;deck
Fire > Vehicle deck > Escalates;tri(0.15, 0.3, 0.45);;escalates
Fire > Vehicle deck > Escalates > Evacuation fails;tri(0.1, 0.25, 0.4);tri(5%, 20%, 50%);fails
Fire > Vehicle deck > Escalates > Evacuated;rest;1
Fire > Vehicle deck > Put out;rest;0
Fire > Elsewhere;rest
Fire > Elsewhere > Escalates;0.05;2
Fire > Elsewhere > Put out;rest;0"""
    fire = _typed(TREE, "Fire", branches).changed(persons=700, note=INVENTED, origin="")
    records = _ropax_records().changed(
        name="Foundering, records",
        conditions=(Condition(column="Casualty Type", values=("Foundered",)),),
        show_band=False,
    )
    total = TotalItem(
        name="Whole ship",
        parts=(flooding.id, fire.id, records.id),
        people=People(passengers=640, passenger_share=0.02, crew=60, crew_share=0.5),
    )
    parts = [item.changed(visible=False) for item in (flooding, fire, records)]
    return Study(about=About(title="A whole RoPax ship (illustrative)")).adding(total, *parts, preset("ropax"))


def _drift_models() -> tuple[Item, Item, Item]:
    def fault_tree(name: str, rows: str, **fields: object) -> FaultTreeItem:
        events = [
            Event(depth=len(line) - len(line.lstrip())).changed(
                **dict(zip(COLUMNS, line.strip().split("|"), strict=False))
            )
            for line in rows.split("\n")
        ]
        return FaultTreeItem(name=name, rows=tuple(events), note=INVENTED).changed(mission_time=6, **fields)

    propulsion = """Propulsion lost near the coast|or
 Both engines stop|and
  Port engine|rate|2e-4|Engines
  Starboard engine|rate|2e-4|Engines
 Blackout||lognormal(2e-4, 3)
 Wrong fuel valve|human|tri(2e-5, 5e-5, 1e-4)||11 at 0.1"""
    anchoring = (
        "Anchoring fails|or\n Too deep||0.3\n Windlass has no power|and\n  Blackout||lognormal(2e-4, 3)\n  "
        "Emergency supply fails||0.2"
    )
    lost, anchor = (
        fault_tree("Loss of propulsion", propulsion, demands="300", groups=(("Engines", "0.1"),)),
        fault_tree("Anchoring", anchoring),
    )
    branches = f"""Branch;Value;Fatalities;Name;Link
Adrift;;;;{lost.id}
Adrift > Not repaired;tri(0.01, 0.03, 0.06);;not repaired;
Adrift > Not repaired > Anchoring fails;;;;{anchor.id}
Adrift > Not repaired > Anchoring fails > Grounds and sinks;0.02;tri(1%, 5%, 20%);sinks;
Adrift > Not repaired > Anchoring fails > Stays afloat;rest;0;;
Adrift > Not repaired > Anchors;rest;0;;
Adrift > Repaired;rest;0;;"""
    return _typed(TREE, "Drift grounding", branches).changed(persons=700, note=INVENTED, origin=""), lost, anchor


def drift_grounding() -> Study:
    return Study(about=About(title="Drift grounding (illustrative)")).adding(*_drift_models(), preset("ropax"))


def assessment() -> Study:
    study = whole_ship()
    total, flooding, fire, records, criterion = study.items
    drift, lost, anchor = _drift_models()
    worksheet = [
        ("Collision with flooding", "4", "4", "Poor lookout in dense traffic", flooding.id),
        ("Fire on the vehicle deck", "4", "4", "Electrical faults in vehicles", fire.id),
        ("Foundering in heavy weather", "3", "4", "Shifted cargo; open doors", records.id),
        ("Drift grounding", "3", "4", "Loss of propulsion near the coast", drift.id),
        ("Falls on stairs", "5", "2", "Ship motions", ""),
    ]
    hazards = tuple(
        Hazard(cells=dict(zip(("Hazard", FREQUENCY, SEVERITY, "Causes"), row, strict=False)), model=row[-1])
        for row in worksheet
    )
    decision = DecisionItem(
        name="Cost and benefit", curve=total.id, criterion=criterion.id, budget=1e6, price_year=2026, note=INVENTED
    )

    def option(name: str, model: Item, label: str, factor: str, **costs: float) -> Item:
        key = next(key for key, text in inputs(model, None).items() if text == label)
        changes = (Change(item=model.id, input=key, value=factor),)
        return OptionItem(name=name, decision=decision.id, changes=changes, note=INVENTED).changed(**costs)

    options = [
        option("Extra bulkhead", flooding, "Factor on 1 - s", "0.6", cost=1.5e6),
        option("Faster evacuation", flooding, "Evacuation time", "0.75", cost=6e5, upkeep=1e4),
        option(
            "Better drenchers", fire, "Fire > Vehicle deck > Escalates", "0.6", cost=2.5e5, upkeep=5e3, benefit=1.5e4
        ),
    ]
    about = About(
        title="Formal safety assessment of a RoPax ship (illustrative)",
        problem="Which of three measures should go into the design?",
        ship="A RoPax ship on a short sea route, with 640 passengers and 60 crew on average.",
        background="Foundering is taken from the world fleet's records of 1997-2012; the other hazards are modelled.",
        assumptions="Apart from those records, every figure is invented. The hazards are taken as disjoint.",
        review="2031-12-31",
    )
    models = [item.changed(visible=False) for item in (drift, lost, anchor)]
    whole = total.changed(parts=(*total.get("parts"), drift.id))
    register = HazardsItem(name="Hazards", hazards=hazards, note=INVENTED)
    return Study(about=about).adding(whole, register, flooding, fire, records, *models, criterion, decision, *options)


STUDIES: tuple[Callable[[], Study], ...] = (
    ropax,
    ropax_fit,
    cruise_tree,
    cruise_scenarios,
    two_ships,
    whole_ship,
    drift_grounding,
    assessment,
)

if __name__ == "__main__":
    for make in STUDIES:
        save_study(make(), FOLDER / (make.__name__.replace("_", "-") + SUFFIX))
