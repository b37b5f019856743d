"""Writes a fault tree in the Open-PSA Model Exchange Format."""

import re
import unicodedata
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import cast
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from app.core.items.contents import Contents
from app.core.values.parameters import Parameter
from app.core.values.reader import Reader
from app.core.values.scope import Scope
from app.errors import InputError
from app.files import write_bytes
from app.formats.openpsa.written_values import WrittenExpressions, call
from app.models.faults.built_tree import BuiltFaultTree
from app.models.faults.gates import TypedGate
from app.models.faults.item import GROUP_MODELS, FaultTreeItem
from app.risk.faults.logic import Gate
from app.risk.uncertain.formulas import Formula, Quantity, as_term
from app.risk.uncertain.values import Random
from app.study.evaluate_formulas import resolved
from app.study.study import Correlation
from app.text import exact, quoted

_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class _WrittenNames:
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


def write_model(
    item: FaultTreeItem, path: Path, parameters: Sequence[Parameter] = (), correlations: Sequence[Correlation] = ()
) -> list[str]:
    """Returns notes on what the format could not carry."""
    writer = _Writer(item, Reader(Scope(parameters)))
    root = call("opsa-mef", writer.tree())
    indent(root)
    write_bytes(path, tostring(root, encoding="utf-8", xml_declaration=True) + b"\n")
    return writer.notes(correlations)


class _Writer:
    def __init__(self, item: FaultTreeItem, values: Reader) -> None:
        self._item = item = cast(FaultTreeItem, resolved(item, values, Contents()))
        self._built = built = BuiltFaultTree(item, values)
        if built.problems:
            raise InputError(built.problems[0].message, built.problems[0].place)
        self._names, self._values, self._expressions = _WrittenNames(), values, WrittenExpressions()
        self._lost: dict[str, dict[str, None]] = {}
        self._name = {label: self._names.new(label) for label in built.defined}
        self._tree = Element("define-fault-tree", name=_WrittenNames().new(item.name))

    def tree(self) -> Element:
        built = self._built
        for label, gate in built.gates.items():
            self._gate(label, gate)
        for label, event in built.events.items():
            if event.is_house:
                self._define("house-event", label, Element("constant", value="true" if event.chance.point else "false"))
            elif not event.group:
                self._define("basic-event", label, self._probability(label))
        for group, members in built.members.items():
            if len(members) > 1:
                self._group(group, members)
            else:
                self._lone_member(group, members[0])
        self._tree.extend(list(self._expressions.parameters(lambda key: self._names.new(self._values.label(key)))))
        return self._tree

    def notes(self, correlations: Sequence[Correlation]) -> list[str]:
        for pair in ((correlation.first, correlation.second) for correlation in correlations):
            for key in pair if all(member in self._expressions.uses for member in pair) else ():
                self._note("Correlated here, and written as independent", self._values.label(key))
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

    def _gate(self, label: str, gate: TypedGate) -> None:
        if gate.kind in ("nand", "nor") and len(gate.inputs) > 1:
            self._define(
                "gate", label, call(gate.kind, *(call("event", name=self._name[child]) for child in gate.inputs))
            )
            return
        # SCRAM does not read iff, imply or cardinality, so these are written with the gates that they stand for.
        logic = gate.as_logic(label)
        helpers = [name for name in logic if name != label]
        self._name |= {name: self._names.new(name) for name in helpers}
        self._define("gate", label, self._formula(logic[label]))
        self._tree.extend(
            [call("define-gate", self._formula(logic[helper]), name=self._name[helper]) for helper in helpers]
        )

    def _formula(self, gate: Gate) -> Element:
        if not gate.inputs:  # From none to all of its inputs, which is always true.
            name = self._names.new("always")
            self._tree.append(call("define-house-event", Element("constant", value="true"), name=name))
            return call("event", name=name)
        parts = [call("event", name=self._name[label]) for label in dict.fromkeys(gate.inputs)]
        if len(parts) == 1 and gate.kind == "xor":
            # An input may not be listed twice.
            self._tree.append(call("define-gate", parts[0], name=(twin := self._names.new(gate.inputs[0]))))
            parts.append(call("event", name=twin))
        if len(parts) == 1 and gate.kind != "not":
            return parts[0]
        if gate.kind != "atleast":
            return call(gate.kind, *parts)
        if 1 < gate.least < len(parts):
            return call("atleast", *parts, min=str(gate.least))
        return call("or" if gate.least == 1 else "and", *parts)

    def _group(self, name: str, members: list[str]) -> None:
        group = self._built.groups[name]
        element = SubElement(
            self._tree, "define-CCF-group", name=self._names.new(name), model=GROUP_MODELS[group.model]
        )
        # Members have no labels of their own.
        if about := "; ".join(filter(None, map(self._about, members))):
            SubElement(element, "label").text = about
        element.append(call("members", *(call("basic-event", name=self._name[label]) for label in members)))
        element.append(call("distribution", self._probability(members[0], name)))
        first = len(members) + 1 - len(group.factors)
        factors = [
            call("factor", self._value(factor.key, factor.value, name, True), level=str(level))
            for level, factor in enumerate(group.factors, first)
        ]
        element.append(factors[0] if group.model == "beta" else call("factors", *factors))

    def _lone_member(self, group: str, label: str) -> None:
        """The format has no group of one. Only a group with a beta factor can be so small."""
        self._note("The only member of a group is written as a gate over its two parts", label)
        (key, beta, _), gate = self._built.groups[group].factors[0], Element("or")
        for part in ("alone", "common cause"):
            name, share = self._names.new(f"{label} {part}"), self._value(key, beta, group, True)
            share = call("sub", 1, share) if part == "alone" else share
            self._tree.append(call("define-basic-event", call("mul", share, self._probability(label)), name=name))
            gate.append(call("event", name=name))
        self._define("gate", label, gate)

    def _probability(self, label: str, group: str = "") -> Element:
        """The notes name the `group`, if it is written for all its members."""
        chance, owner = self._built.events[label].chance, group or label
        if chance.hours is not None:
            # The format has no place for a mission time: other tools would use their own.
            self._note("The mission time is written into the rates of", owner)
            return call("exponential", self._value(chance.key, chance.value, owner, False), chance.hours)
        if chance.is_frequency:
            raise InputError(
                f"Open-PSA fault trees hold no frequencies, and “{label}” is one. "
                "Make it a probability, and give the frequency in the Demands setting."
            )
        if chance.factor != 1:
            self._note("Conditions are multiplied into the probability of", owner)
        return self._value(
            chance.key, chance.value.scaled(chance.factor) if chance.factor != 1 else chance.value, owner, True
        )

    def _value(self, key: str, value: Quantity, label: str, capped: bool) -> Element:
        on_loss = partial(self._note, "Written as point values, without their uncertainty", label)
        element = self._expressions.of(as_term(key, value), on_loss)
        if element.find(".//parameter") is None and element.tag != "parameter":
            return Element("float", value=exact(min(value.point, 1) if capped else value.point))
        # Readers refuse a value whose tail can leave its range. Our draws are held within it in the same way.
        if isinstance(value, Formula) or (isinstance(value, Random) and value.family == "normal"):
            element = call("max", element, 0)
        return call("min", element, 1) if capped else element
