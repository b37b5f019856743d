"""`keelrisk tree` and `keelrisk window`."""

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
    read_options,
    with_marks,
    with_rows,
)
from app.core.findings import Finding
from app.core.items.item import Item
from app.core.tables.table import DataTable, ReadOptions
from app.errors import InputError
from app.importing.branches import stems_of
from app.importing.builder import adding, built, settled, with_column_units
from app.importing.layout import draft, drafts
from app.importing.parameters import PARAMETERS, check_used
from app.importing.reader import Document
from app.importing.trees import TREE, YEARLY, own_consequence
from app.models.trees.item import TreeItem
from app.progress import Progress
from app.study.study import Study
from app.text import quoted


def _tree_options(parser: Parser) -> None:
    parser.add_argument("table", type=Path, metavar="TABLE")
    parser.add_argument(
        "--persons", type=finite, metavar="P", help="on board; a percentage of fatalities is a share of these"
    )
    parser.add_argument("--measure", choices=["fatalities", "cost", "spill"], default="fatalities")
    parser.add_argument("--parameters", type=Path, metavar="FILE", help="a table of Name and Value, for the formulas")
    add_band_options(parser)
    add_table_options(parser, TREE)


def _tree(arguments: Arguments, progress: Progress) -> Built:
    """Every sheet that holds a tree gives one, unless some are named."""
    document, given = Document.open(arguments.table, progress), given_columns(TREE, arguments)
    sheets = [
        with_rows(sheet, arguments)
        for name in arguments.sheet or [""]
        for sheet in drafts(TREE, document, read_options(arguments, name), given, progress)
    ]
    sheets = with_column_units(sheets, arguments.column_unit)
    settings = {name: getattr(arguments, name) for name in ("persons", "alpha", "samples", "measure")}
    trees = [
        built(sheet, {**settings, "name": sheet.table.source.options.sheet if len(sheets) > 1 else "Event tree"})
        for sheet in sheets
    ]
    study = Study().changed(seed=arguments.seed)
    parameters = _parameters_table(arguments, progress) if arguments.parameters else None
    assert PARAMETERS.into_study is not None
    study = adding(PARAMETERS.into_study(parameters, study) if parameters else study, *trees)
    if parameters:
        check_used(parameters, study)
    tables = {tree.id: sheet.table for tree, sheet in zip(study.items, sheets, strict=True)}
    return Built(study, list(tables) if len(trees) == 1 else [], tables=tables)


def _parameters_table(arguments: Arguments, progress: Progress) -> DataTable:
    sheets = drafts(PARAMETERS, Document.open(arguments.parameters, progress), ReadOptions(), progress=progress)
    # A tree has names and values too, and may be another sheet of the same workbook.
    chosen, *others = [sheet for sheet in sheets if not draft(TREE, sheet.table).fits] or sheets
    if others:
        names = quoted(sheet.table.source.options.sheet for sheet in (chosen, *others))
        raise InputError(f"{chosen.table.source.name}: {names} all look right. Keep only one in the file.")
    if chosen.questions():
        raise InputError(
            f"{chosen.table.source.label} has the columns {quoted(chosen.table.headers, 20)}. Head one column Name "
            "and one Value, and at most one each Unit and Source."
        )
    return settled(with_marks(chosen, arguments))


def in_the_file(error: Finding, item: Item, table: DataTable) -> str:
    """An error in a branch, told by its cell in the file: the outline's rows are numbered otherwise."""
    if not isinstance(item, TreeItem) or error.place.row is None:
        return f"{table.source.label}: {error.message}"
    field = next((key for key, title in item.headings.items() if title == error.place.column), "")
    further = [header for header in table.role("own") if own_consequence(header).key == field]
    stem = stems_of(table)[error.place.row]
    row, headers = stem.row, further or table.role(field) or table.role("label")
    header = headers[stem.stage if field in ("label", "value") and len(headers) > 1 else 0]
    return f"{table.source.label}, cell {table.address(row, header)}, {error.values['reason']}"


def _window_options(parser: Parser) -> None:
    parser.add_argument("yearly", type=Path, metavar="YEARLY")
    parser.add_argument("--confidence", type=finite, default=90.0, metavar="PERCENT")
    add_table_options(parser, YEARLY)


def _window(arguments: Arguments, progress: Progress) -> Built:
    (yearly,) = read_drafts(YEARLY, arguments.yearly, arguments, progress)
    study = adding(Study(), built(yearly, {"confidence": arguments.confidence}))
    return Built(study, [study.items[0].id])


TREE_COMMAND = Command("tree", "event tree", _tree_options, _tree)
WINDOW = Command(
    "window", "time window, from a table of year, ships and accidents", _window_options, _window, has_curve=False
)
