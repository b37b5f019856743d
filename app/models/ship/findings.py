"""The findings of the ship's description."""

from app.core.findings import Stake, caveat, note

PRICE_UNCHECKED = caveat(
    "ship.price_unchecked",
    "the price of spills",
    Stake.ADVICE,
    "The price of spills is that of the IMO's guidelines (appendix 7, in USD of 2009). It was not checked against "
    "their text.",
    "Check it against that text.",
)
ASSURANCE_TWICE = caveat(
    "ship.assurance_twice",
    "two assurance factors",
    Stake.ADVICE,
    "The flat rate has an assurance factor of 1.5 in it already, and a factor of {factor} is applied in addition.",
    "Set the factor to 1, unless both are meant.",
)
NOBODY_ON_BOARD = note(
    "ship.nobody_on_board",
    "Nobody is on board yet, so passengers and crew have no individual risk, except in a model with its own numbers.",
)
PERSONS_REPLACED = note(
    "ship.persons_replaced",
    "{models} {models:has its|have their} own numbers of persons, which replace the ship's.",
    "Clear them there to use the ship's.",
)
