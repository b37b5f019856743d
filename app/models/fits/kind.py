"""The catalogue entries of this package."""

from __future__ import annotations

from app.core.kind import Kind, TableInputs, model_settings
from app.models.fits import changes
from app.models.fits.item import FitItem, ProfileItem

FIT = Kind(
    FitItem,
    "fits.md",
    "A mixture of bounded power laws, after Kaneko, Arima, Yoshida and Yuzui (2015). Beyond the worst "
    "accident it is extrapolation.",
    settings=model_settings,
    cells=TableInputs(changes.inputs, changes.change, needs_result=True),
)

PROFILE = Kind(
    ProfileItem,
    "fits.md#published-ship-types",
    "A published mixture of bounded power laws for a ship type (Kaneko et al., 2015).",
    settings=model_settings,
    cells=TableInputs(changes.inputs, changes.change, needs_result=True),
    prefix="profile_",
)
