"""The detail of an option's result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from app.core.results.changed_curve import AppliedChanges
from app.models.options.appraisal import Appraisal
from app.models.options.interval import Intervals


@dataclass(frozen=True)
class Switch:
    """The value of one input at which the conclusion changes."""

    name: str
    now: float
    turns_at: float | None  # None if no allowed value changes the conclusion.


@dataclass(frozen=True)
class OptionDetail:
    appraisal: Appraisal
    applied: AppliedChanges
    intervals: Intervals | None = None
    switches: Sequence[Switch] | None = None  # Of its parameters. None while they are still to be computed.

    @property
    def is_firm(self) -> bool:
        """Whether its conclusion holds across the interval of its net worth."""
        return not (self.intervals and self.appraisal.is_weighed) or self.intervals.is_firm
