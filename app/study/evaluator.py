"""Evaluates the items of a study, and only those whose inputs have changed."""

from __future__ import annotations

import logging
import threading
from collections import ChainMap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, cast

from app.core.findings import Finding, error_finding
from app.core.items.changes import Replacement
from app.core.items.contents import Contents
from app.core.items.feeder import Feeder
from app.core.items.item import CurveItem, Item, ItemType
from app.core.items.ship import Ship
from app.core.results.findings import POINT_VALUE_ONLY
from app.core.results.result import Basis, Result, T
from app.core.tables.reading_notes import saved_findings
from app.core.values.parameters import Parameter
from app.core.values.reader import Reader
from app.core.values.scope import Scope
from app.errors import CancelledError, InputError, MissingItemError, Place, UpstreamError, WaitingError
from app.models.catalogue import kind_of, linkable
from app.models.criteria.item import CriterionItem
from app.models.ship.item import ShipItem
from app.models.totals.item import TotalItem
from app.progress import Progress, silent
from app.risk.uncertain.sampling import Sampler
from app.study.curve_results import completed
from app.study.evaluate_formulas import resolved
from app.study.study import Study
from app.study.variants import Variations

_MEMOS_KEPT, _PROBES_KEPT = 400, 100

_log = logging.getLogger(__name__)


def _essence(item: Item | None) -> Item | None:
    return item and item.essence()


def _changeable(contents: Contents) -> tuple[object, ...]:
    """All that a change can reach."""
    return contents.parameters, *(item.essence() for item in contents.items if kind_of(item).describes_ship)


def _waiting_for(item: Item, obstacle: Finding) -> UpstreamError:
    if obstacle.is_error:
        return UpstreamError(f"“{item.name}” must be corrected first: {obstacle.message}", item.id)
    return WaitingError(f"It waits for “{item.name}”, which has no result yet.", item.id)


def _ticked(contents: Contents) -> list[str]:
    return [item.id for item in contents.of_kind(CriterionItem) if item.visible]


@dataclass
class _Trace:
    """A result with everything that was read to make it."""

    sampler: Sampler
    values: Reader
    items: dict[str, Item | None] = field(default_factory=dict)
    results: dict[str, Result] = field(default_factory=dict)
    lists: dict[type[Item], list[str]] = field(default_factory=dict)  # The ids of every item of a kind.
    held: dict[str, list[str]] = field(default_factory=dict)  # By item, the uncertain values taken at their points.
    ship: Ship = field(default_factory=Ship)
    ticked: list[str] | None = None
    changeable: tuple[object, ...] | None = None  # For an item that changes inputs.
    waits: bool = False
    is_provisional: bool = False  # It, or something that it read, left work for later.
    result: Result = field(default_factory=Result)


