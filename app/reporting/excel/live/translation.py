"""A typed value or formula as a formula of Excel."""

from __future__ import annotations

from collections.abc import Callable
from statistics import NormalDist

from app.core.values.notation import FORMS
from app.core.values.syntax import Call, Constant, Expression, Literal, Name
from app.reporting.excel.live.terms import NotLiveError, Term, call, joined, term

_Z_95 = NormalDist().inv_cdf(0.95)
# The point value of a distribution or a range whose numbers are formulas.
_POINTS: dict[str, Callable[..., Term]] = {
    "beta": lambda a, b: a / (a + b),
    "gamma": lambda shape, rate: shape / rate,
    "lognormal": lambda median, factor: median * call("EXP", (call("LN", factor) / _Z_95) ** 2 / 2),
    "uniform": lambda least, most: (least + most) / 2,
    "interval": lambda least, most: (least + most) / 2,
    "normal": lambda mean, _: mean,
    "tri": lambda _, likeliest, __: likeliest,
    "trap": lambda _, start, end, __: (start + end) / 2,
}


def translated(expression: Expression, named: Callable[[str], Term], number: Callable[[str], Term]) -> Term:
    """The formula for Excel. `named` gives a parameter's cell, and `number` that of a typed number but 0 and 1."""
    if isinstance(expression, Name):
        return named(expression.name)
    if isinstance(expression, Constant):
        return term(expression.value)
    if isinstance(expression, Literal):
        return term(float(expression.text)) if expression.text in ("0", "1") else number(expression.text)
    if expression.operator in FORMS and (text := _as_literal(expression)):
        return number(text)
    operands = [translated(operand, named, number) for operand in expression.operands]
    if expression.operator in _POINTS:
        return _POINTS[expression.operator](*operands)
    if expression.operator in FORMS:
        raise NotLiveError(f"a {expression.operator} is made of parameters")
    if expression.operator.isalpha():
        return call(expression.operator.upper(), *operands)
    return joined(expression.operator, *operands)


def _as_literal(form: Call) -> str:
    """A distribution of plain numbers is one input, which is its point value."""
    numbers = [operand.text for operand in form.operands if isinstance(operand, Literal) and " of " not in operand.text]
    return f"{form.operator}({'; '.join(numbers)})" if len(numbers) == len(form.operands) else ""
