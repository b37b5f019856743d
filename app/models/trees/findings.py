"""The findings of an event tree."""

from app.core.findings import FindingType, Stake, caveat, note

DRAWN_APART = caveat(
    "trees.drawn_apart",
    "one parameter with different draws",
    Stake.BAND,
    "Counted branches of one fork are sampled together, but forks that differ, or a formula, use {names}. These uses "
    "get different draws, so the band may be wrong.",
    "Give the forks the same counted branches, or give each such parameter a fork of its own, with “rest” as the other "
    "branch.",
)
MORE_THAN_PRESENT = caveat(
    "trees.more_than_present",
    "more victims than persons",
    Stake.EITHER,
    "A sequence can harm more than the {present} {whom}.",
    "Correct the outcome, or that number.",
)
FRACTION_OF_A_DEATH = note(
    "trees.fraction_of_a_death",
    "An outcome of less than one death counts in the PLL and in the individual risk, but is no fatal accident.",
    "If it is the chance of one death, make it a fork: one death with that probability.",
)
SHARED_EVENT = note(
    "trees.shared_event",
    "{labels} {labels:is one event|are one event each} here and in “{other}”. The fault trees on the same path are "
    "computed for the branch that is taken.",
)
EVENT_OF_BRANCH = note(
    "trees.event_of_branch",
    "On the path of “{label}”, the event “{event}” of “{other}” has occurred{siblings}. The branch keeps its own "
    "value, so the event's probability in the fault tree does not count there.",
)
SAME_EVENT = FindingType(
    "question",
    "trees.same_event",
    "Is “{label}” the same event here and in “{other}”, which lies on the same path? If it is, the risk can be many "
    "times higher than if they are independent.",
    "{remedy} If they are not, rename one or keep them separate.",
)
NAMESAKE = caveat(
    "trees.namesake",
    "one name for two things",
    Stake.EITHER,
    "“{label}” is a branch, and also {part} in “{other}” on the same path. The two are taken as independent. If they "
    "are one event, the risk can be many times higher.",
    SAME_EVENT.remedy,
)
BLANK_OUTCOMES = note(
    "trees.blank_outcomes",
    "{count:# sequence} {count:has|have} no {consequence}, and {count:adds|add} nothing to its expected value.",
)
