"""Writes values as Open-PSA expressions."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

from app.risk.uncertain.arithmetic import Leaf, Operation, Term
from app.risk.uncertain.values import Random
from app.text import exact

_TAGS = {"+": "add", "-": "sub", "*": "mul", "/": "div", "^": "pow", "ln": "log"}  # The others keep their names.


def call(tag: str, *parts: Element | float, **attributes: str) -> Element:
    element = Element(tag, attributes)
    element.extend(part if isinstance(part, Element) else Element("float", value=exact(part)) for part in parts)
    return element


class WrittenExpressions:
    """A random quantity that stands in several places becomes a parameter, so that it is drawn once."""

    def __init__(self) -> None:
        self.uses: dict[str, list[Element]] = {}  # By the key of each random quantity.
        self._deviates: dict[str, Element] = {}

    def of(self, term: Term, on_loss: Callable[[], None]) -> Element:
        """`on_loss` is called if a point value has to stand in for an uncertain one."""
        if isinstance(term, Operation):
            return call(
                _TAGS.get(term.operator, term.operator), *(self.of(operand, on_loss) for operand in term.operands)
            )
        if not isinstance(term, Leaf):
            return Element("float", value=exact(term))
        if not isinstance(term.value, Random) or (deviate := _deviate(term.value)) is None:
            on_loss()
            return Element("float", value=exact(term.value.point))
        self._deviates[term.key] = deviate
        self.uses.setdefault(term.key, []).append(use := Element("parameter"))
        return use if term.value.factor == 1 else call("mul", term.value.factor, use)

    def parameters(self, name_of: Callable[[str], str]) -> Iterator[Element]:
        """Their definitions. This completes the expressions that were handed out, and so comes last."""
        for key, uses in self.uses.items():
            deviate = self._deviates[key]
            if len(uses) == 1:
                uses[0].tag, uses[0][:] = deviate.tag, deviate[:]
                continue
            name = name_of(key)
            for use in uses:
                use.set("name", name)
            yield call("define-parameter", deviate, name=name)


def _deviate(value: Random) -> Element | None:
    """Without its factor. None where the format has no distribution with this point value as its mean."""
    core = replace(value, factor=1.0, counts=None)
    if not math.isclose(core.point * value.factor, value.point):
        return None
    p, q = value.p, value.q
    if (value.family == "lognormal" and q == 1) or (value.family == "uniform" and p == q):
        return None
    if value.family == "histogram":
        return call("histogram", p, *(call("bin", *bin_values) for bin_values in value.bins))
    numbers = {"lognormal": (core.point, q, 0.95), "gamma": (p, 1 / q if q else 0)}.get(value.family, (p, q))
    return call(f"{value.family}-deviate", *numbers)
