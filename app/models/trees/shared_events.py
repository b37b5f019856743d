"""Makes a branch and an event of a fault tree one event, where the two meet on a path.

One of two typed branches is joined by a link to that event, and takes its value. An initiating event, or a branch of
any other fork, keeps its own value and lists the event among its `events`. A label only proposes this: a link is made
at once if the values agree too, and in every other case the user is asked.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from app.core.findings import Detail, Finding
from app.core.items import outline
from app.core.items.contents import Contents
from app.core.items.item import Item
from app.core.values.notation import is_rest
from app.core.values.reader import Reader
from app.core.values.scope import Scope
from app.errors import Answer, InputError, Place
from app.models.faults.events import causes_of, linkable_events, same_chance
from app.models.faults.item import Event, FaultTreeItem
from app.models.networks.item import NetworkItem
from app.models.trees.aimed_cells import Moves, cell, following, targets_of
from app.models.trees.findings import EVENT_OF_BRANCH, NAMESAKE, SAME_EVENT, SHARED_EVENT
from app.models.trees.item import COLUMNS, Branch, TreeItem, paths
from app.models.trees.stages import YES
from app.text import name_key

_MANY_TIMES = 100.0  # The weight of a doubt that can multiply the risk. It ranks above one on any share of the risk.


class BranchNamesake(NamedTuple):
    """A branch that has the name of something in a linked model on its path, and is independent of that."""

    row: int
    fork: Sequence[int]
    other: Item
    event: Event | None  # None for a node of a network.
    remedy: str = ""  # What to do if the two are one, where they cannot simply be joined.


def subject(branch: Branch) -> str:
    """What a branch says has happened. A stage words that as “Blackout: yes”."""
    return branch.label.strip().removesuffix(f": {YES}")


def joined_rows(tree: TreeItem, contents: Contents) -> list[int]:
    return [
        i for i, row in enumerate(tree.rows) if row.link_part and isinstance(contents.find(row.link), FaultTreeItem)
    ]


def occurring(tree: TreeItem, contents: Contents) -> Iterator[tuple[int, FaultTreeItem, Event]]:
    """The rows that keep their own values, each with an event that it is joined with in a linked fault tree."""
    links = {row.link for row in tree.rows}
    for index, branch in enumerate(tree.rows):
        for link in sorted(links.intersection(branch.events)):
            if isinstance(other := contents.find(link), FaultTreeItem):
                yield from ((index, other, event) for event in other.rows if event.id == branch.events[link])


def _identity(model: Item | None, event: Event) -> tuple[str, str]:
    """Equal for a basic event in all the fault trees that share it."""
    assert isinstance(model, FaultTreeItem)
    key = name_key(event.label)
    return model.event_ids.get(key, model.id), key


def _causes(model: Item | None, row_id: str) -> set[str]:
    return causes_of(model, row_id) if isinstance(model, FaultTreeItem) else set()


def _takes_value(rows: Sequence[Branch], fork: Sequence[int]) -> bool:
    return len(fork) == 2 and not any(rows[row].link for row in fork)


def _open_events(model: Item | None) -> dict[str, Event | None]:
    """By their keys, the events or nodes of a model whose outcome it does not take as known."""
    if isinstance(model, NetworkItem):
        return {name_key(node.name): None for node in model.nodes if not (node.evidence and model.evidence_counts)}
    events = linkable_events(model) if isinstance(model, FaultTreeItem) else {}
    return {key: row for key, row in events.items() if row.type.strip().lower() != "house" and row.value.strip() != "1"}


def _remedy(rows: Sequence[Branch], match: BranchNamesake, is_after_model: bool) -> str:
    if not match.event:
        if rows[match.row].depth:
            return "If they are one, take the value of the branch from that node."
        return f"If they are one, link a copy of “{match.other.name}”, and give that node its evidence there."
    if not is_after_model or _takes_value(rows, match.fork):
        return ""
    if any(rows[row].link for row in match.fork):
        return f"If they are one, model its causes in “{match.other.name}” too, with the same basic events."
    return "If they are one, give the branch a fork with only one other branch, and join them."


def namesakes(tree: TreeItem, contents: Contents) -> list[BranchNamesake]:
    met = list(_meetings(tree, contents))
    late = {match.row for match, is_after_model in met if is_after_model and match.event}
    return [match._replace(remedy=_remedy(tree.rows, match, match.row in late)) for match, _ in met]


def _meetings(tree: TreeItem, contents: Contents) -> Iterator[tuple[BranchNamesake, bool]]:
    """Each namesake that a linked value on its path depends on, and whether that value comes before the branch."""
    rows = tree.rows
    if not (links := dict.fromkeys(row.link for row in rows if row.link)):
        return
    parents, forks, keys = outline.parents(rows), outline.children(rows), [name_key(subject(row)) for row in rows]
    joined = set(joined_rows(tree, contents))
    known = {(index, _identity(other, event)) for index, other, event in occurring(tree, contents)}

    def line(row: int) -> list[int]:
        """From the branch that leads to a row's fork up to the initiating event, which stands for itself."""
        above = [row if parents[row] < 0 else parents[row]]
        while parents[above[-1]] >= 0:
            above.append(parents[above[-1]])
        return above

    for link in links:
        events = _open_events(other := contents.find(link))
        named = [index for index, key in enumerate(keys) if key in events and rows[index].apart != key]
        for key in dict.fromkeys(keys[index] for index in named):
            event, parts = events[key], {row.link_part for row in rows if row.link == link}
            causes = _causes(other, event.id) if event else set()
            parts = {part for part in parts if not event or causes & _causes(other, part)}
            lines = [line(i) for i, row in enumerate(rows) if row.link == link and row.link_part in parts]
            starts, passed = {above[0] for above in lines}, {row for above in lines for row in above}
            for index in (index for index in named if keys[index] == key):
                fork = forks[parents[index]] if rows[index].depth else [index]
                linked = {(rows[row].link, rows[row].link_part) for row in fork if rows[row].link}
                # A gate may repeat the logic of the model that the branch is linked to, and then shares its events.
                shares = any((causes - {key}) & _causes(contents.find(model), part) for model, part in linked)
                is_joined = event and (index in joined or (index, _identity(other, event)) in known)
                if link in dict(linked) or shares or is_joined:
                    continue
                is_after_model = bool(rows[index].depth) and not starts.isdisjoint(line(index))
                if is_after_model or line(index)[0] in passed:
                    yield BranchNamesake(index, fork, contents.item(link, Item), event), is_after_model


