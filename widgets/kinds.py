"""What the window offers for each kind of item: its panel, and its entries in the Add menu."""

from collections.abc import Callable
from typing import Any

from app.study.criteria.item import CriterionItem, preset, presets
from app.study.item import Item
from app.study.study import Study
from app.study.typed.item import TypedCurveItem
from widgets.common.item_panel import ItemPanel
from widgets.criteria.panel import CriterionPanel
from widgets.records.panel import RecordsPanel
from widgets.typed.panel import TypedCurvePanel

PANELS: tuple[type[ItemPanel[Any]], ...] = (CriterionPanel, RecordsPanel, TypedCurvePanel)

Maker = Callable[[Study, Item | None], Item]  # Takes the selected item. May raise InputError.


def _ready(make: Callable[..., Item], *arguments: Any, **fields: Any) -> Maker:
    return lambda study, selected: make(*arguments, **fields)


def add_menu() -> dict[str, Maker | dict[str, Maker]]:
    return {
        "&Typed curve": _ready(TypedCurveItem, name="Typed curve"),
        "&Criterion": {
            **{one.name: _ready(preset, key) for key, one in presets().items()},
            "Own criterion": _ready(CriterionItem, name="Own criterion"),
        },
    }
