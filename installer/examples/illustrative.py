"""The examples whose figures are invented."""

from app.core.items.changes import Change
from app.core.items.item import Item
from app.core.items.people import People
from app.importing.flooding import CASES
from app.importing.trees import TREE
from app.models.criteria.item import preset
from app.models.faults.item import COLUMNS, Event, FaultTreeItem
from app.models.hazards.item import FREQUENCY, SEVERITY, Hazard, HazardsItem
from app.models.options.item import DecisionItem, OptionItem
from app.models.records.item import Condition
from app.models.ship.item import ShipItem
from app.models.totals.item import TotalItem
from app.study.inputs import every_input
from app.study.study import About, Study
from installer.examples.sources import ropax_records, typed

INVENTED = "Illustrative: these figures are invented, and describe no real ship."


def whole_ship() -> Study:
    cases = (
        "Case,p,s deepest,s partial,s light\nOne zone,0.62,1,1,1\nTwo zones aft,0.13,0.93,0.98,1\nTwo zones "
        "midships,0.12,0.78,0.92,0.99\nTwo zones forward,0.09,0.97,1,1\nThree zones,0.04,0,0.45,0.8"
    )
    flooding = typed(CASES, "Collision", cases).changed(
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
    fire = typed(TREE, "Fire", branches).changed(note=INVENTED, origin="")
    records = ropax_records().changed(
        name="Foundering, records",
        conditions=(Condition(column="Casualty Type", values=("Foundered",)),),
        show_band=False,
    )
    total = TotalItem(name="Whole ship", parts=(flooding.id, fire.id, records.id))
    ship = ShipItem(
        name="Ship", type="ropax", people=People(passengers=640, passenger_share=0.02, crew=60, crew_share=0.5)
    )
    parts = [item.changed(visible=False) for item in (flooding, fire, records)]
    return Study(about=About(title="A whole RoPax ship (illustrative)")).adding(total, ship, *parts, preset("ropax"))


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
    return typed(TREE, "Drift grounding", branches).changed(persons=700, note=INVENTED, origin=""), lost, anchor


def drift_grounding() -> Study:
    return Study(about=About(title="Drift grounding (illustrative)")).adding(*_drift_models(), preset("ropax"))


def assessment() -> Study:
    study = whole_ship()
    total, ship, flooding, fire, records, criterion = study.items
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

    targets = {place.label: place.target for place in every_input(study.contents, lambda _: None)}

    def option(name: str, label: str, factor: str, **costs: float) -> Item:
        changes = (Change(target=targets[label], value=factor),)
        return OptionItem(name=name, decision=decision.id, changes=changes, note=INVENTED).changed(**costs)

    options = [
        option("Extra bulkhead", "Factor on 1 - s", "0.6", cost=1.5e6),
        option("Faster evacuation", "Evacuation time", "0.75", cost=6e5, upkeep=1e4),
        option("Better drenchers", "escalates", "0.6", cost=2.5e5, upkeep=5e3, benefit=1.5e4),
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
    return Study(about=about, parameters=study.parameters).adding(
        whole, ship, register, flooding, fire, records, *models, criterion, decision, *options
    )
