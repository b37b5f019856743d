"""An event tree's saved fields."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal, Self

from pydantic import Field, model_validator

from app.core.fields import setting
from app.core.items.consequences import GROUPS, INJURIES, NAMES, OWN, OwnConsequence
from app.core.items.item import Rewrite, UncertainItem
from app.core.items.outline import Row, check_outline, parents, rewritten_rows
from app.core.items.ship import CURRENCY, Ship
from app.core.tables.table import Origin
from app.core.values.notation import as_literal
from app.core.values.units import FATALITIES, SHIP_YEAR, Units

SEPARATOR = " > "
# A branch's fields, with their headings in the editor and in a spreadsheet.
COLUMNS = {
    "label": "Branch",
    "value": "Value",
    "fatalities": "Fatalities",
    **{field: NAMES[field] for field in (*GROUPS, *INJURIES)},
    "name": "Name",
    "cost": "Cost",
    "spill": "Spill",
    "source": "Source",
}
Measure = Literal["fatalities", "cost", "spill"]
CONSEQUENCES = (FATALITIES, *GROUPS, *INJURIES, "cost", "spill")


class Branch(Row):
    """All as typed. A branch with a `link` takes its value from that item.

    A `name` turns the value into a parameter as the tree enters the study, and stays only where it cannot.
    """

    label: str = ""
    value: str = ""
    fatalities: str = ""
    crew: str = ""
    passengers: str = ""
    public: str = ""
    severe: str = ""
    minor: str = ""
    name: str = ""
    cost: str = ""
    spill: str = ""
    own: Mapping[str, str] = Field(default_factory=dict)  # By the id of a consequence that the user has declared.
    source: str = ""
    link: str = ""
    link_part: str = ""  # Which of that item's values, if it has several.
    # By the id of a fault tree, the row of the event that has occurred on this branch, which keeps its own value.
    events: Mapping[str, str] = Field(default_factory=dict)
    unasked: bool = False  # Its file gave it a result of its own, so a namesake is a caveat and not a question.
    apart: str = ""  # The key of its label, once the user has said that events of that name in other models are others.
    stream: str = ""  # Stands in for its id, where a copy of it elsewhere has the same one.
    # Branches with one `reuse` have the same continuation: the same subtree, or at an end the same outcome.
    reuse: str = ""
    reuse_name: str = ""

    @property
    def key(self) -> str:
        """Of the draws of the values typed into it."""
        return self.stream or self.id

    @property
    def outcome_key(self) -> str:
        """Of the draws of its consequences."""
        return self.reuse or self.key

    def __hash__(self) -> int:
        return hash((self.id, self.value))

    def cell(self, field: str) -> str:
        return self.own.get(field.removeprefix(OWN), "") if field.startswith(OWN) else getattr(self, field)

    def with_cells(self, cells: Mapping[str, str]) -> Self:
        custom_cells = {
            **self.own,
            **{field.removeprefix(OWN): text for field, text in cells.items() if field.startswith(OWN)},
        }
        plain = {field: text for field, text in cells.items() if not field.startswith(OWN)}
        return self.changed(**plain, own={identity: text for identity, text in custom_cells.items() if text})

    @property
    def consequences(self) -> dict[str, str]:
        """The cells of its outcome that hold something, by field."""
        usual = {field: text for field in CONSEQUENCES if (text := getattr(self, field))}
        return usual | {OWN + identity: text for identity, text in self.own.items() if text} if self.own else usual


def paths(branches: Sequence[Branch]) -> list[str]:
    row_paths: list[str] = []
    for branch, parent in zip(branches, parents(branches), strict=True):
        row_paths.append(branch.label if parent < 0 else row_paths[parent] + SEPARATOR + branch.label)
    return row_paths


class TreeItem(UncertainItem):
    title = "Event tree"

    kind: Literal["tree"] = "tree"
    rows: tuple[Branch, ...] = ()
    stages: tuple[str, ...] = ()  # The headings of its columns in the drawing, by depth.
    own: tuple[OwnConsequence, ...] = ()  # Those of the ship's that its rows have values for.
    origin: str = ""  # The imported file and its hash.
    imported: Origin | None = None
    persons: float | None = setting(
        None,
        "Persons on board",
        "Fatalities that are given as a percentage are a share of this number.",
        "persons",
        gt=0,
        le=1e9,
        blank="passengers and crew",
        uncertain=True,
    )
    measure: Measure = setting(
        "fatalities",
        "Main curve",
        "The consequence that the tornado chart and the table of steps show. The others are computed too.",
        choices={"fatalities": "Fatalities", "cost": "Cost", "spill": "Spill, in tonnes"},
    )
    currency: str = setting("", "Currency", "The currency of the outcomes' costs.", blank="the ship's")
    exposure: str = setting(
        SHIP_YEAR,
        "Frequency per",
        "The unit of exposure: initiating frequencies are given per this unit, such as a ship-year.",
        min_length=1,
    )
    rectangles: bool = setting(
        False,
        "Draw rectangles",
        "Draws a box at each step. Its width is the interval (alpha-cut) of N, and its height the interval of F.",
        reported=False,
    )

    fuzzy_n: float | None = setting(
        None,
        "Fuzzy interval at N",
        "The N for the chart that shows the interval of F(N) at each level alpha.",
        gt=0,
        blank="the N with most loss",
        reported=False,
    )

    @model_validator(mode="after")
    def _is_an_outline(self) -> Self:
        check_outline(self.rows)
        return self

    @property
    def headings(self) -> dict[str, str]:
        """Of every field that its rows may have."""
        return COLUMNS | {consequence.key: consequence.heading for consequence in self.own}

    @property
    def valued(self) -> dict[str, str]:
        """The headings of the fields that hold values."""
        return {field: title for field, title in self.headings.items() if field not in ("label", "name", "source")}

    @property
    def unsourced(self) -> list[str]:
        """The branches with a number of their own and no source. A parameter has its source in its own place."""
        typed = (row for row in self.rows if not row.link and as_literal(row.value))
        return [f"“{row.label}”" for row in typed if not row.source.strip()]

    def stage(self, depth: int) -> str:
        given = self.stages[depth] if depth < len(self.stages) else ""
        return given or (f"Stage {depth}" if depth else "Initiating event")

    def with_stage(self, depth: int, heading: str) -> Self:
        stages = [*self.stages, *[""] * (depth + 1 - len(self.stages))]
        return self.changed(stages=(*stages[:depth], heading, *stages[depth + 1 :]))

    def with_ship_defaults(self, ship: Ship) -> Self:
        item = super().with_ship_defaults(ship)
        return item.with_fields(
            {"persons": self.persons or item.people.on_board or None, "currency": ship.currency_for(self.currency)}
        )

    def rewritten(self, rewrite: Rewrite) -> Self:
        rows = rewritten_rows(self.rows, self.valued, paths(self.rows).__getitem__, rewrite)
        return super().rewritten(rewrite).with_fields({"rows": rows})

    def units_of(self, measure: Measure) -> Units:
        return Units(
            consequence={"fatalities": FATALITIES, "cost": self.currency or CURRENCY, "spill": "tonnes"}[measure],
            exposure=self.exposure,
        )

    def settings(self) -> tuple[str, ...]:
        return (
            "persons",
            "alpha",
            "samples",
            "rectangles",
            "fuzzy_n",
            "measure",
            *(("currency",) if any(row.cost for row in self.rows) else ()),
            "exposure",
        )
