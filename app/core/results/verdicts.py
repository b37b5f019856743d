"""Judges a result against criteria, and says so in a sentence."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from app.core.items.consequences import SPILL, Loss
from app.core.items.item import Item
from app.core.results.individual import IndividualRisk
from app.core.results.result import Result
from app.risk.border import compare
from app.risk.criterion import REGIONS, Criterion, Judgement, Region, judge
from app.risk.curve import Curve
from app.risk.derived_borders import steepest_slope
from app.text import listed, number, quoted, span

REGION_NAMES: dict[Region, str] = {"intolerable": "Intolerable", "alarp": "ALARP", "negligible": "Negligible"}
_ANY_SIZE = 1e15


@dataclass(frozen=True)
class Verdict:
    """`judgement` is None where the criterion cannot judge the curve; the sentence then says why."""

    curve: Item
    criterion: Item
    sentence: str
    judgement: Judgement | None = None
    band_regions: tuple[Region, Region] | None = None  # Of the band's lower and upper edge.
    warnings: Sequence[str] = ()
    steepest: float | None = None  # Of the lines through a straight border's anchor that contain the curve.
    reason: str = ""  # Why there is no judgement.
    shown_up_to: float | None = None  # For records: the N up to which their band stays under the upper border.
    other: Loss | None = None  # The consequence that was judged, if not that of the result's own curve.

    @property
    def title(self) -> str:
        return f"{self.curve.name}, {self.other.name.lower()}" if self.other else self.curve.name

    @property
    def ranges(self) -> str:
        return _ranges(self.judgement.upper.above) if self.judgement else ""


@dataclass(frozen=True)
class Overall:
    """The one verdict on a result. The plot, the advice, the report and the JSON output all take it from here."""

    name: str  # Of what is judged.
    verdicts: Sequence[Verdict]  # On its curve, by each criterion that matters.
    individual: Sequence[IndividualRisk]
    others: Sequence[Verdict] = ()  # On its other consequences, by the criteria in their units.
    reservations: Sequence[str] = ()
    broken: Sequence[str] = ()  # The names of the criteria that should judge it, but have an error.
    oil_is_unjudged: bool = False  # Whether it spills oil besides, and no criterion is for that.

    @property
    def every(self) -> list[Verdict]:
        return [*self.verdicts, *self.others]

    @property
    def band_reaches_intolerable(self) -> bool:
        return any(one.band_regions and one.band_regions[1] == "intolerable" for one in self.every)

    @property
    def needs_no_measure(self) -> bool:
        """Negligible, with nothing to put that in doubt."""
        is_in_doubt = self.reservations or self.band_reaches_intolerable or self.oil_is_unjudged
        return self.region == "negligible" and not is_in_doubt

    @property
    def decisive(self) -> str:
        """The part that gives it its region, in words."""
        if self.region in (self.curve_region, None):
            return "risk"
        others = (one.other for one in self.others if one.judgement and one.judgement.region == self.region)
        return next((f"risk of {one.in_words}" for one in others if one), "individual risk")

    @property
    def curve_region(self) -> Region | None:
        return _worst(one.judgement.region for one in self.verdicts if one.judgement)

    @property
    def individual_region(self) -> Region | None:
        return _worst(one.region for one in self.individual)

    @property
    def region(self) -> Region | None:
        """One part is enough to make a risk intolerable. To call it tolerable, the curve must have been judged."""
        others = [one.judgement.region for one in self.others if one.judgement]
        worst = _worst([*others, *(one.region for one in self.individual)])
        if self.curve_region is None or self.broken:
            return "intolerable" if "intolerable" in (worst, self.curve_region) else None
        return _worst([self.curve_region, worst or "negligible"])

    @property
    def reason(self) -> str:
        """Why its curve has no verdict."""
        if self.broken:
            return f"{quoted(self.broken)} must be corrected first"
        return "; ".join(dict.fromkeys(one.reason for one in self.verdicts)) or "no criterion is chosen"

    @property
    def alarms(self) -> list[str]:
        """A sentence if an individual risk is intolerable. No criterion is needed for that."""
        broken = [
            f"for {one.group} it is {number(one.risk)} a year, above the limit of {number(one.limit)}"
            for one in self.individual
            if one.region == "intolerable"
        ]
        return [f"The individual risk of “{self.name}” is intolerable: {'; '.join(broken)}."] if broken else []

    @property
    def as_a_whole(self) -> list[str]:
        """A sentence if the curve is negligible, and another part of its risk is not."""
        if self.region != "alarp" or self.curve_region != "negligible":
            return []
        groups = listed(one.group for one in self.individual if one.region == "alarp")
        part = f"individual risk of {groups}" if groups else self.decisive
        return [f"“{self.name}” lies in the ALARP region as a whole, since the {part} does."]

    @property
    def sentences(self) -> list[str]:
        withheld = (
            [f"“{self.name}” has no overall verdict, since {self.reason}."] if self.broken and not self.region else []
        )
        return [*self.alarms, *withheld, *self.as_a_whole, *(one.sentence for one in self.every)]


def _worst(regions: Iterable[Region]) -> Region | None:
    return max(regions, key=REGIONS.index, default=None)


def overall(item: Item, result: Result, criteria: Sequence[tuple[Item, Result]]) -> Overall:
    broken = [criterion.name for criterion, judging in criteria if judging.error]
    criteria = [(criterion, judging) for criterion, judging in criteria if not judging.error]
    own = [_verdict(item, result, *criterion) for criterion in criteria]
    # A study may hold lives and spills side by side; a mismatch matters only where it leaves a curve unjudged.
    others = [
        _verdict(item, result.of(key), *criterion, loss)
        for key, loss in result.losses.items()
        for criterion in criteria
        if key != result.measure and loss.known_by_its_unit and criterion[1].units.can_judge(loss.units)
    ]
    judging = [one for one in own if one.judgement] or own
    oil = result.losses.get(SPILL) if result.measure != SPILL else None
    is_unjudged = bool(oil and oil.curve.pll) and not any(one.other is oil for one in others)
    return Overall(item.name, judging, result.individual_risks, others, result.reservations, broken, is_unjudged)


def _verdict(
    item: Item, result: Result, criterion_item: Item, criterion_result: Result, other: Loss | None = None
) -> Verdict:
    curve, criterion, units = result.curve, criterion_result.criterion, criterion_result.units
    assert curve is not None and criterion is not None
    subject = f"For {other.in_words}, “{item.name}”" if other else f"“{item.name}”"
    reason = result.no_verdict
    if not units.can_judge(result.units):
        reason = f"the curve is in {result.units.loss}, and the criterion in {units.loss}"
    elif not curve.empty and curve.n[-1] < criterion.upper.first and criterion.lower:
        reason = f"the borders start at N = {number(criterion.upper.first)}, and the curve ends before that"
    if reason:
        sentence = f"{subject} has no verdict from “{criterion_item.name}”: {reason}."
        return Verdict(item, criterion_item, sentence, warnings=[sentence], reason=reason, other=other)

    judgement = judge(curve, criterion)
    sentence = _sentence(subject, criterion_item.name, judgement)
    regions = None
    if band := result.band:
        regions = judge(band.lower, criterion).region, judge(band.upper, criterion).region
        sentence += " " + _band_sentence(judgement.region, regions, f"Its {number(100 * band.confidence)}% band")
    warnings = [*criterion_result.reservations, *_reach_warnings(curve, criterion, criterion_item.name)]
    shown = _shown_up_to(result, criterion)
    if shown is not None and result.band and judgement.region != "intolerable":
        extent = f"beyond N = {number(shown)}" if shown else "at any N"
        sentence += f" There are too few casualty records to show that the risk is below the upper border {extent}."
        if shown < (largest := float(result.band.upper.n[-1])):
            warnings.append(
                f"The casualty records that “{item.name}” uses are too few to show that “{criterion_item.name}” is "
                f"met {extent}. An accident of up to N = {number(largest)} is possible, even if none is recorded. "
                "Estimate the risk of large accidents with a model, such as an event tree."
            )
    if units.borrowed_for(result.units):
        warnings.append(
            f"“{criterion_item.name}” is set per installation-year, not for ships: its verdict is for comparison only."
        )
    upper = criterion.upper
    steepest = steepest_slope(curve, upper.n[0], upper.f[0]) if len(upper.ends) == 1 else None
    return Verdict(
        item, criterion_item, sentence, judgement, regions, warnings, steepest, shown_up_to=shown, other=other
    )


def _shown_up_to(result: Result, criterion: Criterion) -> float | None:
    """The N up to which the records' band stays below the border, with no limit on the size of an accident."""
    if not result.unseen or not result.band:
        return None
    edge = result.band.upper
    levels = np.append(np.maximum(edge.F, result.unseen), result.unseen)
    above = compare(Curve.from_steps(np.append(edge.n, _ANY_SIZE), levels), criterion.upper).above
    if not above:
        return None
    return float(max(math.ceil(above[0][0]) - 1, 0)) if edge.whole or result.units.of_lives else above[0][0]


