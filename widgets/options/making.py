"""Adds an option, with an assessment for it to belong to if there is none."""

from app.core.changes import Change
from app.core.item import CurveItem
from app.errors import InputError
from app.models.criteria.item import CriterionItem
from app.models.options.item import DecisionItem, OptionItem
from app.models.totals.item import TotalItem
from widgets.session import Session


def new_decision(session: Session) -> DecisionItem:
    study = session.study
    candidates = [*study.of_kind(TotalItem), session.selected, *study.items]
    curve = next((one for one in candidates if isinstance(one, CurveItem) and not isinstance(one, OptionItem)), None)
    if curve is None:
        raise InputError("An option lowers the risk of a curve. Add or import a model first.")
    criterion = next((one.id for one in study.of_kind(CriterionItem) if one.visible), "")
    return DecisionItem(name="Cost and benefit", curve=curve.id, criterion=criterion)


def add_option(session: Session, name: str = "Option", change: Change | None = None) -> None:
    selected = session.selected
    near = session.study.find(selected.decision) if isinstance(selected, OptionItem) else selected
    known = next((one for one in (near, *session.study.items) if isinstance(one, DecisionItem)), None)
    try:
        decision = known or new_decision(session)
    except InputError as error:
        session.complained.emit(str(error))
        return
    option = OptionItem(name=name, decision=decision.id, changes=(change,) if change else ())
    session.edit("Add option", lambda study: study.adding(*(() if known else (decision,)), option), option.id)
