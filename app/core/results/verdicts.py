"""Judges a result against criteria."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from app.core.items.consequences import SPILL, Loss
from app.core.items.item import Item
from app.core.results.at_mean import at_mean
from app.core.results.bands import loss_without_band
from app.core.results.individual import IndividualRisk
from app.core.results.result import Result
from app.risk.border import compare
from app.risk.criterion import REGIONS, Criterion, Judgement, Region, judge
from app.risk.curve import Curve
from app.risk.derived_borders import steepest_slope
from app.text import number, quoted

_ANY_SIZE = 1e15


@dataclass(frozen=True)
class Verdict:
    """`judgement` is None where the criterion cannot judge the curve; `reason` then says why."""

    curve: Item
    criterion: Item
    judgement: Judgement | None = None
    band_regions: tuple[Region, Region] | None = None  # Of the band's lower and upper edge.
    band_confidence: float | None = None
    steepest: float | None = None  # Of the lines through a straight border's anchor that contain the curve.
    reason: str = ""  # Why there is no judgement.
    shown_up_to: float | None = None  # For records: the N up to which their band stays under the upper border.
    other: Loss | None = None  # The consequence that was judged, if not that of the result's own curve.

    @property
    def region(self) -> Region | None:
        return self.judgement.region if self.judgement else None

    @property
    def title(self) -> str:
        return f"{self.curve.name}, {self.other.name.lower()}" if self.other else self.curve.name


@dataclass(frozen=True)
class Overall:
    """The one verdict on a result. The plot, the advice, the report and the JSON output all take it from here."""

    name: str  # Of what is judged.
    verdicts: Sequence[Verdict]  # On its curve, by each criterion that matters.
    individual: Sequence[IndividualRisk]
    others: Sequence[Verdict] = ()  # On its other consequences, by the criteria in their units.
    is_partial: bool = False  # Whether a caveat says that a part of the risk is missing from this verdict.
    broken: Sequence[str] = ()  # The names of the criteria that should judge it, but have an error.
    oil_is_unjudged: bool = False  # Whether it spills oil besides, and no criterion is for that.
    at_mean: Overall | None = None  # The verdict at the mean of the draws, if that can be told from the point values.
    is_of_measure: bool = False  # Whether it is the risk with an option.

    @property
    def every(self) -> list[Verdict]:
        return [*self.verdicts, *self.others]

    @property
    def band_reaches_intolerable(self) -> bool:
        return any(verdict.band_regions and verdict.band_regions[1] == "intolerable" for verdict in self.every)

    @property
    def may_be_intolerable(self) -> bool:
        """It is not at its point values, but it is somewhere within its band."""
        return self.region != "intolerable" and self.band_reaches_intolerable

    @property
    def band_reaches(self) -> Region | None:
        """The gravest region within its bands, if that is graver than its own."""
        worst = _worst(verdict.band_regions[1] for verdict in self.every if verdict.band_regions)
        return worst if REGIONS.index(worst or "negligible") > REGIONS.index(self.region or "alarp") else None

    @property
    def intolerable_parts(self) -> list[str]:
        """In words, as `decisive` is."""
        losses = (verdict.other for verdict in self.every if verdict.region == "intolerable")
        groups = (f"individual risk of {risk.group}" for risk in self.individual if risk.region == "intolerable")
        return [*dict.fromkeys(f"risk of {loss.in_words}" if loss else "risk" for loss in losses), *groups]

    @property
    def needs_no_measure(self) -> bool:
        """Negligible, with nothing to put that in doubt."""
        is_in_doubt = self.is_partial or self.band_reaches or self.oil_is_unjudged
        return self.region == "negligible" and not is_in_doubt and not self.mean_turns_it

    @property
    def mean_turns_it(self) -> bool:
        return self.at_mean is not None and self.at_mean.region != self.region

    @property
    def deciding(self) -> Verdict | None:
        """The verdict that gives it its region. None if it has no region, or has that from an individual risk alone."""
        verdicts = gravest_first(self.every) if self.region else ()
        return next((verdict for verdict in verdicts if verdict.region == self.region), None)

    @property
    def criterion(self) -> str | None:
        """The name of the one that gives it its region."""
        return self.deciding.criterion.name if self.deciding else None

    @property
    def criteria(self) -> list[str]:
        """The names of those that have judged it."""
        return list(dict.fromkeys(verdict.criterion.name for verdict in self.every if verdict.judgement))

    @property
    def decisive(self) -> str:
        """The part that gives it its region, in words."""
        if not (verdict := self.deciding):
            return "individual risk" if self.region else "risk"
        return f"risk of {verdict.other.in_words}" if verdict.other else "risk"

    @property
    def curve_region(self) -> Region | None:
        return _worst(verdict.region for verdict in self.verdicts)

    @property
    def individual_region(self) -> Region | None:
        return _worst(risk.region for risk in self.individual)

    @property
    def region(self) -> Region | None:
        """One part is enough to make a risk intolerable. To call it tolerable, the curve must have been judged."""
        worst = _worst([*(verdict.region for verdict in self.others), self.individual_region])
        if self.curve_region is None or self.broken:
            return "intolerable" if "intolerable" in (worst, self.curve_region) else None
        return _worst([self.curve_region, worst or "negligible"])

    @property
    def reason(self) -> str:
        """Why its curve has no verdict."""
        if self.broken:
            return f"{quoted(self.broken)} must be corrected first"
        return "; ".join(dict.fromkeys(verdict.reason for verdict in self.verdicts)) or "no criterion is chosen"


def gravest_first(verdicts: Iterable[Verdict]) -> list[Verdict]:
    """By region. Within one, a result's own curve comes first, and then the verdict with the least allowance ratio."""

    def mildness(verdict: Verdict) -> tuple[int, bool, float]:
        if not (judgement := verdict.judgement):
            return 1, False, 0.0
        ratio = judgement.upper.ratio
        return -REGIONS.index(judgement.region), bool(verdict.other), math.inf if ratio is None else ratio

    return sorted(verdicts, key=mildness)


