"""Open-PSA expressions in the notation of values. What is certain becomes a number, and the rest a formula."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from statistics import NormalDist, fmean
from typing import NamedTuple
from xml.etree.ElementTree import Element

from app.core.fields import derived_id
from app.core.values.notation import parse_value, value_of_form
from app.core.values.parameters import Parameter
from app.core.values.syntax import operand, reference, scaled_text
from app.errors import InputError
from app.formats.openpsa import failure_laws as laws
from app.formats.openpsa.time_units import NUMBER, PER_HOUR, TimeUnit, common_unit, time_unit, units_of_law
from app.text import exact, listed, name_key, number

_MOST_DEPTH = 100
_Z95 = NormalDist().inv_cdf(0.95)
_HELD = "random inputs held at their means"
_ANY = range(1, 1000)
_TAILED = ("lognormal-deviate", "gamma-deviate", "normal-deviate", "beta-deviate")
_COMPARISONS = {"eq": "eq", "df": "ne", "lt": "lt", "gt": "gt", "leq": "le", "geq": "ge"}
# Their arguments have one unit, apart from bare numbers such as an error factor.
_ALIKE = {"add", "sub", "min", "max", "mean", "neg", "abs", "mod", "floor", "ceil", "histogram", "uniform-deviate"}
_ALIKE |= {*_TAILED, *_COMPARISONS}


class _Function(NamedTuple):
    compute: Callable[..., float]
    counts: Sequence[int]  # Of its arguments.
    formula: str = ""  # For uncertain arguments. With any number of them, it is what stands between each two.


def _folding(step: Callable[[float, float], float], sign: str) -> _Function:
    return _Function(lambda *numbers: reduce(step, numbers), _ANY, sign)


_FUNCTIONS = {
    "add": _folding(operator.add, " + "),
    "sub": _folding(operator.sub, " - "),
    "mul": _folding(operator.mul, " * "),
    "div": _folding(operator.truediv, " / "),
    "min": _folding(min, "; "),
    "max": _folding(max, "; "),
    "mean": _Function(lambda *numbers: fmean(numbers), _ANY, " + "),
    "neg": _Function(operator.neg, [1], "0 - {0}"),
    "exp": _Function(math.exp, [1], "exp({0})"),
    "log": _Function(math.log, [1], "ln({0})"),
    "log10": _Function(math.log10, [1], "ln({0}) / ln(10)"),
    "sqrt": _Function(math.sqrt, [1], "sqrt({0})"),
    "abs": _Function(abs, [1], "max({0}; 0 - {0})"),
    "pow": _Function(math.pow, [2], "{0} ^ {1}"),
    "exponential": _Function(laws.exponential, [2], "1 - exp(-{0} * {1})"),
    "GLM": _Function(
        laws.repairable, [4], "{0} * exp(-({1} + {2}) * {3}) + {1} / ({1} + {2}) * (1 - exp(-({1} + {2}) * {3}))"
    ),
    "Weibull": _Function(laws.weibull, [4], "1 - exp(-((max({3} - {2}; 0) / {0}) ^ {1}))"),
    "periodic-test": _Function(laws.periodic_test, [4, 5, 11]),
    "pi": _Function(lambda: math.pi, [0]),
    "mod": _Function(lambda left, right: math.fmod(int(left), int(right)), [2]),
    "not": _Function(operator.not_, [1]),
    "and": _Function(lambda *truths: all(truths), _ANY),
    "or": _Function(lambda *truths: any(truths), _ANY),
    **{
        tag: _Function(getattr(math, tag), [1])
        for tag in ("floor", "ceil", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")
    },
    **{tag: _Function(getattr(operator, name), [2]) for tag, name in _COMPARISONS.items()},
}
_COUNTS: dict[str, Sequence[int]] = {
    **{tag: function.counts for tag, function in _FUNCTIONS.items()},
    **dict.fromkeys(("beta-deviate", "gamma-deviate", "uniform-deviate", "normal-deviate"), (2,)),
    "lognormal-deviate": (2, 3),
    "histogram": range(3, 1000, 2),
    "ite": (3,),
    "switch": range(1, 1000, 2),
}


class Quantity(NamedTuple):
    point: float
    formula: str = ""  # Only if it is uncertain.
    follows: str = ""  # "time" for this times the mission time, "rate" for the chance of a failure within it.
    remarks: frozenset[str] = frozenset()  # What was lost on the way.
    has_deviate: bool = False  # One is written out in the formula, so each copy of that would be drawn apart.
    unit: TimeUnit = NUMBER

    @property
    def text(self) -> str:
        return self.formula or exact(self.point)


class Expressions:
    """`parameter` finds a name's label, expression, scope and unit, as seen from a scope."""

    def __init__(self, parameter: Callable[[str, str], tuple[str, Element, str, str]], hours: float) -> None:
        self._parameter, self._hours = parameter, hours
        self._known: dict[Element, Quantity | None] = {}
        self._numbers: dict[str, Quantity] = {}
        self._owner = ""
        self._rates_as_chances: set[bool] = set()  # Whether each rate that stands for a probability is per year.
        self.converted: set[str] = set()  # The names of the units that were converted.
        self.parameters: dict[str, Parameter] = {}  # The uncertain ones by their keys, each after those that it names.

    def probability(self, element: Element, scope: str, owner: str, may_follow: bool = False) -> Quantity:
        """`owner` is what it is the probability of. With `may_follow` it can be a rate over the mission time."""
        # Most events are plain numbers, and events of one type share theirs.
        written = element.get("value", "") if element.tag == "float" else None
        if written in self._numbers:
            return self._numbers[written]
        quantity = self.amount(element, scope, owner, may_follow, is_capped=True)
        parse_value(exact(quantity.point), "frequency" if quantity.follows else "probability")
        if written is not None:
            self._numbers[written] = quantity
        return quantity

    def amount(
        self, element: Element, scope: str, owner: str, may_follow: bool = False, is_capped: bool = False
    ) -> Quantity:
        """A probability if it `is_capped`, and otherwise the frequency of an initiating event, per year."""
        self._owner = owner
        try:
            quantity = self._read(element, scope, 0)
            if is_capped and quantity.formula:
                quantity = self._uncapped(element, scope) or quantity
            quantity = self._as_chance(quantity) if is_capped else self._as_frequency(quantity)
            return quantity if may_follow and quantity.follows == "rate" else self._fixed(quantity)
        except InputError:
            raise
        except (ArithmeticError, ValueError) as error:
            raise InputError("Its expression has no finite value. Correct the numbers.") from error

    def _as_chance(self, quantity: Quantity) -> Quantity:
        """A rate that stands alone is the chance in a year if it is per year, and otherwise the chance in an hour."""
        unit = quantity.unit
        if unit.power != -1:
            return self._in(quantity, NUMBER)
        is_yearly = unit.has_size_of(time_unit("years-1"))
        self._rates_as_chances |= set() if unit.has_bare_numbers else {is_yearly}
        if len(self._rates_as_chances) > 1:
            raise InputError("Rates per hour and per year both stand for probabilities. Multiply each by its time.")
        return quantity if is_yearly else self._in(quantity, PER_HOUR)

    def _as_frequency(self, quantity: Quantity) -> Quantity:
        unit, yearly = quantity.unit, time_unit("years-1")
        if unit.power == -1 and unit.has_bare_numbers and unit.factor_to(yearly) != 1:
            raise _unclear(unit)  # Such a number may count pumps, or the hours that one runs in a year.
        return self._in(quantity, yearly if unit.power == -1 else NUMBER)

    def _in(self, quantity: Quantity, wanted: TimeUnit) -> Quantity:
        """A bare number is taken to have the wanted unit. So is an expression in hours, which may have a bare time."""
        unit = quantity.unit
        factor = unit.factor_to(wanted if unit.power == wanted.power else NUMBER) if unit.names else 1
        if factor == 1:
            return quantity
        if unit.power not in (0, wanted.power):
            raise _unclear(unit)
        names = sorted(unit.names - {"hours", "hours-1"} or unit.names)
        self.converted.update(names)
        scaled = self._computed("mul", [quantity, Quantity(factor)])
        remarks = scaled.remarks | {f"converted from {listed(names)}"}
        return scaled._replace(point=float(f"{scaled.point:.15g}"), follows=quantity.follows, remarks=remarks)

    def _agreeing(self, tag: str, parts: list[Quantity]) -> tuple[list[Quantity], TimeUnit | None]:
        """The arguments in the units that a function needs, and the unit of its result. None for a choice."""
        units = [part.unit for part in parts]
        if tag in ("ite", "switch"):
            return parts, None
        if tag in ("mul", "div"):
            unit = NUMBER
            for place, part in enumerate(parts):
                is_number = not part.unit.names and not part.unit.has_bare_numbers and part.point > 0
                factor = TimeUnit(products=frozenset({1.0, part.point})) if is_number else part.unit
                unit = unit.times(factor, -1 if place and tag == "div" else 1)
            return parts, unit
        unit = common_unit(units) if tag in _ALIKE else NUMBER
        wanted = units_of_law(tag, units) or [unit] * len(parts)
        agreeing = list(map(self._in, parts, wanted))
        # Beside a value that is converted from or to years, a bare time or rate may be in years or in hours.
        timed = [(part, slot, new) for part, slot, new in zip(parts, wanted, agreeing, strict=True) if slot.power]
        if any(part.point and not part.unit.names for part, _, _ in timed):
            for part, slot, new in timed:
                if new is not part and (part.unit.names != {"fit"} or slot.size != 1):
                    raise _unclear(part.unit)
        return agreeing, NUMBER if tag in _COMPARISONS else unit

    def _uncapped(self, element: Element, scope: str) -> Quantity | None:
        """The deviate in min(deviate, 1). Draws of a probability are capped at 1 in any case."""
        if element.tag != "min" or len(element) != 2 or element[0].tag not in _TAILED:
            return None
        deviate, cap = (self._read(part, scope, 1) for part in element)
        return deviate if cap == Quantity(1.0) and deviate.point <= 1 else None

    def _fixed(self, quantity: Quantity) -> Quantity:
        if not quantity.follows:
            return quantity
        plain = quantity._replace(follows="", remarks=quantity.remarks | {f"computed at {number(self._hours)} hours"})
        tag = "mul" if quantity.follows == "time" else "exponential"
        return self._computed(tag, [plain, Quantity(self._hours)])._replace(unit=quantity.unit)

    def _read(self, element: Element, scope: str, depth: int) -> Quantity:
        tag = element.tag
        if depth > _MOST_DEPTH:
            raise InputError(f"Its expression is nested more than {_MOST_DEPTH} deep. Simplify it.")
        if tag in ("float", "int"):
            return Quantity(_literal(element.get("value", "")))
        if tag in ("bool", "constant"):
            return Quantity(float(truth(element)))
        if tag == "system-mission-time":
            if (unit := time_unit(element.get("unit", "hours"))).power != 1:
                raise InputError("Its mission time is not in hours or years. Correct its unit.")
            return Quantity(1 / unit.size, follows="time", unit=unit)
        if tag == "parameter":
            return self._named(element.get("name", ""), time_unit(element.get("unit", "")), scope, depth)
        if tag not in _COUNTS:
            raise InputError(f"<{tag[:60]}> is not supported. Replace it with a number.")
        pair = {"histogram": "bin", "switch": "case"}.get(tag)
        parts = [operand for part in element for operand in (part if part.tag == pair and len(part) == 2 else [part])]
        if len(parts) not in _COUNTS[tag]:
            raise InputError(f"<{tag}> cannot have {len(parts)} arguments. Correct it.")
        arguments, result_unit = self._agreeing(tag, [self._read(part, scope, depth + 1) for part in parts])
        quantity = self._apply(tag, arguments)
        if not math.isfinite(quantity.point):
            raise OverflowError
        return quantity._replace(unit=result_unit or quantity.unit)

    def _named(self, name: str, stated: TimeUnit, scope: str, depth: int) -> Quantity:
        """Its unit may be `stated` where it is used, as well as in its definition."""
        label, element, scope, unit_name = self._parameter(name, scope)
        if element not in self._known:
            self._known[element] = None
            first = self._read(element, scope, depth + 1)
            if (defined := time_unit(unit_name)).names:
                first = self._in(first, defined)._replace(unit=defined)
            if first.has_deviate or (first.formula and not first.follows):
                first = self.as_parameter(first, f"{label} per hour" if first.follows else label)
            self._known[element] = first
        if (quantity := self._known[element]) is None:
            raise InputError(f"The parameter “{name}” depends on itself. Break the cycle.")
        if stated.names and quantity.unit.power and quantity.unit.factor_to(stated) != 1:
            units = listed(sorted(quantity.unit.names | stated.names))
            raise InputError(f"The parameter “{name}” is given in {units}. Give it one unit.")
        return self._in(quantity, stated)._replace(unit=stated) if stated.names else quantity

    def as_parameter(self, quantity: Quantity, wanted: str) -> Quantity:
        """A parameter of the study has one value in a draw, wherever it stands."""
        name, count = wanted, 1
        while name_key(name) in self.parameters:
            name = f"{wanted} ({(count := count + 1)})"
        # Its draws follow its id, which must be the same at each import.
        made = Parameter(id=derived_id("Open-PSA", name, quantity.formula), name=name, value=quantity.formula)
        self.parameters[made.key] = made
        return quantity._replace(formula=reference(name), has_deviate=False)

    def _apply(self, tag: str, parts: list[Quantity]) -> Quantity:
        timed = [part.follows for part in parts if part.follows]
        linear = tag == "mul" or (tag == "div" and parts[0].follows) or (tag == "exponential" and parts[1].follows)
        if linear and timed == ["time"]:
            follows, tag = ("rate", "mul") if tag == "exponential" else ("time", tag)
            return self._computed(tag, parts)._replace(follows=follows)
        parts = [self._fixed(part) for part in parts]
        if tag in ("ite", "switch"):
            # Conditions and values take turns, and the last value is for when no condition holds.
            conditions = parts[:-1:2]
            chosen = next(
                (parts[2 * place + 1] for place, condition in enumerate(conditions) if condition.point), parts[-1]
            )
            return chosen._replace(remarks=chosen.remarks | _lost(conditions, True))
        if tag not in _FUNCTIONS:
            return _deviate(tag, [part.point for part in parts])._replace(remarks=_lost(parts, True))
        quantity = self._computed(tag, parts)
        if tag == "periodic-test" and len(parts) == 4:
            hours = Quantity(laws.untested_hours(*(part.point for part in parts[1:])), remarks=_lost(parts[1:], True))
            quantity = self._computed("exponential", [parts[0], hours])
        if tag in ("GLM", "periodic-test", "Weibull"):
            law = f"from {tag}({', '.join(number(part.point) for part in parts)})"
            quantity = quantity._replace(remarks=quantity.remarks | {law})
        return quantity

    def _computed(self, tag: str, parts: list[Quantity]) -> Quantity:
        function = _FUNCTIONS[tag]
        point = float(function.compute(*(part.point for part in parts)))
        if not (function.formula and any(part.formula for part in parts)):
            return Quantity(point, remarks=_lost(parts, True))
        parts = [
            self.as_parameter(part, f"{self._owner} {tag} {place + 1}")
            if part.has_deviate and function.formula.count(f"{{{place}}}") > 1
            else part
            for place, part in enumerate(parts)
        ]
        return Quantity(point, _formula(tag, parts), "", _lost(parts, False), any(part.has_deviate for part in parts))


