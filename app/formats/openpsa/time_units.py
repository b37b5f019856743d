"""The units of Open-PSA's expressions: times and rates, in hours or in years.

A number stays as it is written until it is used, since its expression may convert it by itself, as rate / 8760 does.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from app.core.units.conversion import conversion, factor
from app.core.units.reader import read_unit
from app.errors import InputError

_MOST_PRODUCTS = 256


class TimeUnit(NamedTuple):
    power: int = 0  # Of time: 1 for a time, and -1 for a rate.
    size: float = 1.0  # In hours to that power.
    names: frozenset[str] = frozenset()  # Those that the file gives. A bare number has none.
    products: frozenset[float] = frozenset({1.0})  # Of any choice among the bare numbers that it was multiplied by.

    def times(self, other: TimeUnit, sign: int) -> TimeUnit:
        products = {first * second**sign for first in self.products for second in other.products}
        return TimeUnit(
            self.power + sign * other.power,
            self.size * other.size**sign,
            self.names | other.names,
            self.products if len(products) > _MOST_PRODUCTS else frozenset(filter(None, products)),
        )

    def has_size_of(self, other: TimeUnit) -> bool:
        return math.isclose(self.size, other.size)

    def factor_to(self, wanted: TimeUnit) -> float:
        """It is 1 if the expression has that factor among its own numbers, within 1%."""
        ratio = self.size / wanted.size
        return 1.0 if any(math.isclose(product, ratio, rel_tol=0.01) for product in self.products) else ratio

    def converts_itself_to(self, wanted: TimeUnit) -> bool:
        return self.power == wanted.power and not self.has_size_of(wanted) and self.factor_to(wanted) == 1

    @property
    def has_bare_numbers(self) -> bool:
        return len(self.products) > 1


NUMBER, HOURS, PER_HOUR = TimeUnit(), TimeUnit(1), TimeUnit(-1)
# What each law takes, by the number of its arguments.
_LAWS = {
    ("exponential", 2): (PER_HOUR, HOURS),
    ("GLM", 4): (NUMBER, PER_HOUR, PER_HOUR, HOURS),
    ("Weibull", 4): (HOURS, NUMBER, HOURS, HOURS),
    ("periodic-test", 4): (PER_HOUR, *[HOURS] * 3),
    ("periodic-test", 5): (PER_HOUR, PER_HOUR, *[HOURS] * 3),
    ("periodic-test", 11): (*[PER_HOUR] * 3, HOURS, HOURS, NUMBER, HOURS, *[NUMBER] * 3, HOURS),
}


@lru_cache(maxsize=64)
def time_unit(name: str) -> TimeUnit:
    """A unit such as “demands” or “float” only counts."""
    unit = read_unit(name)
    if not unit.is_unclear:
        if unit.is_label:
            return NUMBER
        if unit.powers and conversion(name, "hours"):
            return TimeUnit(1, factor(name, "hours"), frozenset({name}))
        if unit.powers and conversion(name, "hours-1"):
            return TimeUnit(-1, 1 / factor("hours-1", name), frozenset({name}))
    raise InputError(f"The unit “{name[:30]}” is not known. Use hours, years, hours-1, years-1 or fit.")


def units_of_law(tag: str, units: list[TimeUnit]) -> Sequence[TimeUnit]:
    """Those of its arguments: in hours, unless one converts itself to years. There are none if it is no law."""
    in_hours = _LAWS.get((tag, len(units)), ())
    if not in_hours or not any(unit.has_bare_numbers and unit.names for unit in units):
        return in_hours
    in_years = [slot._replace(size=time_unit("years").size ** slot.power) for slot in in_hours]
    return in_years if any(map(TimeUnit.converts_itself_to, units, in_years)) else in_hours


def common_unit(units: list[TimeUnit]) -> TimeUnit:
    """In which some values are added or compared. That of the others, if one of them converts itself to it."""
    if not (named := [unit for unit in units if unit.names]):
        return NUMBER
    first, names = named[0], frozenset[str]().union(*(unit.names for unit in named))
    if first.power and all(map(first.has_size_of, named)):
        return first._replace(names=names, products=frozenset[float]().union(*(unit.products for unit in named)))
    reached = (wanted for wanted in named for unit in named if unit.converts_itself_to(wanted))
    return TimeUnit(first.power, next(reached, NUMBER).size if first.power else 1.0, names)
