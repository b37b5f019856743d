"""The catalogue entry of this package."""

from __future__ import annotations

from app.core.kind import Analysis, Cells, Kind, Sharing, model_settings
from app.models.faults import changes
from app.models.faults.events import remarks
from app.models.faults.item import FaultTreeItem
from app.models.faults.sharing import settle


def _analysis() -> Analysis:
    from app.models.faults.analysis import evaluate

    return evaluate


FAULT_TREE = Kind(
    FaultTreeItem,
    _analysis,
    "The exact top probability, through a binary decision diagram.",
    settings=model_settings,
    cells=Cells(changes.inputs, changes.change),
    sharing=Sharing(settle, remarks),
    printed_notes={
        "tree": (
            "Each dot is one level: a row is an input of the nearest gate above it with one dot fewer. Values are as "
            "given: a probability, or failures an hour for the type “rate”. A human error's is nominal, and is raised"
            " by its conditions, each an effect at a share. The table “Importance” has the probabilities that were "
            "used."
        )
    },
)
