"""The findings of a design."""

from dataclasses import replace

from app.core.findings import Stake, caveat
from app.core.results.findings import CHANGES_WITHOUT_EFFECT

ONLY_ITS_MODEL_COUNTS = replace(
    CHANGES_WITHOUT_EFFECT,
    key="designs.no_effect",
    template="Its changes have no effect. Only its own model, “{model}”, makes a difference.",
    remedy="Check that they are not changes to “{part}”, which that model replaces.",
)

NOT_COMPARED = caveat(
    "designs.not_compared",
    "a consequence that is not compared",
    Stake.ADVICE,
    "It is not compared with the reference in {consequences:listed}, since one of the two has no such figures, or has "
    "them in another unit.",
)
