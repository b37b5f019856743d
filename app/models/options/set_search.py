"""Finds the sets of options that the advice and its tables need, without running every set as a whole."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import combinations, product
from math import prod
from typing import NamedTuple

import numpy as np

from app.core.findings import Detail, Finding
from app.errors import InputError
from app.models.options.combinations import Amounts, Combination, Sets
from app.models.options.findings import BEST_SET_BARRED, LARGE_GROUP, SEARCH_UNFINISHED, SETS_FAILED
from app.models.options.groups import Chosen, OptionGroup
from app.models.options.item import MOST_COMBINED, OptionItem
from app.models.options.limits import Limits
from app.progress import Progress
from app.risk.curve import Floats
from app.risk.knapsack import UnsettledError, best_choice, unbeaten_choices
from app.text import listed

LARGEST_GROUP = 10  # Among more than MOST_COMBINED options, a larger group is searched and not run in full.
_ALL_JUDGED = 128  # Up to this many sets, each gets its verdict.


class Searched(NamedTuple):
    sets: list[Combination]  # The empty one first.
    findings: list[Finding]
    is_exact: bool  # Otherwise a better set may have been missed.


class _Search:
    def __init__(
        self, options: Sequence[OptionItem], sets: Sets, apart: Collection[tuple[str, str]], progress: Progress
    ) -> None:
        self.options, self.sets, self.apart, self.progress = options, sets, apart, progress
        self.failures: dict[str, str] = {}
        self.doubts: list[Finding] = []  # Why a better set may have been missed.
        self._order = {option.id: place for place, option in enumerate(options)}
        self._budget = sets.valuation.decision.budget
        self._tried: dict[tuple[str, ...], tuple[Chosen, Amounts] | None] = {}
        self.tables = [self._table(group) for group in sets.groups]
        self.judges_all = prod(map(len, self.tables)) <= _ALL_JUDGED

    def ordered(self, options: Collection[OptionItem]) -> Chosen:
        return tuple(sorted(options, key=lambda option: self._order[option.id]))

    def is_allowed(self, chosen: Chosen) -> bool:
        return not self.apart or not any((a.id, b.id) in self.apart for a, b in combinations(chosen, 2))

    def fail(self, chosen: Chosen, error: InputError) -> None:
        self.failures[listed((option.name for option in chosen), 100)] = str(error)

    def _try(self, chosen: Chosen) -> Amounts | None:
        if (key := tuple(option.id for option in chosen)) not in self._tried:
            self.progress(f"Set {len(self._tried) + 1:,} of the options", None)
            self._tried[key] = None
            try:
                self._tried[key] = (chosen, self.sets.amounts(chosen)) if self.is_allowed(chosen) else None
            except InputError as error:
                self.fail(chosen, error)
        return known[1] if (known := self._tried[key]) else None

    def _table(self, group: OptionGroup) -> list[tuple[Chosen, Amounts]]:
        start, members = len(self._tried), group.options
        is_full = len(self.options) <= MOST_COMBINED or len(members) <= LARGEST_GROUP
        for size in range(1, len(members) + 1 if is_full else 3):
            for chosen in combinations(members, size):
                self._try(chosen)
        if not is_full:
            self.doubts.append(LARGE_GROUP(count=len(members)))
            self._explore(sorted(members, key=lambda option: option.id))
        return [((), Amounts(0, 0, 0, 0, False)), *filter(None, list(self._tried.values())[start:])]

    def _explore(self, members: Sequence[OptionItem]) -> None:
        """Adds, drops or swaps one option at a time, for as long as that helps some aim."""
        budget = np.inf if self._budget is None else self._budget

        def climb(chosen: Chosen, aim: Callable[[Amounts], float], swaps: bool, only_up: bool = False) -> None:
            def value(tried: Chosen) -> float:
                return aim(amounts) if (amounts := self._try(tried)) else -np.inf

            while True:
                inside = {option.id for option in chosen}
                others = [option for option in members if option.id not in inside]
                fewer = [] if only_up else [tuple(option for option in chosen if option is not out) for out in chosen]
                near = [self.ordered([*base, option]) for base in [chosen, *fewer * swaps] for option in others]
                best = max([*fewer, *near], key=value, default=chosen)
                if (
                    value(best) == -np.inf
                    or best is chosen
                    or (chosen and not only_up and value(best) <= value(chosen))
                ):
                    return
                chosen = best

        def best_so_far(aim: Callable[[Amounts], float]) -> Chosen:
            ids = {option.id for option in members}
            known = (entry for key, entry in self._tried.items() if entry and key and key[0] in ids)
            return max(known, key=lambda entry: aim(entry[1]), default=((), None))[0]

        climb((), lambda amounts: amounts.reduction / max(amounts.cost, 1e-9), swaps=False, only_up=True)
        aims: list[Callable[[Amounts], float]] = [
            lambda amounts: amounts.worth,
            lambda amounts: amounts.reduction if amounts.cost <= budget else -np.inf,
        ]
        for aim in aims:
            climb(best_so_far(aim), aim, swaps=True)

    def column(self, figure: Callable[[Amounts], float]) -> list[Floats]:
        return [np.array([figure(amounts) for _, amounts in table], dtype=float) for table in self.tables]

    def joined(self, places: Sequence[int]) -> Chosen:
        return self.ordered(
            [option for table, place in zip(self.tables, places, strict=True) for option in table[place][0]]
        )

    def candidates(self) -> Iterator[Chosen]:
        yield from (
            chosen for size in range(3) for chosen in combinations(self.options, size) if self.is_allowed(chosen)
        )
        if self.judges_all:
            yield from map(self.joined, product(*(range(len(table)) for table in self.tables)))
            return
        costs, reductions = self.column(lambda amounts: amounts.cost), self.column(lambda amounts: amounts.reduction)
        yield from map(self.joined, unbeaten_choices(costs, reductions))
        worths = (
            self.column(lambda amounts: amounts.worth),
            self.column(lambda amounts: -np.inf if amounts.costs_lives else amounts.worth),
        )
        try:
            for loads, room, aims in self._conditions():
                for gains in (*worths, *aims):
                    yield from self._best(gains, loads, room)
                if self._budget is not None:
                    scale = self._budget or 1.0
                    priced = [np.column_stack([load, cost / scale]) for load, cost in zip(loads, costs, strict=True)]
                    for gains in (*worths, reductions):
                        yield from self._best(gains, priced, np.append(room, self._budget / scale))
        except UnsettledError:
            self.doubts.append(SEARCH_UNFINISHED())

    def _best(self, gains: Sequence[Floats], loads: Sequence[Floats], room: Floats) -> Iterator[Chosen]:
        self.progress("Choosing among the sets", None)
        if (places := best_choice(gains, loads, room)) is not None:
            yield self.joined(places)

    def _conditions(self) -> Iterator[tuple[list[Floats], Floats, list[list[Floats]]]]:
        """No condition; and that the risk is tolerable up to each year in which some option leaves service."""
        loads, rooms = [np.zeros((len(table), 0)) for table in self.tables], np.zeros(0)
        yield loads, rooms, []
        before, lives = self.sets.valuation.before, sorted({option.life for option in self.options})
        shifts = [
            group.shift(chosen)
            for group, table in zip(self.sets.groups, self.tables, strict=True)
            for chosen, _ in table[1:]
        ]
        limits = Limits(before, self.sets.criteria, (shift.after for shift in shifts))
        base, known = limits.loads(before), dict[tuple[str, ...], Floats]()

        def change(chosen: Chosen) -> Floats:
            if (key := tuple(option.id for option in chosen)) not in known:
                self.progress("Testing the sets against the criteria", None)
                known[key] = limits.loads(self.sets.after(chosen)) - base
            return known[key]

        for life in lives:
            added = [
                np.array([change(tuple(option for option in chosen if option.life >= life)) for chosen, _ in table])
                for table in self.tables
            ]
            at_stake = base + sum(load.max(axis=0) for load in added) > limits.room
            if at_stake.any():
                loads = [np.hstack([old, new[:, at_stake]]) for old, new in zip(loads, added, strict=True)]
                rooms = np.append(rooms, (limits.room - base)[at_stake])
                yield loads, rooms, [self.column(lambda amounts: -amounts.cost)]


def search(
    options: Sequence[OptionItem], sets: Sets, apart: Collection[tuple[str, str]], progress: Progress
) -> Searched:
    searcher, combined = _Search(options, sets, apart, progress), []
    for chosen in {tuple(option.id for option in chosen): chosen for chosen in searcher.candidates()}.values():
        progress("Judging the best sets", None)
        try:
            combined.append(sets.combination(chosen))
        except InputError as error:
            searcher.fail(chosen, error)
    # The search keeps to the limits of a tolerable curve, but knows nothing of the other reasons to bar a set.
    tolerable = [chosen for chosen in combined if not chosen.intolerable] or combined
    best = max(tolerable, key=lambda chosen: chosen.worth)
    if not searcher.judges_all and best.is_barred and (combined[0].intolerable or best.tolerable_for == np.inf):
        searcher.doubts.append(BEST_SET_BARRED())
    failures = [f"{name}: {why}" for name, why in searcher.failures.items()]
    details = [Detail(failure) for failure in failures[1:]]
    failed = [SETS_FAILED(details=details, count=len(failures), first=failures[0])] if failures else []
    return Searched(combined, [*failed, *searcher.doubts], not searcher.doubts)
