"""What every item with random and judged inputs says of its band."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from app.core.findings import Finding, Problem
from app.core.items.consequences import Loss
from app.core.items.item import Item, UncertainItem
from app.core.pages.curves import curve_data
from app.core.pages.page import Fact
from app.core.results.result import Context
from app.core.values.units import Units
from app.risk.curve import Curve
from app.risk.uncertain.model import Model
from app.risk.uncertain.propagation import Propagated, propagate
from app.risk.uncertain.values import Random
from app.text import listed, number, quoted, rough, rounded

_QUICK = 2e7  # Draws times the size of the model; more than this waits to be started.
_WAITING = "The band needs many draws (Monte Carlo samples): press F9 to compute it."


class Sampling(NamedTuple):
    """For an item with no settings of its own. The defaults are those of an event tree."""

    alpha: float = 0.1
    samples: int = 1000

    @classmethod
    def of(cls, item: Item) -> Sampling:
        return cls(item.alpha, item.samples) if isinstance(item, UncertainItem) else cls()


def waiting(context: Context) -> str:
    """In place of what is said of a band."""
    return "The band is not computed yet." if context.quick else _WAITING


def correlated(quantities: Mapping[str, object], context: Context) -> list[str]:
    return [
        f"“{context.label(one)}” and “{context.label(other)}” at {number(rank)}"
        for one, other, rank in context.sampler.pairs
        if isinstance(quantities.get(one), Random) and isinstance(quantities.get(other), Random)
    ]


def assumptions(model: Model, context: Context) -> str:
    pairs = correlated(model.quantities, context)
    but = f", apart from the rank correlation of {listed(pairs)}" if pairs else ""
    return (
        f"The band takes random (aleatory) inputs as independent{but}. All judged (epistemic) inputs are taken at the "
        "same level alpha."
    )


def find_band(item: UncertainItem | Sampling, model: Model, size: int, context: Context) -> Propagated | None:
    """None while it waits to be started. It is kept under the model's numbers, so a new label draws nothing again."""
    if context.quick:
        return None
    keep = context.long_work if item.samples * size > _QUICK else context.memo
    return keep(
        ("band", model.identity, item.alpha, item.samples, context.sampler),
        lambda: propagate(model, item.alpha, item.samples, context.sampler, context.progress),
    )


def with_bands(losses: Iterable[Loss], item: UncertainItem | Sampling, size: int, context: Context) -> dict[str, Loss]:
    """By their keys. The arguments are those of `find_band`."""
    banded = {}
    for loss in losses:
        spread = find_band(item, loss.model, size, context) if loss.model and not loss.model.certain else None
        banded[loss.key] = replace(loss, band=spread.band, interval=spread.pll) if spread else loss
    return banded


def band_facts(found: Propagated, units: Units, samples: int) -> list[Fact]:
    def note(error: float) -> str:
        return (
            f"Sampling error ±{number(error, 2)} (95%), from {samples:,} draws."
            if samples
            else "Random inputs are held at their means."
        )

    percent = number(100 * found.band.confidence)
    return [
        Fact(
            f"{units.loss_name}, {percent}% {end}",
            rounded(value, error) if error else value,
            units.loss,
            note(error),
            f"pll_{end}",
        )
        for end, value, error in zip(("low", "high"), found.pll, found.pll_error, strict=True)
    ]


def band_problems(found: Propagated | None) -> list[Finding]:
    note = Problem(
        "note",
        "The curve has many steps. Its band is computed at some of them. Between those, it may be too wide, but not "
        "too narrow.",
    )
    return [note] if found and found.thinned else []


def outer_bound_problems(model: Model, context: Context) -> list[Finding]:
    if not (loose := model.loose):
        return []
    message = (
        "The band is an outer bound, and may be too wide: the calculation could not give "
        f"{quoted(map(context.label, loose))} exactly the same value in every use. This happens if a parameter is "
        "used twice on one path or acts in several ways, or if too many parameters are shared."
    )
    return [Problem("warning", message)]


def band_sentence(curve: Curve, found: Propagated | None, units: Units) -> str:
    within = (
        f", and from {' to '.join(map(rough, found.pll, found.pll_error))} at {number(100 * found.band.confidence)}% "
        "confidence"
        if found
        else ""
    )
    return f"{units.loss_name} is {number(curve.pll)} {units.loss}{within}."


def band_data(alpha: float, curve: Curve, found: Propagated | None) -> dict[str, Any]:
    """Without uncertain inputs, the band is the curve."""
    lower, upper = (found.band.lower, found.band.upper) if found else (curve, curve)
    return {
        "alpha": alpha,
        "pll": list(found.pll) if found else [curve.pll] * 2,
        "lower": curve_data(lower),
        "upper": curve_data(upper),
    }
