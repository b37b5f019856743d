"""What a reviewer of the report would object to."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from app.core.fields import derived_id
from app.core.items.item import Item
from app.core.values.syntax import is_derived
from app.errors import Place
from app.models.catalogue import kind_of
from app.study.evaluation import Evaluation
from app.study.pages.items import setting_facts
from app.text import listed, shown, without_flags

NO_RESULT, NO_SOURCE, NO_MODEL = "No result", "No source", "No model"
DEFAULT, WARNING, TITLE_PAGE = "Unchecked default", "Open warning", "Title page"
_ORDER = (NO_RESULT, NO_MODEL, NO_SOURCE, DEFAULT, WARNING, TITLE_PAGE)
_TITLE_FIELDS = ("title", "project", "revision", "team", "author", "checker", "approver")


class Objection(NamedTuple):
    topic: str
    owner: str  # The name of its item.
    text: str
    item_id: str = ""

    @property
    def key(self) -> str:
        """An accepted objection is open again once its text changes, as it does with the values that it names."""
        return derived_id(self.topic, self.item_id, self.text)


def _of_item(evaluation: Evaluation, item: Item) -> Iterator[Objection]:
    for problem in evaluation.pages[item.id].problems:
        if problem.severity != "note":
            topic = (
                NO_RESULT if problem.severity == "error" else NO_MODEL if _is_bare_hazard(problem.place) else WARNING
            )
            yield Objection(topic, item.name, without_flags(problem.message), item.id)
    kind, numbers = kind_of(item), evaluation.results[item.id].basis.item or item
    paths = [
        path
        for path in kind.to_confirm
        if path in numbers.settings() and numbers.get(path) == type(item).model_fields[path].default
    ]
    for fact in setting_facts(evaluation.study, numbers, paths):
        value = f"{shown(fact.value)} {fact.unit}".strip()
        yield Objection(DEFAULT, item.name, f"“{fact.label}” has its default value, {value}. Confirm it.", item.id)
    if bare := kind.unsourced(item):
        text = f"No source is given for {listed(bare, 4)}. Give one there, or in the item's note."
        yield from [] if item.note.strip() else [Objection(NO_SOURCE, item.name, text, item.id)]


def _is_bare_hazard(place: Place) -> bool:
    return (place.field, place.column) == ("hazards", "Model")


def objections(evaluation: Evaluation) -> list[Objection]:
    """The gravest first. A warning that several items repeat is listed once."""
    study = evaluation.study
    every = [one for item in study.items for one in _of_item(evaluation, item)]
    every += [
        Objection(NO_SOURCE, "Parameters", f"“{one.parameter.name}” = {one.parameter.value} has no source.")
        for one in evaluation.parameters.values()
        if one.uses and not one.parameter.source.strip() and not is_derived(one.parameter.value)
    ]
    every += [
        Objection(NO_RESULT if one.severity == "error" else WARNING, "Parameters", without_flags(one.message))
        for one in evaluation.parameters_page.problems
        if one.severity != "note"
    ]
    if empty := [f"“{study.about.explain(name).label}”" for name in _TITLE_FIELDS if not study.about.get(name).strip()]:
        every.append(Objection(TITLE_PAGE, "Study details", f"Nothing is given for {listed(empty)}."))
    same: dict[tuple[str, str], list[Objection]] = {}
    for one in sorted(every, key=lambda one: _ORDER.index(one.topic)):
        same.setdefault((one.topic, one.text), []).append(one)
    return [own[0]._replace(owner=listed(dict.fromkeys(one.owner for one in own), 4)) for own in same.values()]


def still_open(evaluation: Evaluation) -> list[Objection]:
    """An item without a result cannot be accepted."""
    accepted = evaluation.study.report.accepted
    return [one for one in objections(evaluation) if one.key not in accepted or one.topic == NO_RESULT]