def _ranges(ranges: Sequence[tuple[float, float]]) -> str:
    return listed((span(low, high) for low, high in ranges), most=6)


def _ratio(ratio: float) -> str:
    """Never rounded to 1 from either side, since that is where the verdict changes."""
    return number(ratio, 8 if number(ratio) == "1" else 4)


def _sentence(subject: str, criterion: str, judgement: Judgement) -> str:
    upper = judgement.upper
    where = "" if upper.ratio is None else f"N = {number(upper.worst_n or 0)} (allowance ratio {_ratio(upper.ratio)})"
    if judgement.region == "intolerable":
        return (
            f"{subject} is intolerable under “{criterion}”: it lies above the upper border for "
            f"N = {_ranges(upper.above)}, worst at {where}."
        )
    closest = (
        f"it comes closest to the upper border at {where}"
        if where
        else "no part of it lies in the range of N that the border covers"
    )
    if judgement.region == "negligible":
        return f"{subject} is negligible under “{criterion}”: {closest}."
    no_lower = "" if judgement.lower else " The criterion has no lower border."
    return f"{subject} lies in the ALARP region of “{criterion}”: {closest}.{no_lower}"


def _band_sentence(region: Region, edges: tuple[Region, Region], band: str) -> str:
    low, high = edges
    if region != "intolerable" and high == "intolerable":
        return f"{band} crosses the upper border: the curve is tolerable, but its band is not."
    if low == high:
        return f"{band} gives the same verdict."
    if region == "intolerable":
        return f"{band} crosses the upper border: its lower edge is tolerable."
    return f"{band} crosses the lower border."


def _reach_warnings(curve: Curve, criterion: Criterion, name: str) -> list[str]:
    if curve.empty:
        return []
    reach = f"The curve reaches N = {number(curve.n[-1])}, but “{name}”"
    if curve.n[-1] > criterion.upper.last > criterion.upper.first:
        return [f"{reach} ends at {number(criterion.upper.last)} and gives no verdict on the part beyond."]
    if criterion.derived_for and curve.n[-1] > criterion.derived_for:
        return [f"{reach} was derived for at most {number(criterion.derived_for)}. Its line is extended."]
    return []
