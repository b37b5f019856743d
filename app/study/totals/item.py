"""A total's saved fields."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from app.study.item import UncertainItem

if TYPE_CHECKING:
    from app.study.result import Context, Result


class TotalItem(UncertainItem):
    title = "Total"

    kind: Literal["total"] = "total"
    parts: tuple[str, ...] = ()

    def settings(self) -> tuple[str, ...]:
        return "alpha", "samples"

    def evaluate(self, context: Context) -> Result:
        from app.study.totals.analysis import evaluate

        return evaluate(self, context)
