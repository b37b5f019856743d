"""An event tree's saved fields."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, Self

from pydantic import model_validator

from app.core.fields import setting
from app.core.item import Rewrite, UncertainItem
from app.core.outline import Row, check_outline, parents, rewritten_rows
from app.core.units import FATALITIES, SHIP_YEAR, Units

SEPARATOR = " > "
# A branch's fields, with their headings in the editor and in a spreadsheet.
COLUMNS = {
    "label": "Branch",
    "value": "Value",
    "fatalities": "Fatalities",
    "name": "Name",
    "cost": "Cost",
    "spill": "Spill",
    "source": "Source",
}
Measure = Literal["fatalities", "cost", "spill"]
MEASURES: tuple[Measure, ...] = ("fatalities", "cost", "spill")
VALUED = {field: COLUMNS[field] for field in ("value", *MEASURES)}


class Branch(Row):
    """All as typed. A branch with a `link` takes its value from that item.

    A `name` turns the value into a parameter as the tree enters the study, and stays only where it cannot.
    """

    label: str = ""
    value: str = ""
    fatalities: str = ""
    name: str = ""
    cost: str = ""
    spill: str = ""
    source: str = ""
    link: str = ""
    stream: str = ""  # Stands in for its id, where a copy of it elsewhere has the same one.

    @property
    def key(self) -> str:
        """Of the draws of the values typed into it."""
        return self.stream or self.id


def paths(branches: Sequence[Branch]) -> list[str]:
    found: list[str] = []
    for branch, parent in zip(branches, parents(branches), strict=True):
        found.append(branch.label if parent < 0 else found[parent] + SEPARATOR + branch.label)
    return found


class TreeItem(UncertainItem):
    title = "Event tree"

    kind: Literal["tree"] = "tree"
    rows: tuple[Branch, ...] = ()
    origin: str = ""  # The imported file and its hash.
    persons: float | None = setting(
        None,
        "Persons on board",
        "A percentage of fatalities is a share of these.",
        "persons",
        gt=0,
        le=1e9,
        blank="not given",
        uncertain=True,
    )
    measure: Measure = setting(
        "fatalities",
        "Curve of",
        "Leaves may carry a cost and a spill as well.",
        choices={"fatalities": "Fatalities", "cost": "Cost", "spill": "Spill, in tonnes"},
    )
    currency: str = setting("USD", "Currency", "Of the leaves' costs.", min_length=1)
    exposure: str = setting(
        SHIP_YEAR, "Frequency per", "What the initiating frequencies are counted against.", min_length=1
    )
    rectangles: bool = setting(
        False, "Draw rectangles", "For each step, the cut of N by the interval of F.", reported=False
    )

    @model_validator(mode="after")
    def _is_an_outline(self) -> Self:
        check_outline(self.rows)
        return self

    def rewritten(self, rewrite: Rewrite) -> Self:
        rows = rewritten_rows(self.rows, VALUED, paths(self.rows).__getitem__, rewrite)
        return super().rewritten(rewrite).with_fields({"rows": rows})

    def units_of(self, measure: Measure) -> Units:
        return Units(
            consequence={"fatalities": FATALITIES, "cost": self.currency, "spill": "tonnes"}[measure],
            exposure=self.exposure,
        )

    def settings(self) -> tuple[str, ...]:
        return (
            "persons",
            "alpha",
            "samples",
            "rectangles",
            "measure",
            *(("currency",) if any(row.cost for row in self.rows) else ()),
            "exposure",
        )
