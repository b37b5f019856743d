"""The findings of a Bayesian network."""

from app.core.findings import Stake, caveat, note

LARGE_LEAK = caveat(
    "networks.large_leak",
    "the order of a node's states",
    Stake.EITHER,
    "The noisy-OR node “{node}” is mostly not in “{state}”, even with no cause.",
    "List its worst state first, and the state in which nothing happens last.",
)
EVIDENCE_IN_TREES = caveat(
    "networks.evidence_in_trees",
    "evidence that is taken as certain",
    Stake.EITHER,
    "The event trees that it feeds take {states} as certain. Their frequencies are not multiplied by the probability "
    "of that evidence.",
    "If it does not always hold, clear it, and give it a fork in those trees.",
)
EVIDENCE_NOT_IN_TREES = note(
    "networks.evidence_not_in_trees",
    "Its evidence is not used in the event trees that it feeds: {states}.",
    "If it always holds for the ship, let it count in event trees.",
    "evidence_counts",
)
CONDITIONAL_BRANCH = note(
    "networks.conditional_branch",
    "The branch for “{state}” is conditional on the earlier branches from “{network}” on its path. By itself it would "
    "be {alone:.4g}.",
)
IDLE_ARROWS = note(
    "networks.idle_arrows",
    "At {count:# arrow}, the node has the same probabilities for every state of that parent.",
)
OUTER_INTERVAL = note("networks.outer_bound", "The interval is an outer bound: the true one may be narrower.")
