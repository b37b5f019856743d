"""`keelrisk flooding`."""

import re
from pathlib import Path

from app.cli.options import (
    Arguments,
    Built,
    Command,
    Parser,
    add_band_options,
    add_table_options,
    finite,
    given_columns,
    read_drafts,
    with_marks,
)
from app.core.tables.table import ReadOptions
from app.core.values.notation import as_literal
from app.importing.builder import built
from app.importing.flooding import CASES, EVACUATION
from app.importing.layout import drafts, only_draft
from app.importing.reader import Document
from app.progress import Progress
from app.study.study import Study


def _add_options(parser: Parser) -> None:
    parser.add_argument("cases", type=Path, metavar="CASES")
    parser.add_argument(
        "--persons", default="", metavar="P", help="persons on board; this and the next two values may be uncertain"
    )
    parser.add_argument("--evacuation", default="60", type=_time_or_file, metavar="MINUTES|FILE", help="default: 60")
    parser.add_argument(
        "--frequency", default="2.48e-3", metavar="F", help="frequency of collision with flooding, per ship-year"
    )
    parser.add_argument("--delay", type=finite, default=0.0, metavar="MINUTES")
    parser.add_argument("--cargo-length", type=finite, metavar="METRES", help="a cargo ship's subdivision length")
    parser.add_argument("--unlisted", choices=["lost", "survives", "alike"], default="lost")
    parser.add_argument("--time-unit", choices=["minutes", "seconds"], default="auto")
    parser.add_argument("--time-column", action="append", metavar="COL", help="of the evacuation file")
    parser.add_argument("--off-column", action="append", metavar="COL", help="of the evacuation file")
    add_band_options(parser)
    add_table_options(parser, CASES)


def _time_or_file(text: str) -> str | Path:
    return text if re.fullmatch(r"[-+\d.,eE ]+|[\w *.]+\(.*\)", text) or as_literal(text) else Path(text)


def _build(arguments: Arguments, progress: Progress) -> Built:
    settings = {
        key: getattr(arguments, key)
        for key in ("persons", "frequency", "delay", "unlisted", "cargo_length", "time_unit", "alpha", "samples")
    }
    further = []
    if isinstance(arguments.evacuation, Path):
        document, given = Document.open(arguments.evacuation, progress), given_columns(EVACUATION, arguments)
        further.append(
            with_marks(only_draft(drafts(EVACUATION, document, ReadOptions(), given, progress), ""), arguments)
        )
    else:
        settings["minutes"] = arguments.evacuation
    cases, *further = read_drafts(CASES, arguments.cases, arguments, progress, *further)
    # Draws follow the id, and this command has always drawn under this one.
    item = built(cases, {**settings, "name": "Flooding", "id": "flooding"}, *further)
    return Built(Study().changed(seed=arguments.seed).adding(item), [item.id])


FLOODING = Command("flooding", "collision and flooding, from damage cases", _add_options, _build)
