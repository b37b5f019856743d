"""The terms of a formula, and their arithmetic on numbers and on intervals."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np

from app.risk.uncertain.values import Interval, Judged, Numbers, Random


@dataclass(frozen=True)
class Leaf:
    """An uncertain quantity. Leaves with one key are one quantity, wherever they stand."""

    key: str
    value: Judged | Random


@dataclass(frozen=True)
class Operation:
    operator: str
    operands: tuple[Term, ...]
    size: int  # The terms in it, each counted as often as it stands.


Term = float | Leaf | Operation

_OPERATORS: dict[str, Callable[..., Numbers]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "min": lambda *numbers: reduce(np.minimum, numbers),
    "max": lambda *numbers: reduce(np.maximum, numbers),
    "exp": np.exp,
    "ln": np.log,
    "sqrt": np.sqrt,
}
_RISING = ("+", "min", "max", "exp", "ln", "sqrt")


def applied(operator: str, *operands: Term) -> Term:
    """What is certain is worked out at once. That gives infinity or not-a-number where there is no value."""
    numbers = [operand for operand in operands if isinstance(operand, float)]
    if len(numbers) == len(operands):
        with np.errstate(all="ignore"):
            return float(_OPERATORS[operator](*numbers))
    if operator == "*" and len(numbers) == 1 and numbers[0] > 0:
        other = next(operand for operand in operands if not isinstance(operand, float))
        if isinstance(other, Leaf) and isinstance(other.value, Random):
            # A scaled count must stay a count, to be drawn together with its siblings.
            return Leaf(other.key, other.value.scaled(numbers[0]))
    return Operation(
        operator, operands, 1 + sum(operand.size if isinstance(operand, Operation) else 1 for operand in operands)
    )


def leaves(term: Term) -> Iterator[Leaf]:
    if isinstance(term, Leaf):
        yield term
    elif isinstance(term, Operation):
        for operand in term.operands:
            yield from leaves(operand)


def interval_of(term: Term, of_leaf: Callable[[Leaf], Interval]) -> Interval:
    """Exact where each leaf that has a range stands once, and otherwise wider. A pole inside gives not-a-number."""
    if isinstance(term, Leaf):
        return of_leaf(term)
    if not isinstance(term, Operation):
        return term, term
    return combined(term.operator, *(interval_of(operand, of_leaf) for operand in term.operands))


def combined(operator: str, *operands: Interval) -> Interval:
    work = _OPERATORS[operator]
    lows, highs = zip(*operands, strict=True)
    if all(low is high for low, high in operands):
        exact = work(*lows)
        return exact, exact
    if operator in _RISING:
        return work(*lows), work(*highs)
    if operator == "-":
        return lows[0] - highs[1], highs[0] - lows[1]
    corners = [work(left, right) for left in operands[0] for right in operands[1]]
    if operator == "^":
        corners.append(work(np.clip(0.0, *operands[0]), lows[1]))  # An even power is least at 0.
    if operator == "/":
        corners.append(np.where(lows[1] * highs[1] < 0, np.nan, corners[0]))
    return reduce(np.minimum, corners), reduce(np.maximum, corners)
