"""What the author has looked at and accepts: caveats, defaults, and the other points of the checklist."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

from app.core.fields import derived_id
from app.core.findings import Finding
from app.core.items.item import Item
from app.core.results.result import Result
from app.core.values.reader import Reader
from app.core.values.scope import Scope
from app.errors import InputError
from app.models.catalogue import kind_of
from app.study.format_2_warnings import format_2_texts
from app.study.study import Acceptance, Study

Tick = tuple[str, str]  # The topic and the text under which format 2 saved a tick in the checklist.


def acceptance_of(study: Study, key: str, earlier: Iterable[Tick] = ()) -> Acceptance | None:
    """A tick from format 2 is a hash of its point's text, and so can be recognised only once that point is known."""
    if not study.acceptances:
        return None
    saved = {acceptance.key: acceptance for acceptance in study.acceptances}
    if key in saved or not any(acceptance.from_format_2 for acceptance in study.acceptances):
        return saved.get(key)
    owners = ("", *(item.id for item in study.items))
    ticks = (derived_id(topic, owner, text) for topic, text in earlier for owner in owners)
    return next((saved[tick] for tick in ticks if tick in saved), None)


def earlier_caveat_texts(finding: Finding, study: Study, results: Mapping[str, Result], item_id: str) -> Iterator[Tick]:
    for text in format_2_texts(finding, study, results, item_id):
        yield from (("Open warning", text), ("No model", text))


def accepting(study: Study, key: str, reason: str = "") -> Study:
    others = (acceptance for acceptance in study.acceptances if acceptance.key != key)
    return study.changed(acceptances=(*others, Acceptance(key=key, reason=reason.strip())))


def reopening(study: Study, acceptance: Acceptance) -> Study:
    return study.changed(acceptances=tuple(other for other in study.acceptances if other != acceptance))


def defaults_to_confirm(study: Study, item: Item) -> dict[str, object]:
    """By their paths, the settings that still have a default which may not suit the ship."""
    defaults = {}
    for path in (path for path in kind_of(item).to_confirm if path in item.settings() and path not in item.refused):
        with suppress(InputError):
            # The ship keeps its figures as parameters, so a default can stand behind a formula.
            formula, unit = item.formulas.get(path), item.explain(path).unit
            value = Reader(Scope(study.parameters)).number(formula, "", unit) if formula else item.get(path)
            if value == type(item).model_fields[path].default:
                defaults[path] = value
    return defaults
