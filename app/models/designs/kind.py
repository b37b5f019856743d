"""The catalogue entries of this package."""

from app.core.kind import Kind
from app.models.designs.item import ComparisonItem, DesignItem

DESIGN = Kind(
    DesignItem,
    "designs.md",
    "The study is run again with the design's changes, and with its own model in place of the part that it replaces.",
    step=3,
    describes_ship=False,
    in_brief=("changes",),
)
COMPARISON = Kind(
    ComparisonItem,
    "designs.md",
    "An alternative must be at least as safe as the reference (MSC.1/Circ.1455). Both designs are computed with the "
    "same draws (Monte Carlo samples). The confidence is the share of the draws in which the alternative's expected "
    "loss is no higher, whatever values the judged inputs have.",
    prefix="comparison_",
    step=3,
    describes_ship=False,
    in_brief=("designs", "side_by_side", "exceedance"),
    to_confirm=("confidence",),
    needs_bands=True,
)
