"""Reads fault trees in the Open-PSA Model Exchange Format."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import CycleError
from pathlib import Path
from xml.etree.ElementTree import Element

from app.core.fields import derived_id
from app.core.outline import MOST_ROWS
from app.core.tables.table import Origin, Source
from app.errors import InputError
from app.files import read_bytes
from app.importing.openpsa_values import Expressions, truth
from app.importing.openpsa_xml import content_of, label_of, name_of, only_content, parse
from app.models.faults.item import Event, FaultTreeItem
from app.progress import Progress, silent
from app.risk.faults.logic import inputs_first
from app.text import counted, name_key, quoted

_MOST_BYTES = 32 * 2**20
_SHOWN_DEPTH = 12  # Deeper gates are defined at the top, so that the outline stays readable.
_EVENTS = ("gate", "basic-event", "house-event")
_REFERENCES = (*_EVENTS, "event")
_DEFINITIONS = {f"define-{kind}": kind for kind in (*_EVENTS, "parameter", "fault-tree", "component", "CCF-group")}
_PLAIN_UNITS = {"", "hours", "hours-1", "bool", "int", "float", "demands"}
_INPUTS = {"and": None, "or": None, "atleast": None, "not": 1, "xor": 2}  # How many, where that is fixed.


@dataclass(eq=False, slots=True)
class _Node:
    """A definition, or a formula nested in one."""

    kind: str
    label: str
    scope: str
    body: Element
    about: str = ""
    group: str = ""
    type: str = ""
    inputs: list["_Node"] = field(default_factory=list)


def read_model(path: Path, progress: Progress = silent, mission_time: float = 8760.0) -> FaultTreeItem:
    """`origin` holds the file's name and hash, then one note a line."""
    progress(f"Reading {path.name}", None)
    content = read_bytes(path, _MOST_BYTES)
    try:
        model = _Model(mission_time, progress)
        root = parse(content, progress)
        model.collect(root, "", False)
        model.link()
        rows = model.rows()
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error
    origin = [f"{path.name}, SHA-256 {hashlib.sha256(content).hexdigest()}", *model.notes(), *_unit_notes(root)]
    return FaultTreeItem().changed(
        name=path.stem,
        rows=rows,
        groups=tuple(model.groups),
        origin="\n".join(origin),
        imported=Origin(source=Source(name=path.name, path=str(path.absolute())), roles={}),
        mission_time=mission_time,
    )


def _unit_notes(root: Element) -> list[str]:
    if not (units := {element.get("unit", "") for element in root.iter("define-parameter")} - _PLAIN_UNITS):
        return []
    return [
        (
            f"Values in {quoted(sorted(unit[:30] for unit in units))} are taken as they stand, and not converted. "
            "The mission time is in hours: check that every rate that meets it is per hour."
        )
    ]


def _within(label: str, error: InputError) -> InputError:
    return InputError(f"in “{label}”: {error}")


class _Names:
    """Events and parameters each have their own."""

    def __init__(self) -> None:
        self._nodes: dict[str, _Node] = {}

    def add(self, name: str, node: _Node, private: bool) -> None:
        for key in (node.scope + name,) if private else (node.scope + name, name):
            if self._nodes.setdefault(key, node) is not node:
                raise InputError(f"“{name}” is defined twice. Rename or remove one.")

    def find(self, name: str, scope: str, kind: str) -> _Node:
        node = self._nodes.get(scope + name) or self._nodes.get(name)
        if node is None or kind not in ("event", node.kind):
            raise InputError(
                f"The {kind[:60].replace('-', ' ')} “{name[:200]}” is not defined. Define it in this file."
            )
        return node

    def expression(self, name: str, scope: str) -> tuple[Element, str]:
        node = self.find(name, scope, "parameter")
        return node.body, node.scope


