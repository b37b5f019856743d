"""Reads fault trees in the Open-PSA Model Exchange Format."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from app.errors import InputError
from app.files import read_bytes
from app.importing.openpsa_values import Expressions, truth
from app.progress import Progress, silent
from app.study.faults.item import Event, FaultTreeItem
from app.study.outline import MOST_ROWS
from app.text import counted, folded

_MOST_BYTES = 32 * 2**20
_MOST_TAGS = 1_000_000
_MOST_NESTING = 50
_SHOWN_DEPTH = 12  # Deeper gates are defined at the top, so that the outline stays readable.
_EVENTS = ("gate", "basic-event", "house-event")


@dataclass(eq=False)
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
        model.collect(_parse(content), "", False)
        model.link()
        rows = model.rows()
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error
    origin = [f"{path.name}, SHA-256 {hashlib.sha256(content).hexdigest()}", *model.notes()]
    return FaultTreeItem().changed(
        name=path.stem, rows=rows, groups=tuple(model.groups), origin="\n".join(origin), mission_time=mission_time
    )


def _parse(content: bytes) -> Element:
    if content.count(b"<") > _MOST_TAGS:
        raise InputError("The model is too large. Split it.")
    try:
        root: Element = fromstring(content, forbid_dtd=True)
    except DefusedXmlException as error:
        raise InputError("A DTD or entities are not read, for safety. Remove the DOCTYPE declaration.") from error
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"This is not well-formed XML ({error}). Correct it or export it again.") from error
    if root.tag != "opsa-mef":
        raise InputError("This is no Open-PSA model. Choose a file whose outermost element is <opsa-mef>.")
    level = [root]
    for _ in range(_MOST_NESTING):
        level = [child for element in level for child in element]
    if level:
        raise InputError(f"Elements are nested more than {_MOST_NESTING} deep. Give inner formulas their own gates.")
    return root


@contextmanager
def _within(label: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"in “{label}”: {error}") from error


def _content(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in ("label", "attributes")]


def _only(element: Element) -> Element:
    if len(content := _content(element)) != 1:
        name = element.get("name", element.tag)[:200]
        raise InputError(f"“{name}” has {len(content)} formulas or values. Give it exactly one.")
    return content[0]


def _name(element: Element) -> str:
    if not 0 < len(name := " ".join(element.get("name", "").split())) <= 200:
        raise InputError(f"A <{element.tag[:60]}> has no usable name. Give it one of at most 200 characters.")
    return name


def _about(element: Element) -> str:
    return " ".join(element.findtext("label", "").split())


class _Model:
    def __init__(self, hours: float, progress: Progress) -> None:
        self.groups: list[tuple[str, str]] = []
        self._progress = progress
        self._nodes: list[_Node] = []
        self._names: dict[tuple[bool, str], _Node] = {}  # Parameters have names of their own.
        self._labels: dict[str, int] = {}
        self._factors: list[_Node] = []
        self._values = Expressions(self._parameter, hours)
        self._unused = self._approximate = 0

    def collect(self, container: Element, scope: str, private: bool) -> None:
        for element in _content(container):
            kind = element.tag.removeprefix("define-")
            hidden = element.get("role", "private" if private else "public") == "private"
            if element.tag == "model-data":
                self.collect(element, scope, False)
            elif kind in ("fault-tree", "component"):
                self.collect(element, f"{scope}{_name(element)}.", hidden)
            elif kind == "CCF-group":
                with _within(_name(element)):
                    self._group(element, scope, hidden)
            elif kind == "house-event" and not _content(element):
                self._define(kind, element, scope, hidden, Element("constant", value="false"))
            elif kind in (*_EVENTS, "parameter"):
                self._define(kind, element, scope, hidden, _only(element))
            else:
                raise InputError(f"<{element.tag[:60]}> is not supported. Remove it, and keep the fault trees.")

    def _add(self, kind: str, label: str, scope: str, body: Element) -> _Node:
        # Labels that differ only in case would be one event in the outline.
        wanted = label
        while folded(label) in self._labels:
            self._labels[folded(wanted)] += 1
            label = f"{wanted} ({self._labels[folded(wanted)]})"
        self._labels[folded(label)] = 1
        self._nodes.append(_Node(kind, label, scope, body))
        if len(self._nodes) > MOST_ROWS:
            raise InputError(f"The model has more than {MOST_ROWS:,} events. Split it.")
        return self._nodes[-1]

    def _define(self, kind: str, element: Element, scope: str, private: bool, body: Element) -> _Node:
        name, apart = _name(element), kind == "parameter"
        label = scope + name if private else name
        node = _Node(kind, label, scope, body) if apart else self._add(kind, label, scope, body)
        node.about = _about(element)
        for key in {label, scope + name}:
            if self._names.setdefault((apart, key), node) is not node:
                raise InputError(f"“{name}” is defined twice. Rename or remove one.")
        return node

    def _group(self, element: Element, scope: str, private: bool) -> None:
        if (model := element.get("model", "")) != "beta-factor":
            raise InputError(f"The common-cause model “{model[:60]}” is not supported. Use beta-factor.")
        parts = _content(element)
        if [part.tag.replace("factors", "factor") for part in parts] != ["members", "distribution", "factor"]:
            raise InputError("A group needs <members>, <distribution> and one <factor>, in that order. Correct it.")
        members, distribution, factor = parts
        if len(members) < 2 or any(member.tag != "basic-event" for member in members):
            raise InputError("A group's members are two or more basic events. Correct them.")
        name = scope + _name(element) if private else _name(element)
        self._factors.append(
            self._add("group", name, scope, _only(_only(factor) if factor.tag == "factors" else factor))
        )
        for member in members:
            self._define("basic-event", member, scope, private, _only(distribution)).group = self._factors[-1].label

    def _find(self, name: str, scope: str, kind: str) -> _Node:
        apart = kind == "parameter"
        node = self._names.get((apart, scope + name)) or self._names.get((apart, name))
        if node is None or kind not in ("event", node.kind):
            raise InputError(
                f"The {kind[:60].replace('-', ' ')} “{name[:200]}” is not defined. Define it in this file."
            )
        return node

    def _parameter(self, name: str, scope: str) -> tuple[Element, str]:
        node = self._find(name, scope, "parameter")
        return node.body, node.scope

    def link(self) -> None:
        for gate in [node for node in self._nodes if node.kind == "gate"]:
            self._progress("Reading gates", None)
            with _within(gate.label):
                self._formula(gate)
        for factor in self._factors:
            with _within(factor.label):
                beta = self._values.probability(factor.body, factor.scope)
                if beta.follows:
                    raise InputError("A beta factor cannot follow the mission time. Give a number.")
                self.groups.append((factor.label, beta.text))

    def _formula(self, gate: _Node) -> None:
        tag, parts = gate.body.tag, list(gate.body)
        if tag in (*_EVENTS, "event", "constant"):
            tag, parts = "or", [gate.body]
        if tag not in ("and", "or", "atleast", "not", "xor"):
            raise InputError(f"<{tag[:60]}> is not supported. Write it with and, or, atleast, not and xor.")
        if not parts or len(parts) != {"not": 1, "xor": 2}.get(tag, len(parts)):
            raise InputError(f"<{tag}> cannot have {counted(len(parts), 'input')}. Correct it.")
        gate.type = tag
        if tag == "atleast":
            least = gate.body.get("min", "").strip()
            if not re.fullmatch("[0-9]{1,4}", least) or not 1 <= int(least) <= len(parts):
                raise InputError(f"The min of <atleast> must lie from 1 to {len(parts)}. Correct it.")
            gate.type = f"{int(least)} of n"
        for place, part in enumerate(parts, 1):
            if part.tag in (*_EVENTS, "event"):
                node = self._find(_name(part), gate.scope, part.get("type", part.tag))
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
        _check_cycles(gates)
        tops = [gate for gate in gates if gate not in used]
        rows: list[Event] = []
        placed: set[_Node] = set()

        def define(node: _Node, depth: int) -> None:
            self._progress("Building the tree", len(placed) / len(self._nodes))
            with _within(node.label):
                rows.append(self._row(node, depth))
            for child in node.inputs:
                fresh = child not in placed
                placed.add(child)
                if fresh and not (child.inputs and depth + 1 >= _SHOWN_DEPTH):
                    define(child, depth + 1)
                    continue
                rows.append(Event(depth=depth + 1, label=child.label))
                if fresh:
                    tops.append(child)

        for top in tops:  # The list grows by the gates that lie too deep.
            define(top, 0)
        if len(rows) > MOST_ROWS:
            raise InputError(f"The model needs more than {MOST_ROWS:,} rows. Split it.")
        self._unused = sum(node.kind in _EVENTS[1:] and node not in used for node in self._nodes)
        return tuple(rows)

    def _row(self, node: _Node, depth: int) -> Event:
        if node.kind == "gate":
            return Event(depth=depth, label=node.label, type=node.type, about=node.about)
        found = self._values.probability(node.body, node.scope)
        text = str(int(truth(node.body))) if node.kind == "house-event" else found.text
        self._approximate += bool(found.remarks)
        about = "; ".join(filter(None, [node.about, *sorted(found.remarks)]))
        return Event(depth=depth, label=node.label, type=found.follows, value=text, group=node.group, about=about)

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


def _check_cycles(gates: list[_Node]) -> None:
    finished: dict[_Node, bool] = {}
    stack = [(gate, False) for gate in gates]
    while stack:
        node, leaving = stack.pop()
        if leaving:
            finished[node] = True
        elif node not in finished:
            finished[node] = False
            stack += [(node, True), *((child, False) for child in node.inputs)]
        elif not finished[node]:
            raise InputError(f"The gate “{node.label}” is an input of itself. Break the cycle.")
