"""The unit of a formula, as it follows from those of its parts."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from app.core.units.conversion import (
    IN_FULL,
    Size,
    size_of,
    without_noise,
)
from app.core.units.reader import read_unit
from app.core.values.notation import as_literal
from app.core.values.syntax import Call, Constant, Expression, Literal

_MOST_NUMBERS, _MOST_TERMS = 10, 64  # Of a formula, as far as its units are followed.


class Product(NamedTuple):
    """The unit of one of a formula's summands, with the pure numbers that may convert it."""

    size: Size = Size()
    units: tuple[str, ...] = ()  # As they are written. Without any, there is nothing to check.
    numbers: tuple[tuple[Expression, float], ...] = ()  # Each with its power.
    is_complete: bool = True  # Whether all its parameters have units. One with none may well be a time.
    unchecked: bool | None = None  # Whether all those with units come from before units were checked.
    counts: float = 0  # Its counts, such as persons or transfers, less its rates per such a count.
    is_fraction: bool = False  # Whether it has a parameter whose unit is %, but whose value is a fraction, as “5%” is.

    def times(self, other: Product, power: float = 1.0) -> Product:
        ages = [age for age in (self.unchecked, other.unchecked) if age is not None]
        return Product(
            self.size.times(other.size, power),
            tuple(dict.fromkeys((*self.units, *other.units))),
            (*self.numbers, *((factor, exponent * power) for factor, exponent in other.numbers))[-_MOST_NUMBERS:],
            self.is_complete and other.is_complete,
            all(ages) if ages else None,
            self.counts + other.counts * power,
            self.is_fraction or other.is_fraction,
        )

    @property
    def is_number(self) -> bool:
        """Whether it is as good as a bare number, as “500 * crew” is."""
        return self.counts >= 0 and not any(read_unit(unit).powers for unit in self.units)


class Measured(NamedTuple):
    """An expression, with what is known of its unit."""

    expression: Expression
    products: tuple[Product, ...] = (Product(),)
    unit: str = ""  # If it is a single value with a unit.
    is_told: bool = False  # Whether the user has said that it is to be converted.

    @classmethod
    def single(cls, expression: Expression, unit: str, unchecked: bool | None = None) -> Measured:
        spelling = read_unit(unit)  # “Thousands” leaves open what kind of quantity it is.
        counts = 1 if spelling.counts_persons else -1 if spelling.has_per and not spelling.powers else 0
        return cls(
            expression, (Product(size_of(spelling), (unit,), (), not spelling.is_scale, unchecked, counts),), unit
        )

    @property
    def with_units(self) -> list[Product]:
        return [product for product in self.products if product.units]


def distinct(products: Iterable[Product]) -> tuple[Product, ...]:
    """Those with units come first, so that they are kept in a very long formula."""
    return tuple(sorted(dict.fromkeys(products), key=lambda product: not product.units)[:_MOST_TERMS])


def of_literal(literal: Literal, converts: bool) -> Measured:
    notation = as_literal(literal.text)
    assert notation is not None
    if not notation.unit:
        numbers = (*notation.factors, *(() if notation.form else notation.numbers))
        pure = Product(numbers=tuple((Literal(text), 1.0) for text in numbers if not text.endswith("%")))
        return Measured(literal, (pure,), IN_FULL if notation.has_multiple else "")
    measured = Measured.single(literal, notation.unit)
    factors = () if converts else tuple((Literal(text), 1.0) for text in notation.factors)
    return measured._replace(products=(measured.products[0]._replace(numbers=factors),))


def converting(measured: Measured) -> Measured:
    """A single value keeps its unit until its place is known. Any other is brought into years, tonnes and metres."""
    if not (products := measured.with_units):
        return measured
    if measured.unit:
        return measured._replace(unit="", is_told=True)
    product, size = products[0], products[0].size
    # A parameter with no unit may cancel some of the others, so the rest of the factor has to wait for the place.
    factor = size.factor if product.is_complete else size.multiple
    product = product._replace(size=Size(size.factor / factor, size.kind), numbers=())
    return Measured(times_factor(measured.expression, without_noise(factor), product), (product,), is_told=True)


def times_factor(expression: Expression, factor: float, product: Product) -> Expression:
    is_share = factor < 1 and any(unit.is_share and unit.is_scale for unit in map(read_unit, product.units))
    return expression if factor == 1 else Call("*", (expression, Constant(factor, is_share)))


def of_product(operator: str, left: Measured, right: Measured) -> Measured:
    expression, power = Call(operator, (left.expression, right.expression)), 1.0 if operator == "*" else -1.0
    products = distinct(first.times(second, power) for first in left.products for second in right.products)
    # A pure number leaves a value that is to be converted as it is. An option scales a parameter in this way.
    is_told = (left.is_told and not right.with_units) or (right.is_told and not left.with_units)
    measured = Measured(expression, products, is_told=is_told)
    return (
        measured._replace(unit=IN_FULL) if IN_FULL in (left.unit, right.unit) and not measured.with_units else measured
    )
