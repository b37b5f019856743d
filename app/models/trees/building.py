"""From typed branches to a tree, with every slip marked where it is."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from app.core.description import Problem, Severity
from app.core.notation import Meaning, is_rest, parse_value
from app.core.outline import has_children, parents
from app.errors import InputError, Place
from app.models.trees.item import COLUMNS, Measure, TreeItem, paths
from app.risk.trees.forks import room_for_random
from app.risk.trees.tree import Linked, Node
from app.risk.uncertain.values import Exact, Judged, Random, Value, plausible
from app.text import folded, number

MOST_BRANCHES = 500  # In one fork.
DRAWN_APART = (
    "Counted branches of one fork are drawn together, and its forks differ, so its uses get different draws and the "
    "band may be off. Give the forks the same named branches, or give it a fork of its own with a rest."
)


@dataclass(frozen=True)
class Parameter:
    """One use of a name."""

    row: int
    name: str
    value: Value
    drawn_with: frozenset[str]  # The keys of the counted branches that share its Dirichlet; "" for the remainder.


class Builder:
    def __init__(self, item: TreeItem, links: Mapping[int, Linked | Value]) -> None:
        self.item, self.rows, self.links = item, item.rows, links
        self.paths = paths(item.rows)
        self.problems: list[Problem] = []
        self._unread: set[int] = set()
        self.root = Node()
        self.nodes = [Node(index) for index in range(len(item.rows))]
        # Draws follow names and paths, not ids, so that the same table and seed always give the same band.
        seen: Counter[str] = Counter()
        for node, parent, path in zip(self.nodes, parents(item.rows), self.paths, strict=True):
            (self.nodes[parent] if parent >= 0 else self.root).children.append(node)
            seen[path] += 1
            own, branch = f"{item.name}/{path}/{seen[path]}", item.rows[node.row]
            node.key = (
                f"link:{branch.link}"
                if isinstance(links.get(node.row), Random)
                else f"name:{folded(branch.name)}"
                if branch.name.strip()
                else own
            )
            node.consequence_key = f"{own}/N"
        self._read_values()
        for node in self.nodes:
            if node.children:
                self._check_fork(node)
        self.named: dict[str, Parameter] = {}  # By key, as first used.
        self._check_draws()
        for node, consequence in zip(self.nodes, self.consequences(item.measure), strict=True):
            node.consequence = consequence

    def say(self, row: int, field: str, message: str, severity: Severity = "error") -> None:
        reason = f"“{self.paths[row][-90:]}”, {COLUMNS[field]}: {message}"
        self.problems.append(Problem(severity, f"Row {row + 1}, {reason}", Place("rows", row, COLUMNS[field]), reason))

    def _read_values(self) -> None:
        defined: dict[str, int] = {}
        for node, branch in zip(self.nodes, self.rows, strict=True):
            if branch.value.strip() and node.row not in self.links:
                defined.setdefault(node.key, node.row)
        for node, branch in zip(self.nodes, self.rows, strict=True):
            if (link := self.links.get(node.row)) is not None:
                if isinstance(link, Exact | Random | Judged):
                    node.value = link
                else:
                    node.link, node.key = link, node.consequence_key + "/link"
                continue
            try:
                self._read_value(
                    node,
                    branch.value,
                    self.rows[defined[node.key]].value if node.key in defined else "",
                    defined.get(node.key, 0),
                )
            except InputError as error:
                self._unread.add(node.row)
                self.say(node.row, "value", str(error))

    def _read_value(self, node: Node, own: str, first: str, first_row: int) -> None:
        """A blank takes the value that its name has elsewhere."""
        text, top = own.strip() or first, self.rows[node.row].depth == 0
        meaning: Meaning = "frequency" if top else "probability"
        if not text:
            raise InputError(f"Give its {meaning}" + ("." if top else ", or “rest”."))
        if is_rest(text) and top:
            raise InputError("An initiating event has a frequency of its own, not a rest. Give it.")
        if first_row != node.row and (self.rows[first_row].depth == 0) != top and "of" in text:
            meaning = "probability"  # One name has one distribution, wherever it stands.
        node.value = None if is_rest(text) else parse_value(text, meaning)
        if first_row != node.row and first_row not in self._unread and node.value != self.nodes[first_row].value:
            raise InputError(
                f"“{self.rows[node.row].name}” is {first} at “{self.paths[first_row][-60:]}”. One name has one "
                "value: change either, or rename one."
            )
        if (
            isinstance(node.value, Random)
            and (counts := node.value.counts)
            and counts[0] in (0, counts[1])
            and node.value.family == "beta"
        ):
            self.say(
                node.row,
                "value",
                f"No beta has the mean of {text}, so it is drawn from beta({node.value.p:g}, {node.value.q:g}). "
                f"The point value stays {node.point:g}.",
                "warning",
            )

    def _check_fork(self, fork: Node) -> None:
        children = fork.children
        if len(children) > MOST_BRANCHES:
            self.say(fork.row, "label", f"A fork has at most {MOST_BRANCHES} branches. Group them.")
        if any(child.row in self._unread for child in children):
            return
        rests, total = [child for child in children if child.is_rest], sum(child.point for child in children)
        uncertain = [child for child in children if not isinstance(child.value, Exact)]
        counted = fork.counted_children()
        if len(rests) > 1:
            self.say(rests[1].row, "value", "A fork can have only one rest. Give this branch a value.")
        elif total > 1 + 1e-6 or (not rests and total < 1 - 1e-6):
            for child in children[:12]:
                self.say(
                    child.row,
                    "value",
                    f"The branches of this fork add up to {number(total, 7)}, not 1. Correct "
                    f"them{'' if rests else ', or make one “rest”'}.",
                )
        elif len(uncertain) == 1 and not rests:
            self.say(uncertain[0].row, "value", "It cannot vary while its siblings are exact. Make one of them “rest”.")
        elif len({value.counts[1] for _, value in counted if value.counts}) > 1:
            self.say(
                counted[-1][0].row, "value", "Counted branches of one fork must be out of the same total. Correct it."
            )
        elif len(counted) < 2 or any(isinstance(child.value, Random) and not child.value.counts for child in children):
            self._check_room(fork)

    def _check_draws(self) -> None:
        warned = set()
        for fork in (self.root, *self.nodes):
            counted = [] if fork.is_root else [child for child, _ in fork.counted_children()]
            joint = frozenset(child.key if child in counted else "" for child in fork.children)
            for node in fork.children:
                if node.value is None or not node.key.startswith("name:") or node.row in self.links:
                    continue
                drawn_with = joint if len(counted) > 1 and node in counted else frozenset()
                use = Parameter(node.row, self.rows[node.row].name.strip(), node.value, drawn_with)
                first = self.named.setdefault(node.key, use)
                if first.value == use.value and first.drawn_with != drawn_with and node.key not in warned:
                    warned.add(node.key)
                    where = self.paths[first.row][-60:]
                    self.say(node.row, "name", f"“{use.name}” is also at “{where}”. {DRAWN_APART}", "warning")

    def _check_room(self, fork: Node) -> None:
        random = [(child, child.value) for child in fork.children if isinstance(child.value, Random)]
        least, most = room_for_random(fork) if random else (0.0, 1.0)
        if not random or (
            len(random) == 1 and random[0][1].family == "beta" and least == 0 and random[0][1].factor <= most
        ):
            return
        if least > 0 or sum(plausible(value, 0.002)[1] for _, value in random) > most:
            self.say(
                random[0][0].row,
                "value",
                "Some draws of this fork's random branches would not add up to 1 with the others, and are "
                "scaled so that they do. That narrows them.",
                "warning",
            )

    def consequences(self, measure: Measure) -> list[Value]:
        found: list[Value] = []
        for index, branch in enumerate(self.rows):
            text, value = getattr(branch, measure).strip(), None
            if has_children(self.rows, index):
                if text:
                    self.say(
                        index,
                        measure,
                        "Only the end of a sequence has a consequence. Clear it, or move it to the leaves.",
                    )
            elif text:
                value = self._consequence(index, measure, text)
            elif measure == self.item.measure:
                self.say(index, measure, "Every sequence needs its consequence. Write 0 if there is none.")
            found.append(value or Exact(0.0))
        return found

    def _consequence(self, index: int, measure: Measure, text: str) -> Value | None:
        persons = self.item.persons if measure == "fatalities" else None
        try:
            value = parse_value(text, "amount", persons)
        except InputError as error:
            self.say(index, measure, str(error))
            return None
        if persons and (value.d if isinstance(value, Judged) else value.point) > persons:
            self.say(index, measure, f"That is more than the {number(persons)} on board.", "warning")
        return value
