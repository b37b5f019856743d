"""What every item with random and judged inputs says of its band."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from app.core.items.consequences import Loss
from app.core.pages.curves import curve_data
from app.core.pages.page import Fact
from app.core.results.bands import correlated
from app.core.results.result import Basis, Result
from app.core.values.units import Units
from app.risk.curve import Band, Curve
from app.risk.uncertain.mean import mean_of
from app.risk.uncertain.propagation import Propagated
from app.risk.uncertain.values import Random
from app.text import listed, number, rough, rough_span, rounded

NOT_COMPUTED = "The band is not computed yet."


def correlations(quantities: Mapping[str, object], basis: Basis) -> list[str]:
    return [
        f"“{basis.label(first)}” and “{basis.label(second)}” at {number(rank)}"
        for first, second, rank in correlated(quantities, basis.sampler)
    ]


def band_method(result: Result) -> list[str]:
    """What the band assumes, or that it is still to come. Nothing for a result with no uncertain input."""
    if not result.model or result.model.certain:
        return []
    if not result.band:
        return [NOT_COMPUTED]
    pairs = correlations(result.model.quantities, result.basis)
    but = f", apart from the rank correlation of {listed(pairs)}" if pairs else ""
    has_random = any(isinstance(value, Random) for value in result.model.quantities.values())
    random = [f"The band takes random (aleatory) inputs as independent{but}."] * has_random
    judged = ["All judged (epistemic) inputs are taken at the same level alpha."] * result.model.judged
    return [" ".join(random + judged)]


def band_facts(spread: Propagated | None, units: Units, samples: int, without_band: float = 0.0) -> list[Fact]:
    """With the loss `without_band` of a total, the interval is that of its other parts."""
    if not spread:
        return []
    name = units.loss_name + " of the parts with a band" * bool(without_band)
    ends = [end - without_band for end in spread.pll]
    shown = [rounded(end, error) if error else end for end, error in zip(ends, spread.pll_error, strict=True)]
    if number(ends[0]) == number(ends[1]):
        return []  # The sentence has the further digits that tell them apart.
    return [
        Fact(
            f"{name}, {number(100 * spread.band.confidence)}% {end}",
            value,
            units.loss,
            f"Sampling error ±{number(error, 2)} (95%), from {samples:,} draws."
            if samples
            else "Random inputs are held at their means.",
            f"pll_{end}",
        )
        for end, value, error in zip(
            ("low", "high"), shown if shown[0] < shown[1] else ends, spread.pll_error, strict=True
        )
    ]


def mean_facts(loss: Loss) -> list[Fact]:
    if not (mean := mean_of(loss.band)):
        return []
    drawn = f"Sampling error ±{number(mean.error, 2)} (95%), from {mean.draws:,} draws."
    note = drawn if mean.error else "No random input moves it."
    value = rounded(mean.pll, mean.error) if mean.error else mean.pll
    return [Fact(f"{loss.units.loss_name}, mean of the draws", value, loss.units.loss, note, "pll_mean")]


def mean_sentence(band: Band | None) -> str:
    """To follow the point value. It is empty unless the mean clearly differs from that."""
    mean = mean_of(band)
    return f" The mean of the draws is {rough(mean.pll, mean.error)}." if mean and mean.clear_shift else ""


def interval_of_parts(
    pll: float,
    without_band: float,
    ends: Sequence[float],
    confidence: float,
    errors: Sequence[float | None] = (None, None),
) -> str:
    """In place of a total's interval. `ends` and their `errors` are those of the whole."""
    if ends[1] - without_band <= 1e-9 * pll:
        return "The parts with a band add nothing, so no interval is given."
    share = without_band / pll
    most = "Nearly all" if share >= 0.995 else f"{share:.0%}"
    others = rough_span([max(end - without_band, 0) for end in ends], errors)
    return (
        f"{most} of the total has no band, so no interval is given for the whole. The parts with a band add "
        f"{number(pll - without_band, 3)} ({number(100 * confidence)}% interval: {others})."
    )


def band_sentence(curve: Curve, spread: Propagated | None, units: Units, without_band: float = 0.0) -> str:
    point = f"{units.loss_name} is {number(curve.pll)} {units.loss}"
    if not spread:
        return f"{point}."
    mean, confidence = mean_sentence(spread.band), spread.band.confidence
    if without_band:
        parts = interval_of_parts(curve.pll, without_band, spread.pll, confidence, spread.pll_error)
        return f"{point}.{mean} {parts}"
    if math.isclose(*spread.pll, rel_tol=1e-8):
        return f"{point}, and its uncertain inputs do not move it."
    ends = rough_span(spread.pll, spread.pll_error)
    return f"{point}, and from {ends} at {number(100 * confidence)}% confidence.{mean}"


def band_data(alpha: float, curve: Curve, spread: Propagated | None) -> dict[str, Any]:
    """Without uncertain inputs, the band is the curve."""
    lower, upper = (spread.band.lower, spread.band.upper) if spread else (curve, curve)
    return {
        "alpha": alpha,
        "pll": list(spread.pll) if spread else [curve.pll] * 2,
        "lower": curve_data(lower),
        "upper": curve_data(upper),
    }
