"""Edits of a network's shape. The tables keep every value that still has a place."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import count

from app.errors import InputError
from app.models.networks.item import (
    REST,
    NetworkItem,
    NetworkNode,
    ParentStates,
    State,
    column_count,
    conditions,
    plain_probability,
    size_problem,
)


def new_node(item: NetworkItem) -> NetworkNode:
    taken = {node.name for node in item.nodes}
    name = next(name for number in count(len(taken) + 1) if (name := f"Node {number}") not in taken)
    return NetworkNode(name=name, states=(State(name="Yes"), State(name="No")), columns=(("", REST),))


def _fresh_column(node: NetworkNode, condition: ParentStates) -> tuple[str, ...]:
    """In a noisy-OR node, a parent's harmless state is taken to cause nothing, until the user says otherwise."""
    is_off = node.noisy and any(
        state == next((state for state in parent.states if state.sounds_harmless), parent.states[-1])
        for parent, state in condition.states
    )
    return *["0" if is_off else ""] * (len(node.states) - 1), REST


def _retabled(node: NetworkNode, now: Mapping[str, NetworkNode], before: Mapping[str, NetworkNode]) -> NetworkNode:
    """A new parent repeats the columns. Of a parent that is gone, those of its first state stay."""
    old = before[node.id]
    size = column_count((len(now[parent].states) for parent in node.parents), node.noisy)
    if problem := size_problem(node.name, len(node.states), size):
        raise InputError(f"{problem}.")
    known = {condition.key: column for condition, column in zip(conditions(old, before), old.columns, strict=True)}
    gone = [(before[parent], before[parent].states[0]) for parent in old.parents if parent not in node.parents]
    columns = []
    for condition in conditions(node, now):
        kept = tuple(state for state in condition.states if state[0].id in old.parents)
        key = condition.key if node.noisy else ParentStates((*kept, *gone)).key
        if key in known and old.noisy == node.noisy:
            texts = dict(zip((state.id for state in old.states), known[key], strict=True))
            columns.append(tuple(texts.get(state.id, "") for state in node.states))
        else:
            columns.append(_fresh_column(node, condition))
    evidence = node.evidence if any(state.id == node.evidence for state in node.states) else ""
    return node.changed(columns=tuple(columns), evidence=evidence)


def _reshaped(item: NetworkItem, nodes: Sequence[NetworkNode]) -> NetworkItem:
    before, now = item.by_id, {node.id: node for node in nodes}
    touched = {node.id for node in nodes if node is not before[node.id]}
    return item.changed(
        nodes=tuple(_retabled(node, now, before) if touched & {node.id, *node.parents} else node for node in nodes)
    )


def _with(item: NetworkItem, node_id: str, **values: object) -> NetworkItem:
    return _reshaped(item, [node.changed(**values) if node.id == node_id else node for node in item.nodes])


def with_parents(item: NetworkItem, node_id: str, parents: Sequence[str]) -> NetworkItem:
    """Those that it had keep their order."""
    kept = [parent for parent in item.by_id[node_id].parents if parent in parents]
    return _with(item, node_id, parents=tuple(dict.fromkeys([*kept, *parents])))


def with_noisy(item: NetworkItem, node_id: str, noisy: bool) -> NetworkItem:
    """The two kinds of table have no column in common, unless the node has no parents."""
    node = item.by_id[node_id]
    return _with(item, node_id, noisy=noisy) if node.parents else item.with_nodes(node.changed(noisy=noisy))


def with_states(item: NetworkItem, node_id: str, names: Sequence[str]) -> NetworkItem:
    """A state is known by its name. A new name in the very place of one that is gone renames that state."""
    old = item.by_id[node_id].states
    if len(set(names)) < len(names):
        raise InputError("Two states have the same name. Rename one.")
    ids = {state.name: state.id for state in old}
    in_place = zip(names, old, strict=True) if len(names) == len(old) else ()
    ids |= {name: state.id for name, state in in_place if name not in ids and state.name not in names}
    return _with(
        item,
        node_id,
        states=tuple(State(id=ids[name], name=name) if name in ids else State(name=name) for name in names),
    )


def without(item: NetworkItem, node_id: str) -> NetworkItem:
    return _reshaped(
        item,
        [
            node.changed(parents=tuple(parent for parent in node.parents if parent != node_id))
            if node_id in node.parents
            else node
            for node in item.nodes
            if node.id != node_id
        ],
    )


def with_entries(node: NetworkNode, texts: Mapping[tuple[int, int], str]) -> NetworkNode:
    """By state and column."""
    columns = [list(column) for column in node.columns]
    for (state, column), text in texts.items():
        columns[column][state] = text
    return node.changed(columns=tuple(map(tuple, columns)))


def scaled_to_one(node: NetworkNode, within: float = float("inf")) -> NetworkNode:
    """Each column of plain numbers whose sum is not 1, but `within` that of it."""
    columns = []
    for column in node.columns:
        numbers = [number for text in column if (number := plain_probability(text)) is not None]
        total = sum(numbers) if len(numbers) == len(column) else 0
        is_off = total and 1e-7 < abs(total - 1) <= within
        columns.append(tuple(f"{number / total:.12g}" for number in numbers) if is_off else column)
    return node.changed(columns=tuple(columns))
