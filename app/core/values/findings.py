"""The findings on single values, and on probabilities that must add up to 1."""

from app.core.findings import Stake, caveat, note

DRAWS_HELD = caveat(
    "values.draws_held",
    "draws that are held at a limit",
    Stake.BAND,
    "Some draws of “{text}” are held at the limit, since {allowed}. That makes its uncertainty smaller.",
)
BETA_OFF_ITS_MEAN = note(
    "values.beta_off_its_mean",
    "No beta distribution has the mean of {text}, so it is drawn from beta({p:g}, {q:g}). The point value stays "
    "{point:g}.",
)
COUNTS_SCALED = caveat(
    "values.counts_scaled",
    "draws that are scaled to fit",
    Stake.BAND,
    "The counted {parts} of a {whole} have different factors, and each draw is scaled so that they add up to 1. "
    "That can narrow an interval.",
    "To avoid it, give the value “rest” to one that is not changed.",
)
DRAWS_SCALED = caveat(
    "values.draws_scaled",
    "draws that are scaled to fit",
    Stake.BAND,
    "Some draws of a {whole}'s random {parts} would not add up to 1 with the others, and are scaled so that they "
    "do. That makes their uncertainty smaller than it was given.",
)
