"""The panel of each kind of item. It also gives the kind's entries in the Add menu, and the files that it opens."""

from typing import Any

from app.models.catalogue import KINDS
from widgets.common.item_panel import ItemPanel, Makers, Opener
from widgets.criteria.panel import CriterionPanel
from widgets.designs.panel import ComparisonPanel, DesignPanel
from widgets.faults.panel import FaultTreePanel
from widgets.fits.panel import FitPanel, ProfilePanel
from widgets.flooding.panel import FloodingPanel
from widgets.hazards.panel import HazardsPanel
from widgets.networks.panel import NetworkPanel
from widgets.options.panel import DecisionPanel, OptionPanel
from widgets.records.panel import RecordsPanel
from widgets.sensitivity.panel import SensitivityPanel
from widgets.ship.panel import ShipPanel
from widgets.time_windows.panel import WindowPanel
from widgets.totals.panel import TotalPanel
from widgets.trees.panel import TreePanel
from widgets.typed.panel import TypedCurvePanel

# In the order of their entries in the Add menu.
PANELS: tuple[type[ItemPanel[Any]], ...] = (
    ShipPanel,
    HazardsPanel,
    RecordsPanel,
    TreePanel,
    FaultTreePanel,
    NetworkPanel,
    FloodingPanel,
    TypedCurvePanel,
    FitPanel,
    ProfilePanel,
    WindowPanel,
    TotalPanel,
    SensitivityPanel,
    CriterionPanel,
    OptionPanel,
    DesignPanel,
    DecisionPanel,
    ComparisonPanel,
)


def opener(suffix: str) -> Opener | None:
    return next((openers[suffix] for panel in PANELS if suffix in (openers := panel.openers())), None)


def add_menus() -> dict[int, Makers]:
    """By the step of the assessment."""
    steps, menus = {kind.item: kind.step for kind in KINDS}, dict[int, Makers]()
    for panel in PANELS:
        if makers := panel.makers():
            menus.setdefault(steps[panel.kind], {}).update(makers)
    return menus
