"""Writes a Bayesian network for GeNIe, as BIF, or as a table that the importer reads back."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from app.core.values.parameters import Parameter
from app.core.values.reader import Reader
from app.core.values.scope import Scope
from app.errors import InputError
from app.files import write_bytes
from app.formats.plain_table import write_plain_table
from app.models.networks.builder import NetworkBuilder
from app.models.networks.drawing import layout_of
from app.models.networks.item import MOST_ENTRIES, NetworkItem, NetworkNode, column_count, conditions, is_plain
from app.risk.curve import Floats
from app.risk.networks.noisy import full_table
from app.text import exact, quoted

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class _Written(NamedTuple):
    node: NetworkNode
    is_own: bool  # Otherwise it is one of the small nodes that stand for a large noisy-OR node.
    key: str
    states: Sequence[str]
    parents: Sequence[int]
    table: Floats  # With a row for each column of the editor.


def write_network(item: NetworkItem, path: Path, parameters: Sequence[Parameter] = ()) -> list[str]:
    """The ending of the path chooses the format. Returns notes on what the file could not carry."""
    suffix, scope = path.suffix.lower(), Scope(parameters)
    notes = ["The evidence is not in the file."] * bool(item.evidence)
    if suffix in (".xlsx", ".csv"):
        _write_table(item, path)
        used = [
            parameter.name for parameter in scope.reach(entry.text for entry in item.entries()).values() if parameter
        ]
        return notes + [f"Its entries use {quoted(used)}. Export the parameters too."] * bool(used)
    if suffix not in (".xdsl", ".bif"):
        raise InputError(f"Cannot write {path.name}: end its name with .xdsl, .bif, .xlsx or .csv.")
    built = NetworkBuilder(item, Reader(scope))
    if not item.nodes or built.error:
        reason = built.error.message if built.error else "It has no nodes."
        raise InputError(f"The network must be corrected before it is exported. {reason}")
    nodes = _as_tables(built)
    write_bytes(path, _xdsl(item, nodes) if suffix == ".xdsl" else _bif(item, nodes))
    if not all(is_plain(text) for node in item.nodes for column in node.columns for text in column):
        notes.append("Parameters and uncertain entries are written as their point values.")
    if any(node.noisy for node in item.nodes):
        notes.append("A noisy-OR node is written as a full table or, if that is too large, as a chain of small nodes.")
    names = [
        (state.name, key)
        for written in nodes.values()
        for state, key in zip(written.node.states, written.states, strict=True)
    ]
    names += [(written.node.name, written.key) for written in nodes.values() if written.is_own and suffix == ".bif"]
    if renamed := next((pair for pair in names if pair[0] != pair[1]), None):
        notes.append(f"The format allows only plain names: “{renamed[0]}” is written as {renamed[1]}, for example.")
    return notes


def _identifiers(names: Iterable[str], start: str) -> list[str]:
    """Other programs take letters, digits and underscores, beginning with a letter."""
    made: dict[str, str] = {}
    for name in names:
        letters = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
        stem = re.sub(r"[^A-Za-z0-9_]+", "_", letters).strip("_")
        key = stem = stem if stem[:1].isalpha() else start + stem
        count = 1
        while key.lower() in made:
            count += 1
            key = f"{stem}_{count}"
        made[key.lower()] = key
    return list(made.values())


def _as_tables(built: NetworkBuilder) -> dict[int, _Written]:
    """By their numbers in the graph, so that parents come first."""
    graph, by_id, tables = built.network.graph, built.item.by_id, dict[int, tuple[Sequence[int], Floats]]()
    for index, node in enumerate(built.owners):
        sizes = [len(by_id[parent].states) for parent in node.parents]
        if not node.noisy or column_count(sizes, False) * len(node.states) > MOST_ENTRIES:
            tables[index] = graph.parents[index], built.network.tables[index].points
        elif index == built.index[node.id]:
            *by_parent, leak = np.split(built.points[node.id], np.cumsum(sizes, dtype=int))
            tables[index] = [built.index[parent] for parent in node.parents], full_table(by_parent, leak[0])
    is_own = {index: built.index[built.owners[index].id] == index for index in tables}
    order = sorted(tables, key=lambda index: not is_own[index])
    names = (built.owners[index].name + "_part" * (not is_own[index]) for index in order)
    keys = dict(zip(order, _identifiers(names, "Node"), strict=True))
    return {
        index: _Written(
            node := built.owners[index],
            is_own[index],
            keys[index],
            _identifiers((state.name for state in node.states), "State"),
            parents,
            table.reshape(-1, len(node.states)),
        )
        for index, (parents, table) in tables.items()
    }


def _bif(item: NetworkItem, nodes: Mapping[int, _Written]) -> bytes:
    lines = [f"network {_identifiers([item.name], 'Network')[0]} {{", "}"]
    for written in nodes.values():
        lines += [
            f"variable {written.key} {{",
            f"  type discrete [ {len(written.states)} ] {{ {', '.join(written.states)} }};",
            "}",
        ]
    for written in nodes.values():
        given = f" | {', '.join(nodes[parent].key for parent in written.parents)}" if written.parents else ""
        lines.append(f"probability ( {written.key}{given} ) {{")
        for states, column in zip(
            product(*(nodes[parent].states for parent in written.parents)), written.table, strict=True
        ):
            start = f"({', '.join(states)})" if states else "table"
            lines.append(f"  {start} {', '.join(map(_number, column))};")
        lines.append("}")
    return "\n".join([*lines, ""]).encode()


def _number(value: float) -> str:
    return exact(float(f"{value:.15g}"))


def _xdsl(item: NetworkItem, nodes: Mapping[int, _Written]) -> bytes:
    def text(parent: Element, tag: str, content: str) -> None:
        SubElement(parent, tag).text = _CONTROL.sub(" ", content)

    root = Element("smile", version="1.0", id=_identifiers([item.name], "Network")[0], numsamples="10000")
    tables, boxes = SubElement(root, "nodes"), layout_of(item).boxes
    genie = SubElement(
        SubElement(root, "extensions"), "genie", version="1.0", app="KeelRisk", name=_CONTROL.sub(" ", item.name)
    )
    for written in nodes.values():
        table = SubElement(tables, "cpt", id=written.key)
        for state in written.states:
            SubElement(table, "state", id=state)
        if written.parents:
            text(table, "parents", " ".join(nodes[parent].key for parent in written.parents))
        text(table, "probabilities", " ".join(map(_number, written.table.ravel())))
        about, box = SubElement(genie, "node", id=written.key), boxes[written.node.id]
        text(about, "name", written.node.name if written.is_own else written.key)
        SubElement(about, "interior", color="e5f6f7")
        SubElement(about, "outline", color="000080")
        SubElement(about, "font", color="000000", name="Arial", size="8")
        text(about, "position", " ".join(str(round(edge)) for edge in (box.x, box.y, box.right, box.bottom)))
        if written.node.source and written.is_own:
            text(about, "comment", written.node.source)
    indent(root)
    return bytes(tostring(root, "UTF-8", xml_declaration=True))


def _write_table(item: NetworkItem, path: Path) -> None:
    if clashing := [name for name in item.state_names.values() if ";" in name]:
        raise InputError(f"In a table, a semicolon stands between two parents. Take it out of {quoted(clashing, 3)}.")
    by_id = item.by_id
    rows = [
        (node.name, state.name, condition.text, text, "noisy-OR" * node.noisy, node.source)
        for node in item.nodes
        for condition, column in zip(conditions(node, by_id), node.columns, strict=True)
        for state, text in zip(node.states, column, strict=True)
    ]
    write_plain_table(path, ("Node", "State", "Given", "Probability", "Type", "Source"), rows)
