"""Writes a fault tree in the Open-PSA Model Exchange Format."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from app.core.parameters import Parameter
from app.core.reader import Reader
from app.core.scope import Scope
from app.errors import InputError
from app.files import write_bytes
from app.models.faults.building import Builder
from app.models.faults.item import FaultTreeItem
from app.risk.faults.logic import Gate
from app.risk.uncertain.formulas import Quantity
from app.risk.uncertain.values import Exact, Random
from app.study.resolving import resolved
from app.text import exact, quoted

_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def _call(tag: str, *parts: Element | float, **attributes: str) -> Element:
    element = Element(tag, attributes)
    element.extend(part if isinstance(part, Element) else Element("float", value=exact(part)) for part in parts)
    return element


class _Names:
    """Legal names, none of them used twice."""

    def __init__(self) -> None:
        self._taken: dict[str, int] = {}

    def new(self, label: str) -> str:
        plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode()
        name = stem = re.sub(r"^(?![A-Za-z])", "e", re.sub(r"\W+", "_", plain).strip("_"))[:100]
        while name.lower() in self._taken:
            self._taken[stem.lower()] += 1
            name = f"{stem}_{self._taken[stem.lower()]}"
        self._taken[name.lower()] = 1
        return name


def write_model(item: FaultTreeItem, path: Path, parameters: Sequence[Parameter] = ()) -> list[str]:
    """Returns notes on what the format could not carry."""
    writer = _Writer(item, Reader(Scope(parameters)))
    root = _call("opsa-mef", writer.tree())
    indent(root)
    write_bytes(path, tostring(root, encoding="utf-8", xml_declaration=True) + b"\n")
    return writer.notes()


class _Writer:
    def __init__(self, item: FaultTreeItem, values: Reader) -> None:
        self._item = item = cast(FaultTreeItem, resolved(item, values))
        self._built = built = Builder(item, values)
        if built.problems:
            raise InputError(built.problems[0].message, built.problems[0].place)
        self._names = _Names()
        self._lost: dict[str, dict[str, None]] = {}
        self._name = {label: self._names.new(label) for label in built.defined}
        self._tree = Element("define-fault-tree", name=_Names().new(item.name))

    def tree(self) -> Element:
        for label, gate in self._built.gates.items():
            self._define("gate", label, self._formula(gate))
        groups: dict[str, list[str]] = {}
        for label, event in self._built.events.items():
            groups.setdefault(event.group, []).append(label)
        for group, members in groups.items():
            if group and len(members) > 1:
                self._group(group, members)
                continue
            for label in members:
                if group:
                    self._lone_member(label)
                else:
                    self._define("basic-event", label, self._probability(label))
        drawn = {event.group or label: event.chance for label, event in self._built.events.items()}
        uses = Counter(chance.key for chance in drawn.values() if isinstance(chance.value, Random))
        for label in (label for label, chance in drawn.items() if uses[chance.key] > 1):
            self._note("These share a random parameter here, and are written as independent", label)
        return self._tree

    def notes(self) -> list[str]:
        notes = [f"{what}: {quoted(labels)}." for what, labels in self._lost.items()]
        return [*notes, *(["The rate of demands is left out."] if self._item.demands.strip() else [])]

    def _note(self, what: str, label: str) -> None:
        self._lost.setdefault(what, {})[label] = None

    def _about(self, label: str) -> str:
        about = self._item.rows[self._built.defined[label]].about
        return _NOT_XML.sub(" ", ": ".join(filter(None, [label if label != self._name[label] else "", about]))).strip()

    def _define(self, kind: str, label: str, body: Element) -> None:
        element = SubElement(self._tree, f"define-{kind}", name=self._name[label])
        if about := self._about(label):
            SubElement(element, "label").text = about
        element.append(body)

    def _formula(self, gate: Gate) -> Element:
        parts = [_call("event", name=self._name[label]) for label in dict.fromkeys(gate.inputs)]
        if len(parts) == 1 and gate.kind == "xor":
            # An input may not be listed twice.
            self._tree.append(_call("define-gate", parts[0], name=(twin := self._names.new(gate.inputs[0]))))
            parts.append(_call("event", name=twin))
        if len(parts) == 1 and gate.kind != "not":
            return parts[0]
        if gate.kind != "atleast":
            return _call(gate.kind, *parts)
        if 1 < gate.least < len(parts):
            return _call("atleast", *parts, min=str(gate.least))
        return _call("or" if gate.least == 1 else "and", *parts)

    def _group(self, group: str, members: list[str]) -> None:
        element = SubElement(self._tree, "define-CCF-group", name=self._names.new(group), model="beta-factor")
        # Members have no labels of their own.
        if about := "; ".join(filter(None, map(self._about, members))):
            SubElement(element, "label").text = about
        element.append(_call("members", *(_call("basic-event", name=self._name[label]) for label in members)))
        # The members have one probability, and what is lost of it is lost for each.
        probability, *_ = map(self._probability, members)
        element.append(_call("distribution", probability))
        element.append(_call("factor", self._built.events[members[0]].beta, level=str(len(members))))

    def _lone_member(self, label: str) -> None:
        """The format has no group of one."""
        self._note("The only member of a group is written as a gate over its two parts", label)
        beta, gate = self._built.events[label].beta, Element("or")
        for part, share in (("alone", 1 - beta), ("common cause", beta)):
            name = self._names.new(f"{label} {part}")
            self._tree.append(_call("define-basic-event", _call("mul", share, self._probability(label)), name=name))
            gate.append(_call("event", name=name))
        self._define("gate", label, gate)

    def _probability(self, label: str) -> Element:
        chance = self._built.events[label].chance
        if chance.hours is not None:
            # The format has no place for a mission time: other tools would use their own.
            self._note("The mission time is written into the rates of", label)
            return _call("exponential", self._value(chance.value, label, False), chance.hours)
        if chance.is_frequency:
            raise InputError(
                f"Open-PSA fault trees hold no frequencies, and “{label}” is one. "
                "Make it a probability, and give the frequency in the Demands setting."
            )
        if chance.factor != 1:
            self._note("Conditions are multiplied into the probability of", label)
        return self._value(chance.value.scaled(chance.factor), label, True)

    def _value(self, value: Quantity, label: str, capped: bool) -> Element:
        if isinstance(value, Random) and (deviate := _deviate(value)) is not None:
            # Readers refuse a probability whose tail can pass 1.
            return _call("min", deviate, 1) if capped else deviate
        if not isinstance(value, Exact):
            self._note("Written as point values, without their uncertainty", label)
        return Element("float", value=exact(min(value.point, 1) if capped else value.point))


def _deviate(value: Random) -> Element | None:
    """None where the format has no distribution with this point value as its mean."""
    core = replace(value, factor=1.0, counts=None)
    if not math.isclose(core.point * value.factor, value.point):
        return None
    p, q = value.p, value.q
    if (value.family == "lognormal" and q == 1) or (value.family == "uniform" and p == q):
        return None
    numbers = {"lognormal": (core.point, q, 0.95), "gamma": (p, 1 / q if q else 0)}.get(value.family, (p, q))
    element = _call(f"{value.family}-deviate", *numbers)
    return element if value.factor == 1 else _call("mul", value.factor, element)
