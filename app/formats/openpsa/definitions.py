"""What an Open-PSA model defines, with every name looked up."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from graphlib import CycleError
from xml.etree.ElementTree import Element

from app.core.items.outline import MOST_ROWS
from app.errors import InputError
from app.formats.openpsa.elements import content_of, label_of, name_of, only_content
from app.formats.openpsa.read_values import Expressions, Quantity, is_held
from app.models.faults.item import GROUP_MODELS
from app.progress import Progress
from app.risk.faults.logic import inputs_first
from app.text import counted, name_key

EVENTS = ("gate", "basic-event", "house-event")
REFERENCES = (*EVENTS, "event")
_DEFINITIONS = {f"define-{kind}": kind for kind in (*EVENTS, "parameter", "fault-tree", "component", "CCF-group")}
_OF_EVENT_TREES = ("define-initiating-event", "define-event-tree", "define-rule")
# How many inputs each connective has, where that is fixed.
_INPUTS = dict.fromkeys(("and", "or", "nand", "nor", "atleast", "cardinality"), 0)
_INPUTS |= {"not": 1, "xor": 2, "iff": 2, "imply": 2}
_MODELS = {theirs: ours for ours, theirs in GROUP_MODELS.items()}


@dataclass(eq=False, slots=True)
class GateNode:
    """A definition, or a formula nested in one. A group's inputs are its members."""

    kind: str
    label: str
    scope: str
    body: Element
    about: str = ""
    unit: str = ""  # Of a parameter.
    group: "GateNode | None" = None
    type: str = ""
    inputs: list["GateNode"] = field(default_factory=list)


@contextmanager
def within(label: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"in “{label}”: {error}") from error


class _Names:
    """Events and parameters each have their own."""

    def __init__(self) -> None:
        self._nodes: dict[str, GateNode] = {}

    def add(self, name: str, node: GateNode, private: bool) -> None:
        for key in (node.scope + name,) if private else (node.scope + name, name):
            if self._nodes.setdefault(key, node) is not node:
                raise InputError(f"“{name}” is defined twice. Rename or remove one.")

    def find(self, name: str, scope: str, kind: str) -> GateNode:
        node = self._nodes.get(scope + name) or self._nodes.get(name)
        if node is None or kind not in ("event", node.kind):
            raise InputError(
                f"The {kind[:60].replace('-', ' ')} “{name[:200]}” is not defined. Define it, or choose the file that "
                "defines it together with this one."
            )
        return node

    def expression(self, name: str, scope: str) -> tuple[str, Element, str, str]:
        node = self.find(name, scope, "parameter")
        return node.label, node.body, node.scope, node.unit


