"""The Design dock, and that of the comparison."""

from __future__ import annotations

from typing import Any

from app.core.items.item import Item
from app.errors import InputError
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.totals.item import TotalItem, within
from app.study.study import Study
from widgets.common.changes_panel import ChangesPanel
from widgets.common.item_panel import ItemPanel, Makers
from widgets.common.labels import button, hint, row
from widgets.options.new_items import likely_curve
from widgets.session import Session


def _is_alternative(model: Item, comparison: ComparisonItem, study: Study) -> bool:
    """Whether it is of a kind that the compared risk has, and no total or design uses it yet."""
    totals = {total.id: total for total in study.of_kind(TotalItem)}
    compared = within(comparison.curve, totals)
    used = {part for total in totals.values() for part in total.parts}
    used |= {comparison.curve, *(design.curve for design in study.of_kind(DesignItem))}
    return model.id not in used and any(item.kind == model.kind for item in study.items if item.id in compared)


def add_design(session: Session) -> None:
    """To the selected comparison, or the first, or a new one. A selected alternative becomes its own model."""
    selected = session.selected
    near = session.study.find(selected.comparison) if isinstance(selected, DesignItem) else selected
    known = next((item for item in (near, *session.study.items) if isinstance(item, ComparisonItem)), None)
    try:
        comparison = known or ComparisonItem(name="Designs", curve=likely_curve(session, "A design changes a model").id)
    except InputError as error:
        session.complained.emit(str(error))
        return
    design = DesignItem(name="Design", comparison=comparison.id)
    if selected and _is_alternative(selected, comparison, session.study):
        design = design.changed(name=f"{selected.name}, as a design", curve=selected.id)
    session.edit("Add design", lambda study: study.adding(*(() if known else (comparison,)), design), design.id)


class DesignPanel(ChangesPanel[DesignItem]):
    title = "Design"
    kind = DesignItem

    @classmethod
    def makers(cls) -> Makers:
        return {"&Design": lambda parent, session: add_design(session)}

    def put(self, path: str, value: Any) -> None:
        """What one model replaced says nothing about the next."""
        if path == "curve" and value != self.item.curve:
            self.change("Change own model", curve=value, replaces="")
        else:
            super().put(path, value)


class ComparisonPanel(ItemPanel[ComparisonItem]):
    title = "Comparison"
    kind = ComparisonItem

    def build(self) -> None:
        self.add_button = button("Add design", lambda: add_design(self.session))
        self.add(row(self.add_button), hint("Each design must be at least as safe as the reference."), self.form)
