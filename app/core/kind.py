"""What the rest of the program needs to know of a kind of item."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from app.core.items.changes import CellTarget, Edit, Input
from app.core.items.contents import Contents
from app.core.items.item import Item
from app.core.items.linking import Feeder
from app.core.pages.page import Problem
from app.core.pages.sketch import Sketch
from app.core.results.result import Context, Result
from app.core.values.reader import Reader

Analysis = Callable[[Any, Context], Result]


@dataclass(frozen=True)
class Cells:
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
    remarks: Callable[[Any, Contents], list[Problem]] | None = None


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
    """One entry of the catalogue."""

    item: type[Item]
    analysis: Callable[[], Analysis]  # Loads it, so that SciPy is not needed until an item is computed.
    method: str  # For the report's page on the method.
    step: int = 2  # Of the five in the IMO's Formal Safety Assessment; 0 comes before them.
    describes_ship: bool = True  # Otherwise it judges or examines a risk, and no option reaches it.
    settings: Callable[[Any], Sequence[str]] = no_settings  # Those that an option can change.
    needs_bands: bool = False  # It has nothing to say from point values alone.
    cells: Cells | None = None
    sharing: Sharing | None = None
    feeds: Feeds | None = None
    sketches: Callable[[Any, Result], Sequence[Sketch]] | None = None  # Its drawing, in parts that fit a page.
    in_brief: tuple[str, ...] = ()  # The keys of the facts, tables and charts for the main part of the Word report.
    to_confirm: tuple[str, ...] = ()  # The settings whose defaults may not suit the ship, and move its results.
    unsourced: Callable[[Any], Sequence[str]] = no_settings  # The names of its typed values that have no source.
    printed_notes: Mapping[str, str] = field(default_factory=dict)  # By a table's key: what a reader on paper needs.
