"""Turns an outcome of less than one death into a fork: one death with that probability, and none otherwise."""

from __future__ import annotations

from app.core.items import outline
from app.core.items.changes import Target
from app.core.items.consequences import GROUPS
from app.core.items.contents import Contents
from app.core.values.notation import as_literal
from app.core.values.reader import Reader
from app.core.values.units import FATALITIES
from app.errors import InputError
from app.models.trees.aimed_cells import cell, following
from app.models.trees.item import Branch, TreeItem
from app.models.trees.named_values import settle
from app.risk.uncertain.values import Exact
from app.text import exact

_LABELS = {
    FATALITIES: "One death",
    "crew": "One of the crew dies",
    "passengers": "One passenger dies",
    "public": "One person ashore dies",
}


def chances(branch: Branch, values: Reader) -> dict[str, str]:
    """By the field of the deaths, their text as a probability. Empty unless they are less than one death in all.

    A share of those on board is no probability, and neither is a parameter in persons or a range that goes above 1.
    """
    texts = {field: text for field in _LABELS if (text := branch.cell(field).strip())}
    try:
        deaths = {field: values.deaths(text, "", "", None).value for field, text in texts.items()}
        fields = [field for field in GROUPS if field in deaths and deaths[field].point] or [FATALITIES]
        if not 0 < sum(deaths[field].point for field in fields if field in deaths) < 1 - 1e-9:
            return {}
        for field in fields:
            if isinstance(deaths[field], Exact) and as_literal(texts[field]):
                texts[field] = exact(deaths[field].point)  # Without its unit.
            values.read(texts[field], "probability")
    except InputError:
        return {}
    return {field: texts[field] for field in fields}


def _with_fork(contents: Contents, tree: TreeItem, index: int, values: Reader) -> Contents:
    """Each new branch has the other consequences of the outcome, so that every expected value stays as it is."""
    leaf, by_field = tree.rows[index], chances(tree.rows[index], values)
    nobody = {field: "0" if field in _LABELS else text for field, text in leaf.consequences.items()}
    fork = {
        field: Branch(depth=leaf.depth + 1, label=_LABELS[field], value=text).with_cells(
            nobody | {key: "1" for key in (field, FATALITIES) if key in nobody}
        )
        for field, text in by_field.items()
    }
    fork[""] = Branch(depth=leaf.depth + 1, label="No death", value="rest").with_cells(nobody)
    moves: dict[Target, list[Target]] = {
        cell(tree.id, leaf.id, field): [cell(tree.id, branch.id, field) for branch in fork.values()]
        for field in nobody.keys() - _LABELS.keys()
    }
    moves |= {cell(tree.id, leaf.id, field): [cell(tree.id, fork[field].id)] for field in by_field}
    rows = outline.changing(tree.rows, {index: dict.fromkeys(nobody, "")})
    forked = tree.changed(rows=(*rows[: index + 1], *fork.values(), *rows[index + 1 :]))
    return following(settle(forked, tree, contents.replacing(forked)), moves)


def with_forks(contents: Contents, tree_id: str, row_ids: list[str], values: Reader) -> Contents:
    for row_id in row_ids:
        tree = contents.item(tree_id, TreeItem)
        index = next(index for index, row in enumerate(tree.rows) if row.id == row_id)
        if not outline.has_children(tree.rows, index):  # It may have followed another use of its named outcome.
            contents = _with_fork(contents, tree, index, values)
    return contents
