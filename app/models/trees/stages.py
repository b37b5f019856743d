"""Adds one fork to the ends of several sequences at once."""

from __future__ import annotations

from collections.abc import Sequence

from app.core.items import outline
from app.errors import InputError
from app.models.trees.item import Branch
from app.models.trees.reuse import enclosing
from app.text import counted

YES, NO = "yes", "no"


def fork(heading: str, labels: Sequence[str], values: Sequence[str]) -> list[Branch]:
    """With no labels it is a question, answered yes or no. A last branch with no value takes the rest."""
    if not labels and not heading:
        raise InputError("Give the stage a heading, such as “Water enters”.")
    labels = labels or [f"{heading}: {YES}", f"{heading}: {NO}"]
    if len(labels) < 2 or len(values) > len(labels):
        raise InputError(
            f"There are {counted(len(values), 'value')} for {counted(len(labels), 'branch', 'branches')}. Give at "
            "least two branches, and separate the branches and the values with semicolons."
        )
    padded = [*values, *[""] * len(labels)][: len(labels)]
    padded[-1] = padded[-1] or ("" if "rest" in padded else "rest")
    return [Branch(label=label, value=value) for label, value in zip(labels, padded, strict=True)]


def with_stage(
    rows: Sequence[Branch], selected: Sequence[int], branches: Sequence[Branch]
) -> tuple[tuple[Branch, ...], list[str]]:
    """The rows, and the ids of the new ones. Each branch of the fork inherits the outcome that it is added to."""
    ends = {
        row
        for index in selected
        for row in range(index, outline.end_of(rows, index))
        if not outline.has_children(rows, row)
    }
    edited, added, inside, seen = list[Branch](), list[str](), enclosing(rows), set[str]()
    for index, row in enumerate(rows):
        # In a linked subtree one use is enough, since the others follow it.
        shared = row.reuse or (row.key if inside[index] >= 0 else row.id)
        if index not in ends or shared in seen:
            edited.append(row)
            continue
        seen.add(shared)
        outcome = row.consequences
        edited.append(row.with_cells(dict.fromkeys(outcome, "")))
        new = [
            Branch(depth=row.depth + 1, label=branch.label, value=branch.value).with_cells(outcome)
            for branch in branches
        ]
        edited += new
        added += [branch.id for branch in new]
    return tuple(edited), added
