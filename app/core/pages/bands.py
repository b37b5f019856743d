"""What every item with random and judged inputs says of its band."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from app.core.pages.curves import curve_data
from app.core.pages.page import Fact
from app.core.results.bands import correlated
from app.core.results.result import Basis, Result
from app.core.values.units import Units
from app.risk.curve import Curve
from app.risk.uncertain.propagation import Propagated
from app.text import listed, number, rough, rounded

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
    judged = "All judged (epistemic) inputs are taken at the same level alpha."
    return [f"The band takes random (aleatory) inputs as independent{but}. {judged}"]


def band_facts(spread: Propagated | None, units: Units, samples: int) -> list[Fact]:
    if not spread:
        return []
    return [
        Fact(
            f"{units.loss_name}, {number(100 * spread.band.confidence)}% {end}",
            rounded(value, error) if error else value,
            units.loss,
            f"Sampling error ±{number(error, 2)} (95%), from {samples:,} draws."
            if samples
            else "Random inputs are held at their means.",
            f"pll_{end}",
        )
        for end, value, error in zip(("low", "high"), spread.pll, spread.pll_error, strict=True)
    ]


def band_sentence(curve: Curve, spread: Propagated | None, units: Units) -> str:
    point = f"{units.loss_name} is {number(curve.pll)} {units.loss}"
    if not spread:
        return f"{point}."
    ends = " to ".join(map(rough, spread.pll, spread.pll_error))
    return f"{point}, and from {ends} at {number(100 * spread.band.confidence)}% confidence."


def band_data(alpha: float, curve: Curve, spread: Propagated | None) -> dict[str, Any]:
    """Without uncertain inputs, the band is the curve."""
    lower, upper = (spread.band.lower, spread.band.upper) if spread else (curve, curve)
    return {
        "alpha": alpha,
        "pll": list(spread.pll) if spread else [curve.pll] * 2,
        "lower": curve_data(lower),
        "upper": curve_data(upper),
    }
