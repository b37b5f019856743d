"""Every kind of item that a study can hold."""

from typing import Annotated

from pydantic import Field

from app.study.criteria.item import CriterionItem
from app.study.faults.item import FaultTreeItem
from app.study.fits.item import FitItem, ProfileItem
from app.study.flooding.item import FloodingItem
from app.study.hazards.item import HazardsItem
from app.study.options.item import DecisionItem, OptionItem
from app.study.records.item import RecordsItem, SubsetItem
from app.study.totals.item import TotalItem
from app.study.trees.item import TreeItem
from app.study.typed.item import TypedCurveItem
from app.study.windows.item import WindowItem

AnyItem = Annotated[
    RecordsItem
    | SubsetItem
    | TypedCurveItem
    | CriterionItem
    | FitItem
    | ProfileItem
    | TreeItem
    | WindowItem
    | FloodingItem
    | TotalItem
    | FaultTreeItem
    | HazardsItem
    | DecisionItem
    | OptionItem,
    Field(discriminator="kind"),
]
