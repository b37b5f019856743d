"""The cells of an event tree that an option can change, and what its forks do about that."""

from __future__ import annotations

from app.core.items import outline, rebalancing
from app.core.items.changes import CellTarget, Edit, Input
from app.core.results.result import Result
from app.core.values.notation import is_rest
from app.core.values.reader import Reader
from app.core.values.syntax import sole_name
from app.errors import InputError
from app.models.trees.item import Branch, TreeItem, paths
from app.models.trees.reuse import enclosing


def inputs(item: TreeItem, result: Result | None) -> list[Input]:
    def target(branch: Branch, field: str) -> CellTarget:
        return CellTarget.model_construct(item=item.id, table="rows", row=branch.id, column=field)

    def shared_as(row: int, field: str, text: str) -> tuple[str, str] | None:
        """A cell of a linked subtree is changed in all its uses. One that names a parameter stands for that."""
        branch = item.rows[row]
        is_shared = inside[row] >= 0 or (branch.reuse and field != "value")
        key = branch.key if field == "value" else branch.outcome_key
        return (key, field) if is_shared and (is_rest(text) or not sole_name(text)) else None

    def scaled(row: int) -> tuple[str, ...]:
        return tuple(texts[sibling.row] for sibling in fork_rows) if len(fork_rows := siblings.get(row, ())) > 1 else ()

    texts: dict[str | int, str] = {row.id: row.value for row in item.rows}
    valued, inside = item.valued, enclosing(item.rows)
    siblings = {
        row: tuple(target(item.rows[other], "value") for other in fork if other != row)
        for fork in outline.children(item.rows).values()
        for row in fork
        if is_rest(item.rows[row].value)
    }
    return [
        Input(
            target(branch, "value"),
            path,
            text,
            shared_as(row, field, text),
            "",
            siblings.get(row, ()),
            scaled(row),
            (branch.key,),
        )
        if field == "value"
        else Input(
            target(branch, field),
            f"{heading} of {path}",
            text,
            shared_as(row, field, text),
            draws=(f"{branch.outcome_key}/{field}",),
        )
        for row, (branch, path) in enumerate(zip(item.rows, paths(item.rows), strict=True))
        for field, heading in valued.items()
        if (text := branch.cell(field)) and not (branch.link and field == "value")
    ]


def change(item: TreeItem, target: CellTarget, edit: Edit, result: Result | None) -> TreeItem:
    index, field = next(i for i, row in enumerate(item.rows) if row.id == target.row), str(target.column)
    texts = {index: item.rows[index].cell(field)}
    if is_rest(texts[index]):
        fork = outline.children(item.rows)[outline.parents(item.rows)[index]]
        if any(item.rows[branch].link for branch in fork):
            raise InputError("This branch is the “rest” beside a linked branch. Change the linked model instead.")
        texts = {branch: item.rows[branch].value for branch in fork}
    changes = {branch: {field: text} for branch, text in rebalancing.changed(texts, index, edit).items()}
    return item.with_fields({"rows": outline.changing(item.rows, changes)})


def balance(before: TreeItem, old: Reader, after: TreeItem, new: Reader) -> TreeItem:
    rows, changes = after.rows, dict[int, dict[str, str]]()
    for parent, fork in outline.children(rows).items():
        if parent >= 0 and not any(rows[branch].link for branch in fork):
            was, now = ({branch: version[branch].value for branch in fork} for version in (before.rows, rows))
            texts = rebalancing.balanced(was, old, now, new, {branch: rows[branch].key for branch in fork})
            changes |= {branch: {"value": text} for branch, text in texts.items()}
    return after.with_fields({"rows": outline.changing(rows, changes)}) if changes else after
