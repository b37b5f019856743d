"""The findings on single values, and on probabilities that must add up to 1."""

from app.core.findings import Stake, caveat, note

DRAWS_HELD = caveat(
    "values.draws_held",
    "draws that are held at a limit",
    Stake.BAND,
    "Some draws of “{text}” are held at the limit, since {allowed}. That makes its uncertainty smaller.",
)
UNITS_UNCHECKED = caveat(
    "values.units_unchecked",
    "units that do not come out",
    Stake.EITHER,
    "“{text}” {has} {units}, and {wanted} is needed here.",
    "{remedy}",
)
UNIT_NOT_UNDERSTOOD = caveat(
    "values.unit_not_understood",
    "a unit that is not understood",
    Stake.EITHER,
    "The unit “{unit}” of “{name}” is not understood.",
    "Write it like “per 1000 hours” or “kUSD”. If it needs no conversion, put it in quotation marks.",
)
PERCENT_OR_FRACTION = caveat(
    "values.percent_or_fraction",
    "a percentage that may be a fraction",
    Stake.EITHER,
    "“{name}” is {value} and has the unit {unit}, so it can be {value}% or {percent:g}%.",
    "For {value}%, write the unit as “percent”. For {percent:g}%, write the value as {percent:g}.",
)
NOW_CONVERTED = caveat(
    "values.now_converted",
    "a unit that is now converted",
    Stake.EITHER,
    "“{name}” is converted from {unit}. The release that saved this study did not convert it.",
    "Check that this is the unit of its value, and compare the results with your earlier report.",
)
COLUMN_CONVERTED = note(
    "values.column_converted",
    "{source}: The numbers under “{header}” that are in “{unit}” are multiplied by {factor:.6g}.",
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
