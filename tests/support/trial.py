"""A first assessment of a container ship. Its figures are invented, and its results were worked by hand."""

from app.models.criteria.item import preset
from app.models.faults.item import Event, FaultTreeItem
from app.models.trees.item import Branch, TreeItem
from tests.support.small_studies import cell, decision, option, scaling, ship, study_of, total


def _flooding(depth, ingress, fast="0.25"):
    return [
        (depth, "Water enters", ingress),
        (depth + 1, "Sinks", "p_sink"),
        (depth + 2, "Fast", fast, "80%", "80,000,000", "2,000"),
        (depth + 2, "Slowly", "rest", "2", "80,000,000", "1,000"),
        (depth + 1, "Afloat", "rest", "0", "5,000,000", "100"),
        (depth, "Dry", "rest", "0", "0", "0"),
    ]


def _tree(name, lines):
    fields = ("depth", "label", "value", "fatalities", "cost", "spill", "link")
    return TreeItem(id=name, name=name, rows=[Branch(**dict(zip(fields, line, strict=False))) for line in lines])


def container_ship():
    collision = [(0, "Collision", "0.016")]
    for area, share, ingress, fast in (
        ("Port", "0.18", "0.1", "0.25"),
        ("Restricted", "0.52", "0.25", "0.25"),
        ("Open sea", "0.30", "beta(4, 6)", "[0.2, 0.4]"),
    ):
        collision += [
            (1, area, share),
            (2, "Struck", "0.5"),
            *_flooding(3, ingress, fast),
            (2, "Striking", "rest", "0", "0", "0"),
        ]
    events = [
        (0, "Propulsion lost", "or", ""),
        (1, "Main engine", "frequency", "0.05"),
        (1, "Bad fuel", "frequency", "0.02"),
        (1, "Blackout", "and", ""),
        (2, "One generator", "frequency", "0.1"),
        (2, "The other", "", "0.1"),
    ]
    rows = [Event(id=label, depth=depth, label=label, type=kind, value=value) for depth, label, kind, value in events]
    drift = [
        (0, "Adrift", "", "", "", "", "Propulsion"),
        (1, "Grounds", "0.02"),
        *_flooding(2, "0.25"),
        (1, "Clear", "rest", "0", "0", "0"),
    ]
    return study_of(
        ship(20, type="container"),
        _tree("Collision", collision),
        FaultTreeItem(id="Propulsion", name="Propulsion", rows=rows),
        _tree("Drift", drift),
        total("Collision", "Drift"),
        preset("container"),
        decision("total"),
        option(scaling("p_sink", 0.5), name="Bulkhead", cost=150_000, upkeep=1000, years=None),
        option(scaling(cell("Propulsion", "Main engine"), 0.5), name="Monitoring", cost=20_000, upkeep=500, years=None),
        p_sink=0.2,
    )
