"""Keeps a basic event or a common-cause group the same in all the fault trees that have it.

Each tree holds its own copy, with an id. A label only proposes that two are one, at the moment when it is typed.
"""

from __future__ import annotations

from collections.abc import Iterable

from app.core.fields import derived_id, new_id
from app.core.items import outline
from app.core.items.contents import Contents
from app.core.values.notation import same_value
from app.errors import InputError
from app.models.faults.events import DEFINITION, Part, betas, defining_rows, definitions, ids_of, same_chance
from app.models.faults.item import Event, FaultTreeItem
from app.text import name_key

Changes = dict[int, dict[str, str]]


def settle(item: FaultTreeItem, earlier: FaultTreeItem | None, contents: Contents) -> Contents:
    if earlier and (earlier.rows, earlier.groups) == (item.rows, item.groups):
        return contents
    others = [tree for tree in contents.of_kind(FaultTreeItem) if tree.id != item.id]
    if earlier:
        item = _following_edits(_following_labels(_following_groups(item, earlier), earlier, others), earlier)
    else:
        item = _without_clashes(item, others)
    item = _with_ids(_taking_over(item, others), others)
    edited = _edited_groups(item, earlier) if earlier else {}
    return contents.replacing(item, *(_in_line(other, item, edited) for other in others))


def _with_rows(item: FaultTreeItem, changes: Changes) -> FaultTreeItem:
    changes = {i: new for i, new in changes.items() if any(getattr(item.rows[i], key) != new[key] for key in new)}
    return item.with_fields({"rows": outline.changing(item.rows, changes)}) if changes else item


def _cells(row: Event, fields: Iterable[str] = DEFINITION) -> dict[str, str]:
    return {field: getattr(row, field) for field in fields}


def _renaming(item: FaultTreeItem, part: Part, old: str, new: str) -> FaultTreeItem:
    """`old` is a key, and `new` a label."""
    ids, field = ids_of(item, part), "label" if part == "event" else "group"
    if old in ids:
        ids[name_key(new)] = ids.pop(old)
    rows = {index: {field: new} for index, row in enumerate(item.rows) if name_key(getattr(row, field)) == old}
    groups = tuple((new if part == "group" and name_key(name) == old else name, beta) for name, beta in item.groups)
    top = new if part == "event" and name_key(item.top) == old else item.top
    return _with_rows(item, rows).with_fields({f"{part}_ids": ids, "groups": groups, "top": top})


def _following_groups(item: FaultTreeItem, earlier: FaultTreeItem) -> FaultTreeItem:
    for (old, _), (new, _) in zip(earlier.groups, item.groups, strict=False):
        if name_key(old) and name_key(new) and name_key(old) not in betas(item) and name_key(new) not in betas(earlier):
            item = _renaming(item, "group", name_key(old), new)
    return item


def _following_labels(item: FaultTreeItem, earlier: FaultTreeItem, others: list[FaultTreeItem]) -> FaultTreeItem:
    """A new label in the row that defines an event renames it. In a row that only repeats it, it means another."""
    before, taken = {row.id: row for row in earlier.rows}, {name_key(row.label) for row in earlier.rows}
    for row in item.rows:
        if not (old := before.get(row.id)) or old.label == row.label or not (old.type + old.value).strip():
            continue
        key, new = name_key(old.label), name_key(row.label)
        rivals = [
            rival for rival in earlier.rows if name_key(rival.label) == key and (rival.type + rival.value).strip()
        ]
        if not key or not new or new in taken or not all(same_chance(rival, old) for rival in rivals):
            continue
        if not any(_is_twin(item, row, other, new) for other in others):
            item = _renaming(item, "event", key, row.label)
    return item


def _following_edits(item: FaultTreeItem, earlier: FaultTreeItem) -> FaultTreeItem:
    """An event's other rows, and the other members of its group, take an edited value."""
    before, defining, changes = {row.id: row for row in earlier.rows}, defining_rows(item.rows), Changes()
    for indices in defining.values():
        for row in (item.rows[index] for index in indices):
            old = before.get(row.id)
            if not old or not old.value.strip() or name_key(old.label) != name_key(row.label) or old == row:
                continue
            changes |= {index: _cells(row) for index in indices if _cells(item.rows[index]) == _cells(old)}
            if name_key(row.group) and name_key(row.group) == name_key(old.group):
                changes |= _members(item, row, old)
    return _with_rows(item, changes)


