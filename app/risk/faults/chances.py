"""The values of basic events, and how their uncertainty reaches a top event."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from app.progress import Progress, silent
from app.risk.curve import Floats
from app.risk.faults.bdd import Diagram
from app.risk.uncertain.formulas import Effect, Quantity, common_direction, effects_in, plausible, quantities_in
from app.risk.uncertain.propagation import CHUNK
from app.risk.uncertain.scenario import Scenario
from app.risk.uncertain.values import Interval, Judged, Numbers, Random

_MOST_TRIED = 6  # Judged quantities that act in both directions: every combination of their ends is tried.


class Chance(NamedTuple):
    """A variable's probability, or an initiator's frequency. It never falls as `value` rises."""

    key: str  # Of its value's draws: those of a parameter, a basic event or a common-cause group.
    value: Quantity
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


def _variable_key(name: str) -> str:
    return f"variable:{name}"


def _ends(diagram: Diagram, chances: Mapping[str, Chance], scenario: Scenario) -> tuple[Floats, Floats | None]:
    pairs = []
    for name in diagram.variables:
        chance = chances[name]
        low, high = scenario.interval(chance.key, chance.value)
        if scenario.pinned and (pinned := scenario.pinned.get(_variable_key(name))) is not None:
            low = high = np.clip(pinned, low, high)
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


class _DiagramFunction:
    """What follows from a diagram and the values of its variables."""

    def __init__(self, diagram: Diagram, chances: Mapping[str, Chance], demands: Chance | None = None) -> None:
        self.diagram, self.chances, self.demands = diagram, chances, demands
        self._inputs = {name: chances[name] for name in diagram.variables} | ({"": demands} if demands else {})

    @cached_property
    def quantities(self) -> dict[str, Judged | Random]:
        return {
            key: value
            for chance in self._inputs.values()
            for key, value in quantities_in(chance.key, chance.value).items()
        }

    @cached_property
    def _acting(self) -> dict[str, dict[str, Effect]]:
        """By judged quantity, its effect on each variable that it is in."""
        acting: dict[str, dict[str, Effect]] = {}
        for name, chance in self._inputs.items():
            for key, effect in effects_in(chance.key, chance.value).items():
                capped = not chance.is_frequency and plausible(chance.value, 0)[1] * chance.factor > 1
                if effect.shape is not None and (chance.hours is not None or capped):
                    effect = effect._replace(shape=chance if effect.direction else None)  # noqa: PLW2901
                acting.setdefault(key, {})[name] = effect
        return acting

    def _direction(self, name: str) -> int:
        return 0

    @cached_property
    def effects(self) -> dict[str, Effect]:
        effects = {}
        for key, by_variable in self._acting.items():
            first = next(iter(by_variable.values()))
            direction = common_direction(
                effect.direction * self._direction(name) for name, effect in by_variable.items()
            )
            effects[key] = Effect(
                first.value, first.shape if len(by_variable) == 1 else self if direction else None, direction
            )
        return effects

    def carriers(self, key: str) -> dict[str, Quantity]:
        return {
            _variable_key(name) if name else f"demands:{self._inputs[name].key}": self._inputs[name].value
            for name in self._acting.get(key, ())
        }

    @cached_property
    def essence(self) -> Hashable:
        diagram = self.diagram
        layers = tuple((diagram.variables[variable], nodes.start, nodes.stop) for variable, nodes in diagram.layers)
        arrays = diagram.low.tobytes(), diagram.high.tobytes()
        return type(self), tuple(self._inputs.items()), layers, arrays, *diagram.roots


class Top(_DiagramFunction):
    """The diagram's one root, times the demands if there are any. `acts` is as `logic.directions` gives it."""

    def __init__(
        self,
        diagram: Diagram,
        chances: Mapping[str, Chance],
        acts: Mapping[str, set[bool]],
        demands: Chance | None = None,
    ) -> None:
        super().__init__(diagram, chances, demands)
        self._acts = acts
        self._inputs = {name: chance for name, chance in self._inputs.items() if not name or name in acts}
        self.point = diagram.at(point_values(diagram, chances))[0] * (demands.point if demands else 1)

    def _direction(self, name: str) -> int:
        return common_direction(1 if causes else -1 for causes in self._acts[name]) if name else 1

    def interval(self, scenario: Scenario, progress: Progress = silent) -> Interval:
        low, high = bounds(self.diagram, self.chances, scenario, progress)
        fewest, most = scenario.interval(self.demands.key, self.demands.value) if self.demands else (1.0, 1.0)
        least = low[0] * fewest
        return least, least if low is high and fewest is most else high[0] * most


class Conditional(_DiagramFunction):
    """A top event's probability, given earlier ones. The diagram's roots are their cases with and without it."""

    def __init__(self, diagram: Diagram, chances: Mapping[str, Chance]) -> None:
        super().__init__(diagram, chances)
        self.point = float(_share(*diagram.at(point_values(diagram, chances))))

    def interval(self, scenario: Scenario) -> Interval:
        low, high = bounds(self.diagram, self.chances, scenario)
        least = _share(low[0], high[1])
        return least, least if low is high else _share(high[0], low[1])


def _share(part: Numbers, other: Numbers) -> Numbers:
    return part / np.maximum(part + other, 1e-300)


@dataclass(frozen=True)
class TopInterval:
    low: float
    high: float
    exact: bool


def spread(top: Top, whole: Scenario, progress: Progress) -> TopInterval:
    """From the alpha/2 quantile of the least values to the 1 - alpha/2 quantile of the greatest."""
    mixed = {key: effect for key, effect in sorted(top.effects.items()) if not effect.direction}
    tried = [key for key, effect in mixed.items() if effect.shape is not None][:_MOST_TRIED]
    draws = whole.draws if any(isinstance(quantity, Random) for quantity in top.quantities.values()) else 0
    lows, highs = [], []
    for start in range(0, max(draws, 1), CHUNK):
        scenario = Scenario(whole.seed, min(CHUNK, draws - start), whole.alpha, start // CHUNK)
        low, high = np.full(scenario.width, np.inf), np.zeros(scenario.width)
        for ends in product(*(mixed[key].value.cut(whole.alpha) for key in tried)):
            scenario.pinned.update(zip(tried, ends, strict=True))
            least, most = top.interval(scenario, progress)
            low, high = np.minimum(low, least), np.maximum(high, most)
        lows.append(low)
        highs.append(high)
    tail = float(whole.alpha) / 2
    return TopInterval(
        float(np.quantile(np.concatenate(lows), tail)),
        float(np.quantile(np.concatenate(highs), 1 - tail)),
        len(tried) == len(mixed),
    )
