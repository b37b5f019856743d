"""Gives names their values. This is the one place that decides what a cell's text means."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from itertools import count
from typing import NamedTuple

from app.core.values.labels import Label
from app.core.values.notation import FORMS, Meaning, as_literal, parse_value, value_of_form
from app.core.values.parameters import Parameter
from app.core.values.syntax import Call, Expression, Literal, Name, names_in, parse
from app.core.values.unit_names import PER_YEAR, check_unit, disagree, known_unit
from app.errors import InputError, QuestionError, UpstreamError
from app.risk.uncertain.arithmetic import Leaf, Operation, Term, applied, leaves
from app.risk.uncertain.formulas import as_term
from app.text import name_key, quoted

_LARGEST_FORMULA = 400  # In terms, with those of its uncertain parameters written out.
_LONGEST_CHAIN = 60


class Bound(NamedTuple):
    term: Term
    unit: str = ""  # Where it is evident.
    percent: bool = False  # Whether a percentage went into it.


class Scope:
    """The parameters of one state of a study."""

    def __init__(self, parameters: Sequence[Parameter] = ()) -> None:
        self.parameters = parameters
        self.by_key = {parameter.key: parameter for parameter in parameters}
        self._bound: dict[str, Bound] = {}
        self._open: list[Parameter] = []
        self.labels: dict[str, str] = {}  # Of the uncertain quantities met so far, by their keys.

    def find(self, name: str) -> Parameter | None:
        return self.by_key.get(name_key(name))

    def reach(self, texts: Iterable[str]) -> dict[str, Parameter | None]:
        """By their keys, the parameters that these values depend on. None stands for a name that is not known."""
        reached: dict[str, Parameter | None] = {}
        waiting = list(texts)
        while waiting:
            for name in names_in(waiting.pop()):
                if (key := name_key(name.name)) not in reached:
                    parameter = reached[key] = self.by_key.get(key)
                    waiting += [parameter.value] if parameter else []
        return reached

    def of_parameter(self, parameter: Parameter) -> Bound:
        """The value of a parameter. Raises InputError with what is wrong in it."""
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
            meaning: Meaning = "frequency" if known_unit(parameter.unit) == PER_YEAR else "number"
            bound = self.bind(parameter.value, parameter.id, parameter.name, self.labels, meaning, parameter.unit)
        finally:
            self._open.pop()
        check_unit(bound.unit, parameter.unit, f"“{parameter.value}”")
        if parameter.unit.strip() == "%" and not bound.percent and bound.term != 0:
            raise QuestionError("Its unit is %, so it can be read in two ways. Write the % in the value, like 20%.")
        self._bound[parameter.id] = bound._replace(unit=parameter.unit or bound.unit)
        return self._bound[parameter.id]

    def bind(
        self, text: str, key: str, label: str, labels: dict[str, str], meaning: Meaning = "number", unit: str = ""
    ) -> Bound:
        """Gives a text its value, with each name replaced by its parameter's.

        An uncertain value that is typed into `text` itself gets a key that begins with `key`, and an entry in `labels`.
        """
        if notation := as_literal(text):
            value = parse_value(text, meaning, unit=unit)
            labels[key] = Label.of(label, as_term(key, value))
            return Bound(as_term(key, value), notation.unit, any(notation.percentages))
        return self.bind_expression(parse(text), key, label, labels, meaning == "frequency")

    def bind_expression(
        self, whole: Expression, key: str, label: str, labels: dict[str, str], is_rate: bool = False
    ) -> Bound:
        """As `bind`, for a formula that is parsed already.

        In a rate, a count that stands as the first factor is the rate itself, and any later count is a probability.
        """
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
            if isinstance(expression, Literal):
                notation = as_literal(expression.text)
                counts_a_rate = is_rate and notation and notation.form == "counts"
                return keyed(self.bind(expression.text, "", "", {}, "frequency" if counts_a_rate else "number"))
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
            raise InputError(f"“{name[:80]}” is not a number, and no parameter has that name. {hint}")
        try:
            return self.of_parameter(parameter)
        except _BrokenError:
            raise
        except InputError as error:
            raise _BrokenError(f"The parameter “{parameter.name}” must be corrected first: {error}") from error

    def names_of(self, term: Term, cell_labels: Mapping[str, str]) -> list[str]:
        return list(dict.fromkeys(cell_labels.get(leaf.key) or self.labels[leaf.key] for leaf in leaves(term)))


class _BrokenError(UpstreamError):
    """An error that already names the parameters at fault, and so is passed on as it is."""


def _form(call: Call, operands: list[Bound]) -> Bound:
    numbers = [operand.term for operand in operands if isinstance(operand.term, float)]
    if len(numbers) < len(operands):
        raise InputError(f"The numbers of {call.operator}(…) must be exact. Give them without uncertainty.")
    value = value_of_form(call.operator, numbers)
    return Bound(as_term("", value), percent=any(operand.percent for operand in operands))


def _applied(call: Call, operands: list[Bound]) -> Bound:
    unit = ""
    if call.operator in ("+", "-", "min", "max"):
        units = [operand.unit for operand in operands if operand.unit]
        if other := next((given for given in units if disagree(given, units[0])), None):
            raise InputError(f"It mixes {units[0]} and {other}, and nothing is converted. Give them one unit.")
        unit = units[0] if units else ""
    elif call.operator in ("*", "/") and not (operands[0].unit and operands[1].unit):
        # Half of 1000 kg is still in kg. A parameter's unit is not followed, since a bare number may convert it.
        sides = zip(call.operands[: 1 if call.operator == "/" else 2], operands, strict=False)
        unit = next((bound.unit for side, bound in sides if bound.unit and not isinstance(side, Name)), "")
    term = applied(call.operator, *(operand.term for operand in operands))
    if isinstance(term, float) and not math.isfinite(term):
        reason = (
            "divides by 0" if call.operator == "/" else f"takes “{call.operator}” of a number that does not suit it"
        )
        raise InputError(f"The formula has no value, since it {reason}. Correct it.")
    if isinstance(term, Operation) and term.size > _LARGEST_FORMULA:
        raise InputError("With its uncertain parameters written out, this formula is too long. Simplify it.")
    return Bound(term, unit, any(operand.percent for operand in operands))