def _members(item: FaultTreeItem, row: Event, like: Event) -> Changes:
    return {
        index: _cells(row, ("type", "value", "conditions"))
        for index, member in enumerate(item.rows)
        if name_key(member.group) == name_key(row.group) and same_chance(member, like)
    }


def _edited_groups(item: FaultTreeItem, earlier: FaultTreeItem) -> dict[str, tuple[Event, Event]]:
    """By a group's id, a member as it is and as it was."""
    before = {row.id: row for row in earlier.rows}
    return {
        item.group_ids[key]: (row, old)
        for row in definitions(item).values()
        if (key := name_key(row.group)) in item.group_ids and (old := before.get(row.id))
        if name_key(old.group) == key and not same_chance(old, row)
    }


def _is_twin_group(item: FaultTreeItem, other: FaultTreeItem, key: str) -> bool:
    if key not in other.group_ids or key not in betas(item) or not same_value(betas(item)[key], betas(other)[key]):
        return False
    members = [row for tree in (item, other) for row in definitions(tree).values() if name_key(row.group) == key]
    return item.group_ids.get(key) == other.group_ids[key] or all(same_chance(member, members[0]) for member in members)


def _is_twin(item: FaultTreeItem, row: Event, other: FaultTreeItem, key: str, theirs: Event | None = None) -> bool:
    theirs = theirs or (definitions(other).get(key) if key in other.event_ids else None)
    if not theirs or not same_chance(row, theirs) or (group := name_key(row.group)) != name_key(theirs.group):
        return False
    own_group = item.group_ids.get(group)
    return not group or (own_group == other.group_ids.get(group) if own_group else _is_twin_group(item, other, group))


def _without_clashes(item: FaultTreeItem, others: list[FaultTreeItem]) -> FaultTreeItem:
    """A new tree keeps the ids that it brings only where they mean the same in this study."""
    events_here, events, groups = (
        definitions(item) if item.event_ids else {},
        dict(item.event_ids),
        dict(item.group_ids),
    )
    for other in others if events or groups else ():
        theirs = definitions(other)
        for key, identity in other.group_ids.items():
            if groups.get(key) == identity and not _is_twin_group(item, other, key):
                del groups[key]
        for key, identity in other.event_ids.items():
            if events.get(key) == identity and not (
                key in events_here and _is_twin(item, events_here[key], other, key, theirs[key])
            ):
                del events[key]
    return item.with_fields({"event_ids": events, "group_ids": groups})


def _taking_over(item: FaultTreeItem, others: list[FaultTreeItem]) -> FaultTreeItem:
    """A label or a group that is only named here is the one that another tree defines."""
    filled = {
        name_key(row.label)
        for index, row in enumerate(item.rows if others else ())
        if any(text.strip() for text in _cells(row).values()) or outline.has_children(item.rows, index)
    }
    for other in others:
        for key in other.event_ids.keys() - filled:
            if any(name_key(row.label) == key for row in item.rows) and item.event_ids.get(key) in (
                None,
                other.event_ids[key],
            ):
                item = _taking_event(item, other, key)
                filled.add(key)
        named = {name_key(row.group) for row in item.rows} | betas(item).keys()
        for key in sorted(named & other.group_ids.keys()):
            if not betas(item).get(key, "").strip() and key not in item.group_ids:
                item = _taking_group(item, other, key)
    return item


def _taking_event(item: FaultTreeItem, other: FaultTreeItem, key: str, theirs: Event | None = None) -> FaultTreeItem:
    theirs = theirs or definitions(other)[key]
    rows = defining_rows(item.rows).get(key) or [
        next(i for i, row in enumerate(item.rows) if name_key(row.label) == key)
    ]
    if (group := name_key(theirs.group)) in other.group_ids:
        if item.group_ids.get(group, other.group_ids[group]) != other.group_ids[group]:
            raise InputError(
                f"“{theirs.label}” is in the group “{theirs.group}”, and “{item.name}” has another group of that name. "
                "Rename or join the groups first."
            )
        item = _taking_group(item, other, group)
    item = _with_rows(item, dict.fromkeys(rows, _cells(theirs)))
    return item.with_fields({"event_ids": {**item.event_ids, key: other.event_ids[key]}})


