"""Checks a fault tree's rows, and turns them into gates and variables."""

from __future__ import annotations

from dataclasses import replace
from graphlib import CycleError
from typing import NamedTuple

from app.core.findings import Detail, Finding, error_finding
from app.core.items.outline import children
from app.core.units.conversion import ANY
from app.core.units.reader import PER_YEAR
from app.core.values.forks import reading_findings
from app.core.values.reader import Reader, Reading
from app.errors import EmptyItemError, InputError, Place
from app.models.faults.gates import TypedGate, is_gate_type, typed_gate
from app.models.faults.groups import CommonCauseGroup, part_of, read_group
from app.models.faults.item import (
    BASIC_TYPES,
    COLUMNS,
    GROUP_HEADINGS,
    Event,
    FaultTreeItem,
    first_spellings,
    group_factors,
)
from app.risk.faults.chances import Chance
from app.risk.faults.logic import FALSE, TRUE, Gate, inputs_first
from app.risk.uncertain.values import Exact
from app.text import name_key, quoted

_MOST_PROBLEMS = 100
INITIATOR = "initiator "  # The gate that is true if exactly one initiator occurs.


class Basic(NamedTuple):
    chance: Chance
    group: str = ""
    is_house: bool = False


class _CellError(InputError):
    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


class BuiltFaultTree:
    """A fault tree's rows as logic and chances, ready for the solver unless it has `problems`.

    Labels are stripped, so the names that are made up here end in a space and can meet none of them.
    """

    def __init__(self, item: FaultTreeItem, values: Reader | None = None) -> None:
        self.item, self.values = item, values or Reader()
        self.value_findings: dict[str, Finding] = {}  # By their fingerprints.
        self.problems: list[Finding] = []
        self.labels = first_spellings(item.rows)
        self.defined: dict[str, int] = {}
        self.events: dict[str, Basic] = {}
        self.gates: dict[str, TypedGate] = {}
        self.groups: dict[str, CommonCauseGroup] = {}
        self.members: dict[str, list[str]] = {}  # By the name of their group.
        self.logic: dict[str, Gate] = {}  # With constants, common causes and the single initiator.
        self.chances: dict[str, Chance] = {}
        self.identities: dict[str, str] = {}  # Each variable's name in the whole study.
        self.frequencies: set[str] = set()  # The events and gates that are no probabilities.
        self.tops: dict[str, str] = {}  # Each top's name in the logic.
        self.top = ""
        self.demands: Chance | None = None
        self._groups: dict[str, str] = {}  # Their names, by their keys.
        for step in (self._read_groups, self._read_rows, self._check_gates, self._expand, self._read_settings):
            if not self.problems:
                step()

    @property
    def initiators(self) -> tuple[str, ...]:
        return tuple(name for name, chance in self.chances.items() if chance.is_frequency)

    @property
    def whole_groups(self) -> dict[str, tuple[str, set[str]]]:
        """By its id, each group whose model needs all its members: its name, and their ids."""
        return {
            self._group_id(name): (name, set(map(self._event_id, members)))
            for name, members in self.members.items()
            if self.groups[name].size
        }

    def _refuse(self, row: int, field: str, error: InputError | str) -> None:
        if len(self.problems) < _MOST_PROBLEMS:
            where = f"Row {row + 1}, “{self.labels[row][:90]}”, {COLUMNS[field]}: "
            self.problems.append(error_finding(error, Place("rows", row, COLUMNS[field]), where))

    def _notice(self, reading: Reading, text: str, label: str, place: Place) -> None:
        """A value that is typed into several cells has one finding, with those cells beneath it."""
        for finding in reading_findings(reading, text.strip()):
            first = self.value_findings.get(finding.fingerprint, finding.at(place))
            self.value_findings[finding.fingerprint] = replace(first, details=[*first.details, Detail(label, place)])

    def _read_groups(self) -> None:
        for row, (name, text) in enumerate((name.strip(), text.strip()) for name, text in self.item.groups):
            if not name and not text:
                continue
            named = bool(name) and name_key(name) not in self._groups
            try:
                if not named:
                    raise InputError("Give it a name of its own.")
                if not text:
                    raise InputError("Give its beta factor, a number from 0 to 1 like 0.1.")
                group = self.groups[name] = read_group(name, text, self._group_id(name), self.values)
                self._groups[name_key(name)] = name
                for factor, typed in zip(group.factors, group_factors(text)[1], strict=True):
                    self._notice(factor, typed, name, Place("groups", row, GROUP_HEADINGS[1]))
            except InputError as error:
                place = Place("groups", row, GROUP_HEADINGS[named])
                self.problems.append(error_finding(error, place, f"Common-cause group {row + 1}, “{name}”: "))

    def _read_rows(self) -> None:
        below, meanings = children(self.item.rows), dict[str, TypedGate | Basic]()
        for row, (event, label) in enumerate(zip(self.item.rows, self.labels, strict=True)):
            inputs = tuple([self.labels[child] for child in below[row]]) if row in below else ()
            if not label:
                self._refuse(row, "label", "Give the event a name.")
            elif inputs or (event.type + event.value + event.group + event.conditions).strip():
                first = self.defined.setdefault(label, row)
                try:
                    meaning = self._meaning(row, event, label, inputs)
                except InputError as error:
                    self._refuse(row, error.field if isinstance(error, _CellError) else "value", error)
                    continue
                known = meanings.setdefault(label, meaning)
                if known is not meaning and _unordered(known) != _unordered(meaning):
                    remedy = "Leave only the label in one of them, or rename one."
                    self._refuse(row, "label", f"Row {first + 1} defines this event in another way. {remedy}")
        for row, label in enumerate(self.labels):
            if label and label not in self.defined:
                self._refuse(row, "value", "No row defines this event. Give it a value, or a gate's type and inputs.")
        self.gates = {label: gate for label, gate in meanings.items() if isinstance(gate, TypedGate)}
        self.events = {label: event for label, event in meanings.items() if isinstance(event, Basic)}

    def _meaning(self, row: int, event: Event, label: str, inputs: tuple[str, ...]) -> TypedGate | Basic:
        kind, group = event.type.strip().lower(), self._groups.get(name_key(event.group), event.group.strip())
        if kind not in BASIC_TYPES:
            return _gate(event, kind, inputs)
        if inputs:
            raise _CellError("type", "An event with inputs is a gate. Choose or, and, 2 of n, not or xor.")
        if not event.value.strip():
            raise InputError("Give its value.")
        if event.conditions.strip() and kind != "human":
            raise _CellError("conditions", "Only a human error has conditions. Clear them, or choose the type human.")
        if group and kind == "frequency":
            raise _CellError("group", "A frequency cannot be in a common-cause group. Clear this.")
        if group and kind == "house":
            raise _CellError("group", "A house event cannot be in a common-cause group. Clear this.")
        if group and group not in self.groups:
            raise _CellError("group", f"There is no group “{group}”. Add it with its beta factor, or clear this.")
        reading = self.values.read(
            event.value,
            "frequency" if kind in ("rate", "frequency") else "probability",
            self._group_id(group) if group else self._event_id(label),
            f"{group} (common-cause group)" if group else label,
            {"rate": "per hour", "frequency": PER_YEAR}.get(kind, ""),
        )
        if kind == "house" and reading.value not in (Exact(0.0), Exact(1.0)):
            raise InputError("A house event is a switch. Give it 0 or 1, or clear its type to make it a probability.")
        self._notice(reading, event.value, label, Place("rows", row, COLUMNS["value"]))
        chance = Chance(
            reading.key,
            reading.value,
            self.item.mission_time if kind == "rate" else None,
            _human_factor(event.conditions, self.values) if kind == "human" else 1.0,
            is_frequency=kind == "frequency",
        )
        return Basic(chance, group, kind == "house")

    def _event_id(self, label: str) -> str:
        return f"event:{self.item.event_ids.get(name_key(label), label)}"

    def _group_id(self, group: str) -> str:
        return f"group:{self.item.group_ids.get(name_key(group), group)}"

    def _check_gates(self) -> None:
        try:
            order = inputs_first({name: gate.inputs for name, gate in self.gates.items()})
        except CycleError as error:
            loop = error.args[0]
            self._refuse(
                self.defined[loop[0]],
                "label",
                f"It is its own input, in a loop of {quoted(loop)}. Remove one of these inputs.",
            )
            return
        self.frequencies = {name for name, event in self.events.items() if event.chance.is_frequency}
        for name in order if self.frequencies else ():
            gate = self.gates[name]
            if not (rates := [label for label in gate.inputs if label in self.frequencies]):
                continue
            self.frequencies.add(name)
            if mistake := _unit_mistake(gate, rates):
                remedy = "Make the basic events probabilities, and give the frequency in the Demands setting."
                self._refuse(self.defined[name], "type", f"{mistake} {remedy}")

    def _expand(self) -> None:
        for label, gate in self.gates.items():
            self.logic |= gate.as_logic(label)
        for label, event in self.events.items():
            if event.group:
                self.members.setdefault(event.group, []).append(label)
            elif event.is_house:
                self.logic[label] = TRUE if event.chance.point else FALSE
            else:
                # Also with a probability of 0 or 1: it is still a cause, and belongs in the cut sets and the ranking.
                self._add(label, self._event_id(label), event.chance)
        for name, members in self.members.items():
            self._expand_group(name, members)
        used = {label for gate in self.gates.values() for label in gate.inputs}
        self.tops = {name: name for name in self.gates if name not in used}
        for name in self.frequencies.intersection(self.tops):
            # Initiators are instants, so no two of them coincide.
            self.logic[INITIATOR] = Gate("one", self.initiators)
            self.tops[name] = f"{name} (initiated) "
            self.logic[self.tops[name]] = Gate("and", (name, INITIATOR))

    def _expand_group(self, name: str, members: list[str]) -> None:
        group, chance = self.groups[name], self.events[members[0]].chance
        for label in members:
            if self.events[label].chance != chance:
                message = f"The members of a common-cause group have one value. Give it that of “{members[0]}”."
                self._refuse(self.defined[label], "value", message)
        if not group.size:
            alone, common = (part_of(chance, share) for share in group.shares)
            self._add(shared := f"{name} (common cause) ", self._group_id(name), common)
            for label in members:
                self._add(single := f"{label} (alone) ", f"{self._event_id(label)}/alone", alone)
                self.logic[label] = Gate("or", (single, shared))
            return
        if group.size != len(members):
            message = (
                f"The factors of “{name}” are for {group.size} members, and this tree has {len(members)}. Correct the "
                "factors or the members. A member that no gate uses can be a row at the top level."
            )
            self._refuse(self.defined[members[0]], "group", message)
            return
        causes: dict[str, list[str]] = {label: [] for label in members}
        for together, share in group.combinations(sorted(members, key=self._event_id)):
            cause = f"{' + '.join(sorted(together))} ({'common cause' if len(together) > 1 else 'alone'}) "
            self._add(cause, "/".join([self._group_id(name), *map(self._event_id, together)]), part_of(chance, share))
            for label in together:
                causes[label].append(cause)
        self.logic |= {label: Gate("or", tuple(inputs)) for label, inputs in causes.items()}

    def _add(self, name: str, identity: str, chance: Chance) -> None:
        self.identities[name], self.chances[name] = identity, chance

    def _read_settings(self) -> None:
        if not self.tops:
            message = "The fault tree has no gate yet. Add a top event, such as an OR gate, with its causes under it."
            self.problems.append(error_finding(message if self.item.rows else EmptyItemError(message), Place("rows")))
            return
        wanted = self.item.top.strip() or next(iter(self.tops))
        self.top = next((name for name in self.tops if name_key(name) == name_key(wanted)), wanted)
        if self.top not in self.tops:
            message = f"“{self.top}” is not a top event. Choose from {quoted(self.tops)}."
            self.problems.append(error_finding(message, Place("top")))
        if self.item.demands.strip():
            try:
                if self.top in self.frequencies:
                    raise InputError(
                        "The top event is a frequency, and two frequencies cannot be multiplied. Clear the Demands "
                        "setting."
                    )
                label = f"Demands of {self.item.name}"
                reading = self.values.read(self.item.demands, "frequency", f"{self.item.id}/demands", label, PER_YEAR)
                self.demands = Chance(reading.key, reading.value, is_frequency=True)
                self._notice(reading, self.item.demands, "Demands", Place("demands"))
            except InputError as error:
                self.problems.append(error_finding(error, Place("demands"), "Demands: "))


