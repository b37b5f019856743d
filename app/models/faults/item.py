"""A fault tree's saved fields."""

from __future__ import annotations

import re
from typing import Literal, Self

from pydantic import model_validator

from app.core.fields import setting
from app.core.item import Item
from app.core.outline import Row, check_outline

# An event's fields, with their headings in the editor.
COLUMNS = {
    "label": "Event",
    "type": "Type",
    "value": "Value",
    "group": "Common cause",
    "conditions": "Conditions",
    "about": "Description",
}
GROUP_HEADINGS = ("Group", "Beta")
TYPES = {
    "or": "OR gate",
    "and": "AND gate",
    "2 of n": "k-of-n gate",
    "not": "NOT gate",
    "xor": "XOR gate",
    "": "Basic event: a probability",
    "rate": "Basic event: failures an hour",
    "human": "Human error: a nominal probability",
    "frequency": "Basic event: a frequency",
}


class Event(Row):
    """All as typed. Rows with one label are one event: one of them defines it, and the others may hold only the label.

    A top event is a gate that no other row refers to.
    """

    label: str = ""
    type: str = ""
    value: str = ""  # In the notation of values.
    group: str = ""  # The name of its common-cause group.
    conditions: str = ""  # For a human error, effects and shares such as "11 at 0.4; 3 at 0.2".
    about: str = ""


def least_inputs(event_type: str) -> int | None:
    """The k of a type such as "2 of n" or "2 of 3"."""
    match = re.fullmatch(r"([0-9]{1,4})\s*(?:of|oo)\s*(?:n|[0-9]+)", event_type.strip().lower())
    return int(match[1]) if match else None


class FaultTreeItem(Item):
    title = "Fault tree"
    drawn = False

    kind: Literal["faulttree"] = "faulttree"
    rows: tuple[Event, ...] = ()
    groups: tuple[tuple[str, str], ...] = ()  # Common-cause groups, with their beta factors as typed.
    origin: str = ""  # The imported file and its hash; then the notes from reading it, one a line.
    mission_time: float = setting(
        8760.0, "Mission time", "For failure rates. The default is a year, as in Open-PSA tools.", "hours", gt=0, le=1e9
    )
    top: str = setting(
        "", "Top event to link", "The one that feeds event trees, if there are several.", blank="the first"
    )
    demands: str = setting(
        "",
        "Demands",
        "Times the top probability, they give an initiating frequency. May be uncertain.",
        "per ship-year",
        blank="none",
    )
    alpha: float = setting(0.1, "Level alpha", "The interval's confidence is 1 - alpha.", ge=0, le=1)
    samples: int = setting(1000, "Draws", "0 holds random inputs at their means.", editor="whole", ge=0, le=10_000_000)

    @model_validator(mode="after")
    def _is_an_outline(self) -> Self:
        check_outline(self.rows)
        return self

    def settings(self) -> tuple[str, ...]:
        return "mission_time", "demands", "top", "alpha", "samples"
