"""The findings of a total."""

from app.core.findings import Stake, caveat, note
from app.errors import Place

PARTS = Place("parts")

# These two stand at the part, where they can be mended.
LARGER_SHIPS = caveat(
    "totals.larger_ships",
    "records of larger ships",
    Stake.LOWER,
    "It reaches N = {largest}, more than twice the {on_board} persons on board on average. Accidents of that size are "
    "those of larger ships, and may overstate the risk of this one.",
    "Base it on ships of about this size, or use a model of this ship in its place.",
)
PART_WITHOUT_BAND = caveat(
    "totals.part_without_band",
    "a part with no band",
    Stake.BAND,
    "It is an estimate, but has no band. A total counts it as certain, so the total's band is too narrow.",
)

PART_ADDS_NOTHING = caveat(
    "totals.part_adds_nothing", "a part that adds nothing", Stake.UNJUDGED, "“{part}” adds nothing: {reason}."
)
CONSEQUENCE_LACKING = caveat(
    "totals.consequence_lacking",
    "a consequence that some parts lack",
    Stake.HIGHER,
    "There are no figures for {consequences:listed} in {parts}, so the total may be too low.",
)
UNITS_DIFFER = caveat(
    "totals.units_differ",
    "a consequence in two units",
    Stake.HIGHER,
    "The {consequence} of “{part}” is in {unit}, and that of “{other}” in {other_unit}. Different units are never "
    "added, so the total has no {consequence}.",
    "Make them agree.",
)
PERIODS_ADDED = caveat(
    "totals.periods_added",
    "rates of different periods added",
    Stake.LOWER,
    "{parts} cover different periods, {periods:listed}, and their rates are added. If they count the same kind of "
    "accident, that overstates the risk.",
    "If so, use one selection for all the years instead.",
)
PART_UNCHANGED = caveat(
    "totals.part_unchanged",
    "a part that is left unchanged",
    Stake.EITHER,
    "“{changed}” would also change {parts}, which {parts:is|are} added here unchanged.",
    "Measure it on a total of {parts:both|them all} instead.",
)
DRAWN_APART = caveat(
    "totals.drawn_apart",
    "one parameter with different draws",
    Stake.BAND,
    "Counted branches of one fork are sampled together, but its parts use {parameters} in forks that differ, or in a "
    "formula. These uses get different draws, so the band may be wrong.",
    "Give the forks the same counted branches, or give each such parameter a fork of its own, with “rest” as the other "
    "branch.",
)

MODEL_COUNTED_ONCE = note("totals.model_counted_once", "More than one part includes {models}. Each is counted once.")
ACCIDENTS_COUNTED_ONCE = note(
    "totals.accidents_counted_once", "{parts} have {count:# accident} in common, which {count:is|are} counted once."
)
PERIODS_POOLED = note(
    "totals.periods_pooled",
    "{parts} are periods of the same records. Their rates cannot be added, so they are pooled over {years}.",
)
PEOPLE_DIFFER = note(
    "totals.people_differ",
    "Its parts differ in their passengers and crew. Each has its own individual risks, which are added.",
)
