"""The values that branches take from other items."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache

from app.core.findings import Detail, Finding
from app.core.items.cell_findings import CellFindings
from app.core.items.feeder import Fed, Feeder, Fork
from app.core.items.outline import children
from app.core.results.result import Context
from app.core.values.notation import is_rest
from app.errors import InputError, Place
from app.models.trees.item import TreeItem
from app.risk.trees.tree import Linked
from app.risk.uncertain.values import Value
from app.text import number


class Links:
    """Each linked branch is taken given the linked branches before it, so that what they share counts once."""

    def __init__(self, item: TreeItem, context: Context) -> None:
        self._item, self._feeders, self._fed = item, dict[str, Feeder](), dict[int, Fed]()
        linked = [row for row, branch in enumerate(item.rows) if branch.link]
        for row in linked:
            with self._placed(row):
                self._admit(row, context)
        evidence: dict[int, tuple[object, ...]] = {-1: ()}
        for parent, rows in sorted(children(item.rows).items()) if linked else ():
            for fork in [[row] for row in rows] if parent < 0 else [rows]:
                self._feed(fork, parent < 0, evidence[parent])
                joined = [row for row in fork if item.rows[row].events]
                for row in fork:
                    told = [self._fed[row].evidence] if row in self._fed else []
                    told += (fact for other in joined for fact in self._known(other, other == row, evidence[parent]))
                    evidence[row] = (*evidence[parent], *filter(None, told))
        self.values: dict[int, Linked | Value | None] = {row: self._fed[row].value for row in linked}
        part_name = cache(context.part_name)
        self.names = {row: part_name(item.rows[row].link, item.rows[row].link_part) for row in linked}
        self.conditions = [
            (context.name(key), feeder.conditions) for key, feeder in self._feeders.items() if feeder.conditions
        ]

    @contextmanager
    def _placed(self, row: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            label = self._item.rows[row].label
            raise InputError(f"Row {row + 1}, “{label}”: {error}", Place("rows", row, "Value")) from error

    def _admit(self, row: int, context: Context) -> None:
        item, branch = self._item, self._item.rows[row]
        if branch.link not in self._feeders:
            feeder = context.feeder(branch.link)
            for other in self._feeders.values():
                feeder.check_beside(other)
            self._feeders[branch.link] = feeder
        if (exposure := self._feeders[branch.link].exposure(branch.link_part, not branch.depth)) is None:
            return
        if branch.depth:
            raise InputError(
                "This link gives a frequency, and two frequencies cannot be multiplied. Link an initiating event."
            )
        units = item.units_of("fatalities")
        if units.changed(exposure=exposure).key != units.key:
            raise InputError(f"This link is per {exposure}, and the tree per {item.exposure}. Make them agree.")

    def _feed(self, fork: Sequence[int], initiating: bool, path: Sequence[object]) -> None:
        rows = self._item.rows
        if (first := next((row for row in fork if rows[row].link), None)) is None:
            return
        parts = {row: rows[row].link_part for row in fork if rows[row].link == rows[first].link}
        rest = next((row for row in fork if not rows[row].link and is_rest(rows[row].value)), None)
        has_typed = len(fork) > len(parts) + (rest is not None)
        with self._placed(first):
            self._fed |= self._feeders[rows[first].link].feed(Fork(parts, rest, has_typed, initiating), path)

    def _known(self, row: int, occurred: bool, path: Sequence[object]) -> list[object]:
        """The events that a branch is joined with occur on it, and on no other branch of its fork."""
        events, feeders = self._item.rows[row].events, self._feeders
        with self._placed(row):
            return [feeders[link].known(events[link], occurred, path) for link in sorted(events.keys() & feeders)]

    def findings(self, paths: Sequence[str], values: Sequence[float]) -> list[Finding]:
        """`paths` and `values` are the branches' names and point values, by their rows."""
        notes = CellFindings()
        for row, fed in sorted(self._fed.items()):
            if fed.note:
                notes.add(fed.note, [Detail(f"“{paths[row]}” is {number(values[row])}", Place("rows", row, "Value"))])
        return [*(finding for feeder in self._feeders.values() for finding in feeder.findings), *notes.gathered()]
