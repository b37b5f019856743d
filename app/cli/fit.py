"""`keelrisk fit`: records with fitted mixtures."""

import argparse
import re

from app.cli import records
from app.cli.options import Arguments, Built, Command, Parser
from app.models.fits.item import MOST_GROUPS, FitItem
from app.progress import Progress
from app.study.study import Study


def _groups(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d)(?:-(\d))?", text.strip())
    if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]) <= MOST_GROUPS:
        raise argparse.ArgumentTypeError(
            f"“{text}” is not a whole number from 1 to {MOST_GROUPS}; write it like 3 or 1-4"
        )
    return int(match[1]), int(match[2] or match[1])


def _add_options(parser: Parser) -> None:
    records.add_options(parser)
    group = parser.add_argument_group("the fit")
    group.add_argument(
        "--groups", type=_groups, default=(1, 4), metavar="1-4", help="a number of sub-groups, or a range to compare"
    )
    group.add_argument("--groups-from", default="", metavar="COL", help="fit each value of a column alone")
    group.add_argument(
        "--cap", type=int, metavar="N", help="the most persons on board; default: twice the worst accident"
    )
    group.add_argument("--method", choices=["least-squares", "likelihood"], default="least-squares")
    group.add_argument("--bootstrap", type=int, default=0, metavar="R")
    group.add_argument("--seed", type=int, default=1, metavar="S")


def _build(arguments: Arguments, progress: Progress) -> Built:
    item = records.records_item(arguments, progress)
    fewest, most = arguments.groups
    fit = FitItem(name="Fit", records=item.id).changed(
        groups=most if fewest == most else None,
        fewest=fewest,
        most=most,
        column=arguments.groups_from,
        cap=arguments.cap,
        method=arguments.method,
        resamples=arguments.bootstrap,
    )
    return Built(Study().changed(seed=arguments.seed).adding(item, fit), [fit.id, item.id], {"fit": fit.id})


FIT = Command("fit", "F-N curve from records, with fitted mixtures", _add_options, _build)