def doubts(tree: TreeItem, contents: Contents) -> Iterator[Finding]:
    """A question for each name. It is only a caveat for a node of a network, and in a study of an older format."""
    alike: dict[tuple[str, str, str, bool], list[BranchNamesake]] = {}
    for match in namesakes(tree, contents):
        branch = tree.rows[match.row]
        is_asked = bool(match.event) and not branch.unasked
        alike.setdefault((subject(branch), match.other.id, match.remedy, is_asked), []).append(match)
    names = paths(tree.rows) if alike else []
    for (label, _, remedy, is_asked), matches in alike.items():
        cells = [Detail(f"“{names[row][-90:]}”", Place("rows", row, COLUMNS["label"])) for row, *_ in matches]
        answers = [Answer("Join them", "join", label, ""), Answer("Keep separate", "separate", label, "")]
        event = matches[0].event
        loses_value = event and event.value.strip() and _takes_value(tree.rows, matches[0].fork)
        joined = f" The branch then takes the value {event.value.strip()}." if event and loses_value else ""
        yield (SAME_EVENT if is_asked else NAMESAKE)(
            cells[0].place,
            details=cells,
            weight=_MANY_TIMES if event else 1.0,
            answers=answers[bool(remedy) :],
            label=label,
            part="an event" if event else "a node",
            other=matches[0].other.name,
            remedy=remedy or f"If they are one, join them.{joined}",
            cells=[detail.text for detail in cells],
        )


def remarks(tree: TreeItem, contents: Contents) -> list[Finding]:
    """The questions are not among them, since those keep the tree from having a result."""
    shared: dict[str, list[str]] = {}
    for row in (tree.rows[index] for index in joined_rows(tree, contents)):
        shared.setdefault(contents.item(row.link, Item).name, []).append(subject(row))
    notes = [SHARED_EVENT(labels=list(dict.fromkeys(labels)), other=other) for other, labels in shared.items()]
    for index, other, event in occurring(tree, contents):
        siblings = ", and on the other branches of its fork it has not" * bool(tree.rows[index].depth)
        notes.append(
            EVENT_OF_BRANCH(label=tree.rows[index].label, event=event.label, other=other.name, siblings=siblings)
        )
    return [*(doubt for doubt in doubts(tree, contents) if not doubt.is_error), *notes]


