"""The basic events and common-cause groups of a study, and which trees have them in common."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from app.core.findings import Finding, Problem
from app.core.items.contents import Contents
from app.core.items.outline import has_children
from app.core.values.notation import same_value
from app.errors import Place
from app.models.faults.item import BASIC_TYPES, COLUMNS, Event, FaultTreeItem
from app.text import name_key, quoted

Part = Literal["event", "group"]
DEFINITION = ("type", "value", "group", "conditions")


def defining_rows(rows: Sequence[Event]) -> dict[str, list[int]]:
    """By the key of each basic event's label."""
    found: dict[str, list[int]] = {}
    for index, row in enumerate(rows):
        if row.value.strip() and row.type.strip().lower() in BASIC_TYPES and not has_children(rows, index):
            found.setdefault(name_key(row.label), []).append(index)
    found.pop("", None)
    return found


def definitions(item: FaultTreeItem) -> dict[str, Event]:
    return {key: item.rows[indices[0]] for key, indices in defining_rows(item.rows).items()}


def betas(item: FaultTreeItem) -> dict[str, str]:
    return {name_key(name): beta for name, beta in reversed(item.groups) if name_key(name)}


def same_chance(one: Event, other: Event) -> bool:
    types = [row.type.strip().lower().replace("probability", "") for row in (one, other)]
    return (
        types[0] == types[1]
        and same_value(one.value, other.value)
        and name_key(one.conditions) == name_key(other.conditions)
    )


def ids_of(item: FaultTreeItem, part: Part) -> dict[str, str]:
    return dict(item.event_ids if part == "event" else item.group_ids)


@dataclass(frozen=True)
class Namesake:
    """An event or a group of one tree, and the other trees that have one of that name."""

    part: Part
    key: str
    label: str
    row: int
    joined: list[FaultTreeItem]  # In which it is the same one.
    apart: list[FaultTreeItem]  # In which it is another.
    confirmed: bool  # Whether the user has said that those are others.


def namesakes(item: FaultTreeItem, contents: Contents) -> list[Namesake]:
    others, found = [one for one in contents.of_kind(FaultTreeItem) if one.id != item.id], []
    parts: tuple[tuple[Part, Sequence[str]], ...] = (
        ("event", [row.label for row in item.rows] if others else ()),
        ("group", [name for name, _ in item.groups]),
    )
    for part, labels in parts:
        own, theirs = ids_of(item, part), [(tree, ids_of(tree, part)) for tree in others]
        for row, label in enumerate(labels):
            if identity := own.pop(key := name_key(label), ""):
                joined = [tree for tree, ids in theirs if ids.get(key) == identity]
                apart = [(tree, ids[key]) for tree, ids in theirs if ids.get(key, identity) != identity]
                told = {one for tree in (item, *others) for one in tree.separated} if apart else set()
                confirmed = identity in told or all(other in told for _, other in apart)
                if joined or apart:
                    found.append(
                        Namesake(part, key, label.strip(), row, joined, [tree for tree, _ in apart], confirmed)
                    )
    return found


def remarks(item: FaultTreeItem, contents: Contents) -> list[Finding]:
    found, problems = namesakes(item, contents), []
    for one in [one for one in found if not one.confirmed][:20]:
        message = (
            f"“{one.label}” is also in {quoted(tree.name for tree in one.apart)}, but is another {one.part} there, "
            "independent of this one. If they are the same, join them in the fault tree's panel; if not, rename one "
            "or mark them as separate there."
        )
        place = Place("rows", one.row, COLUMNS["label"]) if one.part == "event" else Place("groups", one.row)
        problems.append(Problem("warning", message, place))
    if shared := [one for one in found if one.joined]:
        trees = dict.fromkeys(tree.name for one in shared for tree in one.joined)
        message = (
            f"It shares {quoted(one.label for one in shared)} with {quoted(trees)}. A shared event or group has the "
            "same value in all its trees."
        )
        problems.append(Problem("note", message))
    return problems
