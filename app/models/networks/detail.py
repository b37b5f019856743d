"""The numbers of a network: for its page, its drawing, and the event trees that it feeds."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.core.results.drivers import Drivers
from app.models.networks.builder import NetworkBuilder
from app.models.networks.item import NetworkNode


class DrivingNode(NamedTuple):
    """The probability of the chosen state, by the index of each state of another node."""

    node: NetworkNode
    forced: Mapping[int, float]
    observed: Mapping[int, float]


class Uncertainty(NamedTuple):
    """Of the chosen state's probability."""

    quantities: Mapping[str, object]
    interval: tuple[float, float] | None = None  # None while it waits to be started.
    drivers: Drivers | None = None


@dataclass(frozen=True, eq=False)
class NetworkDetail:
    built: NetworkBuilder
    probabilities: Mapping[str, float]  # Given the evidence, by the id of the state. Empty if that is impossible.
    evidence_probability: float = 0.0
    ranking: Sequence[DrivingNode] | None = None  # The strongest first. None if it is not asked for.
    uncertainty: Uncertainty | None = None
