"""The catalogue entry of this package."""

from __future__ import annotations

from app.core.kind import Analysis, Kind
from app.models.windows.item import WindowItem


def _analysis() -> Analysis:
    from app.models.windows.analysis import evaluate

    return evaluate


TIME_WINDOW = Kind(
    WindowItem,
    _analysis,
    "Years are pooled while each next rate lies inside the Poisson interval so far (Sun, Zheng and Gang, 2018).",
)
