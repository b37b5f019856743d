"""The report's checklist: what a reviewer would object to, and what the author has accepted of that."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

from app.core.fields import derived_id
from app.core.items.item import Item
from app.core.values.syntax import is_derived
from app.errors import Place
from app.models.catalogue import kind_of
from app.study.acceptances import acceptance_of, accepting, defaults_to_confirm, reopening
from app.study.causes import Cause
from app.study.computed import Computed
from app.study.pages.items import setting_facts
from app.study.study import Acceptance, Study
from app.text import listed, shown

NO_RESULT, CAVEAT, NO_SOURCE = "No result", "Caveat", "No source"
DEFAULT, TITLE_PAGE = "Default value", "Title page"
_ORDER = (NO_RESULT, CAVEAT, NO_SOURCE, DEFAULT, TITLE_PAGE)
_TITLE_FIELDS = ("title", "project", "revision", "team", "author", "checker", "approver")


class Point(NamedTuple):
    topic: str
    owner: str  # The name of its item.
    text: str
    key: str  # What its acceptance is saved under. An item without a result has none, and cannot be accepted.
    acceptance: Acceptance | None = None
    item_id: str = ""
    place: Place | None = None
    remedy: str = ""


def _of_cause(cause: Cause) -> Point:
    finding = cause.finding
    topic, key = (CAVEAT, cause.key) if finding.kind == "caveat" else (NO_RESULT, "")
    remedy = finding.message if cause.is_first_step else finding.remedy
    return Point(topic, cause.owner, finding.for_reader, key, cause.acceptance, cause.item_id, finding.place, remedy)


def default_points(study: Study, item: Item) -> dict[str, Point]:
    """By the paths of their settings. They need no result, so that a form can show them at once."""
    points = {}
    for path, value in defaults_to_confirm(study, item).items():
        for fact in setting_facts(study, item.with_fields({path: value}), [path]):
            text = f"“{fact.label}” has its default value, {f'{shown(fact.value)} {fact.unit}'.strip()}."
            key = derived_id(DEFAULT, item.id, path, shown(fact.value))
            acceptance = acceptance_of(study, key, ["Unchecked default"], [[f"{text} Confirm it."]])
            points[path] = Point(DEFAULT, item.name, text, key, acceptance, item.id, Place(path), "Confirm it.")
    return points


def _gap(study: Study, topic: str, owner: str, text: str, item_id: str = "", remedy: str = "") -> Point:
    """Something that is not given. Its text names all that is missing, and so opens it again if more is."""
    whole = f"{text} {remedy}".strip()
    key = derived_id(topic, item_id, whole)
    return Point(topic, owner, text, key, acceptance_of(study, key, [topic], [[whole]]), item_id, None, remedy)


def _gaps(computed: Computed) -> Iterator[Point]:
    study = computed.study
    for item in study.items:
        if not item.note.strip() and (bare := kind_of(item).unsourced(item)):
            text, remedy = f"No source is given for {listed(bare, 4)}.", "Give one there, or in the item's note."
            yield _gap(study, NO_SOURCE, item.name, text, item.id, remedy)
    for state in computed.parameters.values():
        parameter = state.parameter
        if state.uses and not parameter.source.strip() and not is_derived(parameter.value):
            yield _gap(study, NO_SOURCE, "Parameters", f"“{parameter.name}” = {parameter.value} has no source.")
    if empty := [f"“{study.about.explain(name).label}”" for name in _TITLE_FIELDS if not study.about.get(name).strip()]:
        yield _gap(study, TITLE_PAGE, "Study details", f"Nothing is given for {listed(empty)}.")


def checklist(computed: Computed) -> list[Point]:
    """The gravest first."""
    study = computed.study
    causes = (cause for cause in computed.causes if cause.finding.kind == "caveat" or cause.finding.stops_result)
    points = [*map(_of_cause, causes), *_gaps(computed)]
    points += [point for item in study.items for point in default_points(study, item).values()]
    return sorted(points, key=lambda point: _ORDER.index(point.topic))


def still_open(computed: Computed) -> list[Point]:
    return [point for point in checklist(computed) if not point.acceptance]


def with_ticks(study: Study, points: Iterable[Point], ticked: Container[str]) -> Study:
    """The points whose keys are `ticked` are accepted, and the others open. A reason given earlier stays."""
    for point in points:
        if point.acceptance and point.key not in ticked:
            study = reopening(study, point.acceptance)
        elif point.key and not point.acceptance and point.key in ticked:
            study = accepting(study, point.key)
    return study
