"""The catalogue entry of this package."""

from __future__ import annotations

from collections.abc import Sequence

from app.core.kind import Kind, Sharing, TableInputs, model_settings
from app.core.pages.sketch import Sketch
from app.core.results.result import Result
from app.models.trees import changes
from app.models.trees.item import TreeItem
from app.models.trees.named_values import settle
from app.models.trees.shared_events import remarks


def _sketches(item: TreeItem, result: Result) -> Sequence[Sketch]:
    from app.models.trees.drawing import in_parts

    return in_parts(item, result)


EVENT_TREE = Kind(
    TreeItem,
    "trees.md",
    "The values along each path are multiplied. Random (aleatory) inputs are sampled by Monte Carlo, and judged "
    "(epistemic) ones are bounded at an alpha-cut (Sun, Zheng and Gang, 2018).",
    settings=model_settings,
    cells=TableInputs(changes.inputs, changes.change, balance=changes.balance),
    sharing=Sharing(settle, remarks),
    printed_notes={"tree": ("Each dot is one level: a branch follows the nearest row above it with one dot fewer.")},
    sketches=_sketches,
    unsourced=lambda item: item.unsourced,
)