def _unclear(unit: TimeUnit) -> InputError:
    return InputError(
        f"A value in {listed(sorted(unit.names))} is used with a number whose unit is not clear. Make each time and "
        "each rate a parameter with a unit."
    )


def _formula(tag: str, parts: list[Quantity]) -> str:
    function, uncertain = _FUNCTIONS[tag], [part.formula for part in parts if part.formula]
    if tag == "mul" and len(uncertain) == 1:
        factor = math.prod(part.point for part in parts if not part.formula)
        if factor > 0:
            return uncertain[0] if factor == 1 else scaled_text(uncertain[0], exact(factor))
    if tag in ("min", "max"):
        return f"{tag}({function.formula.join(part.text for part in parts)})"
    operands = [operand(part.text) for part in parts]
    if function.counts is not _ANY:
        return function.formula.format(*operands)
    joined = function.formula.join(operands)
    return f"({joined}) / {len(parts)}" if tag == "mean" else joined


def truth(element: Element) -> bool:
    if element.get("value") not in ("true", "false"):
        raise InputError("A constant is neither true nor false. Correct it.")
    return element.get("value") == "true"


def _literal(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise InputError(f"“{text[:60]}” is not a number. Write it like 0.5 or 2e-4.")


def _lost(parts: list[Quantity], are_held: bool) -> frozenset[str]:
    held = [_HELD] if are_held and any(part.formula for part in parts) else []
    return frozenset(held).union(*(part.remarks for part in parts))


def is_held(quantity: Quantity) -> bool:
    """Whether some of its uncertainty was lost."""
    return _HELD in quantity.remarks


def _deviate(tag: str, numbers: list[float]) -> Quantity:
    # Our distributions have no negative values, so one that has is moved up by `shift`, and that is then subtracted.
    form, (p, q), shift = tag.removesuffix("-deviate"), numbers[:2], 0.0
    if form == "gamma":
        numbers = [p, 1 / q]  # Theirs has a scale, ours a rate.
    elif form == "normal" and p < 3 * q:
        numbers, shift = [10 * q, q], 10 * q - p
    elif form in ("uniform", "histogram") and p < 0:
        shift = -p
        numbers = [bound + shift if place % 2 or not place else bound for place, bound in enumerate(numbers)]
    elif form == "lognormal" and len(numbers) == 2:
        numbers = [math.exp(p), math.exp(q * _Z95)]
    elif form == "lognormal":
        # Theirs is given by its mean and an error factor at any level, ours by its median and the factor at 95%.
        sigma = math.log(q) / NormalDist().inv_cdf(numbers[2])
        median = float(f"{p * math.exp(-(sigma**2) / 2):.14g}")  # So that an exported 2e-4 comes back as that.
        numbers = [median, q if numbers[2] == 0.95 else math.exp(sigma * _Z95)]
    point, text = value_of_form(form, numbers).point, f"{form}({', '.join(map(exact, numbers))})"
    return Quantity(point - shift, f"{text} - {exact(shift)}" if shift else text, has_deviate=True)
