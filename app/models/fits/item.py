"""The saved fields of a fit and of a published risk profile."""

from __future__ import annotations

from typing import ClassVar, Literal, Self

from app.core.fields import setting
from app.core.items.item import CurveItem
from app.core.items.ship import Ship

PARAMETERS = ("Exponent b", "Limit L", "Share r")
MOST_GROUPS = 6
LARGEST_CAP = 1_000_000
Parameters = tuple[tuple[str, str, str], ...]


class FitItem(CurveItem):
    title = "Fit"
    grids: ClassVar = {"fixed": PARAMETERS}

    kind: Literal["fit"] = "fit"
    records: str
    method: Literal["least-squares", "likelihood"] = setting(
        "least-squares",
        "Method",
        "Least squares on the tail is the published method (Kaneko et al., 2015).",
        choices={"least-squares": "Least squares", "likelihood": "Maximum likelihood"},
    )
    groups: int | None = setting(
        None,
        "Sub-groups",
        "If this is empty, the number with the least Bayesian information criterion (BIC) is used.",
        editor="whole",
        ge=1,
        le=MOST_GROUPS,
        blank="automatic",
    )
    fewest: int = setting(
        1,
        "Compare from",
        "The fewest sub-groups in the comparison.",
        "sub-groups",
        editor="whole",
        ge=1,
        le=MOST_GROUPS,
    )
    most: int = setting(
        4, "Compare up to", "Kaneko et al. (2015) use at most 4.", "sub-groups", editor="whole", ge=1, le=MOST_GROUPS
    )
    column: str = setting(
        "", "Sub-groups from", "A column of the records; each of its values is fitted alone.", blank="no column"
    )
    cap: int | None = setting(
        None,
        "Cap",
        "The most persons on board. No fitted limit is above it. The band reaches as far as that of the records.",
        "persons",
        editor="whole",
        ge=1,
        le=LARGEST_CAP,
        blank="the largest possible N, or twice the worst",
    )
    fixed: Parameters = ()  # As typed; a blank is fitted.
    supposed: bool = False  # An option has changed the parameters, which then need not suit the records.
    resamples: int = setting(
        0,
        "Bootstrap",
        "How often the fit is repeated on simulated data, to test it and to give its parameters a range. 200 is usual.",
        "resamples",
        editor="whole",
        ge=0,
        le=20_000,
    )
    confidence: float = setting(
        90.0,
        "Confidence",
        "The confidence level of the band. If the records have a higher one, it is used.",
        "%",
        gt=0,
        le=99.9,
    )
    show_groups: bool = setting(
        False, "Draw sub-groups", "Draws each sub-group as a thin line under the fit.", reported=False
    )

    def with_ship_defaults(self, ship: Ship) -> Self:
        """It has the people of its records."""
        return self

    @property
    def parent_id(self) -> str:
        return self.records

    def settings(self) -> tuple[str, ...]:
        counts = () if self.column else ("groups",) if self.groups else ("groups", "fewest", "most")
        return "method", *counts, "column", "cap", "resamples", "confidence", "show_groups"


class ProfileItem(CurveItem):
    title = "Risk profile"
    grids: ClassVar = {"parameters": PARAMETERS}

    kind: Literal["profile"] = "profile"
    frequency: float = setting(1e-3, "F(1)", "How often there is a fatal accident.", "per ship-year", gt=0, le=1e6)
    parameters: Parameters = (("1", "100", "1"),)
    source: str = setting("", "Source", "Where the profile is published.", editor="paragraph")
    caveat: str = ""
    show_groups: bool = setting(
        False, "Draw sub-groups", "Draws each sub-group as a thin line under the curve.", reported=False
    )

    def settings(self) -> tuple[str, ...]:
        return "frequency", "show_groups", "source"
