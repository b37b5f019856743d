"""The probability of a node's states as an uncertain value, which a branch of an event tree can take."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from functools import cached_property

import numpy as np

from app.risk.curve import Floats
from app.risk.networks import bounds
from app.risk.networks.bounds import Question
from app.risk.networks.contraction import plan
from app.risk.networks.network import DrawnTables, Network
from app.risk.uncertain.drivers import at_the_ends
from app.risk.uncertain.formulas import Effect, Quantity
from app.risk.uncertain.scenario import AtPoints, Scenario
from app.risk.uncertain.values import Exact, Interval, Judged, Numbers, Random

_AT_ONCE = 2**22  # Numbers, over all the draws that are taken together.
_WIDEST = 2**14  # Open states, beyond which the bounds come from plain intervals.


class Query:
    """`is_whole` says that the evidence is only what earlier branches on the path have found.

    The branches of a sequence then multiply to one joint probability, which is linear in each table.
    """

    def __init__(self, network: Network, question: Question, is_whole: bool) -> None:
        self.network, self._is_whole = network, is_whole
        self.nodes = network.graph.bearing_on(question.target, question.evidence)
        bearing = {node: states for node, states in question.evidence.items() if node in self.nodes}
        self.question = question._replace(evidence=bearing)
        self._route = plan(network.graph, self.nodes).check()

    @property
    def work(self) -> int:
        """The products that one draw takes."""
        return self._route.work

    @cached_property
    def _at_points(self) -> tuple[Floats, Floats]:
        tables = {node: self.network.tables[node].points for node in self.nodes}
        return bounds.with_and_without(self._route, tables, self.question)

    @cached_property
    def point(self) -> float:
        return float(bounds.ratio(*self._at_points))

    @property
    def is_possible(self) -> bool:
        """Whether its evidence can occur."""
        return bool(sum(self._at_points) > 0)

    @cached_property
    def quantities(self) -> dict[str, Judged | Random]:
        entries = (entry for node in self.nodes for entry in self.network.tables[node].entries)
        return {key: value for entry in entries for key, value in entry.quantities.items()}

    @cached_property
    def essence(self) -> Hashable:
        tables, (target, states, evidence) = self.network.tables, self.question
        return (
            tuple((tables[node].essence, self.network.graph.parents[node]) for node in self.nodes),
            (target, states, frozenset(evidence.items())),
        )

    @cached_property
    def _places(self) -> dict[str, list[tuple[int, Effect]]]:
        """By judged quantity, the tables that it stands in."""
        places: dict[str, list[tuple[int, Effect]]] = {}
        for node in self.nodes:
            for entry in self.network.tables[node].entries:
                for key, effect in entry.effects.items():
                    places.setdefault(key, []).append((node, effect))
        return places

    def carriers(self, key: str) -> Mapping[str, Quantity]:
        return {self.network.tables[node].key: Exact(0.0) for node, _ in self._places.get(key, ())}

    @cached_property
    def _directions(self) -> dict[str, int]:
        """Empty, unless the bounds are reached with each judged quantity at the end that it acts towards."""
        judged = {key: places[0][1].value for key, places in self._places.items()}
        rises = {key: high >= low for key, (low, high) in at_the_ends(self.at, judged, 0).items()}
        corners = {key: np.array(value.cut(0))[:: 1 if rises[key] else -1] for key, value in judged.items()}
        outer = np.array(self.interval(Scenario(0, 0, 0.0))).ravel()
        is_reached = np.allclose(self.at(AtPoints(corners)), outer, rtol=1e-9, atol=0)
        return {key: 1 if rises[key] else -1 for key in judged} if is_reached else {}

    @cached_property
    def effects(self) -> dict[str, Effect]:
        effects = {}
        for key, places in self._places.items():
            ways = {(node, effect.shape) for node, effect in places}
            shape = ways.pop()[1] if len(ways) == 1 and self._is_whole else None
            effects[key] = Effect(places[0][1].value, shape, self._directions.get(key, 0))
        return effects

    def at(self, state: AtPoints) -> Numbers:
        return self.interval(state)[0]

    def interval(self, scenario: Scenario) -> Interval:
        if not self.quantities:
            return self.point, self.point
        return scenario.kept(self, self._places, lambda: self._interval(scenario))

    def _interval(self, scenario: Scenario) -> Interval:
        graph, drawn = self.network.graph, DrawnTables(self.network, self.nodes, scenario)
        order, widest = bounds.backwards(graph, self.nodes, self.question.target) if drawn.ranged else ((), 0)
        each = max(_AT_ONCE // max(self._route.work, 8 * min(widest, _WIDEST)), 1)
        low, high = np.empty(drawn.width), np.empty(drawn.width)
        for draws in (slice(start, start + each) for start in range(0, drawn.width, each)):
            tables, rooms = drawn.tables(draws)
            if not rooms:
                low[draws] = bounds.ratio(*bounds.with_and_without(self._route, tables, self.question))
            elif widest > _WIDEST:
                low[draws], high[draws] = bounds.by_intervals(self._route, tables, rooms, self.question)
            else:
                for end, upper in ((low, False), (high, True)):
                    end[draws] = bounds.by_induction(graph, order, tables, rooms, self.question, upper)
        return (_plain(np.minimum(low, high)), _plain(high)) if drawn.ranged else (_plain(low),) * 2


def _plain(values: Floats) -> Numbers:
    return float(values[0]) if len(values) == 1 else values
