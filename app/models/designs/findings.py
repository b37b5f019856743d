"""The findings of a design."""

from app.core.findings import Stake, caveat

NOT_COMPARED = caveat(
    "designs.not_compared",
    "a consequence that is not compared",
    Stake.ADVICE,
    "It is not compared with the reference in {consequences:listed}, since one of the two has no such figures, or has "
    "them in another unit.",
)
