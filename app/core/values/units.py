"""What a curve counts, and per what."""

from functools import lru_cache

from app.core.fields import Frozen, setting
from app.core.units.conversion import ANY
from app.text import folded

FATALITIES = "fatalities"
SHIP_YEAR = "ship-year"
YEAR = "year"
INSTALLATION_YEAR = "installation-year"

_SAME = {
    **dict.fromkeys(("deaths", "death", "dead", "killed", "lives", "fatality", "equivalent fatalities"), FATALITIES),
    **dict.fromkeys(("t", "tonne"), "tonnes"),
}


@lru_cache(maxsize=1024)
def _plain(unit: str) -> str:
    unit = folded(unit).removeprefix("per ")
    return _SAME.get(unit, unit).replace(" ", "-").removesuffix("s")


class Units(Frozen):
    consequence: str = setting(
        FATALITIES,
        "Consequence",
        "What N counts. Curves of different units are never added or judged together.",
        suggestions=(FATALITIES, "tonnes", "USD", "EUR", "days"),
        min_length=1,
    )
    exposure: str = setting(
        SHIP_YEAR,
        "Frequency per",
        "The unit of exposure: frequencies are given per this unit, such as a ship-year.",
        suggestions=(SHIP_YEAR, YEAR, "voyage", "passenger-mile", INSTALLATION_YEAR),
        min_length=1,
    )

    @property
    def key(self) -> tuple[str, str]:
        """Equal for two spellings of the same units."""
        return _plain(self.consequence), _plain(self.exposure)

    @property
    def of_lives(self) -> bool:
        return self.key[0] == _plain(FATALITIES)

    @property
    def least_n(self) -> float:
        """Where a curve begins to be drawn, judged and compared. Less than one death is no fatal accident."""
        return 1.0 if self.of_lives else 0.0

    @property
    def yearly(self) -> bool:
        """Whether a frequency is that of one ship, site or fleet in a year."""
        return self.key[1] in (SHIP_YEAR, YEAR, INSTALLATION_YEAR)

    @property
    def frequency(self) -> str:
        return f"per {self.exposure}"

    @property
    def fleet(self) -> str:
        """The units that an exposure can be given in. A year's ships are as many ship-years."""
        return f"{self.exposure}|{ANY}"

    @property
    def loss(self) -> str:
        return f"{self.consequence} per {self.exposure}"

    @property
    def loss_name(self) -> str:
        return "PLL" if self.of_lives else "Expected loss"

    def borrowed_for(self, curve: "Units") -> bool:
        """Whether these are an installation's units, which a ship's curve may be compared with."""
        return self.key == (curve.key[0], INSTALLATION_YEAR) and curve.key[1] == SHIP_YEAR

    def can_judge(self, curve: "Units") -> bool:
        return self.key == curve.key or self.borrowed_for(curve)
