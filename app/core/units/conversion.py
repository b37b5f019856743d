"""Converts between units. Pint does the algebra, and is loaded only when two units differ."""

from __future__ import annotations

import math
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from app.core.units.reader import FRACTION, MONEY, Unit, read_unit
from app.core.units.vocabulary import DEFINITIONS, FAMILIES, TWO_SIZES
from app.errors import Answer, InputError, QuestionError
from app.text import name_key

if TYPE_CHECKING:
    import pint

DENSITY, DENSITY_UNIT = "oil density", "t/m³"  # The name of the parameter that turns a volume into a mass.
ANY = "a number"  # The unit of a place that has none. Multiples such as “thousands” are still applied there.
IN_FULL = "in full"  # The unit of a number such as “50 million”, which is 50 in a place that counts in millions.
Kind = tuple[tuple[str, float], ...]  # The powers of the base units, such as {year: -1} for a frequency.


class Size(NamedTuple):
    """A unit in terms of the base units."""

    factor: float = 1.0
    kind: Kind = ()
    multiple: float = 1.0  # The part of the factor that was given as a number or a prefix.

    def times(self, other: Size, power: float = 1.0) -> Size:
        factor, multiple = self.factor * other.factor**power, self.multiple * other.multiple**power
        if not other.kind:
            return Size(factor, self.kind, multiple)
        return Size(factor, _product(self.kind, other.kind, power), multiple)

    @property
    def spelt(self) -> str:
        """A text that is read back as this unit."""
        sides = [
            " ".join(f"{name}^{power * side:g}".removesuffix("^1") for name, power in self.kind if power * side > 0)
            for side in (1, -1)
        ]
        return f"x {self.factor:.15g} {sides[0]} per {sides[1] or 1}"


class Bridge(NamedTuple):
    """The parameter that a conversion needs from the user: a density or a rate of exchange."""

    name: str
    unit: str
    question: str
    setting: str = ""

    def check(self, value: float) -> None:
        """A density of 850 is surely in kg/m³."""
        if not value > 0 or (self.name == DENSITY and not 0.05 < value < 3):
            raise InputError(f"“{self.name}” cannot be {value:g} {self.unit}. Correct its value or its unit.")

    def missing(self, subject: str) -> QuestionError:
        answer = Answer("Give it…", "parameter", self.name, self.unit)
        return QuestionError(
            f"{subject}. {self.question} Give it as a parameter named “{self.name}”.", None, self.setting, [answer]
        )


class Conversion(NamedTuple):
    """A number is multiplied by the factor, and by the value of the bridge."""

    factor: float = 1.0
    bridge: Bridge | None = None


@cache
def _registry() -> pint.UnitRegistry[Any]:
    import pint

    return pint.UnitRegistry(list(DEFINITIONS))


def _quantity(powers: Kind) -> Any:
    return _registry().Quantity(1.0, _registry().UnitsContainer(dict(powers)))


def _kind(quantity: Any) -> Kind:
    return tuple(sorted((name, float(power)) for name, power in quantity.unit_items() if abs(power) > 1e-9))


@lru_cache(maxsize=4096)
def _product(first: Kind, second: Kind, power: float) -> Kind:
    return _kind(_quantity(first) * _quantity(second) ** power)


@lru_cache(maxsize=4096)
def size_of(unit: Unit) -> Size:
    if not unit.powers:
        return Size(unit.multiple, (), unit.multiple)
    base = _quantity(unit.powers).to_root_units()
    return Size(unit.multiple * float(base.magnitude), _kind(base), unit.multiple)


def without_noise(factor: float) -> float:
    """So that a factor of 8760 is exactly that."""
    rounded = float(f"{factor:.12g}")
    return rounded if math.isclose(rounded, factor, rel_tol=1e-14) else factor


def _agree(first: str, second: str) -> bool:
    return first in FAMILIES.get(second, ()) or second in FAMILIES.get(first, ())


