"""`keelrisk faulttree`."""

from pathlib import Path

from app.cli.options import Arguments, Built, Command, Parser, add_band_options, finite
from app.importing.openpsa import read_model
from app.models.faults.item import FaultTreeItem
from app.progress import Progress
from app.study.study import Study


def _options(parser: Parser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL.xml")
    parser.add_argument("--mission-time", type=finite, default=8760.0, metavar="HOURS", help="default: 8760")
    add_band_options(parser)


def _build(arguments: Arguments, progress: Progress) -> Built:
    # A bad mission time is refused as such, before any value is computed with it.
    hours = FaultTreeItem().changed(mission_time=arguments.mission_time).mission_time
    item = read_model(arguments.model, progress, hours)
    item = item.changed(name="Fault tree", alpha=arguments.alpha, samples=arguments.samples)
    return Built(Study().changed(seed=arguments.seed).adding(item), [item.id])


FAULT_TREE = Command("faulttree", "Open-PSA fault trees", _options, _build, has_curve=False)
