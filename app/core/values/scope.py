"""Gives names their values. This is the one place that decides what a cell's text means."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from itertools import count
from typing import NamedTuple

from app.core.findings import Finding
from app.core.units.conversion import bridges_for, is_bridge, same_unit
from app.core.units.reader import PER_YEAR, read_unit
from app.core.values.formula_units import Measured
from app.core.values.labels import Label
from app.core.values.notation import FORMS, Meaning, as_literal, parse_value, value_of_form
from app.core.values.parameter_units import as_named, declared_unit
from app.core.values.parameters import Parameter
from app.core.values.syntax import Call, Constant, Expression, Literal, Name, names_in, parse, units_in
from app.core.values.unit_check import Names, UnitCheck
from app.errors import InputError, UpstreamError
from app.risk.uncertain.arithmetic import Leaf, Operation, Term, applied, leaves
from app.risk.uncertain.formulas import Formula, as_term
from app.text import name_key, quoted

_LARGEST_FORMULA = 400  # In terms, with those of its uncertain parameters written out.
_LONGEST_CHAIN = 60


class Bound(NamedTuple):
    term: Term
    percent: bool = False  # Whether a percentage went into it.


class Checked(NamedTuple):
    """A value in the unit of its place."""

    measured: Measured
    findings: Sequence[Finding] = ()


class Scope:
    """The parameters of one state of a study.

    Under an option or in a sweep, `standing` has them as they were. A changed number then raises no new question.
    """

    def __init__(self, parameters: Sequence[Parameter] = (), standing: Scope | None = None) -> None:
        self.parameters = parameters
        self.standing: Scope | None = standing and (standing.standing or standing)
        self.by_key = {parameter.key: parameter for parameter in parameters}
        self._bound: dict[str, tuple[Bound, Checked]] = {}
        self.bridges = [
            key for key, named in self.by_key.items() if is_bridge(named.name)
        ]  # A density, and rates of exchange.
        self._open: list[Parameter] = []
        self.labels: dict[str, str] = {}  # Of the uncertain quantities met so far, by their keys.

    def find(self, name: str) -> Parameter | None:
        return self.by_key.get(name_key(name))

    def reach(self, texts: Iterable[str]) -> dict[str, Parameter | None]:
        """By their keys, the parameters that these values depend on. None stands for a name that is not known."""
        reached: dict[str, Parameter | None] = {}
        waiting = [(text, "") for text in texts]
        while waiting:
            for key in self.keys_in(*waiting.pop()):
                if key not in reached:
                    parameter = reached[key] = self.by_key.get(key)
                    waiting += [(parameter.value, parameter.unit)] if parameter else []
        return reached

    def keys_in(self, text: str, unit: str = "") -> list[str]:
        """Of the names in a value, and of the density or the rate of exchange that its units may need."""
        keys = [name_key(name.name) for name in names_in(text)]
        if self.bridges:
            ends = tuple(name_key(end) for given in (unit, *units_in(text)) for end in bridges_for(given))
            keys += [key for key in self.bridges if key.endswith(ends)]
        return keys

    def of_parameter(self, parameter: Parameter) -> Bound:
        """The value of a parameter. Raises InputError with what is wrong in it."""
        return self._worked_out(parameter)[0]

    def checked_parameter(self, parameter: Parameter) -> Checked:
        return self._worked_out(parameter)[1]

    def _worked_out(self, parameter: Parameter) -> tuple[Bound, Checked]:
        if parameter.id in self._bound:
            return self._bound[parameter.id]
        if parameter in self._open:
            circle = quoted(member.name for member in self._open[self._open.index(parameter) :])
            raise _BrokenError(
                f"A parameter cannot depend on itself, but there is a circle of {circle}. Change one of these formulas."
            )
        if len(self._open) > _LONGEST_CHAIN:
            raise _BrokenError(f"More than {_LONGEST_CHAIN} parameters depend on each other in a chain. Shorten it.")
        if not parameter.value.strip():
            raise InputError("Give its value.")
        self._open.append(parameter)
        try:
            unit, doubts = declared_unit(parameter, self._is_percentage, self._unit_before(parameter))
            measured, findings = self.checked(parameter.value, unit)
            meaning: Meaning = "frequency" if same_unit(unit, PER_YEAR) else "number"
            bound = self.bind(measured.expression, parameter.id, parameter.name, self.labels, meaning, unit)
        finally:
            self._open.pop()
        self._bound[parameter.id] = bound, Checked(measured, [*doubts, *findings])
        return self._bound[parameter.id]

    def _unit_before(self, parameter: Parameter) -> str:
        """That of a parameter which an option has changed. Formulas count on it, so the new value gets it too."""
        before = self.standing.by_key.get(parameter.key) if self.standing else None
        if not (self.standing and before and before != parameter):
            return ""
        try:
            measured = self.standing._measured(before.name)
        except InputError:
            return ""
        return measured.unit if measured.with_units else ""

    def _is_percentage(self, text: str) -> bool:
        return self.bind(self.checked(text).measured.expression).percent

    def checked(self, text: str, unit: str = "") -> Checked:
        """A text as an expression in this unit. Raises QuestionError if its units do not come out."""
        check = self.unit_check(text)
        return Checked(check.into(parse(text), unit), check.findings)

    def unit_check(self, text: str) -> UnitCheck:
        return UnitCheck(
            text,
            Names(
                self._measured,
                self._points,
                lambda name: self.find(name) is not None,
                lambda expression: self.bind(expression).percent,
            ),
        )

    def _measured(self, name: str) -> Measured:
        bound, parameter = self._named(name), self.by_key[name_key(name)]
        # A value of 0.001 is far more often a probability than a factor for kilograms.
        is_factor = isinstance(bound.term, float) and not parameter.unit.strip() and self._was_above_one(parameter)
        return as_named(parameter, self.checked_parameter(parameter).measured, is_factor)

    def _was_above_one(self, parameter: Parameter) -> bool:
        return max(self._points(Name(parameter.name, 0, 0))) > 1

    def _points(self, expression: Expression) -> list[float]:
        points = [point_of(self.bind(expression).term)]
        with suppress(InputError):
            points += self.standing._points(expression) if self.standing else []
        return points

    def bind(
        self,
        expression: Expression,
        key: str = "",
        label: str = "",
        labels: dict[str, str] | None = None,
        meaning: Meaning = "number",
        unit: str = "",
    ) -> Bound:
        """Gives a checked expression its value, with each name replaced by its parameter's.

        An uncertain value that is typed into it gets a key that begins with `key`, and an entry in `labels`.
        """
        labels = {} if labels is None else labels
        if not isinstance(expression, Literal):
            return self._bind_formula(expression, key, label, labels, meaning == "frequency")
        notation, term = as_literal(expression.text), as_term(key, parse_value(expression.text, meaning, unit=unit))
        assert notation is not None
        labels[key] = Label.of(label, term)
        return Bound(term, any(notation.percentages))

    def _bind_formula(
        self, whole: Expression, key: str, label: str, labels: dict[str, str], is_rate: bool = False
    ) -> Bound:
        """In a rate, a count that stands as the first factor is the rate itself. Any later one is a probability."""
        numbers = count()

        def keyed(bound: Bound) -> Bound:
            if not isinstance(bound.term, Leaf):
                return bound
            number = next(numbers)
            leaf = Leaf(f"{key}#{number}" if number else key, bound.term.value)
            labels[leaf.key] = Label.of(f"{label}, value {number + 1}", leaf)
            return bound._replace(term=leaf)

        def walk(expression: Expression, is_rate: bool) -> Bound:
            if isinstance(expression, Name):
                return self._named(expression.name)
            if isinstance(expression, Constant):
                return Bound(expression.value, expression.is_share)
            if isinstance(expression, Literal):
                notation = as_literal(expression.text)
                counts_a_rate = is_rate and notation and notation.form == "counts"
                return keyed(self.bind(expression, meaning="frequency" if counts_a_rate else "number"))
            operands = [
                walk(operand, is_rate and (not place or expression.operator == "+"))
                for place, operand in enumerate(expression.operands)
            ]
            return (
                keyed(_form(expression, operands)) if expression.operator in FORMS else _applied(expression, operands)
            )

        bound = walk(whole, is_rate)
        if next(numbers):  # The first uncertain value in it goes by the name of the whole.
            labels[key] = Label.of(label, bound.term)
        return bound

    def _named(self, name: str) -> Bound:
        if not (parameter := self.find(name)):
            near = get_close_matches(name_key(name), self.by_key, 1, 0.75)
            hint = f"Did you mean “{self.by_key[near[0]].name}”?" if near else "Correct it, or add the parameter."
            if not near and (unit := read_unit(name)).powers and not unit.other_words:
                hint = f"If it is a unit, write it after the number, like “2 {name}” or “2 per {name}”."
            raise InputError(f"“{name[:80]}” is not a number, and no parameter has that name. {hint}")
        try:
            return self.of_parameter(parameter)
        except _BrokenError:
            raise
        except InputError as error:
            raise _BrokenError(f"The parameter “{parameter.name}” must be corrected first: {error}") from error

    def names_of(self, term: Term, cell_labels: Mapping[str, str]) -> list[str]:
        return list(dict.fromkeys(cell_labels.get(leaf.key) or self.labels[leaf.key] for leaf in leaves(term)))


def point_of(term: Term) -> float:
    return term if isinstance(term, float) else float(Formula(term).unbounded(lambda leaf: leaf.value.point))


class _BrokenError(UpstreamError):
    """An error that already names the parameters at fault, and so is passed on as it is."""


def _form(call: Call, operands: list[Bound]) -> Bound:
    numbers = [operand.term for operand in operands if isinstance(operand.term, float)]
    if len(numbers) < len(operands):
        raise InputError(f"The numbers of {call.operator}(…) must be exact. Give them without uncertainty.")
    value = value_of_form(call.operator, numbers)
    return Bound(as_term("", value), percent=any(operand.percent for operand in operands))


def _applied(call: Call, operands: list[Bound]) -> Bound:
    term = applied(call.operator, *(operand.term for operand in operands))
    if isinstance(term, float) and not math.isfinite(term):
        reason = (
            "divides by 0" if call.operator == "/" else f"takes “{call.operator}” of a number that does not suit it"
        )
        raise InputError(f"The formula has no value, since it {reason}. Correct it.")
    if isinstance(term, Operation) and term.size > _LARGEST_FORMULA:
        raise InputError("With its uncertain parameters written out, this formula is too long. Simplify it.")
    return Bound(term, any(operand.percent for operand in operands))
