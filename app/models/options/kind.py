"""The catalogue entries of this package."""

from app.core.kind import Kind
from app.models.options.item import DecisionItem, OptionItem

OPTION = Kind(
    OptionItem,
    "options.md",
    "The changed models are computed again. The gross cost of averting a fatality is GCAF = cost / risk reduction. "
    "The net cost, NCAF, first subtracts the benefits: the reduction in the models' own cost and spills, and any "
    "benefit that is typed in. The cost of averting a tonne of oil spilt is CATS = cost / tonnes averted.",
    step=3,
    describes_ship=False,
    in_brief=("changes",),
    unsourced=lambda item: ["its effect and its costs"],
)

DECISION = Kind(
    DecisionItem,
    "options.md",
    "Options that act on the same models are run together, and the set of the greatest net worth is advised.",
    prefix="decision_",
    step=4,
    describes_ship=False,
    in_brief=("options", "frontier", "cost_benefit"),
    to_confirm=("threshold", "rate"),
    needs_bands=True,
)
