"""What an event tree hands on to its drawing and to totals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from app.models.trees.building import Ways
from app.models.trees.tables import Outcome
from app.risk.trees.tree import Points


@dataclass(frozen=True)
class TreeDetail:
    points: Points
    consequences: list[float]
    ways: Ways
    others: Sequence[Outcome]
