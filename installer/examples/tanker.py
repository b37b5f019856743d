"""The example with lives, oil and money. Its figures are invented."""

from app.core.items.changes import Change, ParameterTarget
from app.core.items.consequences import OwnConsequence
from app.core.items.item import Item
from app.core.items.people import People
from app.core.values.parameters import Parameter
from app.models.criteria.item import preset
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.hazards.item import ENVIRONMENT, FREQUENCY, SEVERITY, Hazard, HazardsItem
from app.models.options.item import DecisionItem, OptionItem
from app.models.ship.item import ShipItem
from app.models.totals.item import TotalItem
from app.models.trees.item import Branch, TreeItem
from app.study.study import About, Study
from installer.examples.illustrative import INVENTED

_DAYS = OwnConsequence(id="days", name="Out of service", unit="days")
_PARAMETERS = (
    ("collisions", "gamma(12, 1200)", "per ship-year"),
    ("groundings", "gamma(9, 1200)", "per ship-year"),
    ("explosions", "gamma(4, 4000)", "per ship-year"),
    ("side breached", "beta(4, 16)", ""),
    ("bottom breached", "beta(5, 15)", ""),
    ("sinks", "tri(0.02, 0.05, 0.1)", ""),
    ("tank", "4000", "tonnes"),
    ("cargo", "45,000", "tonnes"),
    ("ship value", "60 million", "USD"),
)
# Each line has a label and a value, and a leaf also its deaths, severe injuries, cost, spill and days out of service.
_TREES = {
    "Collision": """Collision|collisions
 Struck|0.5
  Cargo tank breached|side breached
   Sinks|sinks|tri(10%, 20%, 50%)|4|ship value|0.6 * cargo|365
   Stays afloat|rest|0|1|6 million|0.5 * tank|60
  Inner hull holds|rest|0|0|1.5 million|0|20
 Striking|rest|0|0|500k|0|10""",
    "Grounding": """Grounding|groundings
 Cargo tank breached|bottom breached
  Breaks up|sinks|1|2|ship value|0.8 * cargo|365
  Refloated|rest|0|0|8 million|tri(0.1, 0.25, 0.5) * tank|75
 Inner hull holds|rest|0|0|1 million|0|15""",
    "Explosion": """Explosion in a cargo tank|explosions
 Ship lost|0.15|tri(20%, 40%, 70%)|6|ship value|0.3 * cargo|365
 Ship saved|rest|2|3|10 million|100|90""",
}


def _tree(name: str, lines: str) -> TreeItem:
    fields = ("label", "value", "crew", "severe", "cost", "spill", _DAYS.key)
    rows = [
        Branch(id=f"{name} {row}", depth=len(line) - len(line.lstrip())).with_cells(
            dict(zip(fields, line.strip().split("|"), strict=False))
        )
        for row, line in enumerate(lines.split("\n"))
    ]
    return TreeItem(name=name, rows=tuple(rows), own=(_DAYS,), note=INVENTED, visible=False)


def _scaling(**factors: str) -> tuple[Change, ...]:
    return tuple(
        Change(target=ParameterTarget(parameter=name.replace("_", " ")), value=factor)
        for name, factor in factors.items()
    )


def _options(decision: DecisionItem) -> list[Item]:
    def option(name: str, changes: tuple[Change, ...], **fields: object) -> Item:
        return OptionItem(name=name, decision=decision.id, changes=changes, note=INVENTED, visible=False).changed(
            **fields
        )

    navigation = _scaling(collisions="0.9", groundings="[0.7, 0.85]")
    return [
        option("Better navigation aids", navigation, cost=6e4, upkeep=1e3, renewal=2e4, renewal_years=5),
        option(
            "Inert gas monitoring",
            _scaling(explosions="0.6"),
            cost=4e5,
            upkeep=5e3,
            formulas={"cost": "tri(300k, 400k, 600k)"},
        ),
        option("Smaller cargo tanks", _scaling(tank="0.6"), cost=9e5),
        option("Stronger side", _scaling(side_breached="0.7"), cost=1.2e5),
    ]


def tanker() -> Study:
    ship = ShipItem(
        name="Ship",
        type="tanker",
        people=People(crew=24, crew_share=0.5),
        by_group=True,
        injuries=True,
        consequences=(_DAYS,),
        pricing="imo",
        note=INVENTED,
    )
    trees = [_tree(name, lines) for name, lines in _TREES.items()]
    worksheet = [
        ("Collision", "4", "3", "5"),
        ("Grounding", "4", "2", "5"),
        ("Explosion in a cargo tank", "3", "4", "4"),
    ]
    hazards = tuple(
        Hazard(cells=dict(zip(("Hazard", FREQUENCY, SEVERITY, ENVIRONMENT), row, strict=True)), model=tree.id)
        for row, tree in zip(worksheet, trees, strict=True)
    )
    total = TotalItem(name="Whole ship", parts=tuple(tree.id for tree in trees))
    decision = DecisionItem(name="Cost and benefit", curve=total.id, price_year=2026, note=INVENTED)
    comparison = ComparisonItem(name="Designs", curve=total.id, note=INVENTED)
    designs = [
        DesignItem(name=name, comparison=comparison.id, changes=changes, note=INVENTED, visible=False)
        for name, changes in (
            ("Wider double hull", _scaling(side_breached="0.6", bottom_breached="0.8", cargo="0.97")),
            ("Narrow hull, more bulkheads", _scaling(side_breached="1.3", sinks="[0.6, 0.9]", tank="0.7")),
        )
    ]
    about = About(
        title="Lives, oil and money on a tanker (illustrative)",
        problem="Which measures are worth their cost, and are two other hulls as safe as the usual one?",
        ship="A product tanker with 45,000 tonnes of cargo and a crew of 24.",
        assumptions="Every figure is invented. The hazards are taken as disjoint.",
    )
    parameters = tuple(
        Parameter(id=name, name=name, value=value, unit=unit, source="Invented") for name, value, unit in _PARAMETERS
    )
    register = HazardsItem(name="Hazards", hazards=hazards, environment=True, note=INVENTED)
    items = (total, ship, register, *trees, preset("tanker"), decision, *_options(decision), comparison, *designs)
    return Study(about=about, parameters=parameters).adding(*items)
