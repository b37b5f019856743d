"""The catalogue entries of this package."""

from __future__ import annotations

from app.core.kind import Analysis, Cells, Kind, model_settings
from app.models.fits import changes
from app.models.fits.item import FitItem, ProfileItem


def _analysis() -> Analysis:
    from app.models.fits.analysis import evaluate

    return evaluate


def _profiles() -> Analysis:
    from app.models.fits.profiles import evaluate

    return evaluate


FIT = Kind(
    FitItem,
    "A mixture of bounded power laws, after Kaneko, Arima, Yoshida and Yuzui (2015). Beyond the worst "
    "accident it is extrapolation.",
    settings=model_settings,
    cells=Cells(changes.inputs, changes.change, needs_result=True),
    analysis=_analysis,
)

PROFILE = Kind(
    ProfileItem,
    "A published mixture of bounded power laws for a ship type (Kaneko et al., 2015).",
    settings=model_settings,
    cells=Cells(changes.inputs, changes.change, needs_result=True),
    analysis=_profiles,
)
