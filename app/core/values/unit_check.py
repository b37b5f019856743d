"""Checks the units of a value against those of its place, and writes each conversion into it as a factor.

A single value is converted. A formula is computed from its numbers as they are typed, as in Excel, and the user is
asked if its units then do not come out. The models and the live workbook both compute what `UnitCheck.into` returns.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any, NamedTuple

from app.core.findings import PARAMETERS, Finding
from app.core.units.conversion import (
    Conversion,
    Size,
    alternatives,
    between,
    conversion,
    to_place,
    two_sizes,
    without_noise,
)
from app.core.units.reader import FRACTION, read_unit
from app.core.values.findings import NOW_CONVERTED, UNITS_UNCHECKED
from app.core.values.formula_units import Measured, Product, converting, distinct, of_literal, of_product, times_factor
from app.core.values.notation import is_shape, without_sign
from app.core.values.syntax import CONVERT, IN_UNIT, UNITLESS, Call, Constant, Expression, Literal, Name
from app.errors import Answer, InputError, QuestionError
from app.text import listed, number


class Names(NamedTuple):
    """What the check has to know of the parameters."""

    measured: Callable[[str], Measured]  # Of the parameter with this name.
    points: Callable[[Expression], Sequence[float]]  # The values that an expression has, before and under an option.
    exists: Callable[[str], bool]
    has_percentage: Callable[[Expression], bool]


class _Mismatch(NamedTuple):
    product: Product
    wanted: str
    can_convert: bool


class UnitCheck:
    """Of one typed text. What it lets pass in a study of an older format, it notes in `findings`."""

    def __init__(self, text: str, names: Names) -> None:
        self._text, self._names = text.strip(), names
        self._mismatches: list[_Mismatch] = []
        self.findings: list[Finding] = []
        self.has_converted = False

    def into(self, expression: Expression, wanted: str) -> Measured:
        """The expression in the `wanted` unit. If that is blank, it stays in its own."""
        measured = self._fitted(self._walk(expression, False), wanted, False)
        for mismatch in self._mismatches[:1]:
            self._ask(mismatch, measured.expression, expression, wanted)
        return measured

    def _ask(self, mismatch: _Mismatch, as_typed: Expression, expression: Expression, wanted: str) -> None:
        text, bare, product = self._text, without_sign(self._text), mismatch.product
        values: dict[str, Any] = {
            "text": text,
            "has": "is in" if len(product.units) == 1 else "has the units",
            "units": listed(product.units),
            "wanted": alternatives(mismatch.wanted)[0],
        }
        answers = [Answer("It is right as it stands", "value", text, f"{UNITLESS}({bare})")]
        remedy = f"Correct the value or the unit. If it is right as it stands, write {UNITLESS}(…) around it."
        if all(other.can_convert for other in self._mismatches):
            converted = UnitCheck(text, self._names).into(Call(CONVERT, (expression,)), wanted).expression
            before, after = (number(self._names.points(side)[0]) for side in (as_typed, converted))
            answers.insert(0, Answer(f"Convert it: {after}", "value", text, f"{CONVERT}({bare})"))
            answers[1] = answers[1]._replace(label=f"{answers[1].label}: {before}")
            remedy = (
                f"Converted, it is {after}: write {CONVERT}(…) around it. If {before} is right, write "
                f"{UNITLESS}(…) around it."
            )
        doubt = UNITS_UNCHECKED(answers=answers, remedy=remedy, **values)
        if not all(other.product.unchecked for other in self._mismatches):
            raise QuestionError(doubt.for_author, answers=answers)
        self.findings.append(doubt)

    def _fitted(self, measured: Measured, wanted: str, converts: bool) -> Measured:
        if not wanted:
            return measured
        expression, products = measured.expression, measured.with_units
        if (
            (place := read_unit(wanted)).is_share
            and place.is_scale
            and not products
            and self._names.has_percentage(expression)
        ):
            expression = Call("*", (expression, Constant(without_noise(1 / place.multiple))))  # 5% is 5 in percent.
        elif measured.unit:
            expression = self.converted(measured, wanted)
        elif (
            products
            and (converts or measured.is_told)
            and (self._change(products[0], wanted) or not products[0].unchecked)
        ):
            expression = self._times(expression, self._change(products[0], wanted), products[0], wanted)
        else:
            self._mismatches += filter(None, (self._mismatch(product, wanted) for product in products))
        if read_unit(unit := alternatives(wanted)[0]).is_label:
            return Measured(expression)
        return Measured.single(expression, unit, products[0].unchecked if products else None)

    def converted(self, measured: Measured, wanted: str) -> Expression:
        """A single value in the wanted unit."""
        expression, product = measured.expression, measured.products[0]
        change = conversion(measured.unit, wanted)
        if change and change.factor != 1 and isinstance(expression, Literal) and self._converts(product, change.factor):
            self._mismatches.append(_Mismatch(product, wanted, True))  # Such as 8760 * 2e-6 per hour.
            return expression
        if change is None and isinstance(expression, Name) and not two_sizes(measured.unit):
            self._mismatches.append(_Mismatch(product, wanted, False))
            return expression
        if change and change != Conversion() and product.unchecked and isinstance(expression, Name):
            self.findings.append(NOW_CONVERTED(name=expression.name, unit=measured.unit, item=PARAMETERS, weight=0))
        return self._times(expression, change, product, wanted)

    def _times(self, expression: Expression, change: Conversion | None, product: Product, wanted: str) -> Expression:
        subject = f"“{self._text}” is in {listed(product.units)}, and {alternatives(wanted)[0]} is needed here"
        if change is None:
            if sizes := next(filter(None, map(two_sizes, product.units)), ()):
                raise QuestionError(f"{subject}. Write the unit as {sizes[0]} or as {sizes[1]}.")
            raise InputError(f"{subject}. Correct the value or the unit.")
        if change.bridge and not self._names.exists(change.bridge.name):
            raise change.bridge.missing(subject)
        expression = times_factor(expression, change.factor, product)
        self.has_converted |= change != Conversion()
        if not change.bridge:
            return expression
        bridge = UnitCheck(change.bridge.name, self._names).into(Name(change.bridge.name, 0, 0), change.bridge.unit)
        change.bridge.check(self._names.points(bridge.expression)[0])
        return Call("*", (expression, bridge.expression))

    def _change(self, product: Product, wanted: str) -> Conversion | None:
        """Where the kind of quantity is not known for sure, the multiples are still applied."""
        change = to_place(product.size, wanted)
        if change or (product.is_complete and not product.is_number):
            return change
        return Conversion(product.size.multiple / read_unit(alternatives(wanted)[0]).multiple)

    def _mismatch(self, product: Product, wanted: str) -> _Mismatch | None:
        change = self._change(product, wanted)
        if change and not change.bridge and self._converts(product, change.factor):
            return None
        # With no density given, the formula may well hold one.
        return _Mismatch(
            product, wanted, bool(change and (not change.bridge or self._names.exists(change.bridge.name)))
        )

    def _converts(self, product: Product, factor: float) -> bool:
        """Whether the factor is 1, or some product of the pure numbers is that factor within 1%."""
        logs = {0.0}
        for expression, power in product.numbers if not math.isclose(factor, 1) else ():
            steps = [power * math.log(point) for point in self._names.points(expression) if point > 0]
            logs |= {log + step for log in logs for step in steps}
        return math.isclose(factor, 1) or any(log and abs(log - math.log(factor)) < 0.01 for log in logs)

    def _walk(self, expression: Expression, converts: bool) -> Measured:
        if isinstance(expression, Literal):
            return of_literal(expression, converts)
        if isinstance(expression, Name):
            measured = self._names.measured(expression.name)._replace(expression=expression, is_told=False)
            return self._as_one(measured) if converts else measured
        assert isinstance(expression, Call)
        operator = expression.operator
        if operator == UNITLESS:
            earlier = len(self._mismatches)
            inner = self._walk(expression.operands[0], False)
            del self._mismatches[earlier:]
            return Measured(inner.expression, (Product(is_complete=False),))
        if operator == CONVERT:
            self.has_converted = True
            return converting(self._walk(expression.operands[0], True))
        if operator == IN_UNIT:
            inner, unit = self._walk(expression.operands[0], converts), expression.unit
            return Measured.single(self._fitted(inner, unit, converts).expression, unit)
        operands = [self._walk(operand, converts) for operand in expression.operands]
        is_by_100 = operator == "/" and expression.operands[1] == Literal("100")
        if is_by_100 and any(product.is_fraction for product in operands[0].products):
            raise QuestionError(
                f"“{self._text}” divides by 100, but a value such as 5% is the fraction 0.05 already. Remove the "
                "division, or the sign % from the parameter's value."
            )
        if operator in ("*", "/", "beta", "gamma"):
            product = of_product(operator, *operands)
            return self._as_one(product) if converts else product
        if operator in ("^", "sqrt"):
            return self._power(operator, operands, converts)
        if operator in ("exp", "ln"):
            return Measured(Call(operator, (self._pure(operands[0], converts),)), (Product(is_complete=False),))
        return self._sum(operator, operands, converts)

    def _as_one(self, measured: Measured) -> Measured:
        """For a conversion, which needs one unit. A part such as rate * 8760 has converted itself already."""
        products = [
            product._replace(size=Size(1.0, product.size.kind), numbers=())
            if product.size.factor != 1 and self._converts(product, product.size.factor)
            else product
            for product in measured.with_units
        ]
        if len({product.size for product in products}) > 1:
            raise InputError(f"A parameter in “{self._text}” adds up different units. Give that parameter a unit.")
        return measured._replace(products=tuple(products[:1])) if products else measured

    def _pure(self, measured: Measured, converts: bool) -> Expression:
        """An exponent. The logarithm of a spill in tonnes is common in fitted formulas, so other kinds pass."""
        same_kind = tuple(product for product in measured.with_units if not product.size.kind)
        return self._fitted(measured._replace(products=same_kind, unit=""), FRACTION, converts).expression

    def _power(self, operator: str, operands: list[Measured], converts: bool) -> Measured:
        base, exponents = operands[0], [self._pure(operand, converts) for operand in operands[1:]]
        expression = Call(operator, (base.expression, *exponents))
        if not any(product.size.kind for product in base.with_units) and len(base.products) > 1:
            return Measured(Call(operator, (self._pure(base, converts), *exponents)), (Product(is_complete=False),))
        power = self._names.points(exponents[0])[0] if exponents else 0.5
        if not abs(power) <= 8:
            return Measured(expression, (Product(is_complete=False),))
        return Measured(expression, tuple(Product().times(product, power) for product in base.products))

    def _sum(self, operator: str, operands: list[Measured], converts: bool) -> Measured:
        """Also a least or greatest value, or a distribution: all their numbers have one unit."""
        alike = [index for index in range(len(operands)) if not is_shape(operator, index)]
        first = next((product for index in alike for product in operands[index].with_units), None)
        if first and not first.size.kind:  # The 1 in “1 - share” is a plain number, even if the share is in percent.
            first = first._replace(size=Size())
        expressions = [operand.expression for operand in operands]
        for index in alike if converts and first else ():
            for product in operands[index].with_units:
                assert first is not None
                change = between(product.size, first.size)
                expressions[index] = self._times(expressions[index], change, product, listed(first.units))
        products = [first] if converts and first else chain(*(operands[index].products for index in alike))
        return Measured(Call(operator, tuple(expressions)), distinct(products))
