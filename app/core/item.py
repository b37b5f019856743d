"""What every item of a study has."""

from __future__ import annotations

import os
from typing import ClassVar, TypeVar

from pydantic import Field

from app.core.fields import Frozen, setting
from app.core.tables.table import DataTable


def new_id() -> str:
    return os.urandom(6).hex()


class Item(Frozen):
    title: ClassVar[str]  # The kind, in the user's words.

    drawn: ClassVar[bool] = True  # Whether it has a place on the F-N diagram, and so a tick.

    kind: str
    id: str = Field(default_factory=new_id, min_length=1)
    name: str = setting("Item", "Name", "As it stands in the legend and the report.", min_length=1)
    visible: bool = True
    note: str = setting("", "Note", "Sources and assumptions, for the report.", editor="paragraph")

    @property
    def parent_id(self) -> str:
        """The item that this one is listed under and deleted with, if any."""
        return ""

    def settings(self) -> tuple[str, ...]:
        """The paths of the fields that have an effect as the item now stands."""
        return ()

    def reported_settings(self) -> tuple[str, ...]:
        return tuple(path for path in self.settings() if self.explain(path).reported)

    def essence(self) -> Item:
        """What its numbers depend on: ticking an item or noting something on it changes none."""
        return self.model_copy(update={"visible": True, "note": ""})

    def data_tables(self) -> dict[str, DataTable]:
        """The imported tables that it holds, by field."""
        return {name: value for name, value in self.__dict__.items() if isinstance(value, DataTable)}


ItemType = TypeVar("ItemType", bound=Item)


class People(Frozen):
    """Who is exposed, for individual risk."""

    passengers: float | None = setting(None, "Passengers", "On board on average.", "persons", gt=0, blank="none")
    passenger_share: float = setting(
        1.0, "Passenger's time on board", "For one passenger; 1 is the most cautious.", "of a year", gt=0, le=1
    )
    crew: float | None = setting(None, "Crew", "On board on average.", "persons", gt=0, blank="none")
    crew_share: float = setting(
        1.0, "Crew's time on board", "For one crew member; 1 is the most cautious.", "of a year", gt=0, le=1
    )
    new_ship: bool = setting(False, "Targets for a new ship", "A tenth of the upper limits of IMO MSC 72/16.")

    @property
    def on_board(self) -> float:
        return (self.passengers or 0) + (self.crew or 0)


class CurveItem(Item):
    """An item that yields an exceedance curve."""

    people: People = Field(default_factory=People)
    aversion: float = setting(1.0, "Risk aversion k", "The k in PLL + k sigma; 0 is neutral.", "sigmas", ge=0, le=1e6)

    def reported_settings(self) -> tuple[str, ...]:
        return *super().reported_settings(), *self.measure_settings()

    def measure_settings(self) -> tuple[str, ...]:
        paths = ["aversion", "people.passengers"]
        paths += ["people.passenger_share"] if self.people.passengers else []
        paths += ["people.crew", "people.crew_share"] if self.people.crew else ["people.crew"]
        return (*paths, "people.new_ship") if self.people.on_board else tuple(paths)


class UncertainItem(CurveItem):
    """A curve whose inputs may be random or judged."""

    alpha: float = setting(
        0.1, "Level alpha", "The band's confidence is 1 - alpha. Sun et al. (2018) use 0.1.", ge=0, le=1
    )
    samples: int = setting(
        1000,
        "Draws",
        "Sun et al. (2018) take 1,000; 0 holds random inputs at their means.",
        editor="whole",
        ge=0,
        le=10_000_000,
    )