def between(given: Size, wanted: Size) -> Conversion | None:
    """None if they are different kinds of quantity."""
    factor = without_noise(given.factor / wanted.factor)
    surplus = dict(given.times(wanted, -1).kind) if given.kind != wanted.kind else {}
    if surplus == {"metre": 3, "tonne": -1}:
        return Conversion(factor, Bridge(DENSITY, DENSITY_UNIT, "What is the density of the oil, in t/m³?", "density"))
    if sorted(surplus.values()) == [-1, 1] and all(name in MONEY for name in surplus):
        ours, theirs = sorted(surplus, key=surplus.__getitem__)
        name = f"{ours} per {theirs}"
        return Conversion(
            factor, None if _agree(ours, theirs) else Bridge(name, name, f"How many {ours} is one {theirs}?")
        )
    return None if surplus else Conversion(factor)


def alternatives(wanted: str) -> list[str]:
    """A place can take several units, with a bar between them. A yearly cost is in “USD per year|USD”."""
    return wanted.split("|")


def shown_unit(wanted: str) -> str:
    """As it stands after a number that was converted for this place."""
    return "" if (first := alternatives(wanted)[0]) in (FRACTION, ANY) else first


def is_open(wanted: str) -> bool:
    """Whether a place takes any kind of quantity."""
    unit = read_unit(first := alternatives(wanted)[0])
    return first != FRACTION and (unit.is_label or unit.is_scale)


def to_place(given: Size, wanted: str) -> Conversion | None:
    """A place that takes any kind of quantity still has the multiples applied."""
    units = [read_unit(text) for text in alternatives(wanted)]
    if is_open(wanted):
        return Conversion(without_noise(given.multiple / (1 if units[0].is_unclear else units[0].multiple)))
    return next(filter(None, (between(given, size_of(unit)) for unit in units)), None)


@lru_cache(maxsize=4096)
def conversion(given: str, wanted: str) -> Conversion | None:
    """Of a single value. None if it is another kind of quantity."""
    unit, place = read_unit(given), read_unit(alternatives(wanted)[0])
    if unit.is_label and given != IN_FULL:
        return Conversion()
    if wanted == FRACTION and unit.counts_persons:
        return None
    if unit.is_scale or unit.powers == place.powers:
        return Conversion(without_noise(unit.multiple / (1 if place.is_unclear else place.multiple)))
    return to_place(size_of(unit), wanted)


def factor(given: str, wanted: str) -> float:
    """What a number in one unit is multiplied by, to give it in another of the same kind."""
    if not (change := conversion(given, wanted)) or change.bridge or read_unit(given).is_unclear:
        raise InputError(f"A value in {given} cannot be converted to {alternatives(wanted)[0]}. Correct its unit.")
    return change.factor


def same_unit(first: str, second: str) -> bool:
    """Whether two texts are known to be the same unit, as “t” and “tonnes” are."""
    return not any(read_unit(text).is_scale for text in (first, second)) and conversion(first, second) == Conversion()


def two_sizes(given: str) -> tuple[str, ...]:
    """The units that a gallon or a mile in this one can be."""
    return next((TWO_SIZES[name] for name, _ in read_unit(given).powers if name in TWO_SIZES), ())


def bridges_for(given: str) -> tuple[str, ...]:
    """The ends of the names of the parameters that converting from this unit may need."""
    if not (unit := read_unit(given)).powers or all(name in ("year", "hour", "tonne") for name, _ in unit.powers):
        return ()
    if unit.currency:
        return (f" per {unit.currency.lower()}",)
    return (DENSITY,) if dict(size_of(unit).kind).get("metre") == 3 else ()


def is_bridge(name: str) -> bool:
    ours, per, theirs = name_key(name).partition("per")
    return ours == name_key(DENSITY) or (bool(per) and {ours, theirs} <= {currency.lower() for currency in MONEY})
