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
from app.core.values.notation import Meaning, as_literal, parse_value
from app.core.values.parameters import Parameter
from app.core.values.reader import Reader
from app.core.values.syntax import parse, reference
from app.errors import InputError
from app.models.catalogue import kind_of
from app.models.faults.detail import FaultDetail
from app.models.faults.item import FaultTreeItem
from app.models.flooding.item import FloodingItem
from app.models.ship.item import ShipItem
from app.models.trees.item import TreeItem
from app.models.typed.item import TypedCurveItem
from app.reporting.excel.live.ledger import PARAMETERS, Dependencies, Ledger, Lines, Name, Typed, cells_in
from app.reporting.excel.live.terms import ZERO, NotLiveError, Term, call, choice, confirm, term
from app.reporting.excel.live.translation import translated
from app.study.study import Study

_BOUNDS = {
    "gt": (Term.above, "not above"),
    "ge": (Term.at_least, "below"),
    "le": (Term.at_most, "above"),
}


class Aimed(NamedTuple):
    """One change of an option, with its own place, and the ids of the items that it rewrites."""

    change: Change
    place: Hashable
    name: Name
    items: frozenset[str]


class Place(NamedTuple):
    """Where a value is typed. `key` is the same for all the uses of one value."""

    key: Hashable
    name: Name
    source: str = ""


def key_of(one: Input) -> Hashable:
    if isinstance(one.target, ParameterTarget):
        return one.target.parameter
    if isinstance(one.target, SettingTarget):
        return one.target.item, one.target.path
    return one.shared_as or (one.target.item, one.target.row, one.target.column)


class Sources:
    """What all the cases of a study share."""

    def __init__(self, study: Study, results: Mapping[str, Result]) -> None:
        self.results, self.ledger = results, Ledger()
        self.parameter_rows = {one.id: row for row, one in enumerate(study.parameters)}
        self.items: dict[str, Item] = {item.id: item for item in study.items}
        self.ship = next(iter(study.of_kind(ShipItem)), None)
        self._keys: dict[str, dict[tuple[object, object], Hashable]] = {}
        self._entries: dict[str, list[tuple[str, str]]] = {}

    def keys(self, item: Item) -> dict[tuple[object, object], Hashable]:
        """Of the cells of an event tree or a fault tree, by their rows' ids and their fields."""
        if item.id not in self._keys:
            cells = kind_of(item).cells if isinstance(item, TreeItem | FaultTreeItem) else None
            self._keys[item.id] = {
                (one.target.row, one.target.column): key_of(one)
                for one in (cells.inputs(item, None) if cells else ())
                if not isinstance(one.target, ParameterTarget | SettingTarget)
            }
        return self._keys[item.id]

    def entries(self, item: Item) -> list[tuple[str, str]]:
        """Its distinct typed texts, each with its field."""
        if item.id not in self._entries:
            self._entries[item.id] = list(dict.fromkeys((one.place.field, one.text) for one in item.entries()))
        return self._entries[item.id]


