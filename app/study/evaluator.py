"""Evaluates the items of a study, and only those whose inputs have changed."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from app.core.description import Problem
from app.core.item import Item, ItemType
from app.core.result import Result, T
from app.errors import CancelledError, InputError, MissingItemError, Place
from app.models.catalogue import kind_of
from app.progress import Progress, silent
from app.study.study import Study

_MEMOS_KEPT = 48
_VARIANTS_KEPT = 600

_log = logging.getLogger(__name__)


def _essence(item: Item | None) -> Item | None:
    return item and item.essence()


@dataclass
class _Trace:
    """A result with everything that was read to make it."""

    seed: int
    items: dict[str, Item | None] = field(default_factory=dict)
    results: dict[str, Result] = field(default_factory=dict)
    lists: dict[type[Item], list[str]] = field(default_factory=dict)  # The ids of every item of a kind.
    waits: bool = False
    result: Result = field(default_factory=Result)


class Evaluator:
    """Keeps results between evaluations. One evaluation runs at a time, whatever thread asks."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._traces: dict[str, _Trace] = {}
        self._memos: list[tuple[tuple[Any, ...], Any]] = []

    def results(self, study: Study, progress: Progress = silent, long_work: bool = True) -> Run:
        while not self._lock.acquire(timeout=0.05):
            progress("Waiting for another job", None)
        try:
            run = Run(study, progress, long_work, self._traces, self._memos)
            for item in study.items:
                run.result(item.id)
            self._traces = {item.id: self._traces[item.id] for item in study.items if item.id in self._traces}
            return run
        finally:
            self._lock.release()


@dataclass
class Run:
    """One pass over one study."""

    study: Study
    progress: Progress
    long_work: bool
    traces: dict[str, _Trace]
    memos: list[tuple[tuple[Any, ...], Any]]
    results: dict[str, Result] = field(default_factory=dict)
    waiting: set[str] = field(default_factory=set)  # Items with long work that has not been started.
    faults: list[str] = field(default_factory=list)  # Unexpected errors.
    quick: bool = False
    _open: list[str] = field(default_factory=list)

    def result(self, item_id: str) -> Result:
        if item_id in self.results:
            return self.results[item_id]
        item = self.study.item(item_id, Item)
        if item_id in self._open:
            raise InputError(f"“{item.name}” builds on itself. Remove one of the links.")
        self._open.append(item_id)
        try:
            trace = self.traces.get(item_id)
            if trace is None or not self._holds(trace):
                trace = self._evaluate(item)
        finally:
            self._open.pop()
        if trace.waits:
            self.waiting.add(item_id)
        self.results[item_id] = trace.result
        return trace.result

    def _holds(self, trace: _Trace) -> bool:
        return (
            trace.seed == self.study.seed
            and not (trace.waits and self.long_work)
            and all([item.id for item in self.study.of_kind(kind)] == ids for kind, ids in trace.lists.items())
            and all(_essence(self.study.find(key)) == item for key, item in trace.items.items())
            and all(key not in self._open and self.result(key) is result for key, result in trace.results.items())
        )

    def _problem(self, item: Item, error: InputError) -> Problem:
        """A link to a deleted item is marked at the setting that holds it."""
        for path in item.settings() if isinstance(error, MissingItemError) else ():
            if (
                (about := item.explain(path)).editor == "item"
                and item.get(path)
                and not self.study.find(item.get(path))
            ):
                return Problem("error", f"{about.label}: that item was deleted. Choose another, or undo.", Place(path))
        return Problem("error", str(error), error.place)

    def _evaluate(self, item: Item) -> _Trace:
        self.progress(f"Computing {item.name}", None)
        trace = _Trace(self.study.seed, {item.id: _essence(item)})
        self.traces.pop(item.id, None)
        try:
            trace.result = kind_of(item).analysis()(item, _Context(self, trace))
        except InputError as error:
            trace.result = Result(problems=[self._problem(item, error)])
        except CancelledError:
            raise
        except Exception as error:
            _log.exception("Evaluating %s failed", item.name)
            message = f"KeelRisk could not compute this item, through a fault of its own: {error!r}"
            self.faults.append(f"{item.name}: {message}")
            trace.result = Result(problems=[Problem("error", message)])
        # A failure is not kept: it may come from a loop of links, which leaves no complete trace.
        if not trace.result.error:
            self.traces[item.id] = trace
        return trace


@dataclass
class _Context:
    run: Run
    trace: _Trace

    @property
    def progress(self) -> Progress:
        return self.run.progress

    @property
    def seed(self) -> int:
        return self.run.study.seed

    def item(self, item_id: str, kind: type[ItemType]) -> ItemType:
        self.trace.items[item_id] = _essence(self.run.study.find(item_id))
        return self.run.study.item(item_id, kind)

    def result(self, item_id: str) -> Result:
        name = self.item(item_id, Item).name
        result = self.trace.results[item_id] = self.run.result(item_id)
        if result.error:
            raise InputError(f"“{name}” has to be mended first: {result.error.message}")
        return result

    def every(self, kind: type[ItemType]) -> list[ItemType]:
        ids = self.trace.lists[kind] = [item.id for item in self.run.study.of_kind(kind)]
        return [self.item(item_id, kind) for item_id in ids]

    @property
    def quick(self) -> bool:
        return self.run.quick

    def variants(self, item_id: str) -> Callable[[Sequence[Item]], Result]:
        base, reads = self.run, dict[str, set[str]]()
        self.result(item_id)

        def note(one: str) -> set[str]:
            if one not in reads:
                reads[one] = set(base.traces[one].items).union(*map(note, base.traces[one].results))
            return reads[one]

        note(item_id)
        # By the identity of the replacements that an item reads; they are kept too, so that no identity is used again.
        known: dict[tuple[object, ...], tuple[Result, Sequence[Item]]] = {
            (one,): (base.result(one), ()) for one in reads
        }

        def variant(replacements: Sequence[Item]) -> Result:
            keys = {one: (one, *(id(item) for item in replacements if item.id in read)) for one, read in reads.items()}
            results = {one: known[key][0] for one, key in keys.items() if key in known}
            run = Run(
                base.study.replacing(*replacements),
                silent,
                False,
                {},
                base.memos,
                results,
                faults=base.faults,
                quick=True,
            )
            found = run.result(item_id)
            if len(known) < _VARIANTS_KEPT:
                known.update(
                    {
                        keys[one]: (result, replacements)
                        for one, result in results.items()
                        if one in keys and one != item_id
                    }
                )
            return found

        return variant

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
