"""Hugin's net files."""

from __future__ import annotations

from itertools import pairwise

from app.errors import InputError
from app.formats.networks.tokens import Tokens
from app.models.networks.stated_network import NO_DECISIONS, NO_TIME, Stated, StatedNetwork

_REFUSED = {
    "decision": f"a decision node. {NO_DECISIONS}",
    "utility": f"a utility node. {NO_DECISIONS}",
    "temporal": f"a node of another time slice. {NO_TIME}",
    "continuous": "a continuous node, which is not read. Give it discrete states.",
    "function": "a function node, which is not read. Remove it.",
    "instance": "an instance of another network, which is not read. Save the model as one flat network.",
}


def read_hugin(text: str) -> StatedNetwork:
    tokens, reading = Tokens(text, "{}()=;|,:", r"%[^\n]*"), StatedNetwork()
    tables: list[tuple[list[str], dict[str, list[str]]]] = []
    while tokens.peek():
        word = tokens.take()
        if (kind := word.lower()) in _REFUSED:
            while tokens.peek().lower() in ("node", "discrete"):
                tokens.take()
            raise tokens.refusal(f"“{tokens.name()}” is {_REFUSED[kind]}")
        if kind == "net":
            tokens.skip_block()
        elif kind == "class":
            tokens.name()
            tokens.expect("{")
        elif kind == "node":
            key, about = tokens.name(), _attributes(tokens)
            if "master" in about:
                raise tokens.refusal(f"“{key}” is {_REFUSED['temporal']}")
            reading.add(
                Stated(
                    key,
                    _states(about),
                    label=" ".join(about.get("label", ())),
                    source=" ".join(about.get("HR_Desc", ())),
                )
            )
        elif kind == "potential":
            tokens.expect("(")
            family = [tokens.name(), *tokens.words_until(")")]
            tokens.expect(")")
            tables.append((family, _attributes(tokens)))
        elif tokens.skip("="):
            tokens.words_until(";")
        elif kind not in ("discrete", "}", ";"):
            raise tokens.refusal(
                f"“{word[:40]}” is not a keyword that can begin a part of a Hugin file. Correct it, or choose another "
                "file."
            )
    for family, about in tables:
        node = reading.node_without_table(family[0])
        if "data" not in about:
            raise InputError(
                f"“{node.key}” has no numbers in its table. In Hugin, generate its table and save it again."
            )
        node.parents, node.entries = family[1:], about["data"]
    return reading


def _attributes(tokens: Tokens) -> dict[str, list[str]]:
    tokens.expect("{")
    about = {}
    while not tokens.skip("}"):
        name = tokens.name()
        tokens.expect("=")
        about[name] = tokens.words_until(";")
        tokens.expect(";")
    return about


def _states(about: dict[str, list[str]]) -> list[str]:
    """Numbered states and intervals may have empty labels."""
    labels, values = about.get("states", []), about.get("state_values", [])
    if all(labels):
        return labels
    if len(values) == len(labels) + 1:
        return [f"{low} to {high}" for low, high in pairwise(values)]
    return (
        values if len(values) == len(labels) else [label or f"State {place}" for place, label in enumerate(labels, 1)]
    )
