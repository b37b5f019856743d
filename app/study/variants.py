"""The study with some inputs changed: the one way in which options and sweeps are computed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

from app.core.findings import Finding
from app.core.items.changes import CellTarget, Change, Edit, Input, ParameterTarget, Replacement, SettingTarget, Target
from app.core.items.contents import Contents
from app.core.items.item import Item
from app.core.results.result import ChangedPlace, Result
from app.core.values.parameter_units import on_its_own
from app.core.values.parameters import Parameter
from app.core.values.reader import Reader
from app.core.values.scope import Scope
from app.core.values.syntax import names_in
from app.errors import InputError
from app.models.catalogue import kind_of
from app.study import inputs

_RESULTS_KEPT = 600


class Pass(Protocol):
    """One evaluation of one state of the study."""

    contents: Contents
    results: dict[str, Result]

    @property
    def scope(self) -> Scope: ...

    def result(self, item_id: str) -> Result: ...

    def branch(self, contents: Contents, results: dict[str, Result]) -> Pass:
        """For another state, in which `results` are known to hold."""


def _quantities(*results: Result) -> set[str]:
    models = (loss.model for result in results for loss in result.losses.values())
    return {key for model in models if model for key in model.quantities}


class Variations:
    """`values` are those of the item that asks, which so comes to depend on the parameters in its changes.

    A `replacement` is made in every variant, before the changes.
    """

    def __init__(self, base: Pass, item_id: str, values: Reader, replacement: Replacement | None = None) -> None:
        self.base, self.item_id, self._values = base, item_id, values
        self._parameters = {parameter.id: parameter for parameter in base.contents.parameters}
        self._inputs: dict[str, dict[Target, Input]] = {}
        self._places: dict[Hashable, list[Input]] = {}
        # Each changed item is made once and kept, so that its identity can stand for it in the keys of results.
        self._items: dict[Hashable, Item] = {}
        self._results: dict[Hashable, Result] = {}
        self._totals = {total.id: total for total in replacement.totals} if replacement else {}
        self._unchanged = [base.result(item_id), *([base.result(replacement.model)] if replacement else ())]
        self._read = sorted({read for result in self._unchanged for read in result.basis.items})

    def _known_result(self, item: Item) -> Result | None:
        return self.base.result(item.id) if (cells := kind_of(item).cells) and cells.needs_result else None

    def inputs_of(self, item: Item) -> dict[Target, Input]:
        if item.id not in self._inputs:
            self._inputs[item.id] = {place.target: place for place in inputs.of_item(item, self._known_result(item))}
        return self._inputs[item.id]

    def input(self, change: Change) -> Input:
        target = change.target
        self._values.used |= self.base.scope.reach([change.value])
        if isinstance(target, ParameterTarget):
            if target.parameter not in self._parameters:
                raise InputError("Its parameter was deleted. Choose another input, or undo.")
            return inputs.of_parameter(self._parameters[target.parameter])
        item = self.base.contents.item(target.item, Item)
        if isinstance(target, SettingTarget) and change.how == "scale":
            target = SettingTarget(item=item.id, path=item.scaled_setting(target.path))
        if not (aimed_at := self.inputs_of(item).get(target)):
            raise InputError(f"“{item.name}” no longer has this input. Choose another, or undo.")
        reached = set(aimed_at.through)
        rewritten = [place for place in self.inputs_of(item).values() if place.target in reached] if reached else []
        through = tuple(inputs.behind(place, self.base.scope).identity for place in rewritten)
        # Where one factor makes up for the change, the others are only scaled, and so stay the same quantities.
        draws = tuple(key for place in (aimed_at, *rewritten) for key in place.draws if not aimed_at.scaled)
        return inputs.behind(replace(aimed_at, through=through, draws=draws), self.base.scope)

    def _places_of(self, changed: Input) -> list[Input]:
        if not changed.shared_as:
            return [changed]
        if changed.identity not in self._places:
            assert not isinstance(changed.target, ParameterTarget)
            alike = self.base.contents.of_kind(type(self.base.contents.item(changed.target.item, Item)))
            self._places[changed.identity] = [
                place for item in alike for place in self.inputs_of(item).values() if place.identity == changed.identity
            ]
        return self._places[changed.identity]

    def items_with(self, changed: Input) -> frozenset[str]:
        """The ids of the items in which an input is typed."""
        targets = (place.target for place in self._places_of(changed))
        return frozenset(place.item for place in targets if not isinstance(place, ParameterTarget))

    def reaches(self, changes: Sequence[Change]) -> set[str]:
        targets = [place.target for change in changes for place in self._places_of(self.input(change))]
        keys = {self._parameters[target.parameter].key for target in targets if isinstance(target, ParameterTarget)}
        reached = {target.item for target in targets if not isinstance(target, ParameterTarget)}
        return reached | {item for item, named in self._named.items() if named & keys}

    def check(self, change: Change) -> None:
        self._state([change])

    def _scope_with(self, changed: Mapping[str, Parameter]) -> Scope:
        parameters = self.base.contents.parameters
        return (
            Scope(tuple(changed.get(parameter.key, parameter) for parameter in parameters), self.base.scope)
            if changed
            else self.base.scope
        )

    def _changed_parameters(self, aimed: Sequence[tuple[Input, Change]]) -> dict[str, Parameter]:
        """A factor that names a parameter is read once that parameter has its own changes."""
        waiting = [
            (self._parameters[changed.target.parameter], change)
            for changed, change in aimed
            if isinstance(changed.target, ParameterTarget)
        ]
        parameters: dict[str, Parameter] = {}

        def is_ready(old: Parameter, change: Change) -> bool:
            if change.how == "set" or not names_in(change.value):
                return True
            named = self._scope_with(parameters).reach([change.value])
            return not any(other.key in named for other, _ in waiting if other is not old)

        while waiting:
            old, change = waiting.pop(next((i for i, pair in enumerate(waiting) if is_ready(*pair)), 0))
            scope = self._scope_with(parameters) if names_in(change.value) else self.base.scope
            text = Edit(change.how, change.value, Reader(scope)).text(parameters.get(old.key, old).value)
            parameters[old.key] = old.model_copy(update={"value": text})
        return parameters

    def _state(self, changes: Sequence[Change]) -> tuple[Contents, dict[str, Item], dict[str, Parameter]]:
        """The changed study, with its items and its parameters that differ, by their ids and their keys."""
        # Sets come before factors. The rest of the order only has to be the same whatever the options' order.
        aimed = sorted(
            ((self.input(change), change) for change in changes),
            key=lambda pair: (pair[1].how != "set", repr(pair[0].identity), pair[1].value),
        )
        base, parameters = self.base.contents, self._changed_parameters(aimed)
        scope = self._scope_with(parameters)
        for parameter in parameters.values():
            scope.of_parameter(parameter)

        items = dict(self._totals)
        for changed, change in aimed:
            for target in (place.target for place in self._places_of(changed)):
                if not isinstance(target, ParameterTarget):
                    item = items.get(target.item) or base.item(target.item, Item)
                    reach = self._reaching(item, parameters, change.value)
                    items[item.id] = self._kept(
                        (id(item), target, change.how, change.value, reach),
                        self._edited,
                        item,
                        target,
                        Edit(change.how, change.value, Reader(scope)),
                    )
        for before in base.items:
            item = items.get(before.id, before)
            if (cells := kind_of(item).cells) and cells.balance:
                reach = self._reaching(item, parameters, *(change.value for _, change in aimed))
                if reach or item is not before:
                    readers = Reader(self.base.scope), Reader(scope)
                    item = self._kept((id(item), reach), cells.balance, before, readers[0], item, readers[1])
            if item is not before:
                items[item.id] = item
        return replace(base.replacing(*items.values()), parameters=tuple(scope.parameters)), items, parameters

    @cached_property
    def _named(self) -> dict[str, frozenset[str]]:
        """By item, the keys of the parameters that its own entries depend on."""
        return {
            item.id: frozenset(self.base.scope.reach(entry.text for entry in item.entries()))
            for item in self.base.contents.items
        }

    def _reaching(self, item: Item, parameters: Mapping[str, Parameter], *texts: str) -> tuple[tuple[str, str], ...]:
        """The changed parameters that can matter to an item's own entries, or to some new ones."""
        if not parameters:
            return ()
        new = self.base.scope.reach([*texts, *(parameter.value for parameter in parameters.values())])
        named = self._named.get(item.id, frozenset())
        return tuple(
            (key, parameter.value) for key, parameter in sorted(parameters.items()) if key in named or key in new
        )

    def _kept(self, key: Hashable, make: Callable[..., Item], *arguments: object) -> Item:
        if key not in self._items:
            self._items[key] = make(*arguments)
        return self._items[key]

    def _edited(self, item: Item, target: SettingTarget | CellTarget, edit: Edit) -> Item:
        if isinstance(target, CellTarget):
            cells = kind_of(item).cells
            assert cells is not None
            return cells.change(item, target, edit, self._known_result(item))
        text = edit.text(item.typed(target.path))
        return (
            item.with_formula(target.path, text) if item.explain(target.path).is_number else item.put(target.path, text)
        )

    def _renewed(self, changes: Sequence[Change], after: Result) -> set[str]:
        """The keys of the values that are set, and of the uncertain factors that the changes bring in."""
        replaced = {key for change in changes if change.how == "set" for key in self.input(change).draws}
        return replaced | (_quantities(after) - _quantities(*self._unchanged))

    def of(self, changes: Sequence[Change]) -> EvaluatedVariant:
        contents, items, parameters = self._state(changes)
        values, keys = [change.value for change in changes], {}
        reaching = {
            item_id: self._reaching(contents.item(item_id, Item), parameters, *values)
            for item_id in self._read
            if contents.find(item_id)
        }
        known: dict[str, Result] = {}
        for item_id in reaching:
            if not (result := self.base.results.get(item_id)):
                continue
            differing = tuple(
                (id(items.get(read)), reaching.get(read))
                for read in sorted(result.basis.items)
                if read in items or reaching.get(read)
            )
            keys[item_id] = (item_id, differing)
            if kept := self._results.get(keys[item_id]) if differing else result:
                known[item_id] = kept
        run = self.base.branch(contents, known)
        result = run.result(self.item_id)
        if len(self._results) < _RESULTS_KEPT:
            self._results |= {
                key: run.results[item_id]
                for item_id, key in keys.items()
                if item_id in run.results and item_id != self.item_id
            }
        if renewed := self._renewed(changes, result):
            result = replace(result, renewed=result.renewed | renewed)
        return EvaluatedVariant(result, self, run, items, parameters)


