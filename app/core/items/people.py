"""Who is exposed to a ship's accidents."""

from __future__ import annotations

from app.core.fields import Frozen, setting
from app.core.units.reader import SHARE_OF_YEAR

_SHARES = {"passengers": "passenger_share", "crew": "crew_share", "public": "public_share"}


class People(Frozen):
    """Who is exposed, for individual risk."""

    passengers: float | None = setting(
        None, "Passengers", "The average number on board.", "persons", ge=0, le=1e12, blank="as the ship has"
    )
    passenger_share: float = setting(
        1.0,
        "Passenger's time on board",
        "The share of a year that one passenger is on board. 1 is the most cautious value.",
        "of a year",
        measure=SHARE_OF_YEAR,
        gt=0,
        le=1,
    )
    crew: float | None = setting(
        None, "Crew", "The average number on board.", "persons", ge=0, le=1e12, blank="as the ship has"
    )
    crew_share: float = setting(
        1.0,
        "Crew's time on board",
        "The share of a year that one crew member is on board. 1 is the most cautious value.",
        "of a year",
        measure=SHARE_OF_YEAR,
        gt=0,
        le=1,
    )
    public: float | None = setting(
        None,
        "Public",
        "The number of persons ashore who are most exposed. Deaths ashore are divided among them.",
        "persons",
        ge=0,
        le=1e12,
        blank="none",
    )
    public_share: float = setting(
        1.0,
        "Public's time nearby",
        "The share of a year that one of these persons is nearby. 1 is the most cautious value.",
        "of a year",
        measure=SHARE_OF_YEAR,
        gt=0,
        le=1,
    )
    new_ship: bool = setting(
        False, "Targets for a new ship", "Lowers the upper limits of individual risk in IMO MSC 72/16 to a tenth."
    )

    @property
    def on_board(self) -> float:
        return (self.passengers or 0) + (self.crew or 0)

    @property
    def given(self) -> bool:
        return bool(self.on_board or self.public)

    def count(self, group: str) -> float:
        return getattr(self, group) or 0.0

    def share(self, group: str) -> float:
        return getattr(self, _SHARES[group])

    def paths(self) -> list[str]:
        """The paths of the fields that have an effect as it now stands."""
        paths = [path for group, share in _SHARES.items() for path in (group, share)[: 2 if self.count(group) else 1]]
        return [f"people.{path}" for path in (*paths, *(("new_ship",) if self.given else ()))]

    def over(self, others: People | None) -> People:
        """A copy that takes each blank group from `others`, so that no group drops out of the verdict unseen."""
        if not others or not others.given:
            return self
        if not self.given:
            return others
        blank = [path for group, share in _SHARES.items() if getattr(self, group) is None for path in (group, share)]
        taken = {path: getattr(others, path) for path in blank}
        return self.model_copy(update=taken | {"new_ship": self.new_ship or others.new_ship})

    def resized(self, ratio: float) -> People:
        """A copy with `ratio` times as many on board. The passengers change first, and only then the crew."""
        if ratio == 1 or not self.on_board:
            return self
        total = self.on_board * ratio
        crew = min(self.count("crew"), total) if self.passengers else total
        return self.model_copy(update={"crew": crew or None, "passengers": total - crew or None})