class Definitions:
    def __init__(self, hours: float, progress: Progress) -> None:
        self.progress = progress
        self.nodes: list[GateNode] = []
        self.events, self._parameters = _Names(), _Names()
        self.of_event_trees: list[Element] = []
        self.values = Expressions(self._parameters.expression, hours)
        self.held: dict[str, None] = {}  # The labels of the values that lost some of their uncertainty.
        self.fixed: set[str] = set()  # And of those that no longer follow the mission time.
        self._labels: dict[str, int] = {}

    def collect(self, container: Element, scope: str = "", private: bool = False) -> None:
        for element in content_of(container):
            kind = _DEFINITIONS.get(element.tag, "")
            hidden = element.get("role", "private" if private else "public") == "private"
            if kind == "house-event" and not content_of(element):
                self._define(kind, element, scope, hidden, Element("constant", value="false"))
            elif kind in EVENTS or kind == "parameter":
                self._define(kind, element, scope, hidden, only_content(element))
            elif kind in ("fault-tree", "component"):
                self.collect(element, f"{scope}{name_of(element)}.", hidden)
            elif kind == "CCF-group":
                with within(name_of(element)):
                    self._group(element, scope, hidden)
            elif element.tag == "model-data":
                self.collect(element, scope, False)
            elif element.tag in _OF_EVENT_TREES:
                self.of_event_trees.append(element)
            else:
                raise InputError(f"<{element.tag[:60]}> is not supported. Remove it, and keep the trees.")

    def add(self, kind: str, label: str, scope: str, body: Element) -> GateNode:
        # Labels must differ, and by more than case, or a reader would take them for one event.
        wanted = label
        while (key := name_key(label)) in self._labels:
            self._labels[name_key(wanted)] += 1
            label = f"{wanted} ({self._labels[name_key(wanted)]})"
        self._labels[key] = 1
        self.nodes.append(GateNode(kind, label, scope, body))
        if len(self.nodes) > MOST_ROWS:
            raise InputError(f"The model has more than {MOST_ROWS:,} events. Split it.")
        return self.nodes[-1]

    def _define(self, kind: str, element: Element, scope: str, private: bool, body: Element) -> GateNode:
        name, apart = name_of(element), kind == "parameter"
        label = scope + name if private else name
        node = GateNode(kind, label, scope, body) if apart else self.add(kind, label, scope, body)
        node.about, node.unit = label_of(element), element.get("unit", "")
        (self._parameters if apart else self.events).add(name, node, private)
        return node

    def _group(self, element: Element, scope: str, private: bool) -> None:
        if (model := element.get("model", "")) not in _MODELS:
            raise InputError(f"There is no common-cause model “{model[:60]}”. Use one of {', '.join(_MODELS)}.")
        parts = content_of(element)
        if [part.tag.replace("factors", "factor") for part in parts] != ["members", "distribution", "factor"]:
            raise InputError("A group needs <members>, <distribution> and its <factors>, in that order. Correct it.")
        members, distribution, factors = parts
        if len(members) < 2 or any(member.tag != "basic-event" for member in members):
            raise InputError("A group's members are two or more basic events. Correct them.")
        group = self.add("group", scope + name_of(element) if private else name_of(element), scope, factors)
        group.type = _MODELS[model]
        for member in members:
            group.inputs.append(self._define("basic-event", member, scope, private, only_content(distribution)))
            group.inputs[-1].group = group

    def noted(self, label: str, quantity: Quantity) -> Quantity:
        if is_held(quantity):
            self.held[label] = None
        if any(remark.startswith("computed at") for remark in quantity.remarks):
            self.fixed.add(label)
        return quantity

    def factors(self, group: GateNode) -> str:
        """As they would be typed. A level that the file leaves out at the end has the factor 0."""
        size, given = len(group.inputs), content_of(group.body) if group.body.tag == "factors" else [group.body]
        first = {"beta": size, "mgl": 2}.get(group.type, 1)
        texts, level = dict[int, str](), first - 1
        with within(group.label):
            for factor in given:
                level = _whole(factor, "level", first, size) if "level" in factor.attrib else level + 1
                if level in texts or level > size or factor.tag != "factor":
                    raise InputError(f"Give one <factor> for each level from {first} to {size}.")
                quantity = self.values.probability(only_content(factor), group.scope, group.label)
                texts[level] = self.noted(group.label, quantity).text
            if not texts or len(texts) <= max(texts) - first:
                raise InputError(f"A factor is missing. Give one for each level from {first} to {size}.")
        listed = "; ".join(texts.get(level, "0") for level in range(first, size + 1))
        return listed if group.type == "beta" else f"{'MGL' if group.type == 'mgl' else group.type}: {listed}"

    def link(self) -> None:
        for gate in [node for node in self.nodes if node.kind == "gate"]:
            self.progress("Reading gates", None)
            with within(gate.label):
                self.read_formula(gate)
        gates = {node: node.inputs for node in self.nodes if node.kind == "gate"}
        if len(gates) + sum(map(len, gates.values())) > 2 * MOST_ROWS:
            raise InputError(f"The model needs more than {MOST_ROWS:,} rows. Split it.")
        try:
            inputs_first(gates)
        except CycleError as error:
            raise InputError(f"The gate “{error.args[0][0].label}” is an input of itself. Break the cycle.") from error

    def referred(self, element: Element, scope: str) -> GateNode:
        return self.events.find(name_of(element), scope, element.get("type", element.tag))

    def read_formula(self, gate: GateNode) -> None:
        tag, parts = gate.body.tag, gate.body[:]
        if tag in REFERENCES or tag == "constant":
            tag, parts = "or", [gate.body]
        if tag not in _INPUTS:
            raise InputError(f"<{tag[:60]}> is not a type of gate (a connective). Write it with {', '.join(_INPUTS)}.")
        if not parts or _INPUTS[tag] not in (0, len(parts)):
            raise InputError(f"<{tag}> cannot have {counted(len(parts), 'input')}. Correct it.")
        gate.type = tag
        if tag == "atleast":
            gate.type = f"{_whole(gate.body, 'min', 1, len(parts))} of n"
        elif tag == "cardinality":
            least = _whole(gate.body, "min", 0, len(parts))
            gate.type = f"{least} to {_whole(gate.body, 'max', least, len(parts))} of n"
        for place, part in enumerate(parts, 1):
            if part.tag in REFERENCES:
                node = self.referred(part, gate.scope)
            else:
                kind = "house-event" if part.tag == "constant" else "gate"
                node = self.add(kind, f"{gate.label}/{place}", gate.scope, part)
                if kind == "gate":
                    self.read_formula(node)
            gate.inputs.append(node)
        if tag in ("atleast", "cardinality") and len(set(gate.inputs)) < len(parts):
            raise InputError(f"An event appears twice in <{tag}>. Remove one.")


def _whole(element: Element, attribute: str, least: int, most: int) -> int:
    text = element.get(attribute, "").strip()
    if not re.fullmatch("[0-9]{1,4}", text) or not least <= int(text) <= most:
        raise InputError(f"The {attribute} of <{element.tag[:60]}> must lie from {least} to {most}. Correct it.")
    return int(text)


def under(tops: list[GateNode]) -> list[GateNode]:
    """The tops and all that they depend on, each once."""
    reached, seen = list(tops), set(tops)
    for node in reached:  # The list grows by each one's inputs.
        fresh = [child for child in dict.fromkeys(node.inputs) if child not in seen]
        seen.update(fresh)
        reached += fresh
    return reached
