"""What a parameter's Unit column means for its value, and for the formulas that name it."""

from __future__ import annotations

from collections.abc import Callable

from app.core.findings import Finding
from app.core.units.reader import as_label, read_unit
from app.core.values.findings import PERCENT_OR_FRACTION, UNIT_NOT_UNDERSTOOD
from app.core.values.formula_units import Measured, Product
from app.core.values.notation import as_literal, parse_value
from app.core.values.parameters import Parameter
from app.core.values.syntax import Name, scaled_text, with_unit
from app.errors import Answer, QuestionError


def declared_unit(parameter: Parameter, is_percentage: Callable[[str], bool], before: str) -> tuple[str, list[Finding]]:
    """The unit that its value must come out in, and what is doubtful about that.

    `before` is the unit that it had before an option changed its value.
    """
    name, text, given = parameter.name, parameter.value, parameter.unit.strip()
    unit, notation = read_unit(given), as_literal(text)
    if unit.is_unclear:
        answer = Answer("It needs no conversion", "unit", parameter.unit, as_label(given))
        return "", [_asked(parameter, UNIT_NOT_UNDERSTOOD(answers=[answer], name=name, unit=given))]
    if not (unit.is_share and unit.is_scale):
        return before or ("" if unit.is_label else given), []
    if is_percentage(text) or (notation and notation.form in ("counts", "beta")):  # It is a fraction already.
        return before * is_percentage(text), []
    # Spreadsheets hold 20% as 0.2, and put the sign % beside it. Spelt out as a word, the unit is meant.
    is_in_doubt = given == "%" or (unit.multiple == 0.01 and parameter.unchecked)
    if (
        is_in_doubt
        and notation
        and not (notation.unit or notation.factors)
        and 0 < (point := parse_value(text, "number").point) <= 1
    ):
        small = Answer(f"It is {point:g}%", "unit", parameter.unit, "per cent" if given == "percent" else "percent")
        small = small._replace(changes="value", old=text, new=with_unit(text, "%")) if before else small
        hundredfold = scaled_text(text, "100") if notation.form else f"{point * 100:.14g}"
        answers = [small, Answer(f"It is {point * 100:g}%", "value", text, hundredfold)]
        doubt = PERCENT_OR_FRACTION(answers=answers, name=name, value=point, unit=given, percent=point * 100)
        return "", [_asked(parameter, doubt)]
    return given, []


def _asked(parameter: Parameter, doubt: Finding) -> Finding:
    if not parameter.unchecked:
        raise QuestionError(doubt.for_author, answers=doubt.answers)
    return doubt


def as_named(parameter: Parameter, value: Measured, is_factor: bool) -> Measured:
    """A parameter as it stands in a formula. `is_factor` says that it is an exact number, which may convert a unit."""
    name, has_label = Name(parameter.name, 0, 0), bool(parameter.unit)
    if not value.with_units:
        return Measured(
            name,
            (
                Product(
                    numbers=((name, 1.0),) * is_factor,
                    is_complete=has_label,
                    counts=has_label,
                    is_fraction=read_unit(parameter.unit).is_share,
                ),
            ),
            value.unit,
        )
    if value.unit or value.is_told:
        product = value.with_units[0]  # With no unit of its own, it passes on that of another parameter.
        return Measured.single(
            name, value.unit or product.size.spelt, parameter.unchecked or bool(product.unchecked and not has_label)
        )
    return Measured(name, value.products)


def point_unit(parameter: Parameter, value: Measured) -> str:
    """That of its point value. A value that is typed with the sign % is a fraction."""
    return (
        value.unit if value.with_units and value.unit else "" if read_unit(parameter.unit).is_share else parameter.unit
    )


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
