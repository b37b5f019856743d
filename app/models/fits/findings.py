"""The findings of a fit and of a risk profile."""

from app.core.findings import Stake, caveat, note

_FIX_THE_LIMIT = "Give the most persons on board as the cap, and consider fixing the largest limit there."

EXPONENT_ON_BOUND = note(
    "fits.exponent_on_bound",
    "The exponent of sub-group {names:listed} is at {bound}, the end of the allowed range. Such a value comes from "
    "that range, not from the data: most accidents of such a sub-group are close to its {end} size.",
)
LIMIT_AT_CAP = note(
    "fits.limit_at_cap", "The largest limit is at the cap, {limit}. The data alone might put it higher."
)
LIMIT_AT_DEFAULT_CAP = caveat(
    "fits.limit_at_default_cap",
    "a fit's arbitrary limit",
    Stake.EITHER,
    "The largest limit, {limit}, is where the search ends when no cap is given. It does not come from the data. "
    "Accidents larger than the worst recorded one give {share:.0%} of the PLL.",
    _FIX_THE_LIMIT,
    "cap",
)
LIMIT_AT_WORST = note(
    "fits.limit_at_worst",
    "The largest limit is at the worst accident, {limit}, so nothing is extrapolated.",
    _FIX_THE_LIMIT,
    "cap",
)
LIMIT_UNCERTAIN = note(
    "fits.limit_uncertain",
    "The data barely determine the largest limit, {limit}: {near:# accident} beyond half of it. Accidents larger than "
    "the worst recorded one give {share:.0%} of the PLL.",
    _FIX_THE_LIMIT,
    "cap",
)
ENDS_TOO_SOON = caveat(
    "fits.ends_too_soon",
    "a fit that may end too soon",
    Stake.HIGHER,
    "It ends at N = {limit}, but an accident can reach {reach}. A fit that goes on to there explains the records "
    "about as well, and has {ratio:,.1f} times the PLL.",
    _FIX_THE_LIMIT,
    "cap",
)
PLL_TOO_LOW = caveat(
    "fits.pll_too_low",
    "a fit below its records",
    Stake.HIGHER,
    "The fitted PLL is only {ratio:.2g} times the observed one.",
    "Try more sub-groups or the other method, and check any fixed values.",
)
PLL_TOO_HIGH = caveat(
    "fits.pll_too_high",
    "a fit above its records",
    Stake.LOWER,
    "The fitted PLL is {ratio:,.1f} times the observed one.",
    "Check the cap, and any fixed values.",
)
FEW_ACCIDENTS = note(
    "fits.few_accidents",
    "{free:# parameter} {free:is|are} fitted to {accidents:# accident} of {sizes} sizes, so a close fit proves little.",
)
MISFIT = caveat(
    "fits.misfit",
    "a fit that misses its records",
    Stake.EITHER,
    "The fit differs from the records by more than chance. It expects {expected} accidents with N of {n} or more, "
    "against {observed} recorded.",
    "Try more sub-groups, or the other method.",
)
SHARES_RESCALED = caveat(
    "fits.shares_rescaled",
    "shares that do not add up",
    Stake.EITHER,
    "The shares add up to {total}, and are rescaled to 1.",
)
PUBLISHED_DOUBT = caveat("fits.published_doubt", "a doubt about a published profile", Stake.EITHER, "{text}")