def _unordered(meaning: TypedGate | Basic) -> TypedGate | Basic:
    return meaning.unordered() if isinstance(meaning, TypedGate) else meaning


def _gate(event: Event, kind: str, inputs: tuple[str, ...]) -> TypedGate:
    if not is_gate_type(kind):
        choices = "or, and, 2 of n, not, xor, nand, nor, iff, imply, 1 to 2 of n, rate, human, frequency or house"
        raise _CellError("type", f"There is no type “{kind}”. Choose {choices}, or leave it blank for a probability.")
    for field in ("value", "group", "conditions"):
        if getattr(event, field).strip():
            raise _CellError(field, "A gate is computed from its inputs alone. Clear this cell.")
    try:
        return typed_gate(kind, inputs)
    except InputError as error:
        raise _CellError("type", str(error)) from error


def _unit_mistake(gate: TypedGate, rates: list[str]) -> str:
    if gate.kind == "and":
        return f"Two frequencies cannot be multiplied, as {quoted(rates)} are here." if len(rates) > 1 else ""
    if gate.kind != "or":
        return f"Only AND and OR gates can take a frequency, such as “{rates[0]}”."
    other = next((label for label in gate.inputs if label not in rates), None)
    return f"A frequency, “{rates[0]}”, cannot be added to a probability, “{other}”." if other else ""


def _human_factor(conditions: str, values: Reader) -> float:
    factor = 1.0
    for part in filter(str.strip, conditions.lower().split(";")):
        try:
            effect, share = (values.read(text, "number", unit=ANY).value for text in part.split(" at "))
            if not (isinstance(effect, Exact) and isinstance(share, Exact) and effect.point >= 1 >= share.point >= 0):
                raise ValueError(part)
        except ValueError as error:
            message = "Write effects of at least 1 and shares from 0 to 1, like 11 at 0.4; 3 at 0.2."
            raise _CellError("conditions", f"“{part.strip()}” is not a condition. {message}") from error
        factor = min(factor * (1 + (effect.point - 1) * share.point), 1e100)
    return factor
