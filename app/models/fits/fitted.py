"""What a fit or a profile hands on to other items."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from app.risk.fitting.mixture import Mixture


@dataclass(frozen=True)
class Fitted:
    """The detail of a fit's or a profile's result."""

    mixture: Mixture
    names: Sequence[str]
