"""An event tree as formulas: each branch's value and frequency, and each outcome."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from app.core.items.consequences import COST, GROUPS, INJURIES, SPILL
from app.core.items.outline import children
from app.core.items.ship import MINOR_WEIGHT, SEVERE_WEIGHT
from app.core.units.reader import PERSONS
from app.core.values.forks import TOLERANCE
from app.core.values.notation import as_literal, is_rest, parse_value
from app.core.values.units import FATALITIES
from app.models.faults.item import FaultTreeItem
from app.models.trees.detail import TreeDetail
from app.models.trees.item import TreeItem, paths
from app.reporting.excel.live.case import LiveCase, ValuePlace
from app.reporting.excel.live.fault_trees import top_event
from app.reporting.excel.live.ledger import MOST_LINES, CellName
from app.reporting.excel.live.terms import NotLiveError, Term, added, call, choice, confirm
from app.risk.faults.chances import Conditional, Top
from app.risk.trees.bounds import TreeModel

MOST_BRANCHES = 1000
_LONGEST_LABEL = 120
_OF_PERSONS = (FATALITIES, *GROUPS, *INJURIES)


class LiveTree:
    """The cells of a tree's values and frequencies, by row. `outcomes` has such cells for each consequence."""

    def __init__(self, case: LiveCase, item: TreeItem, standing: LiveTree | None) -> None:
        if len(item.rows) > MOST_BRANCHES or len(case.ledger.lines) + len(item.rows) > MOST_LINES:
            raise NotLiveError("the tree or the study is too large for formulas")
        if case.base is not case and not standing:
            raise NotLiveError("the tree has no formulas as it stands")
        self._case, self._item, self._standing = case, item, standing
        self._result, self._keys = case.result(item.id), case.sources.keys(item)
        self._paths = [
            path if len(path) < _LONGEST_LABEL else f"…{path[-_LONGEST_LABEL:]}" for path in paths(item.rows)
        ]
        assert isinstance(self._result.model, TreeModel)
        self._nodes = {node.row: node for node in self._result.model.root.walk()}
        self.values: dict[int, Term] = {}
        self.frequencies: dict[int, Term] = {}
        self.outcomes: dict[str, dict[int, Term]] = {}
        forks = children(item.rows)
        for parent, rows in sorted(forks.items()):
            self._fork(parent, rows) if parent >= 0 else self._initiating(rows)
        for row, frequency in self.frequencies.items():
            confirm(frequency, self._result.detail_as(TreeDetail).points.frequencies[row])
        for row in range(len(item.rows)):
            if row not in forks:
                self._leaf(row)

    def _name(self, row: int, what: str, unit: str = "") -> CellName:
        return CellName(self._item.name, f"{self._paths[row]}: {what}", unit)

    def _place(self, row: int, field: str, what: str, unit: str = "") -> ValuePlace:
        branch = self._item.rows[row]
        return ValuePlace(self._keys[branch.id, field], self._name(row, what, unit), branch.source)

    def _initiating(self, rows: Sequence[int]) -> None:
        unit = self._result.units.frequency
        for row in rows:
            branch, name = self._item.rows[row], self._name(row, "frequency", unit)
            if branch.link:
                self.values[row] = self.frequencies[row] = self._linked(row, name)
            else:
                value = self._case.value(branch.value, self._place(row, "value", "frequency", unit), "frequency")
                self.values[row] = self.frequencies[row] = self._case.amount(name, value)

    def _linked(self, row: int, name: CellName) -> Term:
        case, items = self._case, self._case.sources.items
        linked, link = items[self._item.rows[row].link], self._nodes[row].link
        # Its value is taken given the links before it, which matter if they are of its kind.
        alike = [
            items[item_id]
            for item_id in dict.fromkeys([linked.id, *(branch.link for branch in self._item.rows if branch.link)])
            if item_id == linked.id or isinstance(link, Conditional)
        ]
        reason = f"it comes from “{linked.name}”"
        if isinstance(link, Top | Conditional):
            try:
                with case.attempt():
                    return top_event(case, link, [item for item in alike if isinstance(item, FaultTreeItem)], name)
            except NotLiveError as error:
                reason = str(error)
        value = self._result.detail_as(TreeDetail).points.values[row]
        return case.fixed(name, value, case.dependencies(item.id for item in alike), reason)

    def _fork(self, parent: int, rows: Sequence[int]) -> None:
        case, branches = self._case, self._item.rows
        rest = next((row for row in rows if not branches[row].link and is_rest(branches[row].value)), None)
        values = {row: self._probability(row) for row in rows if row != rest}
        if rest is not None:
            values = self._with_changed_rest(rest, values)
        elif self._standing and not any(branches[row].link for row in rows):
            values = self._balanced(values, self._standing.values)
        total = added(values.values())
        adds_up = call("ABS", total - 1).at_most(TOLERANCE) if rest is None else total.at_most(1 + TOLERANCE)
        sound = call("AND", adds_up, call("MIN", *values.values(), 1).at_least(-1e-12))
        unit = self._result.units.frequency
        reached = case.line(
            self._name(parent, "frequency, if the fork after it adds up to 1", unit),
            choice(sound, self.frequencies[parent]),
            "the fork does not add up to 1, or a branch lies outside 0 to 1",
        )
        if rest is not None:
            values[rest] = case.line(self._name(rest, "probability, the rest"), call("MAX", 1 - total, 0))
        for row in rows:
            self.values[row] = values[row]
            self.frequencies[row] = case.line(self._name(row, "frequency", unit), reached * values[row])

    def _probability(self, row: int) -> Term:
        branch, name = self._item.rows[row], self._name(row, "probability")
        if branch.link:
            return self._linked(row, name)
        value = self._case.value(branch.value, self._place(row, "value", "probability"), "probability")
        return self._case.cell(name, value)

    def _with_changed_rest(self, rest: int, values: dict[int, Term]) -> dict[int, Term]:
        """A fork's values after a change of its rest, which is made through its siblings in proportion."""
        case, branches = self._case, self._item.rows
        if (key := self._keys[branches[rest].id, "value"]) not in case.changes:
            return values
        if any(self._keys.get((branches[row].id, "value")) in case.changes for row in values):
            raise NotLiveError("a rest and its sibling are both changed")
        others = added(values.values())
        changed = case.probability(self._name(rest, "probability, changed"), case.with_change(key, 1 - others))
        return self._filling(values, 1 - changed)

    def _balanced(self, values: dict[int, Term], before: Mapping[int, Term]) -> dict[int, Term]:
        """With no rest, the values that have not changed make up for those that have."""
        still = {row: value for row, value in values.items() if value.text == before[row].text}
        if len(still) == len(values) or (len(still) != 1 and not any(value.value for value in still.values())):
            return values
        return values | self._filling(still, 1 - added(values[row] for row in values if row not in still))

    def _filling(self, values: Mapping[int, Term], room: Term) -> dict[int, Term]:
        total = added(values.values())
        return {
            row: self._case.line(
                self._name(row, "probability, making up for the change"),
                room if len(values) == 1 else value * room / total,
            )
            for row, value in values.items()
        }

    def _leaf(self, row: int) -> None:
        case, fields = self._case, self._item.rows[row].consequences
        cells = {field: self._outcome(row, field, text.strip()) for field, text in fields.items() if text.strip()}
        if any(field in cells for field in (*GROUPS, *INJURIES)):
            groups, given = [cells[group] for group in GROUPS if group in cells], cells.get(FATALITIES)
            deaths = added(groups)
            if given and groups:
                agree = call("ABS", deaths - given).at_most(deaths * 1e-9)
                deaths = choice(deaths.above(0), choice(agree, deaths), given)
            elif given:
                deaths = given
            for injury, usual in zip(INJURIES, (SEVERE_WEIGHT, MINOR_WEIGHT), strict=True):
                if injury in cells:
                    deaths += case.ships(f"{injury}_weight", usual) * cells[injury]
            parts = [cells[field] for field in _OF_PERSONS if field in cells]
            cells[FATALITIES] = case.line(
                self._name(row, "all fatalities, with injuries", FATALITIES),
                choice(call("MIN", *parts).at_least(0), deaths),
                "a number is negative, or the groups do not add up to the fatalities",
            )
        for field, cell in cells.items():
            self.outcomes.setdefault(field, {})[row] = cell

    def _outcome(self, row: int, field: str, text: str) -> Term:
        case, heading = self._case, self._item.headings[field]
        unit = PERSONS if field in _OF_PERSONS else self._result.losses[field].units.consequence
        place = self._place(row, field, heading, unit if field in (COST, SPILL) else "")._replace(wanted=unit)
        aimed = case.changes.get(place.key)
        if field not in _OF_PERSONS or not self._is_share(
            aimed.change.value if aimed and aimed.change.how == "set" else text
        ):
            return case.cell(place.name, case.value(text, place, "amount"))
        share = place._replace(name=place.name.then("share of the persons"))
        return case.line(place.name, case.value(text, share, "amount") * self._whole(field))

    def _is_share(self, text: str) -> bool:
        if not (notation := as_literal(text)):
            return self._case.values.is_share(text)
        if not any(notation.percentages):
            return False
        of_one, of_two = (parse_value(text, "amount", persons).point for persons in (1.0, 2.0))
        if not math.isclose(2 * of_one, of_two) and of_one != of_two:
            raise NotLiveError("a value mixes percentages and numbers")
        return math.isclose(2 * of_one, of_two)

    def _whole(self, field: str) -> Term:
        """What a percentage in this column is a share of."""
        case, item = self._case, self._item
        persons = case.setting(item, "persons") if item.typed("persons") else None
        if field not in GROUPS:
            return persons or case.on_board(item)
        if persons and persons.text != case.base.setting(item, "persons").text:
            raise NotLiveError("its groups follow a change of the persons on board")
        return case.group(item, field)
