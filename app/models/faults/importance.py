"""How much each basic event matters to a top event."""

import math
from typing import NamedTuple

from app.progress import Progress
from app.risk.curve import Floats
from app.risk.faults.bdd import Diagram


class Importance(NamedTuple):
    event: str
    value: float
    birnbaum: float
    fussell_vesely: float
    achievement: float
    reduction: float


def _ratio(above: float, below: float) -> float:
    return float(above) / float(below) if below else math.inf if above else math.nan


def importance(diagram: Diagram, values: Floats, root: int, progress: Progress) -> list[Importance]:
    """Of every variable in the diagram, with the one whose prevention gains most first."""
    top = diagram.at(values)[root]
    events = [
        Importance(
            name.strip(),
            float(value),
            float(slope),
            _ratio(value * slope, top),
            math.nan if name in diagram.initiators else _ratio(always, top),
            _ratio(top, never),
        )
        for name, value, slope, never, always in zip(
            diagram.variables, values, *diagram.conditionals(values, root, progress), strict=True
        )
    ]
    return sorted(events, key=lambda event: (-round(event.value * event.birnbaum / (top or 1), 12), event.event))
