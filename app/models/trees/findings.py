"""The findings of an event tree."""

from app.core.findings import Stake, caveat, note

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
BLANK_OUTCOMES = note(
    "trees.blank_outcomes",
    "{count:# sequence} {count:has|have} no {consequence}, and {count:adds|add} nothing to its expected value.",
)
