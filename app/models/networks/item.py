"""A Bayesian network's saved fields."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from itertools import product
from typing import Literal, NamedTuple, Self, TypeVar

from pydantic import Field, model_validator

from app.core.fields import Frozen, new_id, setting
from app.core.items.item import Entry, Item, Rewrite
from app.core.values.notation import is_rest
from app.errors import Place

MOST_NODES, MOST_STATES, MOST_ENTRIES = 2000, 200, 50_000  # The last two are for one node.
REST = "rest"
_T = TypeVar("_T")
_PLAIN = re.compile(r"\s*(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?\s*", re.ASCII)
_HARMLESS = ("no", "false", "none", "absent", "ok", "good", "normal", "safe", "0", "f", "n")


@lru_cache(maxsize=2**16)
def plain_probability(text: str) -> float | None:
    """Most entries are plain numbers, and need no reader of formulas."""
    return float(text) if _PLAIN.fullmatch(text) and float(text) <= 1 else None


def is_plain(text: str) -> bool:
    return plain_probability(text) is not None or is_rest(text)


class State(Frozen):
    id: str = Field(default_factory=new_id, min_length=1)
    name: str = Field(title="State", min_length=1)

    @property
    def sounds_harmless(self) -> bool:
        return self.name.casefold() in _HARMLESS


class NetworkNode(Frozen):
    """Its table has a column for each combination of its parents' states, with the last parent changing fastest.

    A `noisy` one has a column for each state of each parent, and a last one for the leak.
    """

    id: str = Field(default_factory=new_id, min_length=1)
    name: str = Field(title="Name", min_length=1)
    states: tuple[State, ...]
    parents: tuple[str, ...] = ()
    noisy: bool = False
    columns: tuple[tuple[str, ...], ...]  # As typed, with an entry for each state.
    evidence: str = ""  # The id of the state that it is known to be in.
    source: str = ""
    position: tuple[float, float] | None = None  # In the drawing, once the user has moved a node.

    def state(self, state_id: str) -> int:
        return [state.id for state in self.states].index(state_id)

    def saying(self, state: State) -> str:
        return f"{self.name} = {state.name}"


class ParentStates(NamedTuple):
    """What a column is for: some states of the parents. The leak has none, and nor has a node without parents."""

    states: tuple[tuple[NetworkNode, State], ...]

    @property
    def key(self) -> str:
        """It does not depend on names, or on the order of the parents."""
        return "+".join(sorted(state.id for _, state in self.states))

    @property
    def text(self) -> str:
        return "; ".join(parent.saying(state) for parent, state in self.states)


def _combined(node: NetworkNode, each: list[list[_T]]) -> Iterable[tuple[_T, ...]]:
    return [*((state,) for states in each for state in states), ()] if node.noisy else product(*each)


def conditions(node: NetworkNode, by_id: Mapping[str, NetworkNode]) -> list[ParentStates]:
    each = [[(by_id[parent], state) for state in by_id[parent].states] for parent in node.parents]
    return list(map(ParentStates, _combined(node, each)))


def condition_texts(node: NetworkNode, by_id: Mapping[str, NetworkNode]) -> list[str]:
    """The text of each condition, made quickly."""
    each = [list(map(by_id[parent].saying, by_id[parent].states)) for parent in node.parents]
    return list(map("; ".join, _combined(node, each)))


def column_count(parent_sizes: Iterable[int], noisy: bool) -> int:
    return sum(parent_sizes) + 1 if noisy else math.prod(parent_sizes)


def size_problem(name: str, states: int, columns: int) -> str:
    if not 2 <= states <= MOST_STATES:
        return f"“{name}” must have from 2 to {MOST_STATES} states"
    if states * columns > MOST_ENTRIES:
        return (
            f"The table of “{name}” would have {states * columns:,} entries, and the limit is {MOST_ENTRIES:,}. Make "
            "it a noisy-OR node, or gather some of its parents in an intermediate node"
        )
    return ""


def entry_label(node: NetworkNode, state: State, condition: ParentStates) -> str:
    if node.noisy:
        return f"{node.saying(state)}, caused by {condition.text or 'the leak'}"
    return f"{node.saying(state)}, given {condition.text}" if condition.states else node.saying(state)


def entry_place(node_index: int, state: int, column: int) -> Place:
    return Place("nodes", node_index, f"{state}/{column}")


def entry_at(place: Place) -> tuple[int, int]:
    """The state and the column."""
    state, _, column = place.column.partition("/")
    return int(state or 0), int(column or 0)


def _repeated(names: Iterable[str]) -> str | None:
    return next((name for name, count in Counter(names).items() if count > 1), None)


def _check(nodes: Sequence[NetworkNode]) -> None:
    by_id = {node.id: node for node in nodes}
    if len(nodes) > MOST_NODES:
        raise ValueError(f"A network has at most {MOST_NODES:,} nodes. Split it")
    if _repeated([*(node.id for node in nodes), *(state.id for node in nodes for state in node.states)]):
        raise ValueError("Two nodes or states have the same id")
    if name := _repeated(node.name for node in nodes):
        raise ValueError(f"Two nodes are named “{name}”. Choose another name")
    for node in nodes:
        if name := _repeated(state.name for state in node.states):
            raise ValueError(f"“{node.name}” has the state “{name}” twice. Rename one")
        if _repeated(node.parents) or not by_id.keys() >= set(node.parents):
            raise ValueError(
                f"“{node.name}” has a parent twice, or one that is not in the network. Correct its parents"
            )
        columns = column_count((len(by_id[parent].states) for parent in node.parents), node.noisy)
        if problem := size_problem(node.name, len(node.states), columns):
            raise ValueError(problem)
        if len(node.columns) != columns or any(len(column) != len(node.states) for column in node.columns):
            raise ValueError(f"The table of “{node.name}” does not fit its states and its parents")
        if node.evidence not in ("", *(state.id for state in node.states)):
            raise ValueError(f"The evidence of “{node.name}” is none of its states")
    try:
        TopologicalSorter({node.id: node.parents for node in nodes}).prepare()
    except CycleError as error:
        circle = " → ".join(f"“{by_id[node_id].name}”" for node_id in error.args[1])
        raise ValueError(f"The arrows must not make a circle, as {circle} does. Leave one of them out") from error


class NetworkItem(Item):
    title = "Bayesian network"
    drawn = False

    kind: Literal["network"] = "network"
    nodes: tuple[NetworkNode, ...] = ()
    target: str = ""  # The id of the state whose drivers are ranked.
    origin: str = ""  # The imported file and its hash.
    evidence_counts: bool = setting(
        False, "Evidence counts in event trees", "Switch it on only if the evidence holds for the ship at all times."
    )
    alpha: float = setting(
        0.1, "Level alpha", "The interval's confidence is 1 - alpha, so 0.1 gives a 90% interval.", ge=0, le=1
    )
    samples: int = setting(
        1000,
        "Draws",
        "Monte Carlo samples of the random (aleatory) inputs. 0 uses their means.",
        editor="whole",
        ge=0,
        le=1_000_000,
    )

    @model_validator(mode="after")
    def _is_a_network(self) -> Self:
        _check(self.nodes)
        return self

    @property
    def by_id(self) -> dict[str, NetworkNode]:
        return {node.id: node for node in self.nodes}

    @property
    def parents_first(self) -> list[NetworkNode]:
        """In an order that follows the ids alone."""
        by_id = self.by_id
        order = TopologicalSorter({key: sorted(by_id[key].parents) for key in sorted(by_id)}).static_order()
        return [by_id[key] for key in order]

    @property
    def state_names(self) -> dict[str, str]:
        return {state.id: node.saying(state) for node in self.nodes for state in node.states}

    @property
    def evidence(self) -> list[tuple[NetworkNode, State]]:
        return [(node, node.states[node.state(node.evidence)]) for node in self.nodes if node.evidence]

    @property
    def evidence_names(self) -> list[str]:
        return [node.saying(state) for node, state in self.evidence]

    @property
    def chosen(self) -> tuple[NetworkNode, State]:
        """Unless the user has chosen a state, it is one of the node that has the most ancestors."""
        for node in self.nodes:
            if state := next((state for state in node.states if state.id == self.target), None):
                return node, state
        by_id = self.by_id

        def ancestors(node: NetworkNode) -> int:
            reached, fresh = set[str](), set(node.parents)
            while fresh:
                reached |= fresh
                fresh = {parent for key in fresh for parent in by_id[key].parents} - reached
            return len(reached)

        ends = by_id.keys() - {parent for node in self.nodes for parent in node.parents}
        node = by_id[max(ends, key=lambda key: (ancestors(by_id[key]), key))]
        return node, node.states[-1 if node.states[0].sounds_harmless else 0]

    def with_nodes(self, *changed: NetworkNode) -> Self:
        new = {node.id: node for node in changed}
        return self.changed(nodes=tuple(new.get(node.id, node) for node in self.nodes))

    def settings(self) -> tuple[str, ...]:
        return "evidence_counts", "alpha", "samples"

    def essence(self) -> Item:
        if not any(node.position for node in self.nodes):
            return super().essence()
        nodes = tuple(node.model_copy(update={"position": None}) for node in self.nodes)
        return super().essence().model_copy(update={"nodes": nodes})

    def rewritten(self, rewrite: Rewrite) -> Self:
        by_id, nodes = self.by_id, []
        for index, node in enumerate(self.nodes):
            if all(is_plain(text) for column in node.columns for text in column):
                nodes.append(node)
                continue
            columns = tuple(
                tuple(
                    text and rewrite(Entry(entry_place(index, row, place), entry_label(node, state, condition), text))
                    for row, (state, text) in enumerate(zip(node.states, column, strict=True))
                )
                for place, (condition, column) in enumerate(zip(conditions(node, by_id), node.columns, strict=True))
            )
            nodes.append(node if columns == node.columns else node.changed(columns=columns))
        return super().rewritten(rewrite).with_fields({"nodes": tuple(nodes)})
