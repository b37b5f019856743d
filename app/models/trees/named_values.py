"""What happens to a tree as it enters the study: its named values become parameters, and its links hold."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from app.core.fields import derived_id
from app.core.items import outline
from app.core.items.contents import Contents
from app.core.values.notation import is_rest, same_value
from app.core.values.parameter_units import on_its_own
from app.core.values.parameters import Parameter
from app.core.values.syntax import reference, sole_name
from app.models.ship.custom_consequences import after_tree_edit
from app.models.trees.item import Branch, TreeItem
from app.models.trees.reuse import in_line
from app.text import name_key


def settle(item: TreeItem, earlier: TreeItem | None, contents: Contents) -> Contents:
    if earlier and earlier.rows == item.rows:
        return contents
    rows, parameters = _named(item, _with_own_draws(item, earlier, contents), contents.parameters)
    others = [tree for tree in contents.of_kind(TreeItem) if tree.id != item.id]
    trees = in_line(item.with_fields({"rows": rows}), earlier, others)
    contents = replace(contents.replacing(*trees), parameters=parameters)
    for tree in trees:
        contents = after_tree_edit(tree, contents)
    return contents


def _with_own_draws(item: TreeItem, earlier: TreeItem | None, contents: Contents) -> Sequence[Branch]:
    """A copied branch is another quantity than its original. To be the same one, it must name a parameter."""
    known = {row.id for row in earlier.rows} if earlier else set()
    if not (fresh := [index for index, row in enumerate(item.rows) if row.id not in known]):
        return item.rows
    taken = {
        row.key for tree in contents.of_kind(TreeItem) for row in tree.rows if tree.id != item.id or row.id in known
    }
    changes = {}
    for index in fresh:
        key = item.rows[index].key
        while key in taken:
            key = derived_id(key, item.id, item.rows[index].id)
            changes[index] = {"stream": key}
        taken.add(key)
    return outline.changing(item.rows, changes) if changes else item.rows


def _named(
    item: TreeItem, rows: Sequence[Branch], parameters: Sequence[Parameter]
) -> tuple[Sequence[Branch], tuple[Parameter, ...]]:
    uses: dict[str, list[int]] = {}
    for index, row in enumerate(rows):
        if name_key(row.name) and not row.link:
            uses.setdefault(name_key(row.name), []).append(index)
    by_key, changes = {parameter.key: parameter for parameter in parameters}, dict[int, dict[str, str]]()
    for key, indices in uses.items():
        branches = [rows[index] for index in indices]
        values = {index: rows[index].value.strip() for index in indices}
        values = {index: "" if name_key(sole_name(text)) == key else text for index, text in values.items()}
        first = next(filter(None, values.values()), "")
        if key not in by_key and (not first or is_rest(first)):
            changes |= {index: {"value": first} for index, text in values.items() if first and not text}
            continue
        if key not in by_key:
            identity, taken = (
                derived_id(min(row.key for row in branches)),
                {parameter.id for parameter in by_key.values()},
            )
            while identity in taken:
                identity = derived_id(identity)
            unit = "" if any(row.depth for row in branches) else f"per {item.exposure}"
            by_key[key] = Parameter(id=identity, name=branches[0].name, value=first, unit=unit)
        for index, text in values.items():
            if not text or same_value(text, on_its_own(by_key[key])):
                source = rows[index].source
                parameter = by_key[key] = by_key[key].changed(source=by_key[key].source or source)
                changes[index] = {
                    "name": "",
                    "value": reference(parameter.name),
                    "source": "" if source == parameter.source else source,
                }
    return outline.changing(rows, changes) if changes else rows, tuple(by_key.values())
