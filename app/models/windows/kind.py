"""The catalogue entry of this package."""

from __future__ import annotations

from app.core.items.feeder import Feeder
from app.core.kind import Feeds, Kind
from app.core.results.result import Context, Result
from app.models.windows.item import WindowItem


def _feeder(result: Result, context: Context) -> Feeder:
    from app.models.windows.feeder import RateFeeder

    return RateFeeder(result)


TIME_WINDOW = Kind(
    WindowItem,
    "curves.md#time-window",
    "Years are pooled as long as the next year's rate lies inside the Poisson interval of the years pooled so far "
    "(Sun, Zheng and Gang, 2018).",
    feeds=Feeds(_feeder),
)
