"""Borders that are derived from a curve, from yearly death rates or from a ship's economic value."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from app.core.results.result import Result
from app.core.tables.numbers import typed_rows
from app.errors import EmptyItemError, InputError, Place
from app.models.criteria.item import YEARLY_HEADINGS, CriterionItem
from app.models.records.selection import Selection
from app.risk import derived_borders as borders
from app.risk.border import Border
from app.risk.criterion import Criterion, around, economic_f1, power_sum
from app.risk.curve import Curve
from app.text import counted


class Scaling(NamedTuple):
    """How a curve was scaled to a border of Type I or II."""

    factor: float
    y: float  # 0 for Type I.


class EconomicValue(NamedTuple):
    death_rate: float | None  # None if the acceptable PLL is given.
    pll: float
    power_sum: float
    f1: float  # Of the middle line.


class IdealCurve(NamedTuple):
    f1: float
    pll: float


class Regression(NamedTuple):
    slope: float
    intercept: float


class Tangent(NamedTuple):
    constant: float


class AverageRisk(NamedTuple):
    reference: float
    years: int


Workings = Scaling | EconomicValue | IdealCurve | Regression | Tangent | AverageRisk


class Derived(NamedTuple):
    criterion: Criterion
    workings: Workings | None = None  # The numbers on the way to the borders.
    outcomes: Curve | None = None  # The upper border, where it is a curve.


def acceptable_pll(item: CriterionItem) -> float:
    return item.acceptable_pll or death_rate(item) * needed(item, "revenue") / 1000


def death_rate(item: CriterionItem) -> float:
    """r or q, in deaths per billion of product."""
    if not item.national_deaths and not item.national_product:
        return needed(item, "death_rate")
    if item.death_rate:
        raise InputError("r or q is given, and so are the national figures for it. Clear one.", Place("death_rate"))
    if not item.national_deaths or not item.national_product:
        missing = "national_product" if item.national_deaths else "national_deaths"
        raise InputError(f"{item.explain(missing).label}: give it too, or give r or q alone.", Place(missing))
    return item.national_deaths / item.national_product


def needed(item: CriterionItem, path: str) -> float:
    if (value := item.get(path)) is None:
        raise EmptyItemError(f"Give “{item.explain(path).label}” for your type of ship.", Place(path))
    return value


def largest_n(item: CriterionItem) -> int:
    if item.largest_n is None:
        raise EmptyItemError("This method needs the largest N: give the most persons on board.", Place("largest_n"))
    return item.largest_n


def _persons(item: CriterionItem) -> float:
    if item.persons is None:
        raise EmptyItemError("This method needs the persons on board. Give their average number.", Place("persons"))
    return item.persons


def _curve(basis: Result | None, steps: int = 1) -> Curve:
    if basis is None:
        raise EmptyItemError("Choose the curve to derive the borders from.", Place("basis"))
    if basis.curve is None or len(basis.main.judged_curve.n) < steps:
        wanted = counted(steps, "step") + " at N = 1 or above" * basis.units.of_lives
        raise InputError(f"Choose a curve of at least {wanted} to derive the borders from.", Place("basis"))
    return basis.main.judged_curve


def _individual(item: CriterionItem, basis: Result | None) -> Derived:
    curve, persons = _curve(basis), _persons(item)
    assert basis is not None
    if not (basis.units.of_lives and basis.units.yearly):
        raise InputError(
            f"Individual risk is in deaths a year, and this curve in {basis.units.loss}. Choose another.",
            Place("basis"),
        )
    if item.risk_lower >= item.risk_upper:
        raise InputError("The lower limit is not below the upper one. Lower it.", Place("risk_lower"))
    # Outcomes of less than one death use their share of the limit, although the border does not cover them.
    limit = item.risk_upper * (curve.pll / basis.main.curve.pll)
    factor, y = limit * persons / curve.pll, 0.0
    if item.method == "type1":
        upper = borders.type_one_border(curve, limit, persons)
    elif solved := borders.type_two_border(curve, limit, persons, item.alpha):
        upper, y = solved
    else:
        raise InputError(
            "No exponent y makes this border meet the individual-risk limit. Lower alpha, or use Type I.",
            Place("alpha"),
        )
    border = Border.staircase(upper)
    criterion = Criterion(border, border.scaled(item.risk_lower / item.risk_upper), float(curve.n[-1]))
    return Derived(criterion, Scaling(factor, y), upper)


def _economic(item: CriterionItem, basis: Result | None) -> Derived:
    pll, largest = acceptable_pll(item), largest_n(item)
    f1, rate = economic_f1(pll, item.slope, largest), None if item.acceptable_pll else death_rate(item)
    workings = EconomicValue(rate, pll, power_sum(item.slope, largest), f1)
    return Derived(around(Border.line(1, f1, item.slope), 1, largest), workings)


def _ideal(item: CriterionItem, basis: Result | None) -> Derived:
    if basis is None:
        middle = borders.power_law_curve(acceptable_pll(item), item.slope, largest_n(item))
    else:
        curve = _curve(basis)
        largest = item.largest_n or int(min(curve.n[-1], 1e6))
        if largest < 2 or not curve.at(1):
            raise InputError(
                "The ideal curve needs a largest N of at least 2, and a curve that reaches 1.", Place("largest_n")
            )
        middle = borders.ideal_curve(float(curve.at(1)), float(1 - curve.at(2) / curve.at(1)), item.slope, largest)
    workings = IdealCurve(middle.frequency, middle.pll)
    return Derived(around(Border.staircase(middle), 1, float(middle.n[-1])), workings, middle.scaled(10))


def _regression(item: CriterionItem, basis: Result | None) -> Derived:
    slope, intercept = borders.regression(_curve(basis, 2))
    return Derived(
        around(Border.line(1, 10**intercept, -slope), item.spread, item.largest_n), Regression(slope, intercept)
    )


def _tangent(item: CriterionItem, basis: Result | None) -> Derived:
    constant = borders.tangent(_curve(basis), item.slope)
    upper = Border.line(1, constant, item.slope)
    return Derived(
        Criterion(upper, upper.scaled(10**-item.decades) if item.decades else None, item.largest_n),
        Tangent(constant),
    )


def _average(item: CriterionItem, basis: Result | None) -> Derived:
    if basis is None:
        rows = typed_rows(item.yearly, YEARLY_HEADINGS, "yearly")
        if not rows:
            raise EmptyItemError("There are no yearly deaths yet. Type them, or choose some records.", Place("yearly"))
        if empty := [row for row, values in rows if values[2] == 0]:
            raise InputError(
                f"Row {empty[0] + 1}: nobody was exposed. Correct it.", Place("yearly", empty[0], YEARLY_HEADINGS[2])
            )
        rates = [deaths / persons for _, (_, deaths, persons) in rows]
    elif isinstance(selection := basis.detail, Selection):
        years = selection.accidents.year[selection.counted]
        rates = [
            selection.n[years == year].sum() / size / _persons(item)
            for year, size in selection.exposure.by_year.items()
        ]
    else:
        raise InputError(
            "Yearly death rates come from casualty records. Choose some records, or choose none and type the rates.",
            Place("basis"),
        )
    if not rates or not np.median(rates) > 0:
        raise InputError("The median yearly death rate is not above 0. Give years with deaths.", Place("yearly"))
    reference = float(np.median(rates)) / item.share_at_work
    middle = Border.line(1, reference, item.slope)
    return Derived(
        Criterion(middle.scaled(1.5), middle.scaled(0.5), item.largest_n), AverageRisk(reference, len(rates))
    )


DERIVATIONS: dict[str, Callable[[CriterionItem, Result | None], Derived]] = {
    "economic": _economic,
    "type1": _individual,
    "type2": _individual,
    "ideal": _ideal,
    "regression": _regression,
    "tangent": _tangent,
    "average": _average,
}
