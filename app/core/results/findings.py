"""The findings that any curve can have."""

from app.core.findings import Stake, caveat, note, nothing_yet

OUTER_BOUND = note(
    "band.outer_bound",
    "The band is an outer bound, and may be too wide: the calculation could not give {quantities} exactly the same "
    "value in every use. This happens if a parameter is used twice on one path or acts in several ways, or if too "
    "many parameters are shared.",
)
THINNED_BAND = note(
    "band.thinned",
    "The curve has many steps. Its band is computed at some of them. Between those, it may be too wide, but not too "
    "narrow.",
)
POINT_VALUE_ONLY = caveat(
    "band.point_value_only",
    "uncertainty that no band includes",
    Stake.BAND,
    "Only the point value is used of {values:listed}, since one number is needed there. No band or interval includes "
    "that uncertainty.",
    "A sensitivity analysis shows its effect.",
)
PERSONS_DISAGREE = caveat(
    "people.disagree",
    "two numbers of persons on board",
    Stake.EITHER,
    "The model has {in_model} persons on board, but passengers and crew add up to {on_board}, and individual risk "
    "uses the second number.",
    "Make the two numbers agree.",
)
RATES_OF_FLEET = caveat(
    "people.rates_of_fleet",
    "rates of a whole fleet",
    Stake.UNJUDGED,
    "Its rates are those of a whole fleet in a year. They give no individual risk, and no verdict by a criterion for "
    "one ship.",
    "Give the records their ship-years.",
    "exposure",
)
GROUP_NOT_COUNTED = caveat(
    "people.group_not_counted",
    "a group with no individual risk",
    Stake.UNJUDGED,
    "There are deaths among the {group}, but their number is not given, so their individual risk is not compared "
    "with its limit.",
    "Give that number.",
)
NOBODY_ON_BOARD = caveat(
    "people.nobody_on_board",
    "no individual risk on board",
    Stake.UNJUDGED,
    "The persons on board are not given, so their individual risk is not compared with its limit.",
    "Give them.",
)
MORE_DEATHS_THAN_PERSONS = caveat(
    "people.more_deaths_than_persons",
    "more deaths than persons on board",
    Stake.LOWER,
    "The average fatal accident kills {deaths}, more than the {on_board} passengers and crew, so the individual risk "
    "cannot be right.",
    "Check their numbers.",
)
DEATHS_SHARED = note(
    "people.deaths_shared",
    "{share:.0%} of the PLL is given for no group, and is shared in proportion to those on board. If it falls mostly "
    "on the crew, their risk is higher.",
    "If so, give the deaths by group.",
)
CREW_MAY_EXCEED = caveat(
    "people.crew_may_exceed",
    "deaths that may fall on the crew",
    Stake.HIGHER,
    "Deaths that are given for no group are shared among all on board. If they fall on the crew of {crew}, the crew's "
    "individual risk is above its limit of {limit}.",
    "Give the deaths of passengers and crew apart.",
)

# On the changes of an option or a design.
NO_CHANGE_YET = nothing_yet("changes.none_yet", "It changes nothing yet.", "Add a change.")
CHANGE_REPEATED = note(
    "changes.repeated", "It lists one input more than once. That change is made once.", "Remove the repeats."
)
CHANGES_WITHOUT_EFFECT = caveat(
    "changes.no_effect",
    "changes with no effect",
    Stake.ADVICE,
    "“{curve}” does not change.",
    "Check that it uses the changed inputs.",
)
CHANGES_OVERLAP = caveat(
    "changes.overlap",
    "two changes of one value",
    Stake.ADVICE,
    "The change of “{changed}” also moves {others}, which has a change of its own.",
    "Check the values under “Places changed”.",
)
REST_CHANGED = caveat(
    "changes.rest_changed",
    "a changed “rest”",
    Stake.BAND,
    "“{changed}” is the “rest” (1 minus the others) beside several uncertain values. Its change is exact only at their "
    "point values, so the interval of its effect may be too narrow.",
    "Give it a value of its own, and make another one “rest”.",
)