def _with_cells(contents: Contents, tree: TreeItem, changes: dict[int, dict[str, Any]]) -> Contents:
    """The copies of these rows, in other uses of a linked subtree, change with them."""
    by_row = {(tree.rows[index].key, tree.rows[index].label): cells for index, cells in changes.items()}
    for each in contents.of_kind(TreeItem):
        if edits := {i: by_row[key] for i, row in enumerate(each.rows) if (key := (row.key, row.label)) in by_row}:
            moves: Moves = {
                cell(each.id, each.rows[index].id): [cell(cells["link"], cells["link_part"])]
                for index, cells in edits.items()
                if cells.get("link")
            }
            rows = tuple(row.changed(**edits[i]) if i in edits else row for i, row in enumerate(each.rows))
            contents = following(contents.replacing(each.changed(rows=rows)), moves)
    return contents


def joining(contents: Contents, tree: TreeItem, matches: Sequence[BranchNamesake]) -> Contents:
    """One of two branches takes the value of its event, and the other takes the rest. Any other keeps its value."""
    changes: dict[int, dict[str, Any]] = {}
    for row, fork, other, event, _ in matches:
        assert event is not None
        if not _takes_value(tree.rows, fork):
            changes.setdefault(row, {"events": dict(tree.rows[row].events)})["events"][other.id] = event.id
            continue
        changes |= {index: {"value": "rest"} for index in fork}
        changes[row] = {"value": "", "link": other.id, "link_part": event.id}
    return _with_cells(contents, tree, changes)


def separating(contents: Contents, tree: TreeItem, rows: Sequence[int]) -> Contents:
    """Each branch is an event of its own from now on. One that was joined keeps the probability of its event."""
    changes: dict[int, dict[str, Any]] = {
        row: {"apart": name_key(subject(tree.rows[row])), "events": {}} for row in rows
    }
    for index in set(rows).intersection(joined_rows(tree, contents)):
        branch = tree.rows[index]
        events = (row for row in contents.item(branch.link, FaultTreeItem).rows if row.id == branch.link_part)
        value = next((row.value for row in events if same_chance(row, Event(value=row.value))), "")
        changes[index] |= {"value": value, "link": "", "link_part": ""}
    return _with_cells(contents, tree, changes)


def answered(contents: Contents, tree: TreeItem, answer: Answer) -> Contents:
    """A stage repeats a branch in many places, and one answer holds for them all."""
    matches = [match for match in namesakes(tree, contents) if subject(tree.rows[match.row]) == answer.old]
    if answer.changes == "join":
        return joining(contents, tree, [match for match in matches if not match.remedy])
    return separating(contents, tree, [match.row for match in matches])


def left_unasked(contents: Contents) -> Contents:
    """A study of an older format keeps its results, so its namesakes are caveats and not questions."""
    for tree in contents.of_kind(TreeItem):
        if rows := {match.row for match in namesakes(tree, contents) if match.event}:
            contents = _with_cells(contents, tree, {row: {"unasked": True} for row in rows})
    return contents


def _is_twin(tree: TreeItem, match: BranchNamesake, contents: Contents) -> bool:
    """Whether the two have the same value, and nothing is lost if the other branch becomes the rest."""
    branch = tree.rows[match.row]
    if not match.event or not _takes_value(tree.rows, match.fork) or not branch.value.strip():
        return False
    (sibling,) = (tree.rows[row] for row in match.fork if row != match.row)
    is_aimed_at = any(cell(tree.id, sibling.id) in targets_of(item) for item in contents.items)
    if is_aimed_at or not same_chance(match.event, Event(value=branch.value)):
        return False
    try:
        read = Reader(Scope(contents.parameters)).read
        return is_rest(sibling.value) or math.isclose(
            sum(read(row.value, "probability").value.point for row in (branch, sibling)), 1
        )
    except InputError:
        return False


def joining_twins(contents: Contents) -> Contents:
    for tree_id in [tree.id for tree in contents.of_kind(TreeItem)]:
        tree = contents.item(tree_id, TreeItem)
        if twins := [match for match in namesakes(tree, contents) if _is_twin(tree, match, contents)]:
            contents = joining(contents, tree, twins)
    return contents
