"""The findings of a criterion."""

from app.core.findings import Stake, caveat, note

UNCHECKED = caveat(
    "criteria.unchecked",
    "a criterion with unchecked figures",
    Stake.EITHER,
    "Its figures were not checked against their source.",
    "Check them, and then untick “Not yet confirmed”.",
)
OTHER_SHIP_TYPE = caveat(
    "criteria.other_ship_type",
    "a criterion for other ships",
    Stake.EITHER,
    "It is set for another type of ship, and this ship's type is “{ship_type}”.",
    "Check that it applies.",
)
CRUISE_REVENUE = caveat(
    "criteria.cruise_revenue",
    "a cruise ship's revenue",
    Stake.EITHER,
    "It has the yearly revenue of a cruise ship, 128 million.",
    "For another ship, give its own.",
)
PRESET_CHANGED = caveat(
    "criteria.preset_changed",
    "borders that differ from their source",
    Stake.EITHER,
    "The borders differ from the preset “{preset}”, so its source no longer applies to them.",
    "Give their own source.",
)
NOT_FROM_A_FIT = note(
    "criteria.not_from_a_fit",
    "Types I and II are meant for a fit. A border that is derived from any other curve has that curve's gaps, and ends "
    "where it ends.",
)
NEGATIVE_Y = caveat(
    "criteria.negative_y",
    "a lenient border for large accidents",
    Stake.EITHER,
    "The Type I factor, {factor}, is below alpha, so y is negative: this border is most lenient for the worst "
    "accidents, the reverse of its purpose.",
    "Use Type I, or a smaller alpha.",
)