class _Model:
    def __init__(self, hours: float, progress: Progress) -> None:
        self.groups: list[tuple[str, str]] = []
        self._progress = progress
        self._nodes: list[_Node] = []
        self._events, self._parameters = _Names(), _Names()
        self._labels: dict[str, int] = {}
        self._factors: list[_Node] = []
        self._values = Expressions(self._parameters.expression, hours)
        self._unused = self._approximate = 0

    def collect(self, container: Element, scope: str, private: bool) -> None:
        for element in content_of(container):
            kind = _DEFINITIONS.get(element.tag, "")
            hidden = element.get("role", "private" if private else "public") == "private"
            if kind == "house-event" and not content_of(element):
                self._define(kind, element, scope, hidden, Element("constant", value="false"))
            elif kind in _EVENTS or kind == "parameter":
                self._define(kind, element, scope, hidden, only_content(element))
            elif kind in ("fault-tree", "component"):
                self.collect(element, f"{scope}{name_of(element)}.", hidden)
            elif kind == "CCF-group":
                name = name_of(element)
                try:
                    self._group(element, scope, hidden)
                except InputError as error:
                    raise _within(name, error) from error
            elif element.tag == "model-data":
                self.collect(element, scope, False)
            else:
                raise InputError(f"<{element.tag[:60]}> is not supported. Remove it, and keep the fault trees.")

    def _add(self, kind: str, label: str, scope: str, body: Element) -> _Node:
        # Labels must differ, and by more than case, or a reader would take them for one event.
        wanted = label
        while (key := name_key(label)) in self._labels:
            self._labels[name_key(wanted)] += 1
            label = f"{wanted} ({self._labels[name_key(wanted)]})"
        self._labels[key] = 1
        self._nodes.append(_Node(kind, label, scope, body))
        if len(self._nodes) > MOST_ROWS:
            raise InputError(f"The model has more than {MOST_ROWS:,} events. Split it.")
        return self._nodes[-1]

    def _define(self, kind: str, element: Element, scope: str, private: bool, body: Element) -> _Node:
        name, apart = name_of(element), kind == "parameter"
        label = scope + name if private else name
        node = _Node(kind, label, scope, body) if apart else self._add(kind, label, scope, body)
        node.about = label_of(element)
        (self._parameters if apart else self._events).add(name, node, private)
        return node

    def _group(self, element: Element, scope: str, private: bool) -> None:
        if (model := element.get("model", "")) != "beta-factor":
            raise InputError(f"The common-cause model “{model[:60]}” is not supported. Use beta-factor.")
        parts = content_of(element)
        if [part.tag.replace("factors", "factor") for part in parts] != ["members", "distribution", "factor"]:
            raise InputError("A group needs <members>, <distribution> and one <factor>, in that order. Correct it.")
        members, distribution, factor = parts
        if len(members) < 2 or any(member.tag != "basic-event" for member in members):
            raise InputError("A group's members are two or more basic events. Correct them.")
        name = scope + name_of(element) if private else name_of(element)
        self._factors.append(
            self._add("group", name, scope, only_content(only_content(factor) if factor.tag == "factors" else factor))
        )
        for member in members:
            self._define("basic-event", member, scope, private, only_content(distribution)).group = self._factors[
                -1
            ].label

    def link(self) -> None:
        for gate in [node for node in self._nodes if node.kind == "gate"]:
            self._progress("Reading gates", None)
            try:
                self._formula(gate)
            except InputError as error:
                raise _within(gate.label, error) from error
        for factor in self._factors:
            try:
                text, beta = self._values.probability(factor.body, factor.scope)
                if beta.follows:
                    raise InputError("A beta factor cannot follow the mission time. Give a number.")
            except InputError as error:
                raise _within(factor.label, error) from error
            self.groups.append((factor.label, text))

    def _formula(self, gate: _Node) -> None:
        tag, parts = gate.body.tag, gate.body[:]
        if tag in _REFERENCES or tag == "constant":
            tag, parts = "or", [gate.body]
        if tag not in _INPUTS:
            raise InputError(f"<{tag[:60]}> is not supported. Write it with and, or, atleast, not and xor.")
        if not parts or _INPUTS[tag] not in (None, len(parts)):
            raise InputError(f"<{tag}> cannot have {counted(len(parts), 'input')}. Correct it.")
        gate.type = tag
        if tag == "atleast":
            least = gate.body.get("min", "").strip()
            if not re.fullmatch("[0-9]{1,4}", least) or not 1 <= int(least) <= len(parts):
                raise InputError(f"The min of <atleast> must lie from 1 to {len(parts)}. Correct it.")
            gate.type = f"{int(least)} of n"
        for place, part in enumerate(parts, 1):
            if part.tag in _REFERENCES:
                node = self._events.find(name_of(part), gate.scope, part.get("type", part.tag))
            else:
                kind = "house-event" if part.tag == "constant" else "gate"
                node = self._add(kind, f"{gate.label}/{place}", gate.scope, part)
                if kind == "gate":
                    self._formula(node)
            gate.inputs.append(node)
        if tag == "atleast" and len(set(gate.inputs)) < len(parts):
            raise InputError("An event stands twice in <atleast>. Remove one.")

    def rows(self) -> tuple[Event, ...]:
        gates = [node for node in self._nodes if node.kind == "gate"]
        if not gates:
            raise InputError("The model has no gates. Choose the file that defines the fault tree.")
        used = {node for gate in gates for node in gate.inputs}
        if len(gates) + sum(len(gate.inputs) for gate in gates) > 2 * MOST_ROWS:
            raise InputError(f"The model needs more than {MOST_ROWS:,} rows. Split it.")
        try:
            inputs_first({gate: gate.inputs for gate in gates})
        except CycleError as error:
            raise InputError(f"The gate “{error.args[0][0].label}” is an input of itself. Break the cycle.") from error
        tops = [gate for gate in gates if gate not in used]
        rows: list[Event] = []
        placed: set[_Node] = set()
        for top in tops:  # The list grows by the gates that lie too deep.
            waiting = [(top, 0)]
            while waiting:
                node, depth = waiting.pop()
                if depth and node in placed:
                    rows.append(Event(depth=depth, label=node.label))
                    continue
                placed.add(node)
                self._progress("Building the tree", len(placed) / len(self._nodes))
                if node.kind != "gate":
                    rows.append(self._event_row(node, depth))
                elif depth < _SHOWN_DEPTH:
                    rows.append(Event(depth=depth, label=node.label, type=node.type, about=node.about))
                    waiting += [(child, depth + 1) for child in reversed(node.inputs)]
                else:
                    rows.append(Event(depth=depth, label=node.label))
                    tops.append(node)
        if len(rows) > MOST_ROWS:
            raise InputError(f"The model needs more than {MOST_ROWS:,} rows. Split it.")
        self._unused = sum(node.kind in _EVENTS[1:] and node not in used for node in self._nodes)
        return tuple(rows)

    def _event_row(self, node: _Node, depth: int) -> Event:
        try:
            text, found = self._values.probability(node.body, node.scope)
            if node.kind == "house-event":
                text = str(int(truth(node.body)))
        except InputError as error:
            raise _within(node.label, error) from error
        about = node.about
        if found.remarks:
            self._approximate += 1
            about = "; ".join(filter(None, [about, *sorted(found.remarks)]))
        # Its draws follow its id, which must be the same at each import.
        return Event(
            id=derived_id(node.label),
            depth=depth,
            label=node.label,
            type=found.follows,
            value=text,
            group=node.group,
            about=about,
        )

    def notes(self) -> Iterator[str]:
        if self._approximate:
            yield (
                f"Fixed on import, as each description says: {counted(self._approximate, 'value')}. "
                "A later change of the mission time does not move such a value."
            )
        if self._values.shares_a_deviate:
            yield "Events that share a random parameter are drawn independently here, which changes the interval."
        if self._unused:
            yield f"Left out, because no gate uses them: {counted(self._unused, 'event')}."
