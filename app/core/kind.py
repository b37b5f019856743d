"""What the rest of the program needs to know of a kind of item."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from types import ModuleType
from typing import Any

from app.core.findings import Finding
from app.core.items.changes import CellTarget, Edit, Input
from app.core.items.contents import Contents
from app.core.items.feeder import Feeder
from app.core.items.item import Item
from app.core.pages.page import Page, Plot
from app.core.pages.sketch import Sketch
from app.core.results.result import Context, Result
from app.core.values.reader import Reader


@dataclass(frozen=True)
class TableInputs:
    """The inputs that a kind keeps in tables of its own. Its settings need no entry here."""

    inputs: Callable[[Any, Result | None], list[Input]]
    change: Callable[[Any, CellTarget, Edit, Result | None], Item]
    needs_result: bool = False  # Whether the two take the item's result, as a fit's values come from it.
    # After all changes, mends what they leave inconsistent. Takes the item and its values, before and after.
    balance: Callable[[Any, Reader, Any, Reader], Item] | None = None


@dataclass(frozen=True)
class Sharing:
    """For a kind whose items hold parts in common."""

    # After an item was added or edited, brings the others into line. Takes its earlier version, if it had one.
    settle: Callable[[Any, Any, Contents], Contents]
    remarks: Callable[[Any, Contents], list[Finding]] | None = None


def _whole(item: Item) -> Mapping[str, str]:
    return {"": ""}


@dataclass(frozen=True)
class Feeds:
    """For a kind whose values the branches of an event tree can take."""

    feeder: Callable[[Result, Context], Feeder]
    parts: Callable[[Any], Mapping[str, str]] = _whole  # The names of its values, by their keys, if it has several.


def no_settings(item: Item) -> Sequence[str]:
    return ()


def model_settings(item: Item) -> Sequence[str]:
    """Every number and value that describes the ship, and none that only says how its risk is computed."""
    return [
        path
        for path in item.editable_settings()
        if (item.explain(path).editor in ("number", "value") and item.typed(path))
        and path not in ("alpha", "aversion", "confidence", "fuzzy_n", "largest", "years_left")
    ]


@dataclass(frozen=True)
class Kind:
    """One entry of the catalogue.

    Beside the module of its item stand `analysis.py`, whose `compute` gives numbers and findings, and `page.py`, whose
    `describe` turns them into a page. They are loaded at their first use, so that the window opens without SciPy.
    """

    item: type[Item]
    manual: str  # Its page of the manual. After a # stands a heading of that page.
    method: str  # For the report's page on the method.
    prefix: str = ""  # Of the names of those two modules, for a second kind in one folder.
    step: int = 2  # Of the five in the IMO's Formal Safety Assessment; 0 comes before them.
    describes_ship: bool = True  # Otherwise it judges or examines a risk, and no option reaches it.
    settings: Callable[[Any], Sequence[str]] = no_settings  # Those that an option can change.
    needs_bands: bool = False  # It has nothing to say from point values alone.
    cells: TableInputs | None = None
    sharing: Sharing | None = None
    feeds: Feeds | None = None
    sketches: Callable[[Any, Result], Sequence[Sketch]] | None = None  # Its drawing, in parts that fit a page.
    in_brief: tuple[str, ...] = ()  # The keys of the facts, tables and charts for the main part of the Word report.
    to_confirm: tuple[str, ...] = ()  # The settings whose defaults may not suit the ship, and move its results.
    unsourced: Callable[[Any], Sequence[str]] = no_settings  # The names of its typed values that have no source.
    printed_notes: Mapping[str, str] = field(default_factory=dict)  # By a table's key: what a reader on paper needs.

    def module(self, name: str) -> ModuleType:
        return import_module(f"{self.item.__module__.rpartition('.')[0]}.{self.prefix}{name}")

    def compute(self, item: Item, context: Context) -> Result:
        return self.module("analysis").compute(item, context)

    def describe(self, result: Result) -> Page:
        """For a result with no obstacle. The page gets the item as it was computed, with its formulas worked out."""
        return self.module("page").describe(result.basis.item, result)

    def plot(self, result: Result) -> Plot:
        is_computed = not result.obstacle and result.basis.item is not None  # Otherwise it may wait for its bands.
        plot = getattr(self.module("page"), "plot", None) if is_computed else None
        return plot(result.basis.item, result) if plot else Plot()
