"""The findings on a flooding model."""

from dataclasses import replace

from app.core.findings import Stake, caveat, note

DRAUGHTS_BY_ORDER = caveat(
    "flooding.draughts_by_order",
    "draughts told by their order",
    Stake.EITHER,
    "{headers} are taken as the deepest, partial and light draught, in that order.",
    "To be sure, put ds, dp and dl into their headings.",
)
NO_HEEL = caveat(
    "flooding.no_heel",
    "no angle of heel",
    Stake.HIGHER,
    "There is no column of heel, so K is taken as 1, which may overstate s.",
)
FACTORS_NOT_READ = caveat(
    "flooding.factors_not_read",
    "survival factors that are not read",
    Stake.HIGHER,
    "The values under {headers} are not read, so s may be too high.",
    "Choose their role among the columns.",
)
PASSENGER_HEEL = caveat(
    "flooding.passenger_heel",
    "a passenger ship's limits of heel",
    Stake.LOWER,
    "K falls from 7 to 15 degrees, as for a passenger ship. For a cargo ship, those are 25 and 30.",
)
PASSENGER_INDEX = caveat(
    "flooding.passenger_index",
    "a passenger ship's required index",
    Stake.EITHER,
    "The required index is that of a passenger ship.",
    "Give the cargo ship's length.",
    "cargo_length",
)
UNLISTED_CASES = caveat(
    "flooding.unlisted_cases",
    "damage cases that are not listed",
    Stake.HIGHER,
    "The cases leave a probability of {unlisted} unaccounted for. Unlisted cases {treated}.",
)
UNLISTED_CASES_LOST = replace(UNLISTED_CASES, stake=Stake.LOWER)
SEAS_RESCALED = caveat(
    "flooding.seas_rescaled",
    "sea states that are rescaled",
    Stake.EITHER,
    "The sea states' shares add up to {total}, and are rescaled to 1.",
)
TIMES_AS_MINUTES = caveat(
    "flooding.times_as_minutes",
    "evacuation times with no unit",
    Stake.LOWER,
    "“{header}” names no unit, and is read as minutes.",
    "If it is in seconds, say so.",
    "time_unit",
)
LEFT_ON_BOARD = caveat(
    "flooding.left_on_board",
    "persons who never leave the ship",
    Stake.LOWER,
    "The evacuation table ends with {count:# person} still on board. Those on board count as lost in every case with "
    "s below 1, however late it capsizes.",
)
LOW_SURVIVAL = note(
    "flooding.low_survival",
    "Below s = 0.31 the model is pessimistic: s = 0.3 survives 30 minutes with a probability of 0.107.",
)
HIGH_SURVIVAL = note(
    "flooding.high_survival",
    "Above s = 0.99 the model is optimistic: it has no sea above 4 m, so such a case hardly ever capsizes.",
)
