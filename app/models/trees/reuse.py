"""Linked subtrees and named outcomes. Each use holds its own copy, and an edit of one is carried to all the others."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from app.core.fields import derived_id, new_id
from app.core.items import outline
from app.core.items.outline import end_of
from app.errors import InputError
from app.models.trees.item import Branch, TreeItem
from app.text import name_key

Rows = tuple[Branch, ...]


def names(trees: Iterable[TreeItem]) -> dict[str, str]:
    """Of all that can be reused, by id."""
    return {row.reuse: row.reuse_name for tree in trees for row in tree.rows if row.reuse}


def enclosing(rows: Sequence[Branch]) -> list[int]:
    """For each row, the nearest branch above it whose continuation is reused; -1 if there is none."""
    around: list[int] = []
    for parent in outline.parents(rows):
        around.append(parent if parent < 0 or rows[parent].reuse else around[parent])
    return around


def named(rows: Rows, indices: Sequence[int], name: str, known: dict[str, str]) -> Rows:
    """A known name makes these branches continue as its uses do. A new one names what follows the first of them."""
    if not name_key(name):
        raise InputError("Give it a name, such as “Total loss”.")
    same = next((identity for identity, other in known.items() if name_key(other) == name_key(name)), "")
    cells = {"reuse": same or rows[indices[0]].reuse or new_id(), "reuse_name": known.get(same, name.strip())}
    rows = outline.changing(rows, dict.fromkeys(indices, cells))
    model = rows[indices[0] : end_of(rows, indices[0])]
    for index in () if same else sorted(indices[1:], reverse=True):
        rows = _continued(rows, index, model)
    return rows


def unlinked(rows: Rows, index: int) -> Rows:
    """The branch keeps a copy of its continuation, whose uncertain values are its own from now on."""
    inside, changes = enclosing(rows), {index: {"reuse": "", "reuse_name": ""}}
    changes |= {row: {"stream": new_id()} for row in range(index + 1, end_of(rows, index)) if inside[row] == index}
    return outline.changing(rows, changes)


def _continuation(rows: Rows, index: int) -> tuple[object, ...]:
    """All that its uses have in common."""
    root = rows[index]
    below = [
        row.model_copy(update={"id": "", "stream": row.key, "depth": row.depth - root.depth})
        for row in rows[index + 1 : end_of(rows, index)]
    ]
    return root.reuse_name, root.consequences, below


def _continued(rows: Rows, index: int, model: Sequence[Branch]) -> Rows:
    """`model` is a use with its subtree. A row that was there already keeps its id, by which options know it."""
    root, end, (first, *below) = rows[index], end_of(rows, index), model
    free: dict[str, list[str]] = {}
    for row in rows[index + 1 : end]:
        free.setdefault(row.key, []).append(row.id)
    taken, copies = {row.id for row in rows}, []
    for row in below:
        if free.get(row.key):
            identity = free[row.key].pop(0)
        else:
            identity = derived_id(root.id, row.id)
            while identity in taken:
                identity = derived_id(identity)
            taken.add(identity)
        copies.append(row.changed(id=identity, stream=row.key, depth=row.depth - first.depth + root.depth))
    cells = dict.fromkeys(root.consequences, "") | first.consequences | {"reuse_name": first.reuse_name}
    return *rows[:index], root.with_cells(cells), *copies, *rows[end:]


def _check_finite(use: Rows) -> None:
    if any(row.reuse == use[0].reuse for row in use[1:]):
        raise InputError(f"“{use[0].reuse_name}” cannot be a part of itself. Paste a plain copy there.")


def _spread(trees: dict[str, Rows], model: Rows) -> None:
    _check_finite(model)
    wanted = _continuation(model, 0)
    for tree, rows in trees.items():
        for index in reversed([index for index, row in enumerate(rows) if row.reuse == model[0].reuse]):
            if _continuation(trees[tree], index) != wanted:
                trees[tree] = _continued(trees[tree], index, model)


def in_line(item: TreeItem, earlier: TreeItem | None, others: Sequence[TreeItem]) -> list[TreeItem]:
    """The item, and those of the others that had to change with it."""
    if not any(row.reuse for row in item.rows):
        return [item]
    trees = {tree.id: tree.rows for tree in (item, *others)}
    before = {row.id: index for index, row in enumerate(earlier.rows)} if earlier else {}
    old_rows = earlier.rows if earlier else ()

    def is_old_use(row: Branch) -> bool:
        return row.id in before and old_rows[before[row.id]].reuse == row.reuse

    def model_of(reuse: str) -> Rows:
        """The use that was edited; failing that, one that was there before."""
        rows = trees[item.id]
        uses = [index for index, row in enumerate(rows) if row.reuse == reuse]
        old = [index for index in uses if is_old_use(rows[index])]
        edited = [i for i in old if _continuation(rows, i) != _continuation(old_rows, before[rows[i].id])]
        if len({repr(_continuation(rows, index)) for index in edited}) > 1:
            raise InputError(f"This changes the uses of “{rows[edited[0]].reuse_name}” in different ways. Edit one.")
        elsewhere = (
            (other_rows, i)
            for other_rows in list(trees.values())[1:]
            for i, row in enumerate(other_rows)
            if row.reuse == reuse
        )
        rows, index = next(((rows, index) for index in edited or old), None) or next(elsewhere, (rows, uses[0]))
        return rows[index : end_of(rows, index)]

    # The inner ones come first, so that an outer one is copied with its inner ones already in line.
    order: dict[str, int] = {}
    for index, row in enumerate(item.rows):
        if row.reuse:
            _check_finite(use := item.rows[index : end_of(item.rows, index)])
            inner = {branch.reuse for branch in use[1:] if branch.reuse}
            order[row.reuse] = max(order.get(row.reuse, 0), len(inner))
    for reuse in sorted(order, key=order.__getitem__):
        if any(row.reuse == reuse for row in trees[item.id]):
            _spread(trees, model_of(reuse))
    changed = [tree.changed(rows=trees[tree.id]) for tree in others if trees[tree.id] is not tree.rows]
    return [item.changed(rows=trees[item.id]), *changed]
