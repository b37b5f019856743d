"""The Bayesian interchange format, BIF."""

from __future__ import annotations

from itertools import product

from app.core.tables.findings import TWO_ORDERS
from app.errors import InputError
from app.formats.networks.tokens import Tokens
from app.models.networks.item import plain_probability
from app.models.networks.stated_network import NO_DECISIONS, Stated, StatedNetwork
from app.text import quoted

_Table = tuple[list[str], dict[tuple[str, ...] | str, list[str]]]  # The node with its parents, and its lines.


def read_bif(text: str) -> StatedNetwork:
    tokens, reading, tables = Tokens(text, "{}()[],;|", r"//[^\n]*|/\*.*?(?:\*/|\Z)"), StatedNetwork(), list[_Table]()
    while tokens.peek():
        if tokens.skip("network"):
            tokens.words_until("{")
            tokens.skip_block()
        elif tokens.skip("variable"):
            reading.add(_variable(tokens))
        elif tokens.skip("probability"):
            tables.append(_probability(tokens))
        elif not tokens.skip(";"):
            raise tokens.refusal(
                f"“{tokens.take()[:40]}” is not a keyword that can begin a part of a BIF file. Correct it, or choose "
                "another file."
            )
    for family, lines in tables:
        node = reading.node_without_table(family[0])
        node.parents = family[1:]
        node.entries = _entries(node, lines, reading)
    return reading


def _variable(tokens: Tokens) -> Stated:
    node = Stated(tokens.name(), ())
    tokens.expect("{")
    while not tokens.skip("}"):
        if tokens.skip("type"):
            kind, *size = tokens.words_until("{", ";") or [""]
            if kind.lower() != "discrete":
                remedy = NO_DECISIONS if kind.lower() in ("decision", "utility") else "Give it discrete states."
                raise tokens.refusal(f"“{node.key}” is a node of the type “{kind[:40]}”. {remedy}")
            tokens.expect("{")
            node.states = tokens.words_until("}")
            tokens.expect("}")
            if size != [str(len(node.states))]:
                raise tokens.refusal(
                    f"“{node.key}” lists {len(node.states)} states, and declares another number. Correct it."
                )
        elif not tokens.skip(";"):
            while tokens.take() != ";":
                pass
    return node


def _probability(tokens: Tokens) -> _Table:
    tokens.expect("(")
    family, lines = [tokens.name(), *tokens.words_until(")")], dict[tuple[str, ...] | str, list[str]]()
    tokens.expect(")")
    tokens.expect("{")
    while not tokens.skip("}"):
        key: tuple[str, ...] | str = tuple(tokens.words_until(")")) if tokens.skip("(") else tokens.name().lower()
        if key in lines and key != "property":
            raise tokens.refusal(f"“{family[0]}” has this line twice. Keep one.")
        if isinstance(key, str) and key not in ("table", "default", "property"):
            raise tokens.refusal(
                f"a line of “{family[0]}” begins with “{key[:40]}”. Begin it with states or with “table”."
            )
        lines[key] = tokens.words_until(";")
        tokens.expect(";")
    lines.pop("property", None)
    return family, lines


def _entries(node: Stated, lines: dict[tuple[str, ...] | str, list[str]], reading: StatedNetwork) -> list[str]:
    size, count = len(node.states), reading.columns(node)
    whole, default = lines.pop("table", None), lines.pop("default", None)
    if whole is not None and len(whole) != size * count:
        return whole
    entries = []
    for place, states in enumerate(product(*(reading.node(parent).states for parent in node.parents))):
        # In a `table`, the node's own state changes slowest.
        column = lines.pop(states, None) or (whole[place::count] if whole else default)
        if column is None or len(column) != size:
            raise InputError(f"“{node.key}” needs {size} probabilities for ({', '.join(states)}). Correct its table.")
        entries += column
    if lines:
        given = quoted((", ".join(states) for states in lines), 3)
        raise InputError(f"“{node.key}” has a line for {given}, and its parents have no such states. Correct it.")
    if whole and whole != entries and _adds_up(whole, size) and _adds_up(entries, size):
        reading.findings.append(TWO_ORDERS(node=node.key))
    return entries


def _adds_up(entries: list[str], size: int) -> bool:
    numbers = [plain_probability(entry) or 0.0 for entry in entries]
    return all(abs(sum(numbers[start : start + size]) - 1) < 1e-3 for start in range(0, len(numbers), size))
