"""The band of an item with random and judged inputs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from app.core.findings import Finding
from app.core.items.consequences import Loss
from app.core.items.item import Item, UncertainItem
from app.core.results.findings import OUTER_BOUND, THINNED_BAND
from app.core.results.result import Context
from app.risk.uncertain.model import Model
from app.risk.uncertain.propagation import Propagated, propagate
from app.risk.uncertain.sampling import Sampler
from app.risk.uncertain.values import Random

_QUICK = 2e7  # Draws times the size of the model; more than this waits to be started.


class Sampling(NamedTuple):
    """For an item with no settings of its own. The defaults are those of an event tree."""

    alpha: float = 0.1
    samples: int = 1000

    @classmethod
    def of(cls, item: Item) -> Sampling:
        return cls(item.alpha, item.samples) if isinstance(item, UncertainItem) else cls()


def correlated(quantities: Mapping[str, object], sampler: Sampler) -> list[tuple[str, str, float]]:
    """The keys and the rank correlation of each pair that is drawn among these quantities."""
    return [pair for pair in sampler.pairs if all(isinstance(quantities.get(key), Random) for key in pair[:2])]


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


def loss_without_band(loss: Loss) -> float:
    """The part of a total's expected loss that has no band, if that is most of it, and otherwise 0.

    Its interval then says little of the whole, and is given only for the other parts.
    """
    if not loss.model or not loss.band:
        return 0.0
    certain = sum(part.point for part in loss.model.addends if part.certain)
    return certain if certain > loss.curve.pll / 2 else 0.0


def band_notes(model: Model, spread: Propagated | None, context: Context) -> list[Finding]:
    """Where the band may be too wide. That errs on the safe side, so neither is a caveat."""
    loose = () if context.quick or model.certain else model.loose
    notes = [OUTER_BOUND(quantities=[context.label(key) for key in loose])] if loose else []
    return notes + ([THINNED_BAND()] if spread and spread.thinned else [])
