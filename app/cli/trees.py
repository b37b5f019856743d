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
    only_draft,
    read_options,
    read_table,
    settled_table,
    with_rows_as_told,
)
from app.core.findings import Finding
from app.core.items.item import Item
from app.core.tables.table import DataTable, ReadOptions
from app.errors import InputError
from app.importing.branches import stems_of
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


def _tables(arguments: Arguments, progress: Progress) -> list[DataTable]:
    """Every sheet that holds a tree, unless some are named."""
    document = Document.open(arguments.table, progress)
    given = {role.key: getattr(arguments, f"column_{role.key}", None) or [] for role in TREE.roles}
    found = [
        one
        for sheet in arguments.sheet or [""]
        for one in drafts(TREE, document, read_options(arguments, sheet), given, progress)
    ]
    return [with_rows_as_told(settled_table(one, arguments), arguments) for one in found]


def _tree(arguments: Arguments, progress: Progress) -> Built:
    tables, study = _tables(arguments, progress), Study().changed(seed=arguments.seed)
    settings = {name: getattr(arguments, name) for name in ("persons", "alpha", "samples", "measure")}
    names = [table.source.options.sheet for table in tables] if len(tables) > 1 else ["Event tree"]
    items = [TREE.build(table, None).changed(name=name, **settings) for table, name in zip(tables, names, strict=True)]
    notes = [note for table in tables for note in table.source.notes]
    given = _parameters_table(arguments, progress) if arguments.parameters else None
    assert PARAMETERS.into_study is not None
    study = (PARAMETERS.into_study(given, study) if given else study).adding(*items)
    if given:
        check_used(given, study)
        notes += given.source.notes
    by_id = {item.id: table for item, table in zip(items, tables, strict=True)}
    return Built(study, list(by_id) if len(items) == 1 else [], notes, tables=by_id)


def _parameters_table(arguments: Arguments, progress: Progress) -> DataTable:
    found = drafts(PARAMETERS, Document.open(arguments.parameters, progress), ReadOptions(), progress=progress)
    # A tree has names and values too, and may be another sheet of the same workbook.
    chosen = only_draft([one for one in found if not draft(TREE, one.table).fits] or found, "keep only one in the file")
    if chosen.questions():
        raise InputError(
            f"{chosen.table.source.label} has the columns {quoted(chosen.table.headers, 20)}. Head one column Name "
            "and one Value, and at most one each Unit and Source."
        )
    return settled_table(chosen, arguments)


def in_the_file(error: Finding, item: Item, table: DataTable) -> str:
    """An error in a branch, told by its cell in the file: the outline's rows are numbered otherwise."""
    if not isinstance(item, TreeItem) or error.place.row is None:
        return f"{table.source.label}: {error.message}"
    field = next((key for key, title in item.headings.items() if title == error.place.column), "")
    own = [header for header in table.role("own") if own_consequence(header).key == field]
    stem = stems_of(table)[error.place.row]
    row, headers = stem.row, own or table.role(field) or table.role("label")
    header = headers[stem.stage if field in ("label", "value") and len(headers) > 1 else 0]
    return f"{table.source.label}, cell {table.address(row, header)}, {error.values['reason']}"


def _window_options(parser: Parser) -> None:
    parser.add_argument("yearly", type=Path, metavar="YEARLY")
    parser.add_argument("--confidence", type=finite, default=90.0, metavar="PERCENT")
    add_table_options(parser, YEARLY)


def _window(arguments: Arguments, progress: Progress) -> Built:
    item = YEARLY.build(read_table(YEARLY, arguments.yearly, arguments, progress), None).changed(
        confidence=arguments.confidence
    )
    return Built(Study().adding(item), [item.id])


TREE_COMMAND = Command("tree", "event tree", _tree_options, _tree)
WINDOW = Command(
    "window", "time window, from a table of year, ships and accidents", _window_options, _window, has_curve=False
)
