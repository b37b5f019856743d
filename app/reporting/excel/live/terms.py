"""A piece of an Excel formula together with its value, so that the two cannot be built apart."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_OPERATORS: dict[str, tuple[int, Callable[[float, float], float]]] = {
    "+": (_SUM, operator.add),
    "-": (_SUM, operator.sub),
    "*": (_PRODUCT, operator.mul),
    "/": (_PRODUCT, operator.truediv),
    "^": (_POWER, math.pow),
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "MIN": lambda *values: min(values),
    "MAX": lambda *values: max(values),
    "ABS": abs,
    "EXP": math.exp,
    "LN": math.log,
    "TANH": math.tanh,
    "SQRT": math.sqrt,
    "INT": math.floor,
    "AND": lambda *values: all(values),
}


class NotLiveError(Exception):
    """A quantity cannot be given as a formula. The message says why, as the end of a sentence."""


@dataclass(frozen=True, eq=False)
class Term:
    """Braces in `text` stand for cells. A value that is not a number is an error in the workbook too."""

    text: str
    value: float
    binding: int = _ATOM

    def __add__(self, other: Term | float) -> Term:
        return joined("+", self, other)

    def __sub__(self, other: Term | float) -> Term:
        return joined("-", self, other)

    def __rsub__(self, other: float) -> Term:
        return joined("-", other, self)

    def __mul__(self, other: Term | float) -> Term:
        return joined("*", self, other)

    def __truediv__(self, other: Term | float) -> Term:
        return joined("/", self, other)

    def __pow__(self, other: Term | float) -> Term:
        return joined("^", self, other)

    def above(self, other: Term | float) -> Term:
        other = term(other)
        return Term(f"{self.text}>{other.text}", self.value > other.value)

    def at_most(self, other: Term | float) -> Term:
        other = term(other)
        return Term(f"{self.text}<={other.text}", self.value <= other.value)

    def at_least(self, other: Term | float) -> Term:
        other = term(other)
        return Term(f"{self.text}>={other.text}", self.value >= other.value)


def term(value: Term | float) -> Term:
    if isinstance(value, Term):
        return value
    return Term(repr(float(value)).removesuffix(".0").upper(), float(value), _SUM if value < 0 else _ATOM)


ZERO, ONE, NO_VALUE = term(0), term(1), Term("NA()", math.nan)


def _computed(function: Callable[..., float], *operands: Term) -> float:
    try:
        return float(function(*(operand.value for operand in operands)))
    except (ArithmeticError, ValueError):
        return math.nan


def joined(sign: str, first: Term | float, second: Term | float) -> Term:
    left, right = term(first), term(second)
    binding, function = _OPERATORS[sign]
    if sign in "+*" and (neutral := "0" if sign == "+" else "1") in (left.text, right.text):
        return right if left.text == neutral else left
    before = f"({left.text})" if left.binding < binding + (sign == "^") else left.text
    after = f"({right.text})" if right.binding <= binding else right.text
    return Term(before + sign + after, _computed(function, left, right), binding)


def call(function: str, *given: Term | float) -> Term:
    operands = [term(argument) for argument in given]
    if len(operands) > 250:  # Excel takes 255.
        raise NotLiveError("a formula would be too long for Excel")
    return Term(
        f"{function}({','.join(operand.text for operand in operands)})", _computed(_FUNCTIONS[function], *operands)
    )


def choice(condition: Term, then: Term | float, otherwise: Term | float = NO_VALUE) -> Term:
    then, otherwise = term(then), term(otherwise)
    return Term(f"IF({condition.text},{then.text},{otherwise.text})", (then if condition.value else otherwise).value)


def added(terms: Iterable[Term]) -> Term:
    return sum(terms, ZERO)


def confirm(formula: Term, expected: float, scale: float = 0.0) -> Term:
    """Passes a formula on if it gives KeelRisk's own number. `scale` sets the tolerance for a difference."""
    if not math.isclose(formula.value, expected, rel_tol=1e-9, abs_tol=1e-10 * abs(scale)):
        raise NotLiveError("its formulas did not give KeelRisk's own result")
    return formula
