"""Options and steps that several commands share."""

import argparse
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from app.core.tables.table import DataTable, ReadOptions
from app.errors import InputError
from app.importing.builder import as_told, with_column_units
from app.importing.layout import Draft, Given, Layout, drafts, only_draft
from app.importing.reader import Document
from app.progress import Progress
from app.study.evaluation import Evaluation
from app.study.study import Study

Arguments = argparse.Namespace
Parser = argparse.ArgumentParser


@dataclass(frozen=True)
class Built:
    """A command's study. The output is that of `item_ids`, the later laid over the earlier; of every item if none."""

    study: Study
    item_ids: Sequence[str] = ()
    nested: Mapping[str, str] = field(default_factory=dict)  # Items whose whole object also stands under a key.
    tables: Mapping[str, DataTable] = field(default_factory=dict)  # What each tree was read from, by its id.
    source: str = ""  # The file that an error is in, where no table tells that.
    summary: Callable[[Evaluation], tuple[Mapping[str, object], Sequence[str]]] | None = None  # JSON keys, and lines.


@dataclass(frozen=True)
class Command:
    name: str
    summary: str
    add_options: Callable[[Parser], None]
    build: Callable[[Arguments, Progress], Built]
    has_curve: bool = True


def finite(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"“{text}” is not a number; write it like 12, 0.5 or 2e-4")
    return value


def add_reading_options(parser: Parser) -> None:
    group = parser.add_argument_group("reading the table; what is not given is detected")
    group.add_argument("--sheet", action="append", default=[], metavar="NAME")
    for flag, what in (("--take-in", "a row that the reading left out"), ("--leave-out", "a row that is not a record")):
        group.add_argument(flag, type=int, action="append", default=[], metavar="ROW", help=f"{what}, by its number")
    group.add_argument("--header-row", type=int, metavar="N", help="0 if there is none")
    group.add_argument("--separator", default="", metavar="CHARACTER", help="or “tab”")
    group.add_argument("--encoding", default="", metavar="NAME", help="such as cp1253")
    group.add_argument("--decimal", choices=["point", "comma"], default="auto")
    group.add_argument(
        "--column-unit", type=_column_unit, action="append", default=[], metavar="COL=UNIT", help="such as Spill=kg"
    )
    group.add_argument("--date-order", choices=["year-last", "year-first"], default="auto", help="for two-digit years")


def _column_unit(text: str) -> tuple[str, str]:
    heading, _, unit = text.rpartition("=")
    if not heading.strip() or not unit.strip():
        raise argparse.ArgumentTypeError(f"“{text}” is not a heading and a unit; write it like Spill=kg")
    return heading, unit


def flag_of(setting: str) -> str:
    return f"--{setting.replace('_', '-')}"


def add_table_options(parser: Parser, layout: Layout) -> None:
    group = parser.add_argument_group("columns, where they are not evident")
    for role in layout.roles:
        if role.setting:
            group.add_argument(
                flag_of(role.setting), action="append", metavar="COL", help=role.label.replace("%", "%%")
            )
    add_reading_options(parser)


def add_band_options(parser: Parser) -> None:
    group = parser.add_argument_group("the band")
    group.add_argument("--alpha", type=finite, default=0.1, metavar="A", help="its confidence is 1 - A; default: 0.1")
    group.add_argument(
        "--samples",
        type=int,
        default=1000,
        metavar="R",
        help="Monte Carlo samples; 0 holds random inputs at their means",
    )
    group.add_argument("--seed", type=int, default=1, metavar="S")


def read_options(arguments: Arguments, sheet: str | None = None) -> ReadOptions:
    if sheet is None and len(arguments.sheet) > 1:
        raise InputError("--sheet is given twice, and this command reads one sheet. Keep one.")
    separator = "\t" if arguments.separator in ("tab", r"\t") else arguments.separator
    return ReadOptions().changed(
        sheet=next(iter(arguments.sheet), "") if sheet is None else sheet,
        header_row=arguments.header_row,
        separator=separator,
        encoding=arguments.encoding,
    )


def given_columns(layout: Layout, arguments: Arguments) -> Given:
    return {role.key: getattr(arguments, role.setting, None) for role in layout.roles}


def with_marks(draft: Draft, arguments: Arguments) -> Draft:
    """The decimal mark and the order of dates hold for every table of a command."""
    return as_told(draft, decimal_mark=arguments.decimal, date_order=arguments.date_order)


def with_rows(draft: Draft, arguments: Arguments) -> Draft:
    """For a command's main table."""
    return as_told(with_marks(draft, arguments), arguments.take_in, arguments.leave_out)


def read_drafts(layout: Layout, path: Path, arguments: Arguments, progress: Progress, *further: Draft) -> list[Draft]:
    """A command's main table, and after it the `further` ones, all with the units that were given for their columns."""
    document, given = Document.open(path, progress), given_columns(layout, arguments)
    main = with_rows(only_draft(drafts(layout, document, read_options(arguments), given, progress)), arguments)
    return with_column_units([main, *further], arguments.column_unit)
