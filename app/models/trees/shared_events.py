"""Makes a branch and an event of a fault tree one event, where the two meet on a path.

They are one when the branch is linked to that event. As between fault trees, a label only proposes this: with the same
value too they are joined at once, and otherwise they stay independent, with a caveat, until the user has decided.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from app.core.findings import Detail, Finding
from app.core.items import outline
from app.core.items.cell_findings import CellFindings
from app.core.items.contents import Contents
from app.core.items.item import Item
from app.core.values.notation import is_rest
from app.core.values.reader import Reader
from app.core.values.scope import Scope
from app.errors import InputError, Place
from app.models.faults.events import linkable_events, same_chance
from app.models.faults.item import BASIC_TYPES, Event, FaultTreeItem
from app.models.networks.item import NetworkItem
from app.models.trees.aimed_cells import Moves, cell, following, targets_of
from app.models.trees.findings import NAMESAKE, SHARED_EVENT
from app.models.trees.item import COLUMNS, Branch, TreeItem, paths
from app.models.trees.stages import YES
from app.text import name_key


class BranchNamesake(NamedTuple):
    """A branch that has the name of something in a linked model on its path, and is independent of that."""

    row: int
    fork: Sequence[int]
    other: Item
    event: Event | None  # None for a node of a network.
    remedy: str  # What to do if the two are one, where they cannot simply be joined.

    @property
    def part(self) -> str:
        return "an event" if self.event else "a node"


def subject(branch: Branch) -> str:
    """What a branch says has happened. A stage words that as “Blackout: yes”."""
    return branch.label.strip().removesuffix(f": {YES}")


def joined_rows(tree: TreeItem, contents: Contents) -> list[int]:
    return [
        i for i, row in enumerate(tree.rows) if row.link_part and isinstance(contents.find(row.link), FaultTreeItem)
    ]


def _open_events(model: Item | None) -> dict[str, Event | None]:
    """By their keys, the events or nodes of a model whose outcome it does not take as known."""
    if isinstance(model, NetworkItem):
        return {name_key(node.name): None for node in model.nodes if not (node.evidence and model.evidence_counts)}
    events = linkable_events(model) if isinstance(model, FaultTreeItem) else {}
    return {key: row for key, row in events.items() if row.type.strip().lower() != "house" and row.value.strip() != "1"}


def _remedy(rows: Sequence[Branch], fork: Sequence[int], other: Item, event: Event | None) -> str:
    if not rows[fork[0]].depth:
        known = "give that event the value 1" if event else "give that node its evidence"
        return f"If they are one, link a copy of “{other.name}”, and {known} there."
    if not event:
        return "If they are one, take the value of the branch from that node."
    if any(rows[row].link for row in fork):
        return f"If they are one, model its causes in “{other.name}” too, with the same basic events."
    return "If they are one, give the branch a fork with only one other branch, and join them." * (len(fork) != 2)


def namesakes(tree: TreeItem, contents: Contents) -> Iterator[BranchNamesake]:
    rows = tree.rows
    if not (links := dict.fromkeys(row.link for row in rows if row.link)):
        return
    parents, forks, keys = outline.parents(rows), outline.children(rows), [name_key(subject(row)) for row in rows]
    joined = set(joined_rows(tree, contents))

    def line(row: int) -> list[int]:
        """From the branch that leads to a row's fork up to the initiating event, which stands for itself."""
        above = [row if parents[row] < 0 else parents[row]]
        while parents[above[-1]] >= 0:
            above.append(parents[above[-1]])
        return above

    for link in links:
        events = _open_events(contents.find(link))
        named = [index for index, key in enumerate(keys) if key in events and rows[index].apart != key]
        lines = [line(i) for i, row in enumerate(rows if named else ()) if row.link == link and i not in joined]
        starts, passed = {above[0] for above in lines}, {row for above in lines for row in above}
        for index in named:
            fork, event = forks[parents[index]] if rows[index].depth else [index], events[keys[index]]
            linked = {rows[row].link for row in fork} - {""}
            # A gate may repeat the logic of the model that the branch is linked to, and then shares its events.
            is_gate = event and event.type.strip().lower() not in BASIC_TYPES
            if link in linked or (linked and is_gate) or (event and index in joined):
                continue
            if (above := line(index))[0] in passed or not starts.isdisjoint(above):
                other = contents.item(link, Item)
                yield BranchNamesake(index, fork, other, event, _remedy(rows, fork, other, event))


def remarks(tree: TreeItem, contents: Contents) -> list[Finding]:
    doubts, shared = CellFindings(), dict[str, list[str]]()
    matches = list(namesakes(tree, contents))
    names = paths(tree.rows) if matches else []
    for match in matches:
        remedy = match.remedy or "If they are one, select the branch and join them."
        finding = NAMESAKE(label=subject(tree.rows[match.row]), part=match.part, other=match.other.name, remedy=remedy)
        doubts.add(finding, [Detail(f"“{names[match.row][-90:]}”", Place("rows", match.row, COLUMNS["label"]))])
    for row in (tree.rows[index] for index in joined_rows(tree, contents)):
        shared.setdefault(contents.item(row.link, Item).name, []).append(subject(row))
    notes = (SHARED_EVENT(labels=list(dict.fromkeys(labels)), other=other) for other, labels in shared.items())
    return [*doubts.gathered(), *notes]


def _with_cells(contents: Contents, tree: TreeItem, changes: dict[int, dict[str, str]]) -> Contents:
    """The copies of these rows, in other uses of a linked subtree, change with them."""
    by_row = {(tree.rows[index].key, tree.rows[index].label): cells for index, cells in changes.items()}
    for each in contents.of_kind(TreeItem):
        if edits := {i: by_row[key] for i, row in enumerate(each.rows) if (key := (row.key, row.label)) in by_row}:
            moves: Moves = {
                cell(each.id, each.rows[index].id): [cell(cells["link"], cells["link_part"])]
                for index, cells in edits.items()
                if cells.get("link")
            }
            contents = following(contents.replacing(each.changed(rows=outline.changing(each.rows, edits))), moves)
    return contents


def joining(contents: Contents, tree: TreeItem, matches: Sequence[BranchNamesake]) -> Contents:
    """Each branch takes the value of its event, and the other branch of its fork takes the rest."""
    changes: dict[int, dict[str, str]] = {}
    for row, fork, other, event, _ in matches:
        assert event is not None
        changes |= {index: {"value": "rest"} for index in fork}
        changes[row] = {"value": "", "link": other.id, "link_part": event.id}
    return _with_cells(contents, tree, changes)


def separating(contents: Contents, tree: TreeItem, rows: Sequence[int]) -> Contents:
    """Each branch is an event of its own from now on. One that was joined keeps the probability of its event."""
    changes, joined = {row: {"apart": name_key(subject(tree.rows[row]))} for row in rows}, joined_rows(tree, contents)
    for index in set(rows).intersection(joined):
        branch = tree.rows[index]
        events = (row for row in contents.item(branch.link, FaultTreeItem).rows if row.id == branch.link_part)
        value = next((row.value for row in events if same_chance(row, Event(value=row.value))), "")
        changes[index] |= {"value": value, "link": "", "link_part": ""}
    return _with_cells(contents, tree, changes)


def _is_twin(tree: TreeItem, match: BranchNamesake, contents: Contents) -> bool:
    """Whether the two have the same value, and nothing is lost if the other branch becomes the rest."""
    branch = tree.rows[match.row]
    if match.remedy or not match.event or not branch.value.strip():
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
