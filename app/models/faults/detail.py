"""What a fault tree hands on to its drawing and to event trees."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from app.models.faults.building import Builder


@dataclass(frozen=True, eq=False)
class FaultDetail:
    probabilities: Mapping[str, float]  # By label. Those in `built.frequencies` are frequencies.
    built: Builder