def _worst(regions: Iterable[Region | None]) -> Region | None:
    return max(filter(None, regions), key=REGIONS.index, default=None)


def overall(item: Item, result: Result, criteria: Sequence[tuple[Item, Result]]) -> Overall:
    broken = [criterion.name for criterion, borders in criteria if borders.obstacle]
    criteria = [(criterion, borders) for criterion, borders in criteria if not borders.obstacle]
    verdicts = [verdict_by(item, result, result.main, *criterion) for criterion in criteria]
    others = [
        verdict_by(item, result, loss, *criterion)
        for key, loss in result.losses.items()
        for criterion in criteria
        if key != result.measure and loss.known_by_its_unit and criterion[1].units.can_judge(loss.units)
    ]
    # A study may hold lives and spills side by side; a mismatch matters only where it leaves a curve unjudged.
    verdicts = [verdict for verdict in verdicts if verdict.judgement] or verdicts
    oil = result.losses.get(SPILL) if result.measure != SPILL else None
    oil_is_unjudged = bool(oil and oil.curve.pll) and not any(verdict.other is oil for verdict in others)
    mean = overall(item, drawn, criteria) if not broken and (drawn := at_mean(result)) else None
    doubts = bool(result.unjudged), broken, oil_is_unjudged, mean
    return Overall(item.name, verdicts, result.individual_risks, others, *doubts, item.is_measure)


def verdict_by(item: Item, result: Result, loss: Loss, criterion_item: Item, criterion_result: Result) -> Verdict:
    """One criterion's verdict on one of the result's consequences."""
    result, other = result.of(loss.key), None if loss.key == result.measure else loss
    curve, criterion, units = loss.judged_curve, criterion_result.criterion, criterion_result.units
    assert criterion is not None
    reason = result.no_verdict
    if not units.can_judge(result.units):
        reason = f"the curve is in {result.units.loss}, and the criterion in {units.loss}"
    elif not curve.empty and curve.n[-1] < criterion.upper.first and criterion.lower:
        reason = f"the borders start at N = {number(criterion.upper.first)}, and the curve ends before that"
    if reason:
        return Verdict(item, criterion_item, reason=reason, other=other)
    band, upper = loss.judged_band, criterion.upper
    edges = (judge(band.lower, criterion).region, judge(band.upper, criterion).region) if band else None
    return Verdict(
        item,
        criterion_item,
        judge(curve, criterion),
        None if edges and edges[0] == edges[1] and loss_without_band(loss) else edges,  # That would show nothing.
        band.confidence if band else None,
        steepest_slope(curve, upper.n[0], upper.f[0]) if len(upper.ends) == 1 else None,
        shown_up_to=_shown_up_to(result, criterion),
        other=other,
    )


def _shown_up_to(result: Result, criterion: Criterion) -> float | None:
    """The N up to which the records' band stays below the border, with no limit on the size of an accident."""
    if not result.unseen or not (band := result.main.judged_band):
        return None
    edge = band.upper
    levels = np.append(np.maximum(edge.F, result.unseen), result.unseen)
    above = compare(Curve.from_steps(np.append(edge.n, _ANY_SIZE), levels), criterion.upper).above
    if not above:
        return None
    return float(max(math.ceil(above[0][0]) - 1, 0)) if edge.whole or result.units.of_lives else above[0][0]
