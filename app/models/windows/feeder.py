"""A window's rate of accidents as the frequency of an initiating event."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from app.core.items.feeder import Fed, Feeder, Fork
from app.core.results.result import Result
from app.models.windows.analysis import Window
from app.risk.uncertain.values import from_counts


class RateFeeder(Feeder):
    def __init__(self, result: Result) -> None:
        self._window, self._exposure = result.detail_as(Window), result.units.exposure

    def exposure(self, part: str, initiating: bool) -> str:
        return self._exposure

    def feed(self, fork: Fork, path: Sequence[object]) -> Mapping[int, Fed]:
        rate = from_counts(self._window.accidents, self._window.exposure, True).scaled(self._window.factor)
        return dict.fromkeys(fork.parts, Fed(rate))
