"""Works out the formulas in the places where a model wants one number."""

from __future__ import annotations

from functools import cache

from app.core.items.contents import Contents
from app.core.items.item import Entry, Item
from app.core.tables.numbers import typed_number
from app.core.units.conversion import ANY
from app.core.values.reader import Reader
from app.core.values.syntax import operand, reference
from app.errors import Answer, InputError, Place, QuestionError
from app.study.setting_units import setting_unit
from app.study.study import Study
from app.text import exact, number


def resolved(item: Item, values: Reader, contents: Contents) -> Item:
    """Raises InputError at the first place that cannot be worked out."""
    for path, refusal in item.refused.items():
        if path in ("name", *item.editable_settings()):
            label = item.explain(path).label  # The saved reason may begin with it already.
            raise InputError(f"{label}: {refusal.reason.removeprefix(f'{label}: ')}", Place(path))
    for path, text in item.formulas.items():
        try:
            item = item.put(path, _setting(item, path, text, values, setting_unit(item, path, contents)))
        except InputError as error:
            if path in item.editable_settings():
                raise InputError(str(error), Place(path)) from error
    if not values.scope.standing:
        _ask_about_percentages(item, values)

    def work_out(entry: Entry) -> str:
        if not entry.one_number or not entry.text.strip() or _is_number(entry.text):
            return entry.text
        try:
            return exact(values.number(entry.text, f"{entry.label} of “{item.name}”", entry.unit or ANY))
        except InputError as error:
            raise InputError(f"{entry.label}: {error}", entry.place) from error

    return item.rewritten(work_out) if item.has_grids else item


def may_be_fraction(percent: float) -> bool:
    """Whether 0.05 may have been meant as 5%."""
    return 0 < percent < 1


def _ask_about_percentages(item: Item, values: Reader) -> None:
    for path in _percentages(type(item)):
        percent, text = item.get(path), item.typed(path)
        if may_be_fraction(percent) and path in item.settings() and not values.is_percentage(text):
            low, high = (f"{number(value)}%" for value in (percent, percent * 100))
            answers = [
                Answer(
                    f"It is {shown}", "setting", path, f"{operand(text)} * {share}" if path in item.formulas else shown
                )
                for shown, share in ((high, "100%"), (low, "1%"))
            ]
            message = (
                f"{item.explain(path).label}: {number(percent)} can mean {high} or {low}. Write it with the sign %."
            )
            raise QuestionError(message, Place(path), answers=answers)


@cache
def _percentages(kind: type[Item]) -> list[str]:
    fields = kind.model_fields.items()
    return [name for name, field in fields if any(getattr(about, "unit", "") == "%" for about in field.metadata)]


def _is_number(text: str) -> bool:
    try:
        typed_number(text)
    except InputError:
        return False
    return True


def _setting(item: Item, path: str, text: str, values: Reader, unit: str) -> float:
    about = item.explain(path)
    holds = not about.uncertain and path in item.editable_settings()
    try:
        value = values.number(text, f"“{about.label}” of “{item.name}”", unit, holds)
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
