"""How an item gives values to the branches of an event tree, without the tree knowing its kind."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.core.findings import Finding
from app.risk.trees.tree import Linked
from app.risk.uncertain.values import Value


class Fork(NamedTuple):
    """The branches of one fork, by their rows. An initiating event is a fork of its own."""

    parts: Mapping[int, str]  # Of the linked branches: which of the item's values each takes.
    rest: int | None = None
    has_typed: bool = False  # Whether a branch is neither linked to this item nor the only rest.
    initiating: bool = False


class Fed(NamedTuple):
    value: Linked | Value | None  # None is the rest of its fork.
    evidence: object = None  # What is known further along the path. Feeders know their own evidence by its type.
    note: Finding | None = None  # Why the value differs from the item's own. The tree gives it its place.


class Feeder:
    """Its methods raise InputError with what is wrong in the link."""

    findings: Sequence[Finding] = ()  # Those that arise only because it feeds a tree. Its own are not repeated.
    conditions: Sequence[str] = ()  # The names of the states that its values take as given.

    def exposure(self, part: str, initiating: bool) -> str | None:
        """What the frequency of one of its values is counted against. None if that is a probability."""
        return None

    def check_beside(self, other: Feeder) -> None:
        """For two that feed one tree."""

    def known(self, part: str, occurred: bool, path: Sequence[object]) -> object:
        """The evidence from a branch with a value of its own, on which one of the item's events occurs or does not."""
        return None

    def feed(self, fork: Fork, path: Sequence[object]) -> Mapping[int, Fed]:
        """For the linked branches, and for the rest if that tells something. `path` is the evidence so far."""
        raise NotImplementedError
