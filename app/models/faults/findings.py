"""The findings of a fault tree."""

from app.core.findings import Stake, caveat, note

NAMESAKES = caveat(
    "faults.namesakes",
    "one name for two things",
    Stake.EITHER,
    "{labels} {labels:is|are} also in {trees}, but {labels:is another|are other} {part}{labels:|s} there, independent "
    "of {labels:this one|these}.",
    "If they are the same, join them in the fault tree's panel; if not, rename one or mark them as separate there.",
)
SHARED = note(
    "faults.shared", "It shares {labels} with {trees}. A shared event or group has the same value in all its trees."
)
CUT_SETS_TOO_COMPLEX = note(
    "faults.cut_sets_too_complex",
    "The minimal cut sets are too complex to count. The probability and importance are still exact.",
)
NEGATION = note("faults.negation", "With NOT or other gates that negate, a cut set names only the events that occur.")
SEVERAL_TOPS = note(
    "faults.several_tops", "Cut sets and importance are those of “{top}”.", "Name another top event in the settings."
)
OUTER_BOUND = note(
    "faults.outer_bound",
    "The interval is an outer bound, and may be too wide: some judged inputs can both raise and lower the top "
    "event's value.",
)
