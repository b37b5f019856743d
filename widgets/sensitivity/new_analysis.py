"""Adds a sensitivity analysis."""

from app.core.items.changes import Target
from app.models.sensitivity.item import SensitivityItem
from widgets.session import Session


def new_analysis(session: Session) -> SensitivityItem:
    """Of the selected item, if that can be examined."""
    blank = SensitivityItem(name="Sensitivity")
    results = session.study.choices(blank.explain("result").kinds)
    return blank.changed(result=session.selected_id if session.selected_id in results else next(iter(results), ""))


def add_sweep(session: Session, result_id: str, target: Target, label: str) -> None:
    session.add(SensitivityItem(name=f"Sweep of {label}", result=result_id, swept=target))
