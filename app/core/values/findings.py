"""The findings on single values, and on probabilities that must add up to 1."""

from app.core.findings import Stake, caveat

DRAWS_HELD = caveat(
    "values.draws_held",
    "draws that are held at a limit",
    Stake.BAND,
    "Some draws of “{text}” are held at the limit, since {allowed}. That makes its uncertainty smaller.",
)
