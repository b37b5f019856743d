"""Works out the formulas in the places where a model wants one number."""

from __future__ import annotations

from app.core.items.item import Entry, Item
from app.core.tables.numbers import typed_number
from app.core.values.reader import Reader
from app.core.values.syntax import reference
from app.errors import InputError, Place
from app.study.study import Study
from app.text import exact, number


def resolved(item: Item, values: Reader) -> Item:
    """Raises InputError at the first place that cannot be worked out."""
    for path, refusal in item.refused.items():
        if path in ("name", *item.editable_settings()):
            label = item.explain(path).label  # The saved reason may begin with it already.
            raise InputError(f"{label}: {refusal.reason.removeprefix(f'{label}: ')}", Place(path))
    for path, text in item.formulas.items():
        try:
            item = item.put(path, _setting(item, path, text, values))
        except InputError as error:
            if path in item.editable_settings():
                raise InputError(str(error), Place(path)) from error

    def work_out(entry: Entry) -> str:
        if not entry.one_number or not entry.text.strip() or _is_number(entry.text):
            return entry.text
        try:
            return exact(values.number(entry.text, f"{entry.label} of “{item.name}”"))
        except InputError as error:
            raise InputError(f"{entry.label}: {error}", entry.place) from error

    return item.rewritten(work_out) if item.has_grids else item


def _is_number(text: str) -> bool:
    try:
        typed_number(text)
    except InputError:
        return False
    return True


def _setting(item: Item, path: str, text: str, values: Reader) -> float:
    about = item.explain(path)
    holds = not about.uncertain and path in item.editable_settings()
    try:
        value = values.number(text, f"“{about.label}” of “{item.name}”", "" if about.money else about.unit, holds)
    except InputError as error:
        raise InputError(f"{about.label}: {error}") from error
    if about.editor == "number":
        return value
    if abs(value - round(value)) > 1e-9 * abs(value):
        raise InputError(f"{about.label}: “{text}” is {number(value)}, and a whole number is needed. Correct it.")
    return round(value)


def without_mended_refusals(before: Study, after: Study) -> Study:
    """A refusal ends when its value is given in another place: by Rename, or in the Parameters table."""

    def state(study: Study, item: Item, path: str) -> tuple[str, list[str]]:
        text = item.typed(path)
        return text, [parameter.value for parameter in study.parameters if reference(parameter.name) == text]

    for item in after.items:
        for path, refusal in item.refused.items():
            old = before.find(item.id)
            if old and old.refused.get(path) == refusal and state(before, old, path) != state(after, item, path):
                after = after.replacing(after.item(item.id, Item).with_refusal(path, None))
    return after
