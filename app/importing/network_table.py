"""A network as a table, with a row for each probability."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product

from app.core.pages.sources import reading_sentence
from app.core.tables.reading_notes import source_findings
from app.core.tables.table import DataTable
from app.core.units.reader import FRACTION
from app.errors import InputError
from app.importing.layout import Layout, Role
from app.importing.records import item_name
from app.importing.texts import amounts, texts
from app.models.networks.item import NetworkItem
from app.models.networks.stated_network import Stated, StatedNetwork
from app.text import folded

_Given = frozenset[tuple[str, str]]  # Parents, each with a state.


class _Rows:
    def __init__(self, table: DataTable) -> None:
        self.table = table
        self.cells = {role.key: texts(table, role.key) for role in NETWORK.roles}
        self.cells["probability"] = amounts(table, "probability", FRACTION)
        self.states: dict[str, dict[str, str]] = {}  # By the folded names of the node and of the state.
        self.names: dict[str, str] = {}
        self.rows: dict[str, list[int]] = {}
        name = ""
        for row in table.kept_rows():
            name, state = self.cells["node"][row] or name, self.cells["state"][row]
            if not name or not state:
                raise self.refusal(
                    row, "state" if name else "node", "It is empty. Give each row its node and its state."
                )
            key = folded(name)
            self.names.setdefault(key, name)
            self.states.setdefault(key, {}).setdefault(folded(state), state)
            self.rows.setdefault(key, []).append(row)

    def refusal(self, row: int, role: str, reason: str) -> InputError:
        header = (self.table.role(role) or self.table.role("node"))[0]
        return InputError(f"{self.table.source.label}, cell {self.table.address(row, header)}: {reason}")

    def given(self, row: int) -> list[tuple[str, str]]:
        """A state's name may hold an equals sign, as in “Speed=>=12”."""
        pairs = []
        for part in filter(str.strip, self.cells["given"][row].split(";")):
            splits = [(folded(part[:at]), folded(part[at + 1 :])) for at, sign in enumerate(part) if sign == "="]
            if not (pair := next((split for split in splits if split[1] in self.states.get(split[0], ())), None)):
                reason = (
                    f"“{part.strip()[:80]}” is not a state of a node in this table. Write it like Fog=Yes; Night=No."
                )
                raise self.refusal(row, "given", reason)
            pairs.append(pair)
        return pairs

    def _is_noisy(self, key: str) -> bool:
        kinds = {folded(self.cells["type"][row]): row for row in self.rows[key]}
        for kind, row in kinds.items():
            if kind not in ("", "table", "chance") and not kind.startswith("noisy"):
                raise self.refusal(
                    row, "type", f"“{self.names[key]}” is of the type “{kind}”. Write noisy-OR, or nothing."
                )
        return any(kind.startswith("noisy") for kind in kinds)

    def node(self, key: str) -> tuple[Stated, Mapping[tuple[_Given, str], str]]:
        noisy, parents, entries = self._is_noisy(key), dict[str, None](), dict[tuple[_Given, str], str]()
        for row in self.rows[key]:
            parents |= dict.fromkeys(parent for parent, _ in self.given(row))
        for row in self.rows[key]:
            given = self.given(row)
            if len(given) > 1 if noisy else sorted(parent for parent, _ in given) != sorted(parents):
                wanted = "one parent, or none for the leak" if noisy else "each parent of its node once"
                raise self.refusal(row, "given", f"A row of “{self.names[key]}” must name {wanted}. Correct it.")
            if (place := (frozenset(given), folded(self.cells["state"][row]))) in entries:
                raise self.refusal(row, "state", "An earlier row gives this probability too. Keep one.")
            entries[place] = self.cells["probability"][row]
        sources = dict.fromkeys(filter(None, (self.cells["source"][row] for row in self.rows[key])))
        states = list(self.states[key].values())
        return Stated(
            self.names[key], states, [self.names[parent] for parent in parents], None, noisy, source="; ".join(sources)
        ), entries

    def conditions(self, node: Stated) -> Sequence[_Given]:
        each = [[(key, state) for state in self.states[key]] for key in map(folded, node.parents)]
        if node.noisy:
            return [*(frozenset([pair]) for pairs in each for pair in pairs), frozenset()]
        return list(map(frozenset, product(*each)))


def _network(table: DataTable, _: None) -> NetworkItem:
    """A probability that no row gives stays empty, and is then marked in its node's table."""
    rows, reading = _Rows(table), StatedNetwork(findings=source_findings(table))
    nodes = [rows.node(key) for key in rows.rows]
    origin = f"{table.source.label}, SHA-256 {table.source.sha256}."
    read = reading_sentence(table, {role.key: role.label.lower() for role in NETWORK.roles})
    try:
        for node, _entries in nodes:
            reading.add(node)
        for node, entries in nodes:
            reading.columns(node)
            node.entries = [
                entries.get((given, folded(state)), "") for given in rows.conditions(node) for state in node.states
            ]
        return reading.item(item_name(table), f"{origin} {read}")
    except InputError as error:
        raise InputError(f"{table.source.label}: {error}") from error


NETWORK = Layout(
    "network",
    "Bayesian network",
    (
        Role("node", "Node", required=True, names=r"node|variable", setting="node_column"),
        Role("state", "State", required=True, names=r"state|outcome", setting="state_column"),
        Role(
            "given",
            "Given",
            "The states of the node's parents, like Fog=Yes; Night=No.",
            names=r"given|conditions?|parents?( states)?",
            setting="given_column",
        ),
        Role("probability", "Probability", required=True, names=r"probability|value|p", setting="probability_column"),
        Role("type", "Type", "“noisy-OR”, or empty.", names=r"type|gate"),
        Role("source", "Source", names=r"source|reference"),
    ),
    _network,
    amounts=("probability",),
    reading=("decimal_mark",),
)