class Evaluator:
    """Keeps results between evaluations. One evaluation runs at a time, whatever thread asks."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._traces: dict[str, _Trace] = {}
        self._memos: list[tuple[tuple[Any, ...], Any]] = []

    def results(
        self, study: Study, progress: Progress = silent, long_work: bool = True, points_first: bool = False
    ) -> Run:
        """With `points_first`, what is not known yet gets its point values only, and is not kept."""
        while not self._lock.acquire(timeout=0.05):
            progress("Waiting for another job", None)
        try:
            run = Run(study.contents, study.sampler, progress, long_work, self._traces, self._memos)
            run.points_first = points_first
            for item in study.items:
                run.result(item.id)
            self._traces = {item.id: self._traces[item.id] for item in study.items if item.id in self._traces}
            return run
        finally:
            self._lock.release()


@dataclass
class Run:
    """One pass over one study."""

    contents: Contents
    sampler: Sampler
    progress: Progress
    long_work: bool
    traces: dict[str, _Trace]
    memos: list[tuple[tuple[Any, ...], Any]]
    results: dict[str, Result] = field(default_factory=dict)
    waiting: set[str] = field(default_factory=set)  # Items with long work that has not been started.
    faults: list[str] = field(default_factory=list)  # Unexpected errors.
    quick: bool = False
    points_first: bool = False
    provisional: set[str] = field(default_factory=set)  # The items whose bands, or whole results, are still to come.
    earlier: Mapping[str, Result] = field(default_factory=dict)  # In a variant: the results before its changes.
    standing: Scope | None = None  # In a variant: the parameters before its changes.
    probes: dict[Parameter, Run] = field(default_factory=dict)  # With one parameter moved. Options share them.
    _open: list[str] = field(default_factory=list)
    _resolved: dict[str, tuple[Item, Reader]] = field(default_factory=dict)

    @cached_property
    def scope(self) -> Scope:
        return Scope(self.contents.parameters, self.standing)

    @cached_property
    def changeable(self) -> tuple[object, ...]:
        return _changeable(self.contents)

    def branch(self, contents: Contents, results: dict[str, Result]) -> Run:
        return Run(
            contents,
            self.sampler,
            silent,
            False,
            {},
            self.memos,
            results,
            faults=self.faults,
            quick=True,
            earlier=self.results,
            standing=self.scope,
        )

    def with_numbers(self, item: Item, trace: _Trace) -> Item:
        """The item with its formulas worked out. `trace` learns what that took."""
        if item.id not in self._resolved:
            reader = Reader(self.scope)
            self._resolved[item.id] = resolved(item, reader, self.contents), reader
        item, reader = self._resolved[item.id]
        trace.values.used |= reader.used
        trace.held[item.id] = list(reader.held)
        return item

    def result(self, item_id: str) -> Result:
        if item_id in self.results:
            return self.results[item_id]
        item = self.contents.item(item_id, Item)
        if item_id in self._open:
            raise InputError(f"“{item.name}” depends on itself. Remove one of the links.")
        self._open.append(item_id)
        try:
            trace = self.traces.get(item_id)
            if trace is None or not self._holds(trace):
                trace = self._evaluate(item)
        finally:
            self._open.pop()
        if trace.waits:
            self.waiting.add(item_id)
        if trace.is_provisional:
            self.provisional.add(item_id)
        self.results[item_id] = trace.result
        return trace.result

    def _holds(self, trace: _Trace) -> bool:
        return (
            trace.sampler == self.sampler
            and not (trace.waits and self.long_work)
            and all([item.id for item in self.contents.of_kind(kind)] == ids for kind, ids in trace.lists.items())
            and all(_essence(self.contents.find(key)) == item for key, item in trace.items.items())
            and all(self.scope.by_key.get(key) == parameter for key, parameter in trace.values.used.items())
            and (trace.ticked is None or trace.ticked == _ticked(self.contents))
            and (trace.changeable is None or trace.changeable == self.changeable)
            and all(key not in self._open and self.result(key) is result for key, result in trace.results.items())
        )

    def _obstacle(self, item: Item, error: InputError) -> Finding:
        """A link to a deleted item is marked at the setting that holds it."""
        for path in item.settings() if isinstance(error, MissingItemError) else ():
            if (
                (about := item.explain(path)).editor == "item"
                and item.get(path)
                and not self.contents.find(item.get(path))
            ):
                return error_finding(f"{about.label}: that item was deleted. Choose another, or undo.", Place(path))
        return error_finding(error)

    def _evaluate(self, item: Item) -> _Trace:
        self.progress(f"Computing {item.name}", None)
        trace = _Trace(self.sampler, Reader(self.scope), {item.id: _essence(item)})
        self.traces.pop(item.id, None)
        try:
            context = _Context(self, trace, item.id)
            numbers = context.with_ship_defaults(self.with_numbers(item, trace))
            trace.values.take_over(self._resolved[item.id][1])
            if self.points_first and kind_of(item).needs_bands:
                return replace(trace, is_provisional=True, result=Result())
            result = kind_of(item).compute(numbers, context)
            if isinstance(numbers, CurveItem) and not result.obstacle:
                result = completed(result, numbers, context.ship)
            trace.result = _with_basis(result, numbers, trace)
        except InputError as error:
            trace.result = Result([self._obstacle(item, error)])
        except CancelledError:
            raise
        except Exception as error:
            _log.exception("Evaluating %s failed", item.name)
            message = f"KeelRisk could not compute this item, because of an error in the program: {error!r}"
            self.faults.append(f"{item.name}: {message}")
            trace.result = Result([error_finding(message)])
        # A failure is not kept: it may come from a loop of links, which leaves no complete trace.
        trace.is_provisional |= not self.provisional.isdisjoint(trace.results)
        if not trace.result.obstacle and not trace.is_provisional:
            self.traces[item.id] = trace
        return trace


def _with_basis(result: Result, item: Item, trace: _Trace) -> Result:
    below = [source.basis for source in trace.results.values()]
    used = {key: parameter for key, parameter in trace.values.used.items() if parameter}
    basis = Basis(
        item,
        frozenset(trace.items).union(*(source.items for source in below)),
        dict(ChainMap(used, *(dict(source.parameters) for source in reversed(below)))),
        ChainMap(trace.values.labels, trace.values.scope.labels, *(dict(source.labels) for source in below)),
        frozenset([*trace.results, *filter(None, [trace.ship.id])]).union(*(source.builds_on for source in below))
        - {item.id},
        trace.ship,
        trace.sampler,
        tuple(trace.values.converted),
    )
    held = {**trace.held, item.id: [*trace.held.get(item.id, ()), *trace.values.held]}
    findings = [
        POINT_VALUE_ONLY(item=owner, values=list(dict.fromkeys(names))) for owner, names in held.items() if names
    ]
    findings += saved_findings(item.import_notes, item)
    findings += (_at_its_text(doubt, item) for doubt in trace.values.doubts.values())
    return replace(result, basis=basis, findings=[*result.findings, *([] if result.obstacle else findings)])


def _at_its_text(doubt: Finding, item: Item) -> Finding:
    places = (entry.place for entry in item.entries() if entry.text.strip() == doubt.values.get("text"))
    return doubt.at(next(places, doubt.place))


@dataclass
class _Context:
    run: Run
    trace: _Trace
    item_id: str

    @property
    def progress(self) -> Progress:
        return self.run.progress

    @property
    def seed(self) -> int:
        return self.run.sampler.seed

    @property
    def sampler(self) -> Sampler:
        return self.run.sampler

    @property
    def values(self) -> Reader:
        return self.trace.values

    def label(self, key: str) -> str:
        others = (source.basis.labels.get(key) for source in self.trace.results.values())
        return self.values.label(key) or next(filter(None, others), key)

    def _as_typed(self, item_id: str, kind: type[ItemType]) -> ItemType:
        self.trace.items[item_id] = _essence(self.run.contents.find(item_id))
        return self.run.contents.item(item_id, kind)

    def name(self, item_id: str) -> str:
        return self._as_typed(item_id, Item).name

    def item(self, item_id: str, kind: type[ItemType]) -> ItemType:
        item = self._as_typed(item_id, kind)
        try:
            numbers = self.run.with_numbers(item, self.trace)
        except InputError as error:
            raise _waiting_for(item, error_finding(error)) from error
        return cast(ItemType, self.with_ship_defaults(numbers))

    @cached_property
    def ship(self) -> Ship:
        for item in self.every(ShipItem):
            try:
                self.trace.ship = item.ship
            except InputError as error:
                raise _waiting_for(item, error_finding(error)) from error
        return self.trace.ship

    def with_ship_defaults(self, item: Item) -> Item:
        return item.with_ship_defaults(self.ship) if item.reads_ship else item

    def earlier(self, item_id: str) -> Result | None:
        return self.run.earlier.get(item_id)

    def with_parameter(self, parameter: Parameter) -> Result:
        run = self.run
        if parameter not in run.probes:
            parameters = tuple(parameter if other.id == parameter.id else other for other in run.contents.parameters)
            known = {
                key: result
                for key, result in run.results.items()
                if parameter.key not in result.basis.parameters and not result.obstacle
            }
            run.probes = dict(list(run.probes.items())[-_PROBES_KEPT:])
            run.probes[parameter] = run.branch(replace(run.contents, parameters=parameters), known)
        return run.probes[parameter].result(self.item_id)

    def result(self, item_id: str) -> Result:
        item = self._as_typed(item_id, Item)
        result = self.trace.results[item_id] = self.run.result(item_id)
        if result.obstacle:
            raise _waiting_for(item, result.obstacle)
        return result

    def feeder(self, item_id: str) -> Feeder:
        item, result = self._as_typed(item_id, Item), self.result(item_id)
        if not (feeds := kind_of(item).feeds):
            raise InputError(f"“{item.name}” has no value that a branch can take. Choose another.")
        return feeds.feeder(result, self)

    def part_name(self, item_id: str, part: str) -> str:
        return linkable([self._as_typed(item_id, Item)]).get((item_id, part), "")

    def ticked_criteria(self) -> list[tuple[Item, Result]]:
        self.trace.ticked = _ticked(self.run.contents)
        self.trace.results |= {key: self.run.result(key) for key in self.trace.ticked}
        return [(self._as_typed(key, Item), self.trace.results[key]) for key in self.trace.ticked]

    def models_using(self, item_ids: set[str], apart_from: frozenset[str]) -> set[str]:
        self.trace.changeable = self.run.changeable
        models = {item.id for item in self.run.contents.of_kind(CurveItem) if kind_of(item).describes_ship}
        models -= {item.id for item in self.run.contents.of_kind(TotalItem)}
        results = {key: self.earlier(key) or self.run.result(key) for key in sorted(models - apart_from)}
        using = (key for key, result in results.items() if result.basis.items & item_ids and not result.obstacle)
        return {key for key in using if not results[key].basis.builds_on & models & apart_from}

    def count(self, kind: type[Item]) -> int:
        return len(self.run.contents.of_kind(kind))

    def every(self, kind: type[ItemType]) -> list[ItemType]:
        ids = self.trace.lists[kind] = [item.id for item in self.run.contents.of_kind(kind)]
        return [self.item(item_id, kind) for item_id in ids]

    @property
    def quick(self) -> bool:
        self.trace.is_provisional |= self.run.points_first
        return self.run.quick or self.run.points_first

    def variants(self, item_id: str, replacement: Replacement | None = None) -> Variations:
        self.result(item_id)
        self.trace.changeable = self.run.changeable
        return Variations(self.run, item_id, self.values, replacement)

    def memo(self, key: tuple[Any, ...], compute: Callable[[], T]) -> T:
        memos = self.run.memos
        index = next((i for i, (known, _) in enumerate(memos) if known == key), None)
        entry = (key, compute()) if index is None else memos.pop(index)
        memos.insert(0, entry)
        del memos[_MEMOS_KEPT:]
        return entry[1]

    def long_work(self, key: tuple[Any, ...], compute: Callable[[], T]) -> T | None:
        if self.run.long_work or any(known == key for known, _ in self.run.memos):
            return self.memo(key, compute)
        self.trace.waits = True
        return None
