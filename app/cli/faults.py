"""`keelrisk faulttree`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from app.cli import output
from app.cli.options import Arguments, Built, Command, Parser, add_band_options, finite
from app.core.items.outline import has_children
from app.core.tables.findings import ZERO_FATALITIES
from app.core.tables.table import ReadingNote
from app.formats.openpsa.reader import OpenPsaModel, read_model
from app.models.faults.item import FaultTreeItem
from app.models.trees.item import TreeItem
from app.progress import Progress
from app.study.evaluation import Evaluation
from app.study.study import Study
from app.text import number


def _options(parser: Parser) -> None:
    parser.add_argument("models", type=Path, nargs="+", metavar="MODEL.xml", help="several files make one model")
    parser.add_argument("--mission-time", type=finite, default=8760.0, metavar="HOURS", help="default: 8760")
    add_band_options(parser)


def _without_losses(tree: TreeItem) -> TreeItem:
    """An event tree is computed only if each sequence has a consequence. It is kept off the F-N diagram."""
    rows = [row if has_children(tree.rows, at) else row.changed(fatalities="0") for at, row in enumerate(tree.rows)]
    notes = (*tree.import_notes, ReadingNote.of(ZERO_FATALITIES()))
    return tree.changed(rows=tuple(rows), visible=False, samples=0, import_notes=notes)


def _build(arguments: Arguments, progress: Progress) -> Built:
    # A bad mission time is refused as such, before any value is computed with it.
    hours = FaultTreeItem().changed(mission_time=arguments.mission_time).mission_time
    model = read_model(arguments.models, progress, hours)
    faults = [tree.changed(alpha=arguments.alpha, samples=arguments.samples) for tree in model.fault_trees]
    if not model.event_trees:
        faults = [faults[0].changed(name="Fault tree")]
    events = [tree._replace(item=_without_losses(tree.item)) for tree in model.event_trees]
    model = replace(model, fault_trees=faults, event_trees=events)
    return Built(
        model.added_to(Study().changed(seed=arguments.seed)),
        [tree.id for tree in faults],
        summary=partial(_summary, model),
    )


def _summary(model: OpenPsaModel, evaluation: Evaluation) -> tuple[dict[str, Any], list[str]]:
    sequences = _sequences(model, evaluation)
    lines = [
        f"Sequence “{end}” of “{start}”: {number(value)}"
        for start in sequences
        for end, value in sequences[start].items()
    ]
    data: dict[str, Any] = {}
    if len(model.fault_trees) > 1:  # All but the tops is of the first tree.
        data = {"interval": None, **output.item_data(evaluation, model.fault_trees[0].id)}
    linked, tops = {row.link for tree in model.event_trees for row in tree.item.rows}, dict[str, Any]()
    for tree in model.fault_trees:
        # One gate can stand in several trees, with other house events. The name of a linked tree tells them apart.
        of_tree = evaluation.pages[tree.id].data["tops"]
        tops |= {tree.name if tree.id in linked else name: top for name, top in of_tree.items()}
    return data | {"tops": tops, "sequences": sequences}, lines


def _sequences(model: OpenPsaModel, evaluation: Evaluation) -> dict[str, dict[str, float]]:
    sequences: dict[str, dict[str, float]] = {}
    for tree in model.event_trees:
        from app.models.trees.detail import TreeDetail  # It loads SciPy, which a fault tree alone can do without.

        reached = evaluation.results[tree.item.id].detail_as(TreeDetail).points.frequencies
        ends = sequences[tree.initiator] = {}
        for row, end in tree.ends.items():
            ends[end] = ends.get(end, 0.0) + reached[row]
    return sequences


FAULT_TREE = Command("faulttree", "Open-PSA fault trees and event trees", _options, _build, has_curve=False)
