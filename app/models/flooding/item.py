"""A flooding model's saved fields."""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar, Literal, Self

from app.core.fields import setting
from app.core.items.item import UncertainItem
from app.core.items.ship import Ship
from app.core.tables.table import DataTable
from app.core.units.reader import FRACTION

CASE_ROLES = {
    "p": "Probability p",
    "s": "Survival factor s",
    "s_mom": "Factor s_mom",
    "s_int": "Intermediate s",
    "side": "Side",
    "roro": "Ro-ro space",
    "case": "Name of the case",
    "draught": "Draught",
    "w": "Weight w",
    "r": "Factor r",
    "v": "Factor v",
    "gz": "GZmax (m)",
    "range": "Range (degrees)",
    "heel": "Heel (degrees)",
}
EVACUATION_ROLES = {"time": "Time", "off": "Persons off"}
SEA_HEADINGS = ("Hs (m)", "Share")
PROTOTYPE = "This model is a published prototype, not a statutory calculation."
_UNCHECKED = "Not checked against the regulation's text."


class FloodingItem(UncertainItem):
    title = "Collision and flooding"
    grids: ClassVar = {"seas": SEA_HEADINGS}

    kind: Literal["flooding"] = "flooding"
    cases: DataTable
    evacuation: DataTable | None = None
    persons: str = setting(
        "",
        "Persons on board",
        "A number, or an uncertain value such as tri(1500, 2000, 2200).",
        "persons",
        editor="value",
        blank="passengers and crew",
    )
    frequency: str = setting(
        "2.48e-3",
        "Frequency",
        "How often a collision with flooding occurs. The default is that of the published model. May be uncertain.",
        "per ship-year",
        editor="value",
    )
    minutes: str = setting(
        "60",
        "Evacuation time",
        "The time until all have left, at a constant rate. 60 is the model's first published case. May be uncertain.",
        "minutes",
        editor="value",
    )
    delay: float = setting(0.0, "Delay", "The time before the evacuation starts.", "minutes", ge=0, le=1e4)
    stretch: str = setting(
        "1",
        "Stretch of the times",
        "A factor on all times in the evacuation table. May be uncertain.",
        "times",
        editor="value",
    )
    time_unit: Literal["auto", "minutes", "seconds"] = setting(
        "auto",
        "The table's times",
        "The unit of the times in the evacuation table.",
        choices={"auto": "As its heading says", "minutes": "Minutes", "seconds": "Seconds"},
    )
    unlisted: Literal["lost", "survives", "alike"] = setting(
        "lost",
        "Unlisted cases",
        "If the listed cases' probabilities add up to less than 1, this says how the remainder is counted.",
        choices={"lost": "Count as s = 0", "survives": "Count as s = 1", "alike": "Are like those listed"},
    )
    loss_factor: float = setting(
        1.0,
        "Factor on 1 - s",
        "Multiplies 1 - s, where s is the survival factor. Below 1 means better survival in every listed case.",
        "times",
        ge=0,
        le=100,
    )
    deepest: float = setting(0.4, "Weight, deepest", "SOLAS: 0.4.", ge=0, le=1)
    partial: float = setting(0.4, "Weight, partial", "SOLAS: 0.4.", ge=0, le=1)
    light: float = setting(0.2, "Weight, light", "SOLAS: 0.2.", ge=0, le=1)
    gz_target: float = setting(0.12, "Target GZmax", f"SOLAS: 0.12. {_UNCHECKED}", "m", gt=0)
    range_target: float = setting(16.0, "Target range", f"SOLAS: 16. {_UNCHECKED}", "degrees", gt=0)
    roro_gz: float = setting(0.2, "Ro-ro: target GZmax", f"For a case with a ro-ro space. {_UNCHECKED}", "m", gt=0)
    roro_range: float = setting(
        20.0, "Ro-ro: target range", f"For a case with a ro-ro space. {_UNCHECKED}", "degrees", gt=0
    )
    cargo_length: float | None = setting(
        None,
        "Cargo ship's length",
        "The ship's subdivision length. It is used for the required index R.",
        "m",
        ge=80,
        le=1000,
        blank="a passenger ship",
    )
    heel_from: float = setting(
        7.0, "K is 1 up to", f"Angle of heel: 7, or 25 for cargo ships. {_UNCHECKED}", "degrees", ge=0
    )
    heel_to: float = setting(
        15.0, "K is 0 from", f"Angle of heel: 15, or 30 for cargo ships. {_UNCHECKED}", "degrees", gt=0
    )
    seas: tuple[tuple[str, str], ...] = ()
    lost_cost: str = setting(
        "",
        "Cost if lost",
        "The cost if the ship does not survive, in the ship's currency. May be uncertain.",
        editor="value",
        blank="not given",
    )
    lost_spill: str = setting(
        "",
        "Spill if lost",
        "The oil spilt if the ship does not survive. May be uncertain.",
        "tonnes",
        editor="value",
        blank="not given",
    )

    def with_ship_defaults(self, ship: Ship) -> Self:
        item = super().with_ship_defaults(ship)
        on_board = round(item.people.on_board)
        return item.with_fields({"persons": self.persons if self.persons.strip() or not on_board else str(on_board)})

    def column_units(self, field: str) -> Mapping[str, str]:
        if field == "evacuation":
            return {"time": "minutes"}
        factors = dict.fromkeys(("p", "s", "s_mom", "s_int", "w", "r", "v"), FRACTION)
        return factors | {"gz": "m", "range": "degrees", "heel": "degrees"}

    def scaled_setting(self, path: str) -> str:
        """A faster evacuation is the same change, whether it is given as one time or as a table."""
        return ("stretch" if self.evacuation else "minutes") if path in ("minutes", "stretch") else path

    def settings(self) -> tuple[str, ...]:
        cases = self.cases
        by_draught = not cases.role("w") and (
            cases.role("draught") or any(len(chosen) > 1 for chosen in cases.roles.values())
        )
        return (
            "persons",
            *(("time_unit", "stretch") if self.evacuation else ("minutes",)),
            *("delay", "frequency", "unlisted", "loss_factor", "lost_cost", "lost_spill"),
            *(("deepest", "partial", "light") if by_draught else ()),
            *(("gz_target", "range_target", "heel_from", "heel_to") if cases.role("gz") else ()),
            *(("roro_gz", "roro_range") if cases.role("gz") and cases.role("roro") else ()),
            *("cargo_length", "alpha", "samples"),
        )
