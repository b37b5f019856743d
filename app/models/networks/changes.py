"""The entries of a network's tables that an option can change, and what their columns do about that."""

from __future__ import annotations

from app.core.items import rebalancing
from app.core.items.changes import CellTarget, Edit, Input
from app.core.results.result import Result
from app.core.values.notation import is_rest
from app.core.values.reader import Reader
from app.models.networks.edits import with_entries
from app.models.networks.item import NetworkItem, NetworkNode, ParentStates, conditions, entry_label, is_plain

_EVERY = "*"  # In place of a column's key.


def _key(node: NetworkNode, condition: ParentStates) -> str:
    """The leak is another thing than the one column of a node without parents."""
    return condition.key or "leak" * bool(node.parents)


def inputs(item: NetworkItem, result: Result | None) -> list[Input]:
    by_id, changeable = item.by_id, list[Input]()
    for node in item.nodes:
        node_conditions = conditions(node, by_id)
        targets = [
            [CellTarget.model_construct(item=item.id, table=node.id, row=state.id, column=key) for state in node.states]
            for key in (*(_key(node, condition) for condition in node_conditions), _EVERY)
        ]
        entries = [
            [
                Input(
                    target,
                    entry_label(node, state, condition),
                    text,
                    through=tuple(cell for cell in cells if cell is not target) if is_rest(text) else (),
                    scaled=column if is_rest(text) and len(column) > 2 else (),
                    draws=(f"{item.id}/{state.id}/{condition.key}",),
                )
                for state, target, text in zip(node.states, cells, column, strict=True)
            ]
            for condition, cells, column in zip(node_conditions, targets, node.columns, strict=False)
        ]
        for row, state in enumerate(node.states if len(node_conditions) > 1 else ()):
            reached = tuple(target for column in entries for target in (column[row].target, *column[row].through))
            scaled = tuple(dict.fromkeys(text for column in entries for text in column[row].scaled))
            changeable.append(
                Input(targets[-1][row], f"{node.saying(state)}, in every column", through=reached, scaled=scaled)
            )
        changeable += (entry for column in entries for entry in column)
    return changeable


def change(item: NetworkItem, target: CellTarget, edit: Edit, result: Result | None) -> NetworkItem:
    by_id = item.by_id
    node = by_id[target.table]
    texts = {
        (state, place): text
        for place, condition in enumerate(conditions(node, by_id))
        if target.column in (_EVERY, _key(node, condition))
        for state, text in rebalancing.changed(
            dict(enumerate(node.columns[place])), node.state(str(target.row)), edit
        ).items()
    }
    return item.with_nodes(with_entries(node, texts))


def balance(before: NetworkItem, old: Reader, after: NetworkItem, new: Reader) -> NetworkItem:
    nodes = []
    for was, now in zip(before.nodes, after.nodes, strict=True):
        keys = {row: state.id for row, state in enumerate(now.states)}
        texts = {
            (state, place): text
            for place, (before_text, other) in enumerate(zip(was.columns, now.columns, strict=True))
            if before_text != other or not all(map(is_plain, other))
            for state, text in rebalancing.balanced(
                dict(enumerate(before_text)), old, dict(enumerate(other)), new, keys
            ).items()
        }
        nodes += [with_entries(now, texts)] if texts else []
    return after.with_nodes(*nodes) if nodes else after
