"""A new assessment of a ship: her accident categories as trees with blank values, their total, and a criterion."""

from __future__ import annotations

from collections.abc import Sequence

from app.models.criteria.item import SHIP_PRESETS, preset
from app.models.ship.item import ShipItem
from app.models.totals.item import TotalItem
from app.models.trees.starters import starter
from app.study.study import Study


def new_assessment(ship: ShipItem, categories: Sequence[str]) -> Study:
    trees = [starter(name) for name in categories]
    total = [TotalItem(name="Total", parts=tuple(tree.id for tree in trees))] if len(trees) > 1 else []
    return Study().adding(ship, *trees, *total, *([preset(ship.type)] if ship.type in SHIP_PRESETS else []))
