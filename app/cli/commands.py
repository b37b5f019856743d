"""Runs a command: builds its study, evaluates it as the window would, and writes what was asked for."""

import argparse
import json
import sys
import time
from collections.abc import Callable, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any, NoReturn

from app import __version__
from app.cli import output
from app.cli.faults import FAULT_TREE
from app.cli.fit import FIT
from app.cli.flooding import FLOODING
from app.cli.networks import NETWORK_COMMAND
from app.cli.options import Arguments, Built, Command, Parser
from app.cli.records import FN
from app.cli.remedies import with_flags
from app.cli.ship import add_ship_options, with_ship
from app.cli.trees import TREE_COMMAND, WINDOW, in_the_file
from app.core.items.item import Item
from app.core.pages.page import Chart, Painter
from app.core.pages.sources import reading_sentence
from app.errors import InputError
from app.examples import FOLDER
from app.files import same_file
from app.models.criteria.item import CriterionItem, preset, presets
from app.models.options.item import DecisionItem
from app.progress import Progress, silent
from app.reporting.export import export_report
from app.study.checklist import CAVEAT, still_open
from app.study.evaluation import Evaluation, evaluate
from app.study.guard import check_target
from app.study.pages.caveats import findings_data
from app.study.parameter_edits import setting_value
from app.study.storage import open_study, save_keeping_previous
from app.study.study import Study
from app.text import name_key

SaveFigure = Callable[[Chart, Path], None]
_TARGETS = {
    "report": (".xlsx", ".docx"),
    "figure": (".png", ".svg", ".pdf"),
    "save": (),
}  # With the endings that they take.


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f"“{text}” sets nothing; write it like p_sink=0.1")
    return name.strip(), value.strip()


def _add_study(parser: Parser) -> None:
    parser.add_argument("study", type=Path, metavar="STUDY")
    parser.add_argument(
        "--set",
        type=_assignment,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter's value for this run; may be repeated",
    )


def _study(arguments: Arguments, progress: Progress) -> Built:
    study, seen = open_study(arguments.study, progress), set()
    for name, value in arguments.set:
        if name_key(name) in seen:
            raise InputError(f"--set gives “{name}” twice. Keep one.")
        seen.add(name_key(name))
        try:
            study = setting_value(study, name, value)
        except InputError as error:
            raise InputError(f"{arguments.study.name}, --set: {error}") from error
    return Built(study)


