"""From typed branches to a tree, with every slip marked where it is."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import partial, reduce

import numpy as np

from app.core.description import Problem, Severity
from app.core.notation import Meaning, is_rest
from app.core.outline import parents
from app.core.reader import Reader
from app.errors import InputError, Place
from app.models.trees.item import SEPARATOR, TreeItem, paths
from app.risk.trees.forks import room_for_random
from app.risk.trees.tree import Linked, Node
from app.risk.uncertain.arithmetic import applied
from app.risk.uncertain.formulas import Formula, as_term, is_random, plausible, quantities_in
from app.risk.uncertain.values import Exact, Judged, Random, Value
from app.text import number, quoted

MOST_BRANCHES = 500  # In one fork.
Ways = dict[str, set[frozenset[str]]]  # By counted quantity: each set of siblings that it is drawn together with.


def drawn_apart(names: Iterable[str]) -> str:
    return (
        f"Counted branches of one fork are drawn together, and {quoted(names)} stands in forks that differ, or in a "
        "formula. Its uses get different draws, so the band may be off. Give the forks the same counted branches, or "
        "give it a fork of its own with a rest."
    )


class Builder:
    def __init__(self, item: TreeItem, links: Mapping[int, Linked | Value], values: Reader) -> None:
        self.item, self.rows, self.links, self.values = item, item.rows, links, values
        self.paths = paths(item.rows)
        self.problems: list[Problem] = []
        self._unread: set[int] = set()
        self.root = Node()
        self.nodes = [Node(index, branch.key) for index, branch in enumerate(item.rows)]
        for node, parent in zip(self.nodes, parents(item.rows), strict=True):
            (self.nodes[parent] if parent >= 0 else self.root).children.append(node)
            try:
                self._read_value(node)
            except InputError as error:
                self._unread.add(node.row)
                self.say(node.row, "value", str(error))
        for node in self.nodes:
            if node.children:
                self._check_fork(node)

    def say(self, row: int, field: str, message: str, severity: Severity = "error") -> None:
        heading = self.item.headings[field]
        reason = f"“{self.paths[row][-90:]}”, {heading}: {message}"
        self.problems.append(Problem(severity, f"Row {row + 1}, {reason}", Place("rows", row, heading), reason))

    def label(self, row: int) -> str:
        return f"{SEPARATOR.join(self.paths[row].rsplit(SEPARATOR, 2)[-2:])} ({self.item.name}, row {row + 1})"

    def _read_value(self, node: Node) -> None:
        branch = self.rows[node.row]
        if (link := self.links.get(node.row)) is not None:
            if isinstance(link, Exact | Random | Judged):
                node.value, node.key = link, f"link:{branch.link}"
                self.values.labels[node.key] = self.label(node.row)
            else:
                node.link = link
            return
        text, top = branch.value.strip(), branch.depth == 0
        meaning: Meaning = "frequency" if top else "probability"
        if not text:
            raise InputError(f"Give its {meaning}" + ("." if top else ", or “rest”."))
        if branch.name.strip() and (parameter := self.values.find(branch.name)):
            raise InputError(
                f"The parameter “{parameter.name}” is {parameter.value}. One name has one value: clear this value to "
                "take that one, or choose another name."
            )
        if is_rest(text):
            if top:
                raise InputError("An initiating event has a frequency of its own, not a rest. Give it.")
            return
        unit = f"per {self.item.exposure}" if top else ""
        node.key, node.value, warning = self.values.read(text, meaning, node.key, self.label(node.row), unit)
        value = node.value
        if (
            isinstance(value, Random)
            and value.family == "beta"
            and value.counts
            and value.counts[0] in (0, value.counts[1])
        ):
            warning = (
                f"No beta has the mean of {text}, so it is drawn from beta({value.p:g}, {value.q:g}). "
                f"The point value stays {node.point:g}."
            )
        if warning:
            self.say(node.row, "value", warning, "warning")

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
        elif not rests and any(isinstance(child.value, Formula) for child in children):
            self._check_formulas(fork)
        elif len(uncertain) == 1 and not rests:
            self.say(uncertain[0].row, "value", "It cannot vary while its siblings are exact. Make one of them “rest”.")
        elif len({value.counts[1] for _, value in counted if value.counts}) > 1:
            self.say(
                counted[-1][0].row, "value", "Counted branches of one fork must be out of the same total. Correct it."
            )
        elif len(counted) < 2 or any(isinstance(child.value, Random) and not child.value.counts for child in children):
            self._check_room(fork)

    def _check_formulas(self, fork: Node) -> None:
        """Branches like p and 1 - p add up to 1 by themselves, and one of them is then the rest."""
        terms = [as_term(child.key, child.value) for child in fork.children if child.value]
        total = Formula(reduce(partial(applied, "+"), terms))
        computed = min((one for one in fork.children if isinstance(one.value, Formula)), key=lambda one: one.key)
        if all(np.allclose(total.along(key), 1, rtol=0, atol=1e-6) for key in total.quantities):
            computed.value = None
            self._check_room(fork)
        else:
            self.say(
                computed.row,
                "value",
                "As its parameters vary, the branches of this fork do not add up to 1. Make one of them “rest”.",
            )

    def ways_of_drawing(self) -> Ways:
        ways: Ways = {}
        for fork in (self.root, *self.nodes):
            counted = [] if fork.is_root else [child for child, _ in fork.counted_children()]
            joint = frozenset(child.key if child in counted else "" for child in fork.children)
            for node in fork.children:
                for key, value in {**node.quantities, **quantities_in(node.consequence_key, node.consequence)}.items():
                    if isinstance(value, Random) and value.counts:
                        ways.setdefault(key, set()).add(joint if len(counted) > 1 and node in counted else frozenset())
        return ways

    def _check_room(self, fork: Node) -> None:
        random = [(child, child.value) for child in fork.children if child.value and is_random(child.value)]
        if not random:
            return
        least, most = room_for_random(fork)
        most += sum(value.point for _, value in random if isinstance(value, Formula))
        first = random[0][1]
        if (
            len(random) == 1
            and isinstance(first, Random)
            and first.family == "beta"
            and not least
            and first.factor <= most
        ):
            return
        if least > 0 or sum(plausible(value, 0.002)[1] for _, value in random) > most + 1e-12:
            self.say(
                random[0][0].row,
                "value",
                "Some draws of this fork's random branches would not add up to 1 with the others, and are "
                "scaled so that they do. That narrows them.",
                "warning",
            )
