"""`keelrisk fn`: an F-N curve from casualty records."""

import argparse
import re
from pathlib import Path

from app.cli.options import (
    Arguments,
    Built,
    Command,
    Parser,
    add_reading_options,
    finite,
    given_columns,
    read_options,
    with_marks,
    with_rows,
)
from app.core.items.item import Item
from app.core.tables.findings import FLEET_BESIDE
from app.core.tables.table import ReadOptions
from app.errors import InputError
from app.importing.builder import as_told, built, conditions, identified, with_column_units
from app.importing.layout import Draft, Given, draft, drafts, only_draft
from app.importing.layouts import fleet_beside
from app.importing.reader import Document
from app.importing.records import CASUALTIES, FLEET, exposure_unit
from app.importing.reshaped_tables import joined, stacked
from app.models.records.item import CASUALTY_ROLES
from app.progress import Progress
from app.study.study import Study

_FURTHER = ("crew", "passengers", "public", "spill", "cost")  # The roles of the consequences beside the curve's own.


def _years(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{4})(?:\s*[-–]\s*(\d{4}))?", text.strip())
    if not match:
        raise argparse.ArgumentTypeError(f"“{text}” is not a period; write it like 2005-2008")
    return int(match[1]), int(match[2] or match[1])


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"“{text}” is not a condition; write it like Type=Collision")
    return column.strip(), value.strip()


def add_options(parser: Parser) -> None:
    parser.add_argument("casualties", type=Path, nargs="+", metavar="CASUALTIES", help="several are stacked")
    parser.add_argument("--join", type=Path, metavar="FILE", help="a table with further columns")
    parser.add_argument("--join-sheet", default="", metavar="NAME")
    parser.add_argument("--on", action="append", metavar="COL", help="the column by which its rows are matched")
    for flag, what in (
        ("--rows", "keeps rows, before they are merged into accidents"),
        ("--fleet-where", "keeps rows of the fleet"),
    ):
        parser.add_argument(flag, type=_condition, action="append", default=[], metavar="COL=VALUE", help=what)
    parser.add_argument("--approximate", action="store_true", help="takes 12+ and ~200 as numbers, and 10-15 as 12.5")
    parser.add_argument(
        "--fill-down", choices=["yes", "no"], help="whether a row with no date takes the date of the row above"
    )
    exposure = parser.add_mutually_exclusive_group()
    exposure.add_argument(
        "--fleet", type=Path, metavar="FILE", help="a table of exposure by year; may be the same workbook"
    )
    exposure.add_argument("--exposure", type=finite, metavar="NUMBER", help="the total over the selected years")
    parser.add_argument("--fleet-column", action="append", metavar="COL")
    parser.add_argument("--fleet-year", action="append", metavar="COL")
    parser.add_argument("--fleet-sheet", default="", metavar="NAME")
    parser.add_argument("--exposure-unit", metavar="TEXT", help="default: ship-year")
    parser.add_argument("--years", type=_years, metavar="2005-2008")
    parser.add_argument(
        "--where",
        type=_condition,
        action="append",
        default=[],
        metavar="COL=VALUE",
        help="repeat for more values or columns",
    )
    parser.add_argument("--consequence", action="append", metavar="COL", help="repeat to add columns")
    parser.add_argument("--unit", metavar="TEXT", help="of the consequence; default: fatalities")
    parser.add_argument(
        "--largest", type=finite, metavar="N", help="the most persons on board; the band extends to this N"
    )
    parser.add_argument("--date", metavar="COL", help="or “none”")
    parser.add_argument("--id", action="append", metavar="COL", help="repeat for an id of several columns")
    parser.add_argument("--merge", choices=["sum", "max", "count"], help="how the rows of one id give its consequence")
    parser.add_argument("--severe", action="append", metavar="COL", help="severe injuries, 0.1 fatalities each")
    parser.add_argument("--minor", action="append", metavar="COL", help="minor injuries, 0.01 fatalities each")
    for role in _FURTHER:
        parser.add_argument(f"--{role}-column", action="append", metavar="COL", help=CASUALTY_ROLES[role].lower())
    add_reading_options(parser)


def records_item(arguments: Arguments, progress: Progress) -> Item:
    documents = [Document.open(path, progress) for path in arguments.casualties]
    date = None if not arguments.date else [] if arguments.date.lower() == "none" else [arguments.date]
    casualties = as_told(
        with_rows(
            _draft(documents, arguments, {**given_columns(CASUALTIES, arguments), "date": date}, progress), arguments
        ),
        only=arguments.rows,
        approximate=arguments.approximate,
        fill_down=arguments.fill_down and arguments.fill_down == "yes",
    )
    table, fleets = casualties.table, []
    if arguments.fleet:
        fleets.append(_fleet(casualties, documents[0], arguments, progress))
    elif arguments.fleet_where or arguments.fleet_column or arguments.fleet_sheet or arguments.fleet_year:
        raise InputError("The fleet's columns and sheet need its file. Give it with --fleet.")
    elif not arguments.exposure and (beside := fleet_beside(documents[0], table.source.options.sheet, progress)):
        casualties = casualties.noting(FLEET_BESIDE(source=beside.table.source.label))
    casualties, *fleets = with_column_units([casualties, *fleets], arguments.column_unit)
    first, last = arguments.years or (None, None)
    settings = {
        **{name: getattr(arguments, name) for name in ("exposure", "largest", "merge")},
        "first_year": first,
        "last_year": last,
        "conditions": conditions(table, arguments.where),
        "units.consequence": arguments.unit or None,
        "units.exposure": arguments.exposure_unit or None,
    }
    return identified(built(casualties, settings, *fleets), Study())


def _draft(documents: list[Document], arguments: Arguments, given: Given, progress: Progress) -> Draft:
    if bool(arguments.join) != bool(arguments.on):
        raise InputError("--join and --on go together. Give the other table, and the column that both have.")
    sheets = [(document, read_options(arguments, sheet)) for document in documents for sheet in arguments.sheet or [""]]
    if len(sheets) == 1 and not arguments.join:
        return only_draft(drafts(CASUALTIES, *sheets[0], given, progress))
    # The columns are chosen afterwards, from those of all the tables together.
    parts = [only_draft(drafts(CASUALTIES, *sheet, None, progress)).table.source.options for sheet in sheets]
    table = stacked([document.table(options, progress) for (document, _), options in zip(sheets, parts, strict=True)])
    if arguments.join:
        other, options = Document.open(arguments.join, progress), ReadOptions(sheet=arguments.join_sheet)
        beside = only_draft(drafts(CASUALTIES, other, options, {"id": arguments.on}, progress), "join_sheet")
        table = joined(table, beside.table.changed(roles={}), arguments.on)
    return draft(CASUALTIES, table, given)


def _fleet(casualties: Draft, document: Document, arguments: Arguments, progress: Progress) -> Draft:
    if str(arguments.fleet.absolute()) != document.path:
        document = Document.open(arguments.fleet, progress)
    sheets = drafts(
        FLEET, document, ReadOptions(sheet=arguments.fleet_sheet), given_columns(FLEET, arguments), progress
    )
    others = [sheet for sheet in sheets if sheet.table.cells != casualties.table.cells] or sheets
    named = [sheet for sheet in others if exposure_unit(sheet.table.role("exposure"))] or others
    return as_told(with_marks(only_draft(named, "fleet_sheet"), arguments), only=arguments.fleet_where)


def _build(arguments: Arguments, progress: Progress) -> Built:
    item = records_item(arguments, progress)
    return Built(Study().adding(item), [item.id])


FN = Command("fn", "F-N curve from casualty records", add_options, _build)