RUN = Command("run", "recompute a saved study", _add_study, _study)
COMMANDS = {
    command.name: command for command in (RUN, FN, FIT, WINDOW, TREE_COMMAND, FLOODING, FAULT_TREE, NETWORK_COMMAND)
}
COMMAND_NAMES = (*COMMANDS, "examples", "verify")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def _parser() -> Parser:
    parser = _Parser(
        prog="keelrisk",
        description="The risk of ships. With no command, or with a study or a spreadsheet, it opens the window.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"KeelRisk {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for command in COMMANDS.values():
        subparser = commands.add_parser(
            command.name, help=command.summary, description=command.summary, allow_abbrev=False
        )
        command.add_options(subparser)
        subparser.set_defaults(criterion=[])
        if command.has_curve:
            subparser.add_argument(
                "--criterion", action="append", choices=list(presets()), help="a preset; may be repeated"
            )
            add_ship_options(subparser)
        group = subparser.add_argument_group("output")
        group.add_argument("--json", action="store_true", help="print one JSON object")
        group.add_argument("--report", type=Path, metavar="OUT.docx|xlsx")
        group.add_argument("--figure", type=Path, metavar="OUT.png|svg|pdf")
        group.add_argument("--save", type=Path, metavar="OUT.keelrisk")
        subparser.set_defaults(flags=frozenset(subparser._option_string_actions))
    commands.add_parser("examples", help="list the examples' files")
    check = commands.add_parser("verify", help="recompute the published and the reference cases")
    check.add_argument("--report", type=Path, metavar="OUT.xlsx", help="the validation workbook")
    return parser


def run(argv: Sequence[str], save_figure: SaveFigure, painter: Painter) -> int:
    """The exit status. Figures need Qt, so the caller says how to draw one."""
    bar = _Bar() if sys.stderr and sys.stderr.isatty() else None
    arguments = Arguments()
    try:
        try:
            arguments = _parser().parse_args(argv)
            if arguments.command == "examples":
                print("\n".join(str(path) for path in sorted(FOLDER.iterdir()) if path.name != "index.json"))
                return 0
            if arguments.command == "verify":
                from app.verification.validation import verify

                agrees, sentence = verify(arguments.report)
                print(sentence)
                return 0 if agrees else 1
            built, evaluation = _execute(arguments, bar or silent, save_figure, painter)
        finally:
            if bar:
                bar.clear()
    except InputError as error:
        print(f"keelrisk: {with_flags(str(error), error.setting, arguments)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    _print(built, evaluation, arguments)
    return 0


def _execute(
    arguments: Arguments, progress: Progress, save_figure: SaveFigure, painter: Painter
) -> tuple[Built, Evaluation]:
    _check_targets(arguments)
    built = COMMANDS[arguments.command].build(arguments, progress)
    _guard_inputs(arguments, built.study)
    evaluation = evaluate(_judged_by(with_ship(built.study, arguments), arguments.criterion), progress)
    _refuse_errors(built, evaluation, arguments)
    if arguments.save:
        for warning in save_keeping_previous(evaluation.study, arguments.save, progress):
            print(f"warning: {warning}", file=sys.stderr)
    if arguments.report:
        export_report(evaluation, arguments.report, painter, progress)
        points = still_open(evaluation) if arguments.report.suffix.lower() == ".docx" else ()
        for point in (point for point in points if point.topic != CAVEAT):  # Caveats are printed as warnings.
            print(f"for a reviewer: {point.owner}: {point.text}", file=sys.stderr)
    if arguments.figure:
        pages = [evaluation.pages[item_id] for item_id in built.item_ids] or evaluation.pages.values()
        chart = evaluation.diagram_for("") or next((chart for page in pages for chart in page.charts), None)
        if chart is None:
            raise InputError(f"Cannot write {arguments.figure}: the study has nothing to draw. Leave out --figure.")
        save_figure(chart, arguments.figure)
    return built, evaluation


def _refuse_errors(built: Built, evaluation: Evaluation, arguments: Arguments) -> None:
    """A new, empty item is refused too, with its first step."""
    for cause in evaluation.causes:
        finding, is_saved = cause.finding, arguments.command == "run"
        if not finding.stops_result or not cause.affects:
            continue
        item, table = evaluation.study.find(cause.item_id), built.tables.get(cause.item_id)
        message = in_the_file(finding, item, table) if item and table else finding.message
        message = f"{built.source}: {message}" if built.source and not table else message
        message = f"{arguments.study.name}, “{cause.owner}”: {message}" if is_saved else message
        raise InputError(message, setting=finding.type.setting)


def _check_targets(arguments: Arguments) -> None:
    """Before any work."""
    for name, suffixes in _TARGETS.items():
        if (path := getattr(arguments, name)) and suffixes and path.suffix.lower() not in suffixes:
            raise InputError(f"Cannot write {path}: the name after --{name} must end in {' or '.join(suffixes)}.")
    named = [(name, path) for name in _TARGETS if (path := getattr(arguments, name))]
    for (name, path), (other, other_path) in combinations(named, 2):
        if path.resolve() == other_path.resolve() or same_file(path, other_path):
            raise InputError(f"--{name} and --{other} both name {path}. Give each a file of its own.")


def _guard_inputs(arguments: Arguments, study: Study) -> None:
    """Only a study that is saved may replace the one that was run."""
    inputs = [
        (key, path)
        for key, value in vars(arguments).items()
        for path in (value if isinstance(value, list) else [value])
        if isinstance(path, Path) and key not in _TARGETS
    ]
    for name in _TARGETS:
        if path := getattr(arguments, name):
            check_target(path, study, (value for key, value in inputs if (name, key) != ("save", "study")))


def _judged_by(study: Study, names: Sequence[str]) -> Study:
    """Criteria on the command line stand in for the study's own."""
    if not names:
        return study
    unticked: list[Item] = [item.changed(visible=False) for item in study.of_kind(CriterionItem)]
    unticked += [item.changed(criterion="") for item in study.of_kind(DecisionItem)]
    return study.replacing(*unticked).adding(*map(preset, dict.fromkeys(names)))


def _print(built: Built, evaluation: Evaluation, arguments: Arguments) -> None:
    items = evaluation.study.items
    warnings = [output.warning_text(cause, evaluation, arguments) for cause in evaluation.open_caveats]
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
    summary, last_lines = built.summary(evaluation) if built.summary else ({}, ())
    if arguments.json:
        data: dict[str, Any] = {}
        for item_id in built.item_ids:
            data |= output.item_data(evaluation, item_id)
        data |= {key: output.item_data(evaluation, item_id) for key, item_id in built.nested.items()}
        if not built.item_ids:
            data["items"] = {item.name: output.item_data(evaluation, item.id) for item in items}
        data |= output.reading_data(list(built.tables.values())) if len(built.tables) == 1 else {}
        data["parameters"] = output.parameters_data(evaluation)
        data["findings"] = findings_data(evaluation.causes, evaluation.study)
        print(json.dumps(output.plain({**data, **summary, "warnings": warnings}), allow_nan=False))
    else:
        pages = [evaluation.pages[item_id] for item_id in built.item_ids] or evaluation.pages.values()
        for table in built.tables.values():
            print(reading_sentence(table, {role: role for role in table.roles}))
        print("\n\n".join("\n".join(output.page_lines(page, bool(built.item_ids))) for page in pages))
        for line in last_lines:
            print(line)


class _Bar:
    """Progress on a terminal, once the work has proved long."""

    def __init__(self) -> None:
        self._next = time.monotonic() + 0.5

    def __call__(self, text: str, share: float | None) -> None:
        if time.monotonic() > self._next:
            self._next = time.monotonic() + 0.1
            bar = "" if share is None else f"[{'=' * round(20 * share):20}]"
            print(f"\r{text[:50]:50} {bar:22}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        print(f"\r{'':73}\r", end="", file=sys.stderr, flush=True)
