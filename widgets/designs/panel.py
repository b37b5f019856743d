"""The Design dock, and that of the comparison."""

from __future__ import annotations

from app.errors import InputError
from app.models.designs.item import ComparisonItem, DesignItem
from widgets.common.changes_panel import ChangesPanel
from widgets.common.item_panel import ItemPanel, Makers
from widgets.common.labels import button, hint, row
from widgets.options.new_items import likely_curve
from widgets.session import Session


def add_design(session: Session) -> None:
    """To the selected comparison, or the first, or a new one."""
    selected = session.selected
    near = session.study.find(selected.comparison) if isinstance(selected, DesignItem) else selected
    known = next((item for item in (near, *session.study.items) if isinstance(item, ComparisonItem)), None)
    try:
        comparison = known or ComparisonItem(name="Designs", curve=likely_curve(session, "A design changes a model").id)
    except InputError as error:
        session.complained.emit(str(error))
        return
    design = DesignItem(name="Design", comparison=comparison.id)
    session.edit("Add design", lambda study: study.adding(*(() if known else (comparison,)), design), design.id)


class DesignPanel(ChangesPanel[DesignItem]):
    title = "Design"
    kind = DesignItem

    @classmethod
    def makers(cls) -> Makers:
        return {"&Design": lambda parent, session: add_design(session)}


class ComparisonPanel(ItemPanel[ComparisonItem]):
    title = "Comparison"
    kind = ComparisonItem

    def build(self) -> None:
        self.add_button = button("Add design", lambda: add_design(self.session))
        self.add(row(self.add_button), hint("Each design must be at least as safe as the reference."), self.form)
