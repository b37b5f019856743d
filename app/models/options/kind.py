"""The catalogue entries of this package."""

from __future__ import annotations

from app.core.kind import Analysis, Kind
from app.models.options.item import DecisionItem, OptionItem


def _option() -> Analysis:
    from app.models.options.option import evaluate

    return evaluate


def _decision() -> Analysis:
    from app.models.options.decision import evaluate

    return evaluate


OPTION = Kind(
    OptionItem,
    _option,
    "The changed models are run again. GCAF = cost / risk reduction; NCAF takes off the economic benefit.",
    step=3,
    describes_ship=False,
)

DECISION = Kind(
    DecisionItem,
    _decision,
    "Every allowed set of options is run as a whole, and compared by its incremental GCAF.",
    step=4,
    describes_ship=False,
)
