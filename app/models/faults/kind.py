"""The catalogue entry of this package."""

from __future__ import annotations

from collections.abc import Sequence

from app.core.items.feeder import Feeder
from app.core.kind import Feeds, Kind, Sharing, TableInputs, model_settings
from app.core.pages.sketch import Sketch
from app.core.results.result import Context, Result
from app.core.values.notation import as_literal
from app.models.faults import changes
from app.models.faults.events import linkable_events, remarks
from app.models.faults.item import FaultTreeItem
from app.models.faults.shared_events import settle


def _sketches(item: FaultTreeItem, result: Result) -> Sequence[Sketch]:
    from app.models.faults.drawing import in_parts

    return in_parts(item, result)


def _feeder(result: Result, context: Context) -> Feeder:
    from app.models.faults.feeder import TopFeeder

    return TopFeeder(result, context)


FAULT_TREE = Kind(
    FaultTreeItem,
    "fault-trees.md",
    "The exact top probability, through a binary decision diagram.",
    settings=model_settings,
    cells=TableInputs(changes.inputs, changes.change),
    sharing=Sharing(settle, remarks),
    feeds=Feeds(_feeder, lambda item: {"": ""} | {row.id: row.label for row in linkable_events(item).values()}),
    printed_notes={
        "tree": (
            "Each dot is one level: a row is an input of the nearest gate above it with one dot fewer. Values are as "
            "given: a probability, or failures an hour for the type “rate”. The value of a human error is its "
            "nominal probability. Its conditions raise it; each is written as its full effect, and the share of that "
            "effect that applies. The table “Importance” has the probabilities that were used."
        )
    },
    in_brief=("cut_sets",),
    sketches=_sketches,
    unsourced=lambda item: [
        f"“{row.label}”" for row in item.rows if as_literal(row.value) and not row.about and not item.origin
    ],
)
