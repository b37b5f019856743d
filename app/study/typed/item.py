"""A typed curve's saved fields."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from pydantic import Field

from app.study.fields import setting
from app.study.item import CurveItem
from app.study.units import Units

if TYPE_CHECKING:
    from app.study.result import Context, Result


class TypedCurveItem(CurveItem):
    title = "Typed curve"

    kind: Literal["typed"] = "typed"
    form: Literal["outcomes", "steps"] = setting(
        "outcomes",
        "Rows are",
        "Outcomes give the frequency of exactly N; steps, of at least N.",
        choices={"outcomes": "Outcomes (n, f)", "steps": "Steps (n, F)"},
    )
    rows: tuple[tuple[str, str], ...] = ()  # As typed, so that a slip is kept and can be marked.
    units: Units = Field(default_factory=Units)

    @property
    def headings(self) -> tuple[str, str]:
        return "N", "f" if self.form == "outcomes" else "F"

    def settings(self) -> tuple[str, ...]:
        return "form", "units.consequence", "units.exposure"

    def evaluate(self, context: Context) -> Result:
        from app.study.typed.analysis import evaluate

        return evaluate(self)
