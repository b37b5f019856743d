"""A typed curve's saved fields."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field

from app.core.fields import setting
from app.core.items.item import CurveItem, Rewrite, rewritten_grid
from app.core.values.units import Units


class TypedCurveItem(CurveItem):
    title = "Typed curve"

    kind: Literal["typed"] = "typed"
    form: Literal["outcomes", "steps"] = setting(
        "outcomes",
        "Rows are",
        "Outcomes give the frequency of exactly N. Steps give the frequency of at least N.",
        choices={"outcomes": "Outcomes (n, f)", "steps": "Steps (n, F)"},
    )
    rows: tuple[tuple[str, str], ...] = ()  # As typed, so that a slip is kept and can be marked.
    units: Units = Field(default_factory=Units)

    @property
    def headings(self) -> tuple[str, str]:
        return "N", "f" if self.form == "outcomes" else "F"

    @property
    def has_grids(self) -> bool:
        return self.form == "steps"

    def rewritten(self, rewrite: Rewrite) -> Self:
        units = self.units.consequence, self.units.frequency
        rows = rewritten_grid(self.rows, "rows", self.headings, rewrite, self.form == "steps", units)
        return super().rewritten(rewrite).with_fields({"rows": rows})

    def settings(self) -> tuple[str, ...]:
        return "form", "units.consequence", "units.exposure"
