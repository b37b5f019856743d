"""The values of basic events, and how their uncertainty reaches a top event."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from app.progress import Progress, silent
from app.risk.curve import Floats
from app.risk.faults.diagram import Diagram
from app.risk.faults.logic import Logic, directions
from app.risk.uncertain.propagation import CHUNK
from app.risk.uncertain.scenario import Scenario
from app.risk.uncertain.values import Judged, Numbers, Random, Value

Interval = tuple[Numbers, Numbers]
_MOST_TRIED = 6  # Judged events that act in both directions: every combination of their ends is tried.


class Chance(NamedTuple):
    """A variable's probability, or an initiator's frequency. It never falls as `value` rises."""

    key: str  # Of its draws, which the members of a common-cause group share.
    value: Value
    hours: float | None = None  # For a failure rate.
    factor: float = 1.0  # Of a human error's conditions.
    share: float = 1.0  # Its part, of a common-cause member's probability.
    is_frequency: bool = False

    def of(self, value: Numbers) -> Numbers:
        if self.is_frequency:
            return value
        return self.share * (
            np.minimum(value * self.factor, 1) if self.hours is None else -np.expm1(-value * self.hours)
        )

    @property
    def point(self) -> float:
        value = self.value.point
        if self.hours is None and value * self.factor <= 1:  # NumPy is slow for one number, and this case needs none.
            return self.share * (value * self.factor)
        return float(self.of(value))


def point_values(diagram: Diagram, chances: Mapping[str, Chance]) -> Floats:
    return np.array([chances[name].point for name in diagram.variables])


def _judged_key(name: str) -> str:
    """One for each variable, even in a group: only then is every output at its extreme at the ends of the cuts."""
    return f"event:{name}"


def _ends(diagram: Diagram, chances: Mapping[str, Chance], scenario: Scenario) -> tuple[Floats, Floats | None]:
    pairs = []
    for name in diagram.variables:
        chance = chances[name]
        low, high = scenario.interval(
            _judged_key(name) if isinstance(chance.value, Judged) else chance.key, chance.value
        )
        least = chance.of(low)
        pairs.append((least, least if low is high else chance.of(high)))
    ends = np.empty((2, len(pairs), max((np.size(end) for pair in pairs for end in pair), default=1)))
    for row, pair in enumerate(pairs):
        ends[0, row], ends[1, row] = pair
    return ends[0], None if all(low is high for low, high in pairs) else ends[1]


def bounds(
    diagram: Diagram, chances: Mapping[str, Chance], scenario: Scenario, progress: Progress = silent
) -> tuple[Floats, Floats]:
    """A row a root. Both are one object where there is only one value."""
    least, most = _ends(diagram, chances, scenario)
    low = diagram.extreme(least, most, False, progress)
    return low, low if most is None else diagram.extreme(least, most, True, progress)


def judged_values(diagram: Diagram, chances: Mapping[str, Chance]) -> dict[str, Judged]:
    return {_judged_key(name): value for name in diagram.variables if isinstance(value := chances[name].value, Judged)}


def split_groups(links: Iterable[Top | Conditional]) -> list[str]:
    """The keys of the judged common-cause groups whose variables take the ends of their one cut apart."""
    keys = {
        name: link.chances[name].key
        for link in links
        for name in link.diagram.variables
        if isinstance(link.chances[name].value, Judged)
    }
    return [key for key, count in Counter(keys.values()).items() if count > 1]


@dataclass(frozen=True, eq=False)
class Top:
    """The diagram's one root, times the demands if there are any."""

    diagram: Diagram
    chances: Mapping[str, Chance]
    demands: Chance | None = None

    @property
    def point(self) -> float:
        return self.diagram.at(point_values(self.diagram, self.chances))[0] * (
            self.demands.point if self.demands else 1
        )

    @property
    def judged(self) -> dict[str, Judged]:
        found = judged_values(self.diagram, self.chances)
        if self.demands and isinstance(self.demands.value, Judged):
            found[self.demands.key] = self.demands.value
        return found

    def interval(self, scenario: Scenario, progress: Progress = silent) -> Interval:
        low, high = bounds(self.diagram, self.chances, scenario, progress)
        fewest, most = scenario.interval(self.demands.key, self.demands.value) if self.demands else (1.0, 1.0)
        least = low[0] * fewest
        return least, least if low is high and fewest is most else high[0] * most


class Conditional:
    """A top event's probability, given earlier ones. The diagram's roots are their cases with and without it."""

    def __init__(self, diagram: Diagram, chances: Mapping[str, Chance]) -> None:
        self.diagram, self.chances = diagram, chances
        self.judged = judged_values(diagram, chances)
        self.point = float(_share(*diagram.at(point_values(diagram, chances))))

    def interval(self, scenario: Scenario) -> Interval:
        low, high = bounds(self.diagram, self.chances, scenario)
        least = _share(low[0], high[1])
        return least, least if low is high else _share(high[0], low[1])


def _share(part: Numbers, other: Numbers) -> Numbers:
    return part / np.maximum(part + other, 1e-300)


@dataclass(frozen=True)
class Spread:
    low: float
    high: float
    exact: bool


def spread(top: Top, logic: Logic, name: str, whole: Scenario, progress: Progress) -> Spread:
    """From the alpha/2 quantile of the least values to the 1 - alpha/2 quantile of the greatest."""
    acts = directions(logic, name)
    judged = {one: value for one in acts if one in top.chances and isinstance(value := top.chances[one].value, Judged)}
    by_key: dict[str, list[str]] = {}
    for one in judged:
        by_key.setdefault(top.chances[one].key, []).append(one)
    mixed = [names for names in by_key.values() if len(set().union(*(acts[one] for one in names))) > 1]
    tried = [names[0] for names in mixed if len(names) == 1][:_MOST_TRIED]
    used: Sequence[Chance] = [*top.chances.values(), *([top.demands] if top.demands else [])]
    draws = whole.draws if any(isinstance(one.value, Random) for one in used) else 0
    lows, highs = [], []
    for start in range(0, max(draws, 1), CHUNK):
        scenario = Scenario(whole.seed, min(CHUNK, draws - start), whole.alpha, start // CHUNK)
        low, high = np.full(scenario.width, np.inf), np.zeros(scenario.width)
        for ends in product(*(judged[one].cut(whole.alpha) for one in tried)):
            scenario.pinned.update(zip(map(_judged_key, tried), ends, strict=True))
            least, most = top.interval(scenario, progress)
            low, high = np.minimum(low, least), np.maximum(high, most)
        lows.append(low)
        highs.append(high)
    tail = float(whole.alpha) / 2
    return Spread(
        float(np.quantile(np.concatenate(lows), tail)),
        float(np.quantile(np.concatenate(highs), 1 - tail)),
        len(tried) == len(mixed),
    )
