"""Open-PSA expressions, turned into the notation of values."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from statistics import NormalDist
from typing import NamedTuple
from xml.etree.ElementTree import Element

from app.core.notation import parse_value
from app.core.syntax import scaled_text
from app.errors import InputError
from app.risk.uncertain.values import Exact, Random
from app.text import exact, number

_MOST_DEPTH = 100
_Z95 = NormalDist().inv_cdf(0.95)
_FOLDS: dict[str, Callable[[float, float], float]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "min": min,
    "max": max,
}
_COUNTS = {
    **dict.fromkeys(("neg", "exp", "log", "log10", "sqrt", "abs"), (1,)),
    **dict.fromkeys(("pow", "exponential", "beta-deviate", "gamma-deviate", "uniform-deviate"), (2,)),
    "lognormal-deviate": (2, 3),
    "GLM": (4,),
    "periodic-test": (4,),
}


def _failed(rate: float, hours: float) -> float:
    if min(rate, hours) < 0:
        raise InputError("A rate or a time is negative. Correct it.")
    return -math.expm1(-rate * hours)


def _repairable(on_demand: float, rate: float, repair: float, hours: float) -> float:
    if min(on_demand, rate, repair) < 0 or on_demand > 1:
        raise InputError("An argument of <GLM> is out of range. Correct it.")
    settled = _failed(rate + repair, hours)
    return on_demand * (1 - settled) + (rate / (rate + repair) * settled if rate else 0.0)


def _tested(rate: float, interval: float, first: float, hours: float) -> float:
    if interval <= 0 or first < 0:
        raise InputError("An argument of <periodic-test> is out of range. Correct it.")
    return _failed(rate, hours if hours <= first else (hours - first) % interval or interval)


_FUNCTIONS: dict[str, Callable[..., float]] = {
    "neg": operator.neg,
    "exp": math.exp,
    "log": math.log,
    "log10": math.log10,
    "sqrt": math.sqrt,
    "abs": abs,
    "pow": math.pow,
    "exponential": _failed,
    "GLM": _repairable,
    "periodic-test": _tested,
}


class Quantity(NamedTuple):
    value: Exact | Random
    follows: str = ""  # "time" for `value` times the mission time, "rate" for the chance of a failure within it.
    remarks: frozenset[str] = frozenset()  # What was lost on the way.

    @property
    def text(self) -> str:
        value = self.value
        if isinstance(value, Exact):
            return exact(value.point)
        core = f"{value.family}({exact(value.p)}, {exact(value.q)})"
        return core if value.factor == 1 else scaled_text(core, exact(value.factor))


class Expressions:
    """`parameter` finds a name's expression, and its scope, as seen from a scope."""

    def __init__(self, parameter: Callable[[str, str], tuple[Element, str]], hours: float) -> None:
        self._parameter = parameter
        self._hours = hours
        self._known: dict[Element, Quantity | None] = {}
        self._numbers: dict[str, tuple[str, Quantity]] = {}
        self.shares_a_deviate = False

    def probability(self, element: Element, scope: str) -> tuple[str, Quantity]:
        """As it would be typed, and what it stands for."""
        if element.tag != "float":
            return self._probability(element, scope)
        # Most events are plain numbers, and events of one type share theirs.
        if (written := element.get("value", "")) not in self._numbers:
            self._numbers[written] = self._probability(element, scope)
        return self._numbers[written]

    def _probability(self, element: Element, scope: str) -> tuple[str, Quantity]:
        try:
            found = self._read(element, scope, 0)
            if found.follows == "time":
                found = self._fixed(found)
            text = found.text
        except InputError:
            raise
        except (ArithmeticError, ValueError) as error:
            raise InputError("Its expression has no finite value. Correct the numbers.") from error
        parse_value(text, "frequency" if found.follows else "probability")
        return text, found

    def _fixed(self, found: Quantity) -> Quantity:
        if not found.follows:
            return found
        remarks = found.remarks | {f"computed at {number(self._hours)} hours"}
        if found.follows == "time":
            return Quantity(found.value.scaled(self._hours), "", remarks)
        return Quantity(Exact(_failed(found.value.point, self._hours)), "", remarks | _held([found]))

    def _read(self, element: Element, scope: str, depth: int) -> Quantity:
        tag = element.tag
        if depth > _MOST_DEPTH:
            raise InputError(f"Its expression is nested more than {_MOST_DEPTH} deep. Simplify it.")
        if tag in ("float", "int"):
            return Quantity(Exact(_literal(element.get("value", ""))))
        if tag in ("bool", "constant"):
            return Quantity(Exact(float(truth(element))))
        if tag == "system-mission-time":
            if element.get("unit", "hours") != "hours":
                raise InputError("Its mission time is not in hours. Convert it.")
            return Quantity(Exact(1.0), "time")
        if tag == "parameter":
            return self._named(element.get("name", ""), scope, depth)
        if tag not in _FOLDS and tag not in _COUNTS:
            raise InputError(f"<{tag[:60]}> is not supported. Replace it with a number.")
        if len(element) not in _COUNTS.get(tag, range(1, 1000)):
            raise InputError(f"<{tag}> with {len(element)} arguments is not supported. Replace it with a number.")
        found = self._apply(tag, [self._read(part, scope, depth + 1) for part in element])
        if not math.isfinite(found.value.point):
            raise OverflowError
        return found

    def _named(self, name: str, scope: str, depth: int) -> Quantity:
        element, scope = self._parameter(name, scope)
        if element not in self._known:
            self._known[element] = None
            self._known[element] = first = self._read(element, scope, depth + 1)
            return first
        found = self._known[element]
        if found is None:
            raise InputError(f"The parameter “{name}” depends on itself. Break the cycle.")
        self.shares_a_deviate |= isinstance(found.value, Random)
        return found

    def _apply(self, tag: str, parts: list[Quantity]) -> Quantity:
        timed = [part.follows for part in parts if part.follows]
        linear = tag == "mul" or (tag == "div" and parts[0].follows) or (tag == "exponential" and parts[1].follows)
        follows = ""
        if linear and timed == ["time"]:
            follows = "rate" if tag == "exponential" else "time"
        else:
            parts = [self._fixed(part) for part in parts]
        remarks = frozenset[str]().union(*(part.remarks for part in parts))
        points = [part.value.point for part in parts]
        random = [index for index, part in enumerate(parts) if isinstance(part.value, Random)]
        scales = tag == "mul" or follows == "rate"
        if (scales and len(random) == 1) or (tag == "div" and random == [0]):
            kept = parts[random[0]].value
            factor = math.prod(point for index, point in enumerate(points) if index != random[0])
            return Quantity(kept.scaled(factor if scales else 1 / factor), follows, remarks)
        if tag == "min" and random == [0] and points[1:] == [1] and points[0] <= 1:
            return parts[0]  # Draws of a probability are capped at 1 in any case.
        remarks |= _held(parts)
        if tag.endswith("-deviate"):
            return Quantity(_deviate(tag, points), "", remarks)
        if scales or tag in _FOLDS:
            return Quantity(Exact(reduce(_FOLDS["mul" if scales else tag], points)), follows, remarks)
        if tag in ("GLM", "periodic-test"):
            remarks |= {f"from {tag}({', '.join(map(number, points))})"}
        return Quantity(Exact(_FUNCTIONS[tag](*points)), "", remarks)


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


def _held(parts: list[Quantity]) -> set[str]:
    return {"random inputs held at their means" for part in parts if isinstance(part.value, Random)}


def _deviate(tag: str, points: list[float]) -> Random:
    p, q = points[:2]
    if tag == "beta-deviate":
        return Random("beta", p, q)
    if tag == "uniform-deviate":
        return Random("uniform", p, q)
    if tag == "gamma-deviate":
        return Random("gamma", p, 1 / q)  # Theirs has a scale, ours a rate.
    if len(points) == 2:
        return Random("lognormal", math.exp(p), math.exp(q * _Z95))
    # Theirs is given by its mean and an error factor at any level, ours by its median and the factor at 95%.
    sigma = math.log(q) / NormalDist().inv_cdf(points[2])
    median = float(f"{p * math.exp(-(sigma**2) / 2):.14g}")  # So that an exported 2e-4 comes back as that.
    return Random("lognormal", median, q if points[2] == 0.95 else math.exp(sigma * _Z95))