def _taking_group(item: FaultTreeItem, other: FaultTreeItem, key: str) -> FaultTreeItem:
    theirs = next(group for group in other.groups if name_key(group[0]) == key)
    groups = tuple((name, theirs[1] if name_key(name) == key else beta) for name, beta in item.groups)
    groups += () if key in betas(item) else (theirs,)
    return item.with_fields({"groups": groups, "group_ids": {**item.group_ids, key: other.group_ids[key]}})


def _with_ids(item: FaultTreeItem, others: list[FaultTreeItem]) -> FaultTreeItem:
    """What has no id yet joins its twin elsewhere, or gets one of its own."""
    taken = {identity for tree in (item, *others) for identity in (*tree.event_ids.values(), *tree.group_ids.values())}

    def fresh(seed: str) -> str:
        while (seed := derived_id(seed)) in taken:
            pass
        taken.add(seed)
        return seed

    events_here, groups = definitions(item), {}
    for key in (key for key, beta in betas(item).items() if beta.strip()):
        twins = (other.group_ids[key] for other in others if _is_twin_group(item, other, key))
        members = [row.id for row in events_here.values() if name_key(row.group) == key]
        groups[key] = item.group_ids.get(key) or next(twins, "") or fresh(f"group {min(members, default=key)}")
    item, events = item.with_fields({"group_ids": groups}), {}
    candidates = [(other, definitions(other)) for other in others] if events_here.keys() - item.event_ids.keys() else []
    for key, row in events_here.items():
        twins = (
            other.event_ids[key]
            for other, theirs in candidates
            if key in other.event_ids and _is_twin(item, row, other, key, theirs[key])
        )
        events[key] = item.event_ids.get(key) or next(twins, "") or fresh(row.id)
    return item.with_fields({"event_ids": events})


def _in_line(other: FaultTreeItem, item: FaultTreeItem, edited: dict[str, tuple[Event, Event]]) -> FaultTreeItem:
    """`other`, with all that it shares with `item` as that has it."""
    names = {name_key(name): name for name, _ in item.groups}
    events_here = definitions(item) if set(item.event_ids.values()) & set(other.event_ids.values()) else {}
    parts: tuple[tuple[Part, dict[str, str]], ...] = (
        ("group", names),
        ("event", {key: row.label for key, row in events_here.items()}),
    )
    for part, labels in parts:
        keys = {identity: key for key, identity in ids_of(item, part).items()}
        for old, key in [(old, keys[identity]) for old, identity in ids_of(other, part).items() if identity in keys]:
            if old != key:
                if key in (betas(other) if part == "group" else {name_key(row.label) for row in other.rows}):
                    raise InputError(
                        f"This {part} is also in “{other.name}”, which has another “{labels[key]}”. Choose a "
                        "different name, or separate the two first."
                    )
                other = _renaming(other, part, old, labels[key])
            if part == "group":
                other = _taking_group(other, item, key)
    theirs = definitions(other) if events_here else {}
    for key, row in events_here.items():
        if other.event_ids.get(key) == item.event_ids[key] and (
            not same_chance(row, theirs[key])
            or (group := name_key(row.group)) != name_key(theirs[key].group)
            or item.group_ids.get(group) != other.group_ids.get(group)
        ):
            other = _taking_event(other, item, key, row)
    for identity in edited.keys() & set(other.group_ids.values()):
        other = _with_rows(other, _members(other, *edited[identity]))
    return other


def separating(item: FaultTreeItem, part: Part, key: str) -> FaultTreeItem:
    """With an event or a group of its own, of the same name and value. A group takes its members along."""
    members = [member for member, row in definitions(item).items() if part == "group" and name_key(row.group) == key]
    events = {member: new_id() for member in (members if part == "group" else [key])}
    groups = {key: new_id()} if part == "group" else {}
    return item.changed(
        event_ids={**item.event_ids, **events},
        group_ids={**item.group_ids, **groups},
        separated=(*item.separated, *events.values(), *groups.values()),
    )


def joining(item: FaultTreeItem, part: Part, key: str, other: FaultTreeItem) -> FaultTreeItem:
    """With the other tree's event or group in place of its own, and so with that one's value."""
    if part == "event":
        return _taking_event(item, other, key)
    item = _taking_group(item, other, key)
    theirs = next((row for row in definitions(other).values() if name_key(row.group) == key), None)
    for row in [row for row in definitions(item).values() if name_key(row.group) == key]:
        item = _with_rows(item, _members(item, theirs or row, row))
    return item