class Case(Lines):
    """`result` and `values` are the program's own for this case. `base` is the study as it stands."""

    def __init__(
        self,
        sources: Sources,
        title: str,
        result: Callable[[str], Result],
        values: Reader,
        base: Case | None = None,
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
                own = self._standing(parameter, point) if self.base is self else self._changed(parameter, point)
            finally:
                self._open.remove(parameter.id)
            self._parameters[parameter.id] = own
        return self._parameters[parameter.id]

    def _formula_of(self, parameter: Parameter) -> Term:
        return self.read(parameter.value, Place(parameter.id, _name_of(parameter), parameter.source))

    def _standing(self, parameter: Parameter, point: float) -> Term:
        cell = Term(f"{{{PARAMETERS}.point.{self.sources.parameter_rows[parameter.id]}}}", point)
        if as_literal(parameter.value):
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
        own = standing = self.base.named(parameter.name)
        aimed, formula = self.changes.get(parameter.id), self.ledger.parameters[standing.text]
        if formula and not (aimed and aimed.change.how == "set"):
            names = [parameter.value]
            if self.cells_named(names) != self.base.cells_named(names):
                # Once a number is typed over the formula, nothing tells what the option does to that number.
                own = choice(Term(f"_xlfn.ISFORMULA({standing.text})", True), self._formula_of(parameter))
        own = self.with_change(parameter.id, own, unit=parameter.unit)
        return confirm(self.cell(_name_of(parameter), own), point)

    def cells_named(self, texts: Iterable[str]) -> frozenset[str]:
        return cells_in(self.named(one.name) for one in self.base.values.scope.reach(texts).values() if one)

    def read(self, text: str, place: Place, meaning: Meaning = "number") -> Term:
        """As it is typed, before any change that is aimed at its place."""
        if as_literal(text):
            point = parse_value(text, meaning, 1.0, place.name.unit).point
            return self.ledger.input(place.key, 0, Typed(place.name, text, point, place.source))
        parts = count(1)

        def number(typed: str) -> Term:
            name = Name(place.name.owner, f"{place.name.label}: the {typed} in {text.strip()}")
            point = parse_value(typed, "number").point
            return self.ledger.input(place.key, next(parts), Typed(name, typed, point, place.source))

        return translated(parse(text), self.named, number)

    def amount_of(self, aimed: Aimed, unit: str = "") -> Term:
        """Its factor, or its new value."""
        name = aimed.name._replace(unit=unit if aimed.change.how == "set" else "")
        return self.read(aimed.change.value, Place(aimed.place, name))

    def with_change(self, key: Hashable, old: Term, unit: str = "") -> Term:
        if not (aimed := self.changes.get(key)):
            return old
        amount = self.amount_of(aimed, unit)
        return amount if aimed.change.how == "set" else old * self.amount(aimed.name, amount)

    def value(self, text: str, place: Place, meaning: Meaning = "number") -> Term:
        return self.with_change(place.key, self.read(text, place, meaning), place.name.unit)

    def setting(self, item: Item, path: str, unit: str = "") -> Term:
        about = item.explain(path)
        place = Place((item.id, path), Name(item.name, about.label, unit or about.unit))
        if not (text := item.typed(path)).strip():
            return ZERO
        own = self.read(text, place, "frequency" if path in ("frequency", "demands") else "number")
        if about.unit == "%" and self.values.is_percentage(text):
            own *= 100
        own, bounds = self.with_change(place.key, own, place.name.unit), _bounds(item, path)
        if about.money or not bounds:  # A sum of money is checked where it is used.
            return self.cell(place.name, own)
        within = call("AND", *(_BOUNDS[key][0](own, bound) for key, bound in bounds.items()))
        fault = " or ".join(f"{_BOUNDS[key][1]} {bound:g}" for key, bound in bounds.items())
        return self.line(place.name, choice(within, own), f"it is {fault}")

    def ships(self, path: str, usual: float) -> Term:
        """One of the ship's figures."""
        return self.setting(self.sources.ship, path) if self.sources.ship else term(usual)

    def group(self, item: CurveItem, group: str) -> Term:
        """The number of the crew, the passengers or the public: the item's own, or else the ship's."""
        path, numbers = f"people.{group}", self.sources.results[item.id].basis.item
        if item.typed(path) and isinstance(numbers, CurveItem) and numbers.people.given:
            own = self.setting(item, path)
            if any(self.base.setting(item, f"people.{one}").value for one in ("crew", "passengers", "public")):
                return own
        return self.ships(path, 0)

    def on_board(self, item: CurveItem) -> Term:
        total = self.group(item, "passengers") + self.group(item, "crew")
        return self.cell(Name(item.name, "Passengers and crew", "persons"), total)

    def dependencies(self, item_ids: Iterable[str], without: Collection[str] = ()) -> Dependencies:
        """All that the numbers of these items rest on. `without` are fields of theirs that a formula takes care of."""
        sources, own = self.sources, set(item_ids)
        ids = {one for item_id in own for one in self.result(item_id).basis.items if one in sources.items}
        items = [sources.items[one] for one in sorted(ids) if not isinstance(sources.items[one], ShipItem)]
        if any(isinstance(item, ChangedItem) for item in items):
            return Dependencies(everything=True)
        terms, texts, places = list[Term](), list[str](), set[Hashable]()
        try:
            with self.attempt():
                for item in items:
                    left = without if item.id in own else ()
                    texts += [text for field, text in sources.entries(item) if field not in left]
                    places |= {(item.id, path) for path in item.editable_settings() if path not in left}
                    places |= set(sources.keys(item).values())
                    if isinstance(item, TypedCurveItem):
                        places |= {(item.id, row + 1, field) for row in range(len(item.rows)) for field in "nf"}
                    if detail := self.result(item.id).detail_if(FaultDetail):
                        places |= set(detail.built.identities.values())  # Its beta factors are known by these.
                    terms += self._from_ship(item)
                skipped = {(one, path) for one in own for path in without}
                aimed = (one for key, one in self.changes.items() if key not in skipped and one.items & ids)
                terms += [self.amount_of(one) for one in aimed]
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
        return [*weights, *(self.group(item, one) for one in groups)]


def _bounds(owner: Frozen, path: str) -> dict[str, float]:
    """Those within which KeelRisk accepts a setting."""
    head, _, rest = path.partition(".")
    if rest:
        return _bounds(getattr(owner, head), rest)
    rules = type(owner).model_fields[head].metadata
    return {key: getattr(rule, key) for key in _BOUNDS for rule in rules if hasattr(rule, key)}


def _name_of(parameter: Parameter) -> Name:
    return Name("Parameters", parameter.name, parameter.unit)
