"""A hazard register's saved fields."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import Field

from app.core.fields import Frozen, setting
from app.core.items.item import Item
from app.core.tables.table import Origin

Technique = Literal["hazid", "what-if", "checklist", "hazop", "fmea"]
TECHNIQUES: dict[Technique, str] = {
    "hazid": "HAZID",
    "what-if": "What-if",
    "checklist": "Checklist",
    "hazop": "HAZOP",
    "fmea": "FMEA",
}
FREQUENCY, SEVERITY, ENVIRONMENT = "Frequency index", "Severity index", "Environmental severity index"
WORKSHEETS: dict[Technique, tuple[str, ...]] = {
    "hazid": ("Hazard", "Causes", "Consequences", "Safeguards", "Recommendation"),
    "what-if": ("Question", "Immediate effect", "Consequences", "Safeguards", "Recommendation"),
    "checklist": ("Question", "Response", "Recommendation"),
    "hazop": ("Item", "Guide word and deviation", "Causes", "Consequences", "Safeguards", "Recommendation"),
    "fmea": ("Component", "Failure mode", "Causes", "Effect", "Detection", "Safeguards"),
}
_ALIKE = (
    ("Hazard", "Question", "Guide word and deviation", "Failure mode"),
    ("Item", "Component"),
    ("Consequences", "Effect"),
)
SCALE_HEADINGS = {
    "frequencies": ("Index", "Name", "Per ship-year"),
    "severities": ("Index", "Name", "Fatalities"),
    "spills": ("Index", "Name", "Oil spilt (tonnes)"),
}
MODEL = "Model"  # The heading of the column that names the item which quantifies a hazard.
MOST_EXPERTS = 30
Scale = tuple[tuple[str, str, str], ...]


_SPILLS: Scale = (
    ("1", "Category 1", "under 1"),
    ("2", "Category 2", "1 to 10"),
    ("3", "Category 3", "10 to 100"),
    ("4", "Category 4", "100 to 1,000"),
    ("5", "Category 5", "1,000 to 10,000"),
    ("6", "Category 6", "over 10,000"),
)


class Hazard(Frozen):
    cells: Mapping[str, str] = Field(default_factory=dict)  # By heading, as typed.
    model: str = ""  # The id of the item that quantifies it.


class HazardsItem(Item):
    title = "Hazard register"
    drawn = False

    kind: Literal["hazards"] = "hazards"
    hazards: tuple[Hazard, ...] = ()
    origin: str = ""
    imported: Origin | None = None
    technique: Technique = setting(
        "hazid", "Worksheet", "The techniques differ only in their columns.", choices=TECHNIQUES
    )
    high_from: float = setting(
        8.0,
        "High from",
        "A risk index of this or more. IMO sets no regions; 8 is 0.1 fatalities a ship-year.",
        "risk index",
    )
    low_to: float = setting(
        5.0, "Low up to", "A risk index of this or less; 5 is 1e-4 fatalities a ship-year.", "risk index"
    )
    environment: bool = setting(
        False, "Environment too", "Adds a severity index for spills, with a ranking of its own."
    )
    environment_high_from: float = setting(
        8.0,
        "Environment: high from",
        "The IMO sets no regions. This default is KeelRisk's own.",
        "risk index",
    )
    environment_low_to: float = setting(
        5.0, "Environment: low up to", "This default is KeelRisk's own too.", "risk index"
    )
    experts: int = setting(
        0,
        "Experts",
        "Each expert gets a column in which to rank the hazards. Rank 1 is the worst.",
        editor="whole",
        ge=0,
        le=MOST_EXPERTS,
    )
    frequencies: Scale = (
        ("7", "Frequent", "10"),
        ("6", "", "1"),
        ("5", "Reasonably probable", "0.1"),
        ("4", "", "0.01"),
        ("3", "Remote", "1e-3"),
        ("2", "", "1e-4"),
        ("1", "Extremely remote", "1e-5"),
    )
    severities: Scale = (
        ("1", "Minor", "0.01"),
        ("2", "Significant", "0.1"),
        ("3", "Severe", "1"),
        ("4", "Catastrophic", "10"),
    )
    spills: Scale = _SPILLS

    @property
    def ranks_spills(self) -> bool:
        return self.environment or any(hazard.cells.get(ENVIRONMENT) for hazard in self.hazards)

    @property
    def has_default_spills(self) -> bool:
        return self.spills == _SPILLS

    @property
    def scales(self) -> dict[str, tuple[str, str, str]]:
        """The headings of those that are in use, by field."""
        return {field: titles for field, titles in SCALE_HEADINGS.items() if field != "spills" or self.ranks_spills}

    @property
    def expert_headings(self) -> list[str]:
        return [f"Expert {number}" for number in range(1, self.experts + 1)]

    @property
    def headings(self) -> list[str]:
        """The worksheet's columns, and any other that holds something."""
        first, *others = WORKSHEETS[self.technique]
        used = (heading for hazard in self.hazards for heading, text in hazard.cells.items() if text)
        return list(
            dict.fromkeys(
                [first, FREQUENCY, SEVERITY, *[ENVIRONMENT] * self.ranks_spills, *others, *self.expert_headings, *used]
            )
        )

    def put(self, path: str, value: Any) -> Self:
        """With another worksheet, a column moves to the one that has its meaning there."""
        item = super().put(path, value)
        if path != "technique":
            return item
        used, moves = {heading for hazard in self.hazards for heading, text in hazard.cells.items() if text}, {}
        for alike in _ALIKE:
            old, new = (
                [title for title in alike if title in headings] for headings in (used, WORKSHEETS[item.technique])
            )
            if len(old) == 1 and new:
                moves[old[0]] = new[0]
        hazards = [
            hazard.changed(cells={moves.get(heading, heading): text for heading, text in hazard.cells.items() if text})
            for hazard in self.hazards
        ]
        return item.changed(hazards=tuple(hazards))

    def label(self, row: int) -> str:
        named = WORKSHEETS[self.technique][: 2 if self.technique in ("hazop", "fmea") else 1]
        cells = self.hazards[row].cells
        words = (
            text
            for heading, text in cells.items()
            if heading not in (FREQUENCY, SEVERITY, ENVIRONMENT, *self.expert_headings)
        )
        return ": ".join(filter(None, map(cells.get, named))) or next(filter(None, words), f"Row {row + 1}")

    def region(self, risk_index: float, of_spills: bool = False) -> str:
        low, high = (
            (self.environment_low_to, self.environment_high_from) if of_spills else (self.low_to, self.high_from)
        )
        return "High" if risk_index >= high else "Low" if risk_index <= low else "Medium"

    def settings(self) -> tuple[str, ...]:
        regions = ("environment_high_from", "environment_low_to") if self.ranks_spills else ()
        return "technique", "high_from", "low_to", "environment", *regions, "experts"
