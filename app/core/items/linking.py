"""How an item gives values to the branches of an event tree, without the tree knowing its kind."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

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
    finding: object = None  # What is known further along the path. Feeders know their own findings by their type.
    note: str = ""  # Why the value differs from the item's own, as the end of a sentence.


class Feeder:
    """Its methods raise InputError with what is wrong in the link."""

    warning = ""  # For each tree that it feeds.
    statement = ""  # What such a tree's result holds under.

    def exposure(self, initiating: bool) -> str | None:
        """What its frequency is counted against. None if it gives a probability."""
        return None

    def check_beside(self, other: Feeder) -> None:
        """For two that feed one tree."""

    def feed(self, fork: Fork, findings: Sequence[object]) -> Mapping[int, Fed]:
        """For the linked branches, and for the rest if that tells something. `findings` are those of the path."""
        raise NotImplementedError
