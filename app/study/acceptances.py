"""What the author has looked at and accepts: caveats, defaults, and the other points of the checklist."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import product

from app.core.fields import derived_id
from app.core.items.item import Item
from app.core.values.reader import Reader
from app.core.values.scope import Scope
from app.errors import InputError
from app.models.catalogue import kind_of
from app.study.setting_units import setting_unit
from app.study.study import Acceptance, Study


def acceptance_of(
    study: Study, key: str, topics: Sequence[str] = (), earlier: Iterable[Sequence[str]] = ()
) -> Acceptance | None:
    """A tick from format 2 is a hash of its point's topic and text, and so is recognised only once the point is known.

    `earlier` has the possible texts of each point of format 2 that this one stands for. All of those must be ticked.
    """
    saved = {acceptance.key: acceptance for acceptance in study.acceptances}
    if key in saved or not any(acceptance.from_format_2 for acceptance in study.acceptances):
        return saved.get(key)
    owners, tick = ("", *(item.id for item in study.items)), None
    for texts in earlier:
        hashes = (derived_id(*point) for point in product(topics, owners, texts))
        if not (tick := next(filter(None, map(saved.get, hashes)), None)):
            break
    return tick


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
            formula, unit = item.formulas.get(path), setting_unit(item, path, study.contents)
            value = Reader(Scope(study.parameters)).number(formula, "", unit) if formula else item.get(path)
            if value == type(item).model_fields[path].default:
                defaults[path] = value
    return defaults
