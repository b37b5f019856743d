"""Adds an option, with an assessment for it to belong to if there is none."""

from app.core.items.changes import Change, ChangedItem
from app.core.items.item import CurveItem
from app.errors import InputError
from app.models.criteria.item import CriterionItem
from app.models.options.item import DecisionItem, OptionItem
from app.models.totals.item import TotalItem
from widgets.session import Session


def likely_curve(session: Session, purpose: str) -> CurveItem:
    """The one that the user most likely wants to change. `purpose` begins the message if there is none."""
    study = session.study
    totals = study.of_kind(TotalItem)
    whole = [total for total in totals if not any(total.id in other.parts for other in totals)]
    for item in (*whole, session.selected, *study.items):
        if isinstance(item, CurveItem) and not isinstance(item, ChangedItem):
            return item
    raise InputError(f"{purpose}. Add or import a model first.")


def new_decision(session: Session) -> DecisionItem:
    curve = likely_curve(session, "An option lowers the risk of a curve")
    ticked = [criterion.id for criterion in session.study.of_kind(CriterionItem) if criterion.visible]
    return DecisionItem(name="Cost and benefit", curve=curve.id, criterion=ticked[0] if len(ticked) == 1 else "")


def add_option(session: Session, name: str = "Option", change: Change | None = None) -> None:
    selected = session.selected
    near = session.study.find(selected.decision) if isinstance(selected, OptionItem) else selected
    known = next((item for item in (near, *session.study.items) if isinstance(item, DecisionItem)), None)
    try:
        decision = known or new_decision(session)
    except InputError as error:
        session.complained.emit(str(error))
        return
    option = OptionItem(name=name, decision=decision.id, changes=(change,) if change else ())
    session.edit("Add option", lambda study: study.adding(*(() if known else (decision,)), option), option.id)
