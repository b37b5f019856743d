"""Reads the consequences at the ends of a tree's sequences."""

from __future__ import annotations

import math

from app.core.findings import error_finding
from app.core.items.consequences import COST, GROUPS, INJURIES, SPILL
from app.core.items.outline import has_children
from app.core.items.ship import Ship
from app.core.units.reader import PERSONS, TONNES
from app.core.values.reader import Reading, weighted_sum
from app.core.values.units import FATALITIES
from app.errors import InputError, Place
from app.models.trees.builder import TreeBuilder
from app.models.trees.findings import FRACTION_OF_A_DEATH, MORE_THAN_PRESENT
from app.risk.uncertain.formulas import Quantity, is_random, plausible
from app.risk.uncertain.values import Exact
from app.text import number

NOTHING = Reading("", Exact(0.0))
_OF_PERSONS = (FATALITIES, *GROUPS, *INJURIES)


class Outcomes:
    """`readings` has, for each consequence that the tree gives, the readings by the rows of the leaves that give it.

    Fatalities are those of all groups together, with the injuries as equivalent fatalities.
    """

    def __init__(self, built: TreeBuilder, ship: Ship) -> None:
        self._built, self._item = built, built.item
        self._weights = dict(zip(INJURIES, (ship.severe_weight, ship.minor_weight), strict=True))
        self._units = {COST: self._item.currency, SPILL: TONNES} | {
            custom.key: custom.unit for custom in self._item.own
        }
        self._persons = self._read_persons()
        self.readings: dict[str, dict[int, Reading]] = {self._item.measure: {}}
        for row, branch in enumerate(self._item.rows):
            texts = {field: text.strip() for field, text in branch.consequences.items() if text.strip()}
            if not has_children(self._item.rows, row):
                self._read_leaf(row, texts)
                continue
            for field in texts:
                self._refuse(
                    row,
                    field,
                    "Only the end of a sequence has a consequence. Clear it, or move it to the last branches.",
                )

    def _refuse(self, row: int, field: str, error: InputError | str) -> None:
        self._built.mark([row], field, error_finding(error))

    def _read_persons(self) -> Reading | None:
        item = self._item
        if "persons" not in item.formulas:
            return Reading("", Exact(item.persons)) if item.persons else None
        label = item.explain("persons").label
        try:
            return self._built.values.read(item.formulas["persons"], "amount", f"{item.id}/persons", label, PERSONS)
        except InputError as error:
            raise InputError(f"{label}: {error}", Place("persons")) from error

    def _read_leaf(self, row: int, texts: dict[str, str]) -> None:
        measure = self._item.measure
        if measure not in texts and not (measure == FATALITIES and any(group in texts for group in GROUPS)):
            self._refuse(row, measure, "Every sequence needs its consequence. Write 0 if there is none.")
        cells = {field: reading for field, text in texts.items() if (reading := self._cell(row, field, text))}
        self._check_against_persons(row, cells)
        if len(cells) == len(texts) and any(field in cells for field in _OF_PERSONS):
            cells[FATALITIES] = self._fatalities(row, cells)
        for field, reading in cells.items():
            self.readings.setdefault(field, {})[row] = reading

    def _whole(self, field: str) -> Reading | None:
        """What a percentage in this column is a share of."""
        if field not in GROUPS:
            return self._persons
        return Reading("", Exact(count)) if (count := self._item.people.count(field)) else None

    def _cell(self, row: int, field: str, text: str) -> Reading | None:
        built = self._built
        key, label = f"{built.rows[row].outcome_key}/{field}", f"{self._item.headings[field]} of {built.label(row)}"
        try:
            if field not in _OF_PERSONS:
                reading = built.values.read(text, "amount", key, label, self._units[field])
            elif field in GROUPS and "%" in text and not self._whole(field):
                raise InputError(f"A percentage is here a share of the {field}. Give their number, or a plain amount.")
            else:
                reading = built.values.deaths(text, key, label, self._whole(field))
        except InputError as error:
            self._refuse(row, field, error)
            return None
        if reading.caveat:
            built.mark([row], field, reading.caveat)
        return reading

    def _check_against_persons(self, row: int, cells: dict[str, Reading]) -> None:
        for field, reading in cells.items():
            whole = self._whole(field) if field in _OF_PERSONS else None
            ashore = _most(cells.get("public", NOTHING).value) if field == FATALITIES else 0.0
            if whole and _most(reading.value) - ashore > _most(whole.value) * (1 + 1e-9):
                whom = "ashore" if field == "public" else f"{field} on board" if field in GROUPS else "on board"
                self._built.mark([row], field, MORE_THAN_PRESENT(present=_most(whole.value), whom=whom))

    def _fatalities(self, row: int, cells: dict[str, Reading]) -> Reading:
        groups = [cells[group] for group in GROUPS if group in cells]
        given, by_group = cells.get(FATALITIES), sum(reading.value.point for reading in groups)
        if given and by_group and not math.isclose(given.value.point, by_group):
            self._refuse(
                row,
                FATALITIES,
                f"This is {number(given.value.point)}, and the groups add up to {number(by_group)}. Give every death "
                "to a group and clear this cell, or clear the groups.",
            )
        parts = [(1.0, reading) for reading in (groups if by_group or not given else [given])]
        if 0 < sum(reading.value.point for _, reading in parts) < 1 - 1e-9:
            field = next(field for field in (*GROUPS, FATALITIES) if cells.get(field, NOTHING).value.point)
            self._built.mark([row], field, FRACTION_OF_A_DEATH())
        parts += [(weight, cells[injury]) for injury, weight in self._weights.items() if injury in cells]
        try:
            return weighted_sum(parts, f"{self._built.rows[row].outcome_key}/all", "The sum of its deaths and injuries")
        except InputError as error:
            self._refuse(row, FATALITIES, error)
            return NOTHING


def _most(value: Quantity) -> float:
    return value.point if is_random(value) else plausible(value, 0)[1]
