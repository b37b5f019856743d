"""Reads the values of one item, checks them against what their cells mean, and notes the parameters that they use."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from app.core.findings import Finding
from app.core.units.conversion import ANY, shown_unit
from app.core.units.reader import FRACTION, PERSONS, read_unit
from app.core.values.findings import DRAWS_HELD
from app.core.values.formula_units import Measured
from app.core.values.labels import Label
from app.core.values.notation import (
    LARGEST,
    NO_PERSONS,
    Meaning,
    as_literal,
    check_value,
    parse_value,
    plain_number,
    without_sign,
)
from app.core.values.parameters import Parameter
from app.core.values.scope import Scope, point_of
from app.core.values.syntax import (
    CONVERT,
    Call,
    Constant,
    Expression,
    Literal,
    Name,
    parse,
    reference,
    scaled_text,
    sole_name,
)
from app.errors import InputError, QuestionError
from app.risk.uncertain.arithmetic import Leaf, Operation, Term, applied, interval_of
from app.risk.uncertain.formulas import Formula, Quantity, as_term, is_random, plausible
from app.risk.uncertain.values import Exact, Judged
from app.text import exact, number

_TWO_READINGS = (
    "With a percentage in it, this can be a share of those on board or a number of persons. Multiply the "
    "percentage by a parameter whose unit is “persons”, or write it as a fraction."
)


class Reading(NamedTuple):
    key: str  # Of its draws, if it is one uncertain quantity.
    value: Quantity
    caveat: Finding | None = None  # With no place: the item that reads the value knows that.


class Converted(NamedTuple):
    """A value as it is typed, and the point value that is used for it."""

    text: str
    point: float
    unit: str


class Reader:
    def __init__(self, scope: Scope | None = None) -> None:
        self.scope = scope or Scope()
        self.used: dict[str, Parameter | None] = {}  # By their keys.
        self.labels: dict[str, str] = {}  # Of the uncertain values that are typed into the item's own cells.
        self.held: dict[str, None] = {}  # The uncertain values that were taken at their points, with their places.
        self.converted: dict[Converted, None] = {}
        self.doubts: dict[str, Finding] = {}  # On units, by their fingerprints.

    def find(self, name: str) -> Parameter | None:
        self.used |= self.scope.reach([reference(name)])
        return self.scope.find(name)

    def take_over(self, other: Reader) -> None:
        """What another reader has noted of the units of the same item."""
        self.converted |= other.converted
        self.doubts |= other.doubts

    def _expression(self, text: str, unit: str = "") -> Expression:
        """A text in the unit of its place. What that took is noted."""
        self.used |= self.scope.reach([text])
        check = self.scope.unit_check(text)
        measured = check.into(parse(text), unit)
        self.doubts |= {finding.fingerprint: finding for finding in check.findings}
        if unit and check.has_converted:
            bound = self.scope.bind(measured.expression, unit=unit)
            self.converted[Converted(text.strip(), point_of(bound.term), shown_unit(unit))] = None
        return measured.expression

    def read(self, text: str, meaning: Meaning, key: str = "", label: str = "", unit: str = "") -> Reading:
        """Reads a cell. `key` and `label` name an uncertain value that is typed into the cell itself."""
        unit = FRACTION if meaning == "probability" else unit
        if self._is_plain(text, unit):
            return self._typed(key, label, parse_value(text, meaning, None if meaning == "amount" else 1.0, unit))
        bound = self.scope.bind(self._expression(text, unit), key, label, self.labels, meaning, unit)
        return _checked(bound.term, meaning, key, text.strip())

    def _typed(self, key: str, label: str, value: Quantity) -> Reading:
        self.labels[key] = label if isinstance(value, Exact) else Label.of(label, as_term(key, value))
        return Reading(key, value)

    def _is_plain(self, text: str, unit: str) -> bool:
        """Whether it is a number, a count or a range that needs no conversion."""
        if not (notation := as_literal(text)):
            return False
        return not (notation.unit or notation.has_multiple) or isinstance(self._expression(text, unit), Literal)

    def factor(self, given: str, wanted: str, heading: str) -> float:
        """What the numbers under a heading are multiplied by, if they are in the `given` unit."""
        self.used |= self.scope.reach([f"1 ({given})"])
        check = self.scope.unit_check(heading)
        term = self.scope.bind(check.converted(Measured.single(Constant(1.0), given), wanted)).term
        self.held |= {f"“{name}” in “{heading}”": None for name in self.scope.names_of(term, {})}
        return point_of(term)

    def deaths(self, text: str, key: str, label: str, persons: Reading | None) -> Reading:
        """Reads a number of deaths, in which a percentage is a share of the `persons` on board."""
        notation = as_literal(text)
        # Excel reads =40 * 2% as 0.8, and this notation as 80% of those on board.
        as_in_excel = notation and text.strip().startswith("=") and any(notation.percentages)
        if notation and as_in_excel and any(plain_number(factor) > 1 for factor in notation.factors):
            raise QuestionError(_TWO_READINGS)
        has_shares = notation and any(notation.percentages)
        if self._is_plain(text, PERSONS) and not (persons and has_shares and not isinstance(persons.value, Exact)):
            return self._typed(
                key, label, parse_value(text, "amount", persons.value.point if persons else None, PERSONS)
            )
        if notation and has_shares and not all(notation.percentages):
            raise InputError("With uncertain persons on board, write all its numbers as percentages, or none.")
        expression = self._expression(text, PERSONS)
        bound = self.scope.bind(expression, key, label, self.labels, "amount")
        if not bound.percent or self._power_of_persons(expression) == 1:
            return _checked(bound.term, "amount", key, text.strip())
        if not self._is_share(expression):
            raise QuestionError(_TWO_READINGS)
        if not persons:
            raise InputError(NO_PERSONS, setting="persons")
        return _checked(applied("*", bound.term, as_term(*persons[:2])), "amount", key, text.strip())

    def is_percentage(self, text: str, unit: str = ANY) -> bool:
        return self._has_percentage(self._expression(text, unit))

    def is_share(self, text: str) -> bool:
        """Whether a formula among deaths is a share of those on board."""
        return self.is_percentage(text, PERSONS) and self._power_of_persons(self._expression(text, PERSONS)) != 1

    def written_like(self, text: str, value: float) -> str:
        """A number to stand in for `text`. A percentage stays one, since among deaths that is a share."""
        if self.is_percentage(text, ""):
            return f"{value * 100:.15g}%"
        measured = self.scope.checked(text).measured
        if not (measured.with_units and (measured.unit or measured.is_told)):
            return exact(value)
        return f"{exact(value)} ({measured.with_units[0].size.spelt})"

    def unit_of(self, text: str) -> str:
        """That of the number which a single value is read as, if it is read for no place. Persons go without saying."""
        unit = self.scope.checked(text).measured.unit
        return "" if read_unit(unit).is_label or read_unit(unit).counts_persons else unit

    def scaled(self, text: str, factor: str) -> str:
        """A text times a factor. A parameter that is converted where it stands alone is still converted."""
        keeps_unit = self.scope.find(sole_name(text)) and self.unit_of(text)
        return scaled_text(f"{CONVERT}({without_sign(text)})" if keeps_unit else text, factor)

    def _value_of(self, parameter: Parameter) -> Expression:
        return self.scope.checked_parameter(parameter).measured.expression

    def _has_percentage(self, expression: Expression) -> bool:
        return self.scope.bind(expression).percent

    def _power_of_persons(self, expression: Expression) -> int:
        """1 for a number of persons, and 0 for a ratio of two. Raises InputError where a share is added to persons."""
        if isinstance(expression, Literal):
            notation = as_literal(expression.text)
            return int(bool(notation and read_unit(notation.unit).counts_persons))
        if isinstance(expression, Constant):
            return 0
        if isinstance(expression, Name):
            parameter = self.scope.find(expression.name)
            assert parameter is not None
            counts_persons = read_unit(parameter.unit).counts_persons
            return 1 if counts_persons else self._power_of_persons(self._value_of(parameter))
        powers = [self._power_of_persons(operand) for operand in expression.operands]
        if expression.operator in ("*", "/"):
            return powers[0] + (powers[1] if expression.operator == "*" else -powers[1])
        sides = zip(expression.operands, powers, strict=True)
        if any(powers) and any(self._has_percentage(side) for side, power in sides if not power):
            raise QuestionError(_TWO_READINGS)
        return max(powers)

    def _is_share(self, expression: Expression) -> bool:
        """Whether it is a percentage, alone or after a factor, or multiplied by something that is at most 1."""
        if isinstance(expression, Call) and expression.operator == "*":
            left, right = expression.operands
            if isinstance(left, Literal) and self._is_share(right):
                return True
            if isinstance(right, Constant) and right.is_share:
                return point_of(self.scope.bind(expression).term) <= 1
        if isinstance(expression, Literal):
            notation = as_literal(expression.text)
            return bool(notation and notation.percentages and all(notation.percentages))
        if isinstance(expression, Name) and (parameter := self.scope.find(expression.name)):
            return self._is_share(self._value_of(parameter))
        return self._has_percentage(expression) and self._all_small(expression)

    def _all_small(self, expression: Expression) -> bool:
        if isinstance(expression, Call):
            # In max(1, 10%) the 1 may be one person, or all on board.
            if (
                expression.operator in ("+", "min", "max")
                and len(set(map(self._has_percentage, expression.operands))) > 1
            ):
                return False
            return all(map(self._all_small, expression.operands))
        return Formula(self.scope.bind(expression).term).point <= 1

    def number(self, text: str, where: str, unit: str = "", holds: bool = True) -> float:
        """Reads a value where one number is needed. With `holds`, any uncertainty that is lost is noted in `held`."""
        expression = self._expression(text, FRACTION if unit == "%" else unit)
        bound = self.scope.bind(expression, where, text.strip(), self.labels, "number", unit)
        value = point_of(bound.term)
        if holds:
            self.held |= {f"“{name}” in {where}": None for name in self.scope.names_of(bound.term, self.labels)}
        check_value(Exact(value), "number", text.strip())
        return float(f"{value * (100 if unit == '%' and bound.percent else 1):.15g}")

    def label(self, key: str) -> str:
        return self.labels.get(key) or self.scope.labels.get(key, "")


def weighted_sum(parts: Sequence[tuple[float, Reading]], key: str, label: str) -> Reading:
    """Adds values, each times its weight. A single value of weight 1 stays as it is, and so keeps its draws."""
    parts = [(weight, reading) for weight, reading in parts if weight and reading.value != Exact(0.0)]
    if len(parts) == 1 and parts[0][0] == 1:
        return parts[0][1]
    terms = [applied("*", weight, as_term(*reading[:2])) for weight, reading in parts]
    return _checked(reduce(partial(applied, "+"), terms) if terms else 0.0, "amount", key, label)


def _checked(term: Term, meaning: Meaning, key: str, text: str) -> Reading:
    if isinstance(term, Operation):
        return _checked_formula(term, meaning, key, text)
    # Rounded, so that 1 - 0.9 - 0.1 is not negative, and 3 * 0.1 makes one step with 0.3.
    value = term.value if isinstance(term, Leaf) else Exact(float(f"{term:.14g}") if not -1e-14 < term < 0 else 0.0)
    check_value(value, meaning, text)
    return Reading(term.key if isinstance(term, Leaf) else key, value)


def _checked_formula(term: Operation, meaning: Meaning, key: str, text: str) -> Reading:
    formula = Formula(term, 1.0 if meaning == "probability" else np.inf)
    least, most = -np.inf if meaning == "number" else -1e-12, min(formula.most + 1e-12, LARGEST)
    allowed = "a probability lies from 0 to 1" if meaning == "probability" else f"it must lie from 0 to {LARGEST:g}"

    def whole_range(leaf: Leaf) -> tuple[float, float]:
        return plausible(leaf.value, 0) if isinstance(leaf.value, Judged) else (leaf.value.point,) * 2

    def worst(with_random: bool) -> float | None:
        values = np.concatenate([formula.along(quantity, with_random).ravel() for quantity in formula.quantities])
        values = np.append(values, formula.unbounded(lambda leaf: leaf.value.point))
        extremes = (float(values.min()), float(values.max()))
        return next((extreme for extreme in extremes if not least <= extreme <= most), None)

    with np.errstate(all="ignore"):
        has_pole = not np.isfinite(np.array(interval_of(term, whole_range))).all() and not formula.is_monotone
    if has_pole or ((outside := worst(False)) is not None and not np.isfinite(outside)):
        raise InputError(
            f"“{text}” has no value for a part of its parameters' ranges, as when it divides by 0. Correct it."
        )
    if outside is not None:
        raise InputError(f"“{text}” can be {number(outside)}, and {allowed}. Correct it, or limit it with min or max.")
    if is_random(formula) and worst(True) is not None:
        return Reading(key, formula, DRAWS_HELD(text=text, allowed=allowed))
    return Reading(key, formula)
