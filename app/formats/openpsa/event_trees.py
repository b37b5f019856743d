"""Turns the event trees of an Open-PSA model into ours, with a fault tree for each formula that they collect."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from app.core.fields import derived_id
from app.core.items.outline import MOST_DEPTH, MOST_ROWS
from app.errors import InputError
from app.formats.openpsa.definitions import REFERENCES, Definitions, GateNode, under, within
from app.formats.openpsa.elements import content_of, name_of, only_content
from app.formats.openpsa.fault_trees import FaultTrees, Houses
from app.formats.openpsa.read_values import Quantity, truth
from app.models.faults.gates import typed_gate
from app.models.faults.item import FaultTreeItem
from app.models.trees.item import Branch, TreeItem
from app.risk.faults.logic import FALSE, TRUE, Gate
from app.risk.faults.solver import solve
from app.text import number

_NO_SEQUENCE = "No sequence"
_PARTS = ("define-functional-event", "define-sequence", "define-branch", "initial-state")  # Of an event tree.
_ONLY_NAMES = ("define-initiating-event", "define-functional-event")
_ENDS = ("fork", "sequence", "branch", "event-tree")
_MOST_FORMULAS = 200
_MOST_JUMPS = 1000  # To rules, branches and other trees, between two forks.


class _Formula(NamedTuple):
    gate: GateNode
    houses: frozenset[tuple[GateNode, bool]]  # Those under it that are set.
    holds: bool  # False where its negation is collected.


class _Stretch(NamedTuple):
    """What is collected up to the next fork, or to the end."""

    collected: list[_Formula | Quantity]
    houses: Houses
    tree: str  # The one that it ends in.
    fork: Element | None
    sequence: str


class EventTree(NamedTuple):
    item: TreeItem
    initiator: str
    ends: Mapping[int, str]  # The sequence in which each row ends, by its place.


class EventTrees:
    def __init__(self, model: Definitions, faults: FaultTrees) -> None:
        self._model, self._faults = model, faults
        self._defined: dict[tuple[str, str], Element] = {}  # By their kinds and names.
        self._gates: dict[object, GateNode] = {}
        self._under: dict[GateNode, set[GateNode]] = {}
        self._values: dict[Element, Quantity] = {}
        self._rows: list[Branch] = []
        self._ends: dict[int, str] = {}
        self._initiator = ""
        self._entered: set[str] = set()
        self.rests: dict[str, None] = {}  # The paths whose exact value has given way to “rest”.
        self.linked: dict[tuple[GateNode, frozenset[tuple[GateNode, bool]]], FaultTreeItem] = {}
        for element in model.of_event_trees:
            self._define(element, "")
            for part in content_of(element) if element.tag == "define-event-tree" else ():
                if part.tag not in _PARTS:
                    raise InputError(f"<{part.tag[:60]}> is not supported in an event tree. Remove it.")
                if part.tag != "initial-state":
                    self._define(part, "" if part.tag == "define-sequence" else f"{name_of(element)}.")
        starts = [element for element in model.of_event_trees if element.tag == "define-initiating-event"]
        self.trees = [self._tree(start) for start in starts if start.get("event-tree")]
        self.without_tree = [name_of(start) for start in starts if not start.get("event-tree")]

    @property
    def unused(self) -> list[str]:
        return [name for kind, name in self._defined if kind == "event-tree" and name not in self._entered]

    def _define(self, element: Element, prefix: str) -> None:
        key = element.tag.removeprefix("define-"), prefix + name_of(element)
        if element.tag in _ONLY_NAMES and (content := content_of(element)):
            raise InputError(
                f"<{content[0].tag[:60]}> is not supported in the definition of “{name_of(element)}”. Let the event "
                "tree collect it, with <collect-formula> or <collect-expression>."
            )
        if self._defined.setdefault(key, element) is not element:
            raise InputError(f"“{key[1]}” is defined twice. Rename or remove one.")

    def _find(self, kind: str, name: str) -> Element:
        if (kind, name) not in self._defined:
            raise InputError(
                f"The {kind.replace('-', ' ')} “{name[:200]}” is not defined. Define it, or choose the file that "
                "defines it together with this one."
            )
        return self._defined[kind, name]

    def _tree(self, initiator: Element) -> EventTree:
        self._rows, self._ends, self._initiator = [], {}, name_of(initiator)
        with within(self._initiator):
            start = self._stretch([Element("event-tree", name=initiator.get("event-tree", ""))], {}, "", True)
            value = "1"
            if start.collected and isinstance(frequency := start.collected[0], Quantity):
                value, start = frequency.text, start._replace(collected=start.collected[1:])
            self._row(0, self._initiator, value)
            self._follow(start, 1)
        return EventTree(TreeItem(name=self._initiator, rows=tuple(self._rows)), self._initiator, self._ends)

    def _stretch(self, steps: Sequence[Element], houses: Houses, tree: str, starts: bool = False) -> _Stretch:
        collected, houses, sequence, jumps = list[_Formula | Quantity](), dict(houses), "", 0
        waiting = list(reversed(steps))
        while waiting:
            step = waiting.pop()
            if (jumps := jumps + 1) > _MOST_JUMPS:
                raise InputError("A branch, a rule or an event tree leads back to itself. Break the cycle.")
            if step.tag in _ENDS and waiting:
                raise InputError(f"Instructions follow <{step.tag}>, which ends its path. Put them before it.")
            if step.tag == "fork":
                return _Stretch(collected, houses, tree, step, "")
            if step.tag == "collect-formula":
                collected.append(self._formula(only_content(step), houses))
            elif step.tag == "collect-expression":
                collected.append(self._value(only_content(step), starts and not collected))
            elif step.tag == "set-house-event" and step.get("direction", "forward") == "forward":
                houses[self._model.events.find(name_of(step), "", "house-event")] = truth(only_content(step))
            elif step.tag == "block":
                waiting += reversed(content_of(step))
            elif step.tag in ("rule", "branch", "sequence"):
                name = name_of(step)
                sequence = name if step.tag == "sequence" else sequence
                waiting += reversed(
                    content_of(self._find(step.tag, f"{tree}.{name}" if step.tag == "branch" else name))
                )
            elif step.tag == "event-tree":
                tree, sequence = name_of(step), ""
                self._entered.add(tree)
                waiting += reversed(self._find("event-tree", tree).findall("initial-state/*"))
            else:
                raise InputError(
                    f"The instruction <{step.tag[:60]}> is not supported in this form. Write the paths out, with "
                    "<collect-formula> or <collect-expression> on each."
                )
        if not sequence:
            raise InputError(f"A path of “{tree}” ends in no sequence. Give it one.")
        return _Stretch(collected, houses, tree, None, sequence)

    def _value(self, element: Element, is_frequency: bool) -> Quantity:
        if element not in self._values:
            read = self._model.values.amount if is_frequency else self._model.values.probability
            quantity = self._model.noted(self._initiator, read(element, "", self._initiator))
            if quantity.has_deviate:  # A named branch is written out at each of its uses, and all must draw alike.
                quantity = self._model.values.as_parameter(quantity, f"{self._initiator} branch")
            self._values[element] = quantity
        return self._values[element]

    def _formula(self, element: Element, houses: Houses) -> _Formula:
        holds = True
        while element.tag == "not" and len(element) == 1:
            element, holds = element[0], not holds
        event = self._model.referred(element, "") if element.tag in REFERENCES else None
        key = event or tuple((part.tag, len(part), *sorted(part.attrib.items())) for part in element.iter())
        if key not in self._gates:
            if event and event.kind == "gate":
                self._gates[key] = event
            else:
                label = f"{event.label} occurs" if event else f"{self._initiator} formula"
                self._gates[key] = self._model.add("gate", label, "", element)
                self._model.read_formula(self._gates[key])
        gate = self._gates[key]
        if gate not in self._under:
            self._under[gate] = set(under([gate]))
        return _Formula(
            gate, frozenset(setting for setting in houses.items() if setting[0] in self._under[gate]), holds
        )

    def _row(self, depth: int, label: str, value: str, link: str = "") -> None:
        if depth >= MOST_DEPTH or len(self._rows) >= MOST_ROWS:
            raise InputError(f"An event tree has at most {MOST_ROWS:,} branches, {MOST_DEPTH} deep. Split it.")
        self._model.progress("Building the event tree", None)
        identity = derived_id(self._initiator, str(len(self._rows)))
        self._rows.append(Branch(id=identity, depth=depth, label=label, value=value, link=link, unasked=True))

    def _follow(self, stretch: _Stretch, depth: int) -> None:
        """Writes what follows the last row."""
        if stretch.collected:
            first = stretch.collected[0]
            label = ("" if first.holds else "not ") + first.gate.label if isinstance(first, _Formula) else "Goes on"
            self._fork([(label, stretch)], depth)
        elif stretch.fork is None:
            self._ends[len(self._rows) - 1] = stretch.sequence
            self._rows[-1] = self._rows[-1].changed(label=f"{self._rows[-1].label} → {stretch.sequence}")
        else:
            name = stretch.fork.get("functional-event", "")[:200]
            paths = [
                (
                    f"{name}: {path.get('state', '')[:200]}",
                    self._stretch(content_of(path), stretch.houses, stretch.tree),
                )
                for path in content_of(stretch.fork)
            ]
            if len(paths) == 1 and not paths[0][1].collected:
                self._row(depth, paths[0][0], "1")
                self._follow(paths[0][1], depth + 1)
            else:
                self._check_fork(name, [path for _, path in paths])
                self._fork(paths, depth)

    def _check_fork(self, name: str, paths: list[_Stretch]) -> None:
        firsts = [path.collected[0] for path in paths if path.collected]
        formulas = [first for first in firsts if isinstance(first, _Formula)]
        if not paths or len(firsts) < len(paths) or len(formulas) not in (0, len(paths)):
            raise InputError(
                f"The paths of the fork “{name}” do not say how its probability is divided among them. Let each "
                "collect a formula, or let each collect an expression."
            )
        if (total := sum(first.point for first in firsts if isinstance(first, Quantity))) > 1 + 1e-6:
            raise InputError(f"The paths of the fork “{name}” add up to {number(total, 7)}, above 1. Correct them.")
        if len(formulas) > 1 and not _are_opposites(formulas) and self._can_coincide(formulas):
            raise InputError(
                f"Two paths of the fork “{name}” can both be taken. Let the first formula of each exclude the others."
            )

    def _can_coincide(self, formulas: list[_Formula]) -> bool:
        logic, roots = dict[str, Gate](), list[str]()
        for place, formula in enumerate(formulas):
            houses, nodes = dict(formula.houses), self._under[formula.gate]
            # House events may be set apart for each formula, so each has gates of its own.
            names = {
                member: member.label if member.kind == "basic-event" else f" {place} {member.label}" for member in nodes
            }
            for node in nodes:
                if node.kind == "gate":
                    logic |= typed_gate(node.type, tuple(names[child] for child in node.inputs)).as_logic(names[node])
                elif node.kind == "house-event":
                    logic[names[node]] = TRUE if houses.get(node, truth(node.body)) else FALSE
            roots.append(f" path {place}")
            logic[roots[-1]] = Gate("or" if formula.holds else "not", (names[formula.gate],))
        logic[" two"] = Gate("atleast", tuple(roots), 2)
        return solve(logic, [" two"], (), self._model.progress).roots != [0]

    def _fork(self, paths: list[tuple[str, _Stretch]], depth: int) -> None:
        """Each path takes its value from the first thing that it collects."""
        formulas = [first for _, path in paths if isinstance(first := path.collected[0], _Formula)]
        values = [first for _, path in paths if isinstance(first := path.collected[0], Quantity)]
        onward = [(label, path._replace(collected=path.collected[1:])) for label, path in paths]
        if values:
            rest = _giving_way(values)
            for place, ((label, path), value) in enumerate(zip(onward, values, strict=True)):
                if place == rest:
                    self.rests[label] = None
                self._row(depth, label, "rest" if place == rest else value.text)
                self._follow(path, depth + 1)
            if sum(value.point for value in values) < 1 - 1e-6 or (len(values) == 1 and values[0].formula):
                self._row(depth, _NO_SEQUENCE, "rest")
            return
        # Our forks have one top event each, so any further path stands under the other branch of the one before.
        for place, ((label, path), formula) in enumerate(zip(onward, formulas, strict=True)):
            self._formula_row(depth, label, formula, formula.holds)
            self._follow(path, depth + 1)
            if not _are_opposites(formulas):
                self._formula_row(
                    depth, "Otherwise" if paths[place + 1 :] else _NO_SEQUENCE, formula, not formula.holds
                )
                depth += 1

    def _formula_row(self, depth: int, label: str, formula: _Formula, occurs: bool) -> None:
        gate, houses, _ = formula
        if (gate, houses) not in self.linked:
            if len(self.linked) >= _MOST_FORMULAS:
                raise InputError(f"The event trees collect more than {_MOST_FORMULAS} formulas. Split the model.")
            settings = sorted(f"{house.label} = {int(state)}" for house, state in houses)
            name = f"{gate.label} with {', '.join(settings)}" if settings else gate.label
            self.linked[gate, houses] = self._faults.tree(name, [gate], dict(houses))
        self._row(depth, label, *(("", self.linked[gate, houses].id) if occurs else ("rest", "")))


def _giving_way(values: list[Quantity]) -> int | None:
    """The place of the largest exact value, if the values add up to 1 and only one of them can vary."""
    exact = [place for place, value in enumerate(values) if not value.formula]
    if len(exact) != len(values) - 1 or sum(value.point for value in values) < 1 - 1e-6:
        return None
    return max(exact, key=lambda place: values[place].point, default=None)


def _are_opposites(formulas: list[_Formula]) -> bool:
    return len(formulas) == 2 and formulas[0] == formulas[1]._replace(holds=not formulas[1].holds)
