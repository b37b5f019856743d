"""The details of the results of an option and of an assessment. They load without SciPy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from app.core.results.changed_curve import AppliedChanges
from app.core.results.result import Result
from app.core.results.verdicts import Overall
from app.models.options.advice import Advice
from app.models.options.appraisal import Appraisal
from app.models.options.combinations import Combination
from app.models.options.interval import Intervals
from app.models.options.valuation import Valuation


@dataclass(frozen=True)
class Switch:
    """The value of one input at which the conclusion changes."""

    name: str
    now: float
    turns_at: float | None  # None if no allowed value changes the conclusion.
    unit: str = ""


@dataclass(frozen=True)
class OptionDetail:
    appraisal: Appraisal
    applied: AppliedChanges
    intervals: Intervals | None = None
    switches: Sequence[Switch] | None = None  # Of its parameters. None while they are still to be computed.
    at_mean: Appraisal | None = None  # At the mean of the draws, if that turns its conclusion.

    @property
    def is_firm(self) -> bool:
        """Whether its conclusion holds across the interval of its net worth."""
        return not (self.intervals and self.appraisal.is_weighed) or self.intervals.is_firm


@dataclass(frozen=True)
class DecisionDetail:
    valuation: Valuation
    judged: Overall  # The risk with no option, by the assessment's criterion.
    ticked: Overall  # The same, by the ticked criteria.
    wholes: Sequence[Overall]  # Of the totals of which its curve is only a part.
    appraisals: Mapping[str, Appraisal]  # By the options' names.
    not_firm: Sequence[str]  # The options whose conclusions change within their intervals, but not at the mean.
    at_mean: Mapping[str, Appraisal]  # Of the options whose conclusions the mean of the draws turns.
    sets: Sequence[Combination] = ()  # These and the advice are missing while the sets wait to be started.
    are_sets_exact: bool = True  # Otherwise a better set may have been missed.
    advice: Advice | None = None
    # The risk that each advised set of several options leaves, also once some have left service, by their names.
    left_by_sets: Mapping[tuple[str, ...], tuple[Result, Overall]] = field(default_factory=dict)
    still_intolerable: Sequence[str] = ()  # The larger totals that are so with the adopted set.
    # By the name of the curve or of a larger total, the advised sets that leave it tolerable, but not for certain.
    in_doubt: Mapping[str, Sequence[Combination]] = field(default_factory=dict)

    @property
    def needs_no_measure(self) -> bool:
        """By every verdict that the curve has a part in."""
        others = (judged for judged in (self.ticked, *self.wholes) if judged.region)
        return all(judged.needs_no_measure for judged in (self.judged, *others))
