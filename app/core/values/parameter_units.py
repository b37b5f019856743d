"""What a parameter's Unit column means for its value, and for the formulas that name it."""

from __future__ import annotations

from collections.abc import Callable

from app.core.findings import Finding
from app.core.units.reader import as_label, read_unit
from app.core.values.findings import NOW_CONVERTED, PERCENT_OR_FRACTION, UNIT_NOT_UNDERSTOOD
from app.core.values.notation import as_literal, parse_value
from app.core.values.parameters import Parameter
from app.core.values.syntax import Name, with_unit
from app.core.values.unit_check import Measured, Product
from app.errors import Answer, QuestionError


def with_its_unit(
    parameter: Parameter, is_percentage: Callable[[str], bool], is_changed: bool
) -> tuple[str, str, list[Finding]]:
    """Its text, the unit that this must come out in, and what is doubtful. A percentage goes into the text.

    `is_changed` says that an option or a sweep has given it its value.
    """
    name, text, given = parameter.name, parameter.value, parameter.unit.strip()
    unit = read_unit(given)
    if unit.is_unclear:
        answer = Answer("It needs no conversion", "unit", parameter.unit, as_label(given))
        return text, "", [_asked(parameter, UNIT_NOT_UNDERSTOOD(answers=[answer], name=name, unit=given))]
    if not (unit.is_share and unit.is_scale):
        return text, "" if unit.is_label else given, []
    if is_percentage(text):
        return text, "", []
    notation = as_literal(text)
    is_amount = notation and notation.form not in ("counts", "beta")
    if is_amount and unit.multiple == 0.01 and not is_changed and 0 < (point := parse_value(text, "number").point) <= 1:
        answers = [
            Answer(f"It is {point:g}%", "value", text, with_unit(text, "%")),
            Answer(f"It is {point * 100:g}%", "unit", parameter.unit, ""),
        ]
        doubt = PERCENT_OR_FRACTION(answers=answers, name=name, value=point, unit=given, percent=point * 100)
        return text, "", [_asked(parameter, doubt)]
    return with_unit(text, given), "", [NOW_CONVERTED(name=name, unit=given, weight=0)] * parameter.unchecked


def _asked(parameter: Parameter, doubt: Finding) -> Finding:
    if not parameter.unchecked:
        raise QuestionError(doubt.for_author, answers=doubt.answers)
    return doubt


def as_named(parameter: Parameter, value: Measured, is_factor: bool) -> Measured:
    """A parameter as it stands in a formula. `is_factor` says that it is an exact number, which may convert a unit."""
    name, has_label = Name(parameter.name, 0, 0), bool(parameter.unit)
    if not value.with_units:
        return Measured(
            name, (Product(numbers=((name, 1.0),) * is_factor, is_complete=has_label, counts=has_label),), value.unit
        )
    if value.unit or value.is_told:
        return Measured.single(name, value.unit or value.with_units[0].size.spelt, parameter.unchecked)
    return Measured(name, value.products)


def point_unit(parameter: Parameter, value: Measured) -> str:
    """That of its point value, which for a percentage is a fraction."""
    unit = read_unit(parameter.unit)
    return "" if unit.is_share and unit.is_scale else parameter.unit or (value.unit if value.with_units else "")


def on_its_own(parameter: Parameter) -> str:
    """Its value as it must be typed into a cell, where there is no Unit column. Years and tonnes go without saying."""
    unit, notation = read_unit(parameter.unit), as_literal(parameter.value)
    has_its_unit = (notation and notation.unit) or (unit.is_share and unit.is_scale and "%" in parameter.value)
    is_usual = unit.is_label or (unit.multiple == 1 and all(name in ("year", "tonne") for name, _ in unit.powers))
    return (
        parameter.value
        if has_its_unit or is_usual or not parameter.value
        else with_unit(parameter.value, parameter.unit)
    )