@dataclass(frozen=True)
class EvaluatedVariant:
    result: Result
    _of: Variations
    _run: Pass
    _items: Mapping[str, Item]
    _parameters: Mapping[str, Parameter]

    @property
    def values(self) -> Reader:
        return Reader(self._run.scope)

    def result_of(self, item_id: str) -> Result:
        return self._run.result(item_id)

    def _changed_names(self, text: str) -> list[str]:
        reached = self._run.scope.reach([text]) if self._parameters and names_in(text) else {}
        return [self._parameters[key].name for key in reached if key in self._parameters]

    def places(self) -> list[ChangedPlace]:
        base, places = self._of.base, list[ChangedPlace]()
        for parameter in self._run.contents.parameters:
            counts, name, text = parameter.key in self.result.basis.parameters, parameter.name, on_its_own(parameter)
            if parameter.key in self._parameters:
                old = base.scope.find(name)
                places.append(ChangedPlace(inputs.PARAMETERS, name, on_its_own(old) if old else "", text, counts))
            elif names := self._changed_names(text):
                places.append(ChangedPlace(inputs.PARAMETERS, name, text, text, counts, names))
        for item in (item for item in self._run.contents.items if kind_of(item).describes_ship):
            counts, listed = item.id in self.result.basis.items, set()
            if item.id in self._items:
                before = self._of.inputs_of(base.contents.item(item.id, Item))
                for after in inputs.of_item(item, base.results.get(item.id)):
                    if after.target in before and after.text != before[after.target].text:
                        places.append(
                            ChangedPlace(item.name, after.label, before[after.target].text, after.text, counts)
                        )
                        listed.add((after.label, after.text))
            places += [
                ChangedPlace(item.name, entry.label, entry.text, entry.text, counts, names)
                for entry in (item.entries() if self._parameters else ())
                if (names := self._changed_names(entry.text)) and (entry.label, entry.text) not in listed
            ]
        return places

    def new_caveats(self) -> list[tuple[str, Finding]]:
        """One that the model has without the changes too is the same cause, even if its values have moved."""
        caveats: dict[str, tuple[str, Finding]] = {}
        for item in self._run.contents.items:
            after, before = self._run.results.get(item.id), self._of.base.results.get(item.id)
            if not after or after is before or item.id not in self.result.basis.items:
                continue
            known = {(finding.key, finding.place) for finding in (before.findings if before else ())}
            for finding in after.findings:
                if finding.kind == "caveat" and (finding.key, finding.place) not in known:
                    caveats.setdefault(finding.fingerprint, (item.name, finding))
        return list(caveats.values())
