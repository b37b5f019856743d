"""The cells of an event tree that an option can change, and what its forks do about that."""

from __future__ import annotations

from collections.abc import Sequence

from app.core import outline
from app.core.changes import CellTarget, Edit, Input
from app.core.notation import is_rest
from app.core.reader import Reader
from app.core.result import Result
from app.core.syntax import operand, scaled_text, sole_name
from app.errors import InputError
from app.models.trees.item import Branch, TreeItem, paths
from app.models.trees.reuse import enclosing
from app.risk.uncertain.formulas import Quantity
from app.risk.uncertain.values import Exact
from app.text import exact


def inputs(item: TreeItem, result: Result | None) -> list[Input]:
    def target(branch: Branch, field: str) -> CellTarget:
        return CellTarget.model_construct(item=item.id, table="rows", row=branch.id, column=field)

    def shared_as(row: int, field: str, text: str) -> tuple[str, str] | None:
        """A cell of a linked subtree is changed in all its uses. One that names a parameter stands for that."""
        branch = item.rows[row]
        is_shared = inside[row] >= 0 or (branch.reuse and field != "value")
        key = branch.key if field == "value" else branch.outcome_key
        return (key, field) if is_shared and (is_rest(text) or not sole_name(text)) else None

    valued, inside = item.valued, enclosing(item.rows)
    siblings = {
        row: tuple(target(item.rows[other], "value") for other in fork if other != row)
        for fork in outline.children(item.rows).values()
        for row in fork
        if is_rest(item.rows[row].value)
    }
    return [
        Input(target(branch, "value"), path, text, shared_as(row, field, text), through=siblings.get(row, ()))
        if field == "value"
        else Input(target(branch, field), f"{heading} of {path}", text, shared_as(row, field, text))
        for row, (branch, path) in enumerate(zip(item.rows, paths(item.rows), strict=True))
        for field, heading in valued.items()
        if (text := branch.cell(field)) and not (branch.link and field == "value")
    ]


def change(item: TreeItem, target: CellTarget, edit: Edit, result: Result | None) -> TreeItem:
    index, field = next(i for i, row in enumerate(item.rows) if row.id == target.row), str(target.column)
    text = item.rows[index].cell(field)
    if is_rest(text):
        changes = _of_the_rest(item.rows, index, edit)
    else:
        # A branch that is held at its present value must still look changed, or `balance` would move it.
        new = edit.text(text)
        changes = {index: {field: f"{new} " if new == text else new}}
    return item.with_fields({"rows": outline.changing(item.rows, changes)})


def _of_the_rest(rows: Sequence[Branch], index: int, edit: Edit) -> dict[int, dict[str, str]]:
    """A rest changes through its siblings."""
    siblings = [one for one in outline.children(rows)[outline.parents(rows)[index]] if one != index]
    if any(rows[one].link for one in siblings):
        raise InputError("This is the rest of a linked branch. Change the linked model instead.")
    if len(siblings) == 1:
        return {siblings[0]: {"value": f"1 - {operand(edit.text(f'1 - {operand(rows[siblings[0]].value)}'))}"}}
    others = sum(edit.values.read(rows[one].value, "probability").value.point for one in siblings)
    if not others:
        raise InputError("Its siblings are all 0, and cannot make up for the change. Change one of them instead.")
    factor = (1 - edit.values.read(exact(edit.number(max(1 - others, 0))), "probability").value.point) / others
    return {one: {"value": scaled_text(rows[one].value, exact(factor))} for one in siblings}


def balance(before: TreeItem, old: Reader, after: TreeItem, new: Reader) -> TreeItem:
    """In a fork with no rest, the branches that have not changed make up for those that have, in proportion."""
    rows, changes = after.rows, dict[int, dict[str, str]]()
    for parent, fork in outline.children(rows).items():
        if parent < 0 or any(rows[one].link or is_rest(rows[one].value) for one in fork):
            continue
        try:
            was = {one: old.read(before.rows[one].value, "probability").value for one in fork}
            now = {one: new.read(rows[one].value, "probability").value for one in fork}
        except InputError:
            continue  # The tree itself will say what is wrong, and where.
        if now != was:
            untouched = [one for one in fork if rows[one].value == before.rows[one].value and now[one] == was[one]]
            changes |= _balanced(rows, untouched, now)
    return after.with_fields({"rows": outline.changing(rows, changes)}) if changes else after


def _balanced(rows: Sequence[Branch], untouched: Sequence[int], now: dict[int, Quantity]) -> dict[int, dict[str, str]]:
    still = [one for one in untouched if now[one].point]
    spare = sum(now[one].point for one in still)
    left = 1 + spare - sum(value.point for value in now.values())
    if not still or left < -1e-12:
        return {}
    changes = {
        one: {"value": scaled_text(rows[one].value, exact(max(left, 0) / spare))}
        for one in still
        if abs(left - spare) > 1e-12
    }
    uncertain = [value for value in now.values() if not isinstance(value, Exact)]
    drawn_together = all(getattr(value, "counts", None) for value in uncertain) and len(uncertain) > 1
    if uncertain and not drawn_together:
        # Scaled siblings add up to 1 at the point values only. The largest of them keeps the sum everywhere.
        changes[max(still, key=lambda one: (now[one].point, rows[one].key))] = {"value": "rest"}
    return changes
