"""The basic events and common-cause groups of a study, and which trees have them in common."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from app.core.findings import Detail, Finding
from app.core.items.contents import Contents
from app.core.items.outline import children, has_children
from app.core.values.notation import same_value
from app.errors import Place
from app.models.faults.findings import NAMESAKES, SHARED
from app.models.faults.item import BASIC_TYPES, COLUMNS, Event, FaultTreeItem
from app.text import name_key, quoted

Part = Literal["event", "group"]
DEFINITION = ("type", "value", "group", "conditions")


def defining_rows(rows: Sequence[Event]) -> dict[str, list[int]]:
    """By the key of each basic event's label."""
    indices: dict[str, list[int]] = {}
    for index, row in enumerate(rows):
        if row.value.strip() and row.type.strip().lower() in BASIC_TYPES and not has_children(rows, index):
            indices.setdefault(name_key(row.label), []).append(index)
    indices.pop("", None)
    return indices


def definitions(item: FaultTreeItem) -> dict[str, Event]:
    return {key: item.rows[indices[0]] for key, indices in defining_rows(item.rows).items()}


def linkable_events(item: FaultTreeItem) -> dict[str, Event]:
    """By the key of its label, the row that defines each gate or basic event below a top."""
    rows = reversed([row for row in item.rows if (row.type + row.value).strip()])
    used = {name_key(row.label) for row in item.rows if row.depth} - {""}
    return dict(reversed({key: row for row in rows if (key := name_key(row.label)) in used}.items()))


def causes_of(item: FaultTreeItem, row_id: str) -> set[str]:
    """The keys of an event and of all below it, with their common-cause groups. With no row, those of the top event."""
    keys, inputs = [name_key(row.label) for row in item.rows], dict[str, set[str]]()
    for parent, rows in sorted(children(item.rows).items())[1:]:
        inputs.setdefault(keys[parent], set()).update(keys[row] for row in rows)
    used = set[str]().union(*inputs.values())
    top = name_key(item.top) or next((key for key in inputs if key not in used), "")
    causes = {next((key for key, row in zip(keys, item.rows, strict=True) if row.id == row_id), top)}
    while more := {below for key in causes for below in inputs.get(key, ())} - causes:
        causes |= more
    groups = {name_key(row.group) for key, row in zip(keys, item.rows, strict=True) if key in causes} - {""}
    return causes | {f" group {group}" for group in groups}


def betas(item: FaultTreeItem) -> dict[str, str]:
    return {name_key(name): beta for name, beta in reversed(item.groups) if name_key(name)}


def same_chance(event: Event, other: Event) -> bool:
    types = [row.type.strip().lower().replace("probability", "") for row in (event, other)]
    return (
        types[0] == types[1]
        and same_value(event.value, other.value)
        and name_key(event.conditions) == name_key(other.conditions)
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
    doubted: list[FaultTreeItem]  # Those of `apart` of which the user has not said that it is another there.

    @property
    def confirmed(self) -> bool:
        return not self.doubted

    @property
    def place(self) -> Place:
        return Place("rows", self.row, COLUMNS["label"]) if self.part == "event" else Place("groups", self.row)


def namesakes(item: FaultTreeItem, contents: Contents) -> list[Namesake]:
    others, matches = [tree for tree in contents.of_kind(FaultTreeItem) if tree.id != item.id], []
    separated = {identity for tree in (item, *others) for identity in tree.separated}
    parts: tuple[tuple[Part, Sequence[str]], ...] = (
        ("event", [row.label for row in item.rows] if others else ()),
        ("group", [name for name, _ in item.groups]),
    )
    for part, labels in parts:
        unseen, theirs = ids_of(item, part), [(tree, ids_of(tree, part)) for tree in others]
        for row, label in enumerate(labels):
            if identity := unseen.pop(key := name_key(label), ""):
                joined = [tree for tree, ids in theirs if ids.get(key) == identity]
                apart = [(tree, ids[key]) for tree, ids in theirs if ids.get(key, identity) != identity]
                doubted = [tree for tree, other in apart if separated.isdisjoint((identity, other))]
                if joined or apart:
                    matches.append(
                        Namesake(part, key, label.strip(), row, joined, [tree for tree, _ in apart], doubted)
                    )
    return matches


def remarks(item: FaultTreeItem, contents: Contents) -> list[Finding]:
    """Namesakes are listed at the last tree of the study that has them. The others name that tree as their owner."""
    matches, order = namesakes(item, contents), [tree.id for tree in contents.of_kind(FaultTreeItem)]
    doubts: dict[tuple[str, Part], list[Namesake]] = {}
    for namesake in (namesake for namesake in matches if namesake.doubted):
        owner = max((tree.id for tree in (item, *namesake.joined, *namesake.doubted)), key=order.index)
        doubts.setdefault((owner, namesake.part), []).append(namesake)
    findings = [
        NAMESAKES(
            doubtful[0].place,
            item=owner,
            details=[
                Detail(f"“{entry.label}”, also in {quoted(_names(entry.doubted))}", entry.place)
                for entry in (doubtful if owner == item.id else ())
            ],
            part=part,
            labels=[entry.label for entry in doubtful],
            trees=_names(tree for entry in doubtful for tree in entry.doubted),
        )
        for (owner, part), doubtful in doubts.items()
    ]
    if shared := [namesake for namesake in matches if namesake.joined]:
        trees = _names(tree for namesake in shared for tree in namesake.joined)
        findings.append(SHARED(labels=[namesake.label for namesake in shared], trees=trees))
    return findings


def _names(trees: Iterable[FaultTreeItem]) -> list[str]:
    return list(dict.fromkeys(tree.name for tree in trees))
