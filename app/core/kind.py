"""What the rest of the program needs to know of a kind of item."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from app.core.item import Item
from app.core.result import Context, Result

Analysis = Callable[[Any, Context], Result]


@dataclass(frozen=True)
class Kind:
    """One entry of the catalogue."""

    item: type[Item]
    analysis: Callable[[], Analysis]  # Loads it, so that SciPy is not needed until an item is computed.
    method: str  # For the report's page on the method.
    step: int = 2  # Of the five in the IMO's Formal Safety Assessment.
    printed_notes: Mapping[str, str] = field(default_factory=dict)  # By a table's key: what a reader on paper needs.
