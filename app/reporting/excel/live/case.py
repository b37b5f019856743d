"""The study as it stands, or with the changes of one option or design: the cell of each of its typed values."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple

from app.core.fields import Frozen
from app.core.items.changes import Change, ChangedItem, Input, ParameterTarget, SettingTarget
from app.core.items.item import CurveItem, Item
from app.core.results.result import Result
from app.core.units.conversion import ANY
from app.core.units.reader import FRACTION
from app.core.values.notation import Meaning, as_literal, parse_value
from app.core.values.parameters import Parameter
from app.core.values.reader import Reader
from app.core.values.syntax import Expression, Literal, reference, units_in
from app.errors import InputError
from app.models.catalogue import kind_of
from app.models.faults.detail import FaultDetail
from app.models.faults.item import FaultTreeItem
from app.models.flooding.item import FloodingItem
from app.models.ship.item import ShipItem
from app.models.trees.item import TreeItem
from app.models.typed.item import TypedCurveItem
from app.reporting.excel.live.ledger import PARAMETERS, CellName, Dependencies, InputCell, Ledger, Lines, cells_in
from app.reporting.excel.live.terms import ZERO, NotLiveError, Term, call, choice, confirm, term
from app.reporting.excel.live.translation import translated
from app.study.setting_units import setting_unit
from app.study.study import Study

_BOUNDS = {
    "gt": (Term.above, "not above"),
    "ge": (Term.at_least, "below"),
    "le": (Term.at_most, "above"),
}


class Aimed(NamedTuple):
    """One change of an option, with the place where it is typed and the ids of the items that it rewrites."""

    change: Change
    place: Hashable
    name: CellName
    items: frozenset[str]


class ValuePlace(NamedTuple):
    """Where a value is typed. `key` is the same for all the uses of one value."""

    key: Hashable
    name: CellName
    source: str = ""
    wanted: str = ""  # The unit that it is converted to, if its name does not have that.


def key_of(changed: Input) -> Hashable:
    if isinstance(changed.target, ParameterTarget):
        return changed.target.parameter
    if isinstance(changed.target, SettingTarget):
        return changed.target.item, changed.target.path
    return changed.shared_as or (changed.target.item, changed.target.row, changed.target.column)


class Sources:
    """What all the cases of a study share."""

    def __init__(self, study: Study, results: Mapping[str, Result]) -> None:
        self.results, self.ledger, self.contents = results, Ledger(), study.contents
        self.parameter_rows = {parameter.id: row for row, parameter in enumerate(study.parameters)}
        self.items: dict[str, Item] = {item.id: item for item in study.items}
        self.ship = next(iter(study.of_kind(ShipItem)), None)
        self._keys: dict[str, dict[tuple[object, object], Hashable]] = {}
        self._entries: dict[str, list[tuple[str, str]]] = {}

    def keys(self, item: Item) -> dict[tuple[object, object], Hashable]:
        """The key of each cell of an event tree or a fault tree, by its row's id and its field."""
        if item.id not in self._keys:
            cells = kind_of(item).cells if isinstance(item, TreeItem | FaultTreeItem) else None
            self._keys[item.id] = {
                (cell.target.row, cell.target.column): key_of(cell)
                for cell in (cells.inputs(item, None) if cells else ())
                if not isinstance(cell.target, ParameterTarget | SettingTarget)
            }
        return self._keys[item.id]

    def entries(self, item: Item) -> list[tuple[str, str]]:
        """An item's distinct typed texts, each with its field."""
        if item.id not in self._entries:
            self._entries[item.id] = list(dict.fromkeys((entry.place.field, entry.text) for entry in item.entries()))
        return self._entries[item.id]


