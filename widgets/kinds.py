"""What the window offers for each kind of item: its panel, and its entries in the Add menu."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from PySide6.QtWidgets import QWidget

from app.core.items.item import CurveItem, Item
from app.errors import InputError
from app.models.catalogue import KINDS
from app.models.criteria.item import METHODS, Method, blank_criterion, preset, presets
from app.models.faults.item import FaultTreeItem
from app.models.fits.item import FitItem
from app.models.hazards.item import TECHNIQUES, HazardsItem
from app.models.records.item import SelectionItem
from app.models.totals.item import TotalItem
from app.models.trees.item import TreeItem
from app.models.trees.starters import STARTERS, starter
from app.models.typed.item import TypedCurveItem
from app.models.windows.item import WindowItem
from app.risk.individual import CREW_LIMIT, PASSENGER_LIMIT
from widgets.common.item_panel import ItemPanel, Maker, Opener
from widgets.criteria.panel import CriterionPanel
from widgets.designs.panel import ComparisonPanel, DesignPanel, add_design
from widgets.faults.importing import ask_for_open_psa
from widgets.faults.panel import FaultTreePanel
from widgets.fits.library import LibraryDialog
from widgets.fits.panel import FitPanel, ProfilePanel
from widgets.flooding.panel import FloodingPanel
from widgets.hazards.panel import HazardsPanel
from widgets.networks.panel import NetworkPanel
from widgets.options.new_items import add_option, new_decision
from widgets.options.panel import DecisionPanel, OptionPanel
from widgets.records.panel import RecordsPanel
from widgets.sensitivity.new_analysis import new_analysis
from widgets.sensitivity.panel import SensitivityPanel
from widgets.session import Session
from widgets.ship.panel import ShipPanel, show_ship
from widgets.time_windows.panel import WindowPanel
from widgets.totals.panel import TotalPanel
from widgets.trees.panel import TreePanel
from widgets.typed.panel import TypedCurvePanel

PANELS: tuple[type[ItemPanel[Any]], ...] = (
    CriterionPanel,
    ShipPanel,
    RecordsPanel,
    TypedCurvePanel,
    FitPanel,
    ProfilePanel,
    TreePanel,
    WindowPanel,
    FloodingPanel,
    TotalPanel,
    SensitivityPanel,
    FaultTreePanel,
    NetworkPanel,
    HazardsPanel,
    OptionPanel,
    DecisionPanel,
    DesignPanel,
    ComparisonPanel,
)

Kind = TypeVar("Kind", bound=Item)


def _ready(make: Callable[..., Item], *arguments: Any, **fields: Any) -> Maker:
    return lambda parent, session: make(*arguments, **fields)


def _nearest(session: Session, kind: type[Kind]) -> Kind | None:
    """The selected item if it is of this kind, or else the first that is."""
    return session.selected if isinstance(session.selected, kind) else next(iter(session.study.of_kind(kind)), None)


def _fit(_: QWidget, session: Session) -> Item:
    if not (records := _nearest(session, SelectionItem)):
        raise InputError("A fit needs casualty records. Import some first, or add a published ship type.")
    return FitItem(name="Fit", records=records.id)


def _window(_: QWidget, session: Session) -> Item:
    if not (records := _nearest(session, SelectionItem)):
        raise InputError("A time window needs casualty records, or a table of year, ships and accidents. Import one.")
    return WindowItem(name="Time window", records=records.id)


def _flooding(_: QWidget, session: Session) -> None:
    session.import_asked.emit("cases")


def _library(parent: QWidget, session: Session) -> None:
    LibraryDialog(parent, session)


def _criterion(method: Method, _: QWidget, session: Session) -> Item:
    ship = session.study.ship
    item = blank_criterion(method, ship.type if ship else "")
    if curve := _nearest(session, SelectionItem if method == "average" else CurveItem):
        people = (result.people if (result := session.result(curve.id)) else None) or curve.people
        only_crew = bool(people.crew and not people.passengers)
        item = item.changed(
            basis=curve.id,
            persons=None if ship and not curve.people.given else people.on_board or None,
            risk_upper=CREW_LIMIT if only_crew else PASSENGER_LIMIT,
        )
    return item


def opener(suffix: str) -> Opener | None:
    return next((openers[suffix] for panel in PANELS if suffix in (openers := panel.openers())), None)


def _own_entries(step: int) -> dict[str, Maker | dict[str, Maker]]:
    in_step = {kind.item for kind in KINDS if kind.step == step}
    return {text: entry for panel in PANELS if panel.kind in in_step for text, entry in panel.makers().items()}


def add_menus() -> dict[int, dict[str, Maker | dict[str, Maker]]]:
    """By the step of the assessment."""
    menus: dict[int, dict[str, Maker | dict[str, Maker]]] = {
        0: {"Sh&ip": lambda parent, session: show_ship(session)},
        1: {
            "&Hazard register": {
                name: _ready(HazardsItem, name=name, technique=key) for key, name in TECHNIQUES.items()
            }
        },
        2: {
            "&Event tree": {
                "Empty event tree": _ready(TreeItem, name="Event tree"),
                **{name: _ready(starter, name) for name in STARTERS},
            },
            "Fa&ult tree": _ready(FaultTreeItem, name="Fault tree"),
            "Fault trees from Open-PSA…": ask_for_open_psa,
            **_own_entries(2),  # Among the models, before what builds on them.
            "Collision and f&looding…": _flooding,
            "&Typed curve": _ready(TypedCurveItem, name="Typed curve"),
            "&Fit": _fit,
            "&Published ship type…": _library,
            "Time &window": _window,
            "Tot&al": _ready(TotalItem, name="Total"),
            "Se&nsitivity analysis": lambda parent, session: new_analysis(session),
            "&Criterion": {criterion.name: _ready(preset, key) for key, criterion in presets().items()},
            "Criterion of &your own": {title: partial(_criterion, method) for method, title in METHODS.items()},
        },
        3: {
            "Risk control &option": lambda parent, session: add_option(session),
            "&Design": lambda parent, session: add_design(session),
        },
        4: {"Cost-&benefit assessment": lambda parent, session: new_decision(session)},
    }
    return {step: entries | _own_entries(step) for step, entries in menus.items()}
