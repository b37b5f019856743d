"""From typed branches to a tree, with every slip marked where it is."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from app.core.findings import Detail, Finding, error_finding
from app.core.items.cell_findings import CellFindings
from app.core.items.outline import parents
from app.core.values.forks import Words, reading_findings, slips
from app.core.values.notation import Meaning, is_rest
from app.core.values.parameter_units import on_its_own
from app.core.values.reader import Reader
from app.errors import InputError, Place
from app.models.trees.item import SEPARATOR, TreeItem, paths
from app.risk.trees.tree import Linked, Node
from app.risk.uncertain.formulas import quantities_in
from app.risk.uncertain.values import Exact, Judged, Random, Value

MOST_BRANCHES = 500  # In one fork.
_WORDS = Words("fork", "branch", "branches")
Ways = dict[str, set[frozenset[str]]]  # By counted quantity: each set of siblings that it is drawn together with.


class TreeBuilder:
    """`links` has the values of the rows that take theirs from other items."""

    def __init__(self, item: TreeItem, links: Mapping[int, Linked | Value | None], values: Reader) -> None:
        self.item, self.rows, self.links, self.values = item, item.rows, links, values
        self.paths = paths(item.rows)
        self.findings = CellFindings()
        self._unread: set[int] = set()
        self.root = Node()
        self.nodes = [Node(index, branch.key) for index, branch in enumerate(item.rows)]
        for node, parent in zip(self.nodes, parents(item.rows), strict=True):
            (self.nodes[parent] if parent >= 0 else self.root).children.append(node)
            try:
                self._read_value(node)
            except InputError as error:
                self._unread.add(node.row)
                self.mark([node.row], "value", error_finding(error))
        for node in self.nodes:
            if node.children:
                self._check_fork(node)

    def mark(self, rows: Sequence[int], field: str, finding: Finding) -> None:
        heading = self.item.headings[field]
        cells = [Detail(f"“{self.paths[row][-90:]}”, {heading}", Place("rows", row, heading)) for row in rows]
        self.findings.add(finding, cells, f"Row {rows[0] + 1}, ")

    def label(self, row: int) -> str:
        return f"{SEPARATOR.join(self.paths[row].rsplit(SEPARATOR, 2)[-2:])} ({self.item.name}, row {row + 1})"

    def _read_value(self, node: Node) -> None:
        branch = self.rows[node.row]
        if node.row in self.links:
            if isinstance(link := self.links[node.row], Exact | Random | Judged):
                node.value, node.key = link, f"link:{branch.link}" + f"/{branch.link_part}" * bool(branch.link_part)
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
                f"The parameter “{parameter.name}” is {on_its_own(parameter)}. One name has one value: clear this "
                "value to take that one, or choose another name."
            )
        if is_rest(text):
            if top:
                raise InputError("An initiating event cannot have the value “rest”. Give its frequency.")
            return
        unit = f"per {self.item.exposure}" if top else ""
        reading = self.values.read(text, meaning, node.key, self.label(node.row), unit)
        node.key, node.value = reading[:2]
        for finding in reading_findings(reading, text):
            self.mark([node.row], "value", finding)

    def _check_fork(self, fork: Node) -> None:
        if len(fork.children) > MOST_BRANCHES:
            self.mark([fork.row], "label", error_finding(f"A fork has at most {MOST_BRANCHES} branches. Group them."))
        if not any(child.row in self._unread for child in fork.children):
            for slip in slips(fork, _WORDS):
                self.mark([node.row for node in slip.at], "value", slip.finding)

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
