"""The findings of options, and of the assessment that weighs them."""

from app.core.findings import Stake, caveat, note

NO_COST = caveat(
    "options.no_cost",
    "an option with no cost",
    Stake.ADVICE,
    "It has no cost yet, so its cost is counted as 0.",
    "Give the cost.",
)
OUTLIVES_SHIP = caveat(
    "options.outlives_ship",
    "an option that outlives the ship",
    Stake.ADVICE,
    "It is counted for {years} years, and the ship has only {left} left.",
    "Shorten its years of service.",
)
RAISES_ELSEWHERE = caveat(
    "options.raises_elsewhere",
    "a risk that rises elsewhere",
    Stake.ADVICE,
    "It raises the risk of {models}, outside “{curve}”. Its own verdict does not cover that risk.",
    "As the risk to lower, choose a total that includes {models:it|them}.",
)
OUTER_BOUND = note(
    "options.outer_bound",
    "The interval of its risk reduction is an outer bound, and may be too wide: its judged inputs are too many, or "
    "depend too much on each other, to find the exact range.",
)

# On the prices. The options notice these, but they stand at the assessment, where they can be mended.
LOSSES_NOT_COUNTED = caveat(
    "decision.losses_not_counted",
    "benefits that are not counted",
    Stake.ADVICE,
    "The change in the models' own losses is not counted, since “Count the models' losses” is off.",
    "Switch it on, unless you have typed those benefits in already.",
)
OTHER_CURRENCY = caveat(
    "decision.other_currency",
    "losses in another currency",
    Stake.ADVICE,
    "The models' {loss} is in {theirs}, and the assessment in {currency}. Nothing is converted, so its reduction is "
    "not counted.",
    "Make them agree.",
)
THRESHOLD_NOT_CONVERTED = caveat(
    "decision.threshold_not_converted",
    "a threshold in another currency",
    Stake.ADVICE,
    "The threshold of 3,000,000 is the IMO's in USD, and is taken here in {currency}.",
    "Convert it.",
)
RISK_OF_FLEET = caveat(
    "decision.risk_of_fleet",
    "the risk of a whole fleet",
    Stake.ADVICE,
    "“{curve}” is the risk of a whole fleet, so the advice holds only if the costs are those of the whole fleet.",
    "Give the whole fleet's costs, or give the records their ship-years.",
)
SPILL_THRESHOLD_UNUSED = note(
    "decision.spill_threshold_unused",
    "Spills are priced by the ship's “Price of spills”, so the threshold for spills has no effect.",
)

MILDER_CRITERION = caveat(
    "decision.milder_criterion",
    "advice by a milder criterion",
    Stake.HIGHER,
    "The advice is based on “{chosen}” alone. By “{ticked}”, the risk{options} has a graver verdict: {region}.",
    "To use all ticked criteria, clear the Criterion setting. Or untick the criterion that does not apply.",
)

# On the sets of options.
SETS_FAILED = caveat(
    "decision.sets_failed",
    "sets that could not be run",
    Stake.ADVICE,
    "{count:# set} of options could not be run, and {count:is|are} left out. The first is {first}",
)
_BETTER_SET = "These sets are the best that were found, and a better one may exist: "
LARGE_GROUP = caveat(
    "decision.large_group",
    "a better set that may exist",
    Stake.ADVICE,
    _BETTER_SET + "{count} of the options act on the same models, and not all their sets were run.",
)
SEARCH_UNFINISHED = caveat(
    "decision.search_unfinished",
    "a better set that may exist",
    Stake.ADVICE,
    _BETTER_SET + "the search among them did not finish.",
)
BEST_SET_BARRED = caveat(
    "decision.best_set_barred",
    "a better set that may exist",
    Stake.ADVICE,
    _BETTER_SET + "the set of the greatest net worth does too much harm, and not all other sets were judged.",
)
EXCLUDED = note("decision.excluded", "{options} are never combined, since one excludes the other.")
SET_TWICE = note("decision.set_twice", "{options} are never combined, since both set {inputs}.")