class LiveCase(Lines):
    """Gives the workbook's cell for each typed value, in the study as it stands or with one set of changes.

    `result` and `values` are KeelRisk's own numbers for this case. `base` is the study as it stands.
    """

    def __init__(
        self,
        sources: Sources,
        title: str,
        result: Callable[[str], Result],
        values: Reader,
        base: LiveCase | None = None,
        changes: Mapping[Hashable, Aimed] | None = None,
    ) -> None:
        super().__init__(sources.ledger, title)
        self.sources, self.result, self.values = sources, result, values
        self.base, self.changes = base or self, changes or {}
        self._parameters: dict[str, Term] = {}
        self._open: set[str] = set()

    @contextmanager
    def attempt(self) -> Iterator[None]:
        known = dict(self._parameters)
        try:
            with self.ledger.attempt():
                try:
                    yield
                except InputError as error:
                    raise NotLiveError("one of its values cannot be given as a formula") from error
        except NotLiveError:
            if self.base is not self:  # Those of the study as it stands are all made before any model.
                self._parameters = known
            raise

    def named(self, name: str) -> Term:
        if not (parameter := self.base.values.scope.find(name)):
            raise NotLiveError(f"there is no parameter “{name}”")
        if parameter.id in self._open:
            raise NotLiveError(f"the change of “{parameter.name}” rests on itself")
        if parameter.id not in self._parameters:
            point = self.values.number(reference(parameter.name), "")
            self._open.add(parameter.id)
            try:
                cell = self._standing(parameter, point) if self.base is self else self._changed(parameter, point)
            finally:
                self._open.remove(parameter.id)
            self._parameters[parameter.id] = cell
        return self._parameters[parameter.id]

    def _formula_of(self, parameter: Parameter) -> Term:
        expression = self.base.values.scope.checked_parameter(parameter).measured.expression
        return self._translated(
            expression, parameter.value, ValuePlace(parameter.id, _name_of(parameter), parameter.source)
        )

    def _standing(self, parameter: Parameter, point: float) -> Term:
        cell = Term(f"{{{PARAMETERS}.point.{self.sources.parameter_rows[parameter.id]}}}", point)
        if isinstance(self.values.scope.checked_parameter(parameter).measured.expression, Literal):
            self.ledger.parameters[cell.text] = None
            return cell
        try:
            formula = confirm(self._formula_of(parameter), point)
        except (NotLiveError, InputError) as error:
            dependencies = Dependencies(self.cells_named([parameter.value]), frozenset([parameter.id]))
            formula = self.fixed(_name_of(parameter), point, dependencies, str(error))
        self.ledger.parameters[cell.text] = formula
        return cell

    def _changed(self, parameter: Parameter, point: float) -> Term:
        cell = standing = self.base.named(parameter.name)
        aimed, formula = self.changes.get(parameter.id), self.ledger.parameters[standing.text]
        if formula and not (aimed and aimed.change.how == "set"):
            names = [parameter.value]
            if self.cells_named(names) != self.base.cells_named(names):
                # Once a number is typed over the formula, nothing tells what the option does to that number.
                cell = choice(Term(f"_xlfn.ISFORMULA({standing.text})", True), self._formula_of(parameter))
        if aimed and aimed.change.how == "set":
            changed = self.values.scope.by_key[parameter.key]
            expression, name = (
                self.values.scope.checked_parameter(changed).measured.expression,
                aimed.name._replace(unit=parameter.unit),
            )
            cell = self._translated(expression, aimed.change.value, ValuePlace(aimed.place, name))
        else:
            cell = self.with_change(parameter.id, cell)
        return confirm(self.cell(_name_of(parameter), cell), point)

    def cells_named(self, texts: Iterable[str]) -> frozenset[str]:
        return cells_in(
            self.named(parameter.name) for parameter in self.base.values.scope.reach(texts).values() if parameter
        )

    def read(self, text: str, place: ValuePlace, meaning: Meaning = "number") -> Term:
        """The cell or the formula of a value as it is typed, before any change that is aimed at its place."""
        unit = FRACTION if meaning == "probability" else place.wanted or place.name.unit
        return self._translated(self.values.scope.checked(text, unit).measured.expression, text, place, meaning)

    def _translated(self, expression: Expression, text: str, place: ValuePlace, meaning: Meaning = "number") -> Term:
        if isinstance(expression, Literal):
            point = parse_value(expression.text, meaning, 1.0, place.name.unit).point
            return self.ledger.input(place.key, 0, InputCell(place.name, text, point, place.source))
        parts = count(1)

        def number(typed: str) -> Term:
            label = place.name.label if as_literal(text) else f"{place.name.label}: the {typed} in {text.strip()}"
            name = CellName(place.name.owner, label, "".join(units_in(typed)))
            point = parse_value(typed, "number").point
            return self.ledger.input(place.key, next(parts), InputCell(name, typed, point, place.source))

        return translated(expression, self.named, number)

    def amount_of(self, aimed: Aimed, unit: str = "", wanted: str = "") -> Term:
        """The cell of a change's factor, or of its new value."""
        if aimed.change.how != "set":
            return self.read(aimed.change.value, ValuePlace(aimed.place, aimed.name._replace(unit=""), wanted=ANY))
        return self.read(aimed.change.value, ValuePlace(aimed.place, aimed.name._replace(unit=unit), wanted=wanted))

    def with_change(self, key: Hashable, old: Term, unit: str = "", wanted: str = "") -> Term:
        if not (aimed := self.changes.get(key)):
            return old
        amount = self.amount_of(aimed, unit, wanted)
        return amount if aimed.change.how == "set" else old * self.amount(aimed.name, amount)

    def value(self, text: str, place: ValuePlace, meaning: Meaning = "number") -> Term:
        wanted = FRACTION if meaning == "probability" else place.wanted
        return self.with_change(place.key, self.read(text, place, meaning), place.name.unit, wanted)

    def setting(self, item: Item, path: str, unit: str = "") -> Term:
        about = item.explain(path)
        wanted = unit if unit and about.editor == "value" else setting_unit(item, path, self.sources.contents)
        place = ValuePlace(
            (item.id, path),
            CellName(item.name, about.label, unit or about.unit),
            wanted=FRACTION if wanted == "%" else wanted,
        )
        if not (text := item.typed(path)).strip():
            return ZERO
        value = self.read(text, place, "frequency" if path in ("frequency", "demands") else "number")
        if about.unit == "%" and self.values.is_percentage(text):
            value *= 100
        value, bounds = self.with_change(place.key, value, place.name.unit, place.wanted), _bounds(item, path)
        if about.money or not bounds:  # A sum of money is checked where it is used.
            return self.cell(place.name, value)
        within = call("AND", *(_BOUNDS[key][0](value, bound) for key, bound in bounds.items()))
        fault = " or ".join(f"{_BOUNDS[key][1]} {bound:g}" for key, bound in bounds.items())
        return self.line(place.name, choice(within, value), f"it is {fault}")

    def ships(self, path: str, usual: float) -> Term:
        """The cell of one of the ship's figures, or the `usual` value if the study describes no ship."""
        return self.setting(self.sources.ship, path) if self.sources.ship else term(usual)

    def group(self, item: CurveItem, group: str) -> Term:
        """The number of the crew, the passengers or the public: the item's own, or else the ship's."""
        path, numbers = f"people.{group}", self.sources.results[item.id].basis.item
        if item.typed(path) and isinstance(numbers, CurveItem) and numbers.people.given:
            count = self.setting(item, path)
            if any(self.base.setting(item, f"people.{name}").value for name in ("crew", "passengers", "public")):
                return count
        return self.ships(path, 0)

    def on_board(self, item: CurveItem) -> Term:
        total = self.group(item, "passengers") + self.group(item, "crew")
        return self.cell(CellName(item.name, "Passengers and crew", "persons"), total)

    def dependencies(self, item_ids: Iterable[str], without: Collection[str] = ()) -> Dependencies:
        """All that the numbers of these items rest on. `without` are fields of theirs that a formula takes care of."""
        sources, asked = self.sources, set(item_ids)
        ids = {source for item_id in asked for source in self.result(item_id).basis.items if source in sources.items}
        items = [
            sources.items[source_id] for source_id in sorted(ids) if not isinstance(sources.items[source_id], ShipItem)
        ]
        if any(isinstance(item, ChangedItem) for item in items):
            return Dependencies(everything=True)
        terms, texts, places = list[Term](), list[str](), set[Hashable]()
        try:
            with self.attempt():
                for item in items:
                    left = without if item.id in asked else ()
                    texts += [text for field, text in sources.entries(item) if field not in left]
                    places |= {(item.id, path) for path in item.editable_settings() if path not in left}
                    places |= set(sources.keys(item).values())
                    if isinstance(item, TypedCurveItem):
                        places |= {(item.id, row + 1, field) for row in range(len(item.rows)) for field in "nf"}
                    if detail := self.result(item.id).detail_if(FaultDetail):
                        places |= set(detail.built.identities.values())  # Its beta factors are known by these.
                    terms += self._from_ship(item)
                skipped = {(item_id, path) for item_id in asked for path in without}
                aimed = (change for key, change in self.changes.items() if key not in skipped and change.items & ids)
                terms += [self.amount_of(change) for change in aimed]
                return Dependencies(cells_in(terms) | self.cells_named(texts), frozenset(places))
        except NotLiveError:
            return Dependencies(everything=True)

    def _from_ship(self, item: Item) -> list[Term]:
        """The ship's figures that can enter an item's expected losses."""
        if not isinstance(item, CurveItem) or isinstance(item, TypedCurveItem):
            return []
        if isinstance(item, FloodingItem):
            return [] if item.persons.strip() else [self.on_board(item)]
        groups = ("crew", "passengers", "public") if isinstance(item, TreeItem) else ()
        weights = [self.ships(path, 0) for path in ("severe_weight", "minor_weight")]
        return [*weights, *(self.group(item, group) for group in groups)]


def _bounds(owner: Frozen, path: str) -> dict[str, float]:
    """The bounds within which KeelRisk accepts a setting."""
    head, _, rest = path.partition(".")
    if rest:
        return _bounds(getattr(owner, head), rest)
    rules = type(owner).model_fields[head].metadata
    return {key: getattr(rule, key) for key in _BOUNDS for rule in rules if hasattr(rule, key)}


def _name_of(parameter: Parameter) -> CellName:
    return CellName("Parameters", parameter.name, parameter.unit)
