"""The catalogue entry of this package."""

from collections.abc import Sequence

from app.core.items.feeder import Feeder
from app.core.kind import Feeds, Kind, TableInputs
from app.core.pages.sketch import Sketch
from app.core.results.result import Context, Result
from app.models.networks import changes
from app.models.networks.item import NetworkItem


def _feeder(result: Result, context: Context) -> Feeder:
    from app.models.networks.feeder import StateFeeder

    return StateFeeder(result)


def _sketches(item: NetworkItem, result: Result) -> Sequence[Sketch]:
    from app.models.networks.detail import NetworkDetail
    from app.models.networks.drawing import in_parts

    detail = result.detail_if(NetworkDetail)
    return in_parts(item, detail.probabilities if detail else {})


NETWORK = Kind(
    NetworkItem,
    "networks.md",
    "Each node has a table of its probabilities, given the states of its parents. The probability of a state is the "
    "exact sum, over all the other nodes' states, of the product of the tables.",
    cells=TableInputs(changes.inputs, changes.change, balance=changes.balance),
    feeds=Feeds(_feeder, lambda item: item.state_names),
    sketches=_sketches,
    unsourced=lambda item: [] if item.origin else [f"“{node.name}”" for node in item.nodes if not node.source.strip()],
    in_brief=("ranking",),
)
