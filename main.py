"""KeelRisk's entry point: the window, or a command."""

from __future__ import annotations

import atexit
import codecs
import gc
import io
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

# Only in a checkout, where `python -P main.py` would not find `app`. Installed, it is `keelrisk.app`.
if not __package__ and (_HERE := str(Path(__file__).resolve().parent)) not in sys.path:
    sys.path.insert(0, _HERE)

if TYPE_CHECKING:
    from app.core.pages.page import Chart
    from app.core.pages.sketch import Sketch


def main(argv: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if argv is None else argv
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a file or a pipe its local code page, which may lack a ship's letters.
            stream.reconfigure(encoding=None if stream.isatty() else _encoding_for_files(), errors="replace")
    # A Windows program with no console, such as KeelRisk.exe, starts with no streams.
    if sys.stdout is None:
        sys.stdout = Path(os.devnull).open("w", encoding="utf-8", errors="replace")  # noqa: SIM115
    if sys.stderr is not None:
        return _dispatch(arguments)
    sys.stderr = unseen = _Tail()
    status = _dispatch(arguments)
    if status and unseen.text.strip():
        _show_problem(unseen.text.strip().removeprefix("keelrisk: "))
    return status


def _encoding_for_files() -> str:
    """The variable is read here, since a bundle's Python does not read it."""
    try:
        return codecs.lookup(os.environ.get("PYTHONIOENCODING", "").partition(":")[0] or "utf-8").name
    except LookupError:
        return "utf-8"


class _Tail(io.TextIOBase):
    """Keeps the end of what is written to it."""

    text = ""

    def write(self, text: str) -> int:
        self.text = (self.text + text)[-2000:]
        return len(text)


def _show_problem(problem: str) -> None:
    from app.qt_libraries import has_display, missing_libraries_message

    if has_display() and not missing_libraries_message(window=True):
        from widgets.application import show_problem

        show_problem(problem)


def _dispatch(arguments: list[str]) -> int:
    if not arguments or (len(arguments) == 1 and _is_file_name(arguments[0])):
        return _open_window(Path(arguments[0]) if arguments else None)

    gc.set_threshold(20_000)  # A command makes many objects and little garbage, which Python would look for too often.
    atexit.register(gc.freeze)  # Nor need it look as the process ends.
    from app.cli.commands import run

    try:
        return run(arguments, save_figure, paint)
    except BrokenPipeError:  # As in `keelrisk fn ... | head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _is_file_name(argument: str) -> bool:
    """No command has a point in its name, so a study or a spreadsheet opens without loading the commands."""
    if argument.startswith("-") or "." in argument:
        return not argument.startswith("-")
    from app.cli.commands import COMMAND_NAMES

    return argument not in COMMAND_NAMES and os.path.exists(argument)  # noqa: PTH110  Never raises.


def _open_window(path: Path | None) -> int:
    from app.qt_libraries import has_display, missing_libraries_message

    if path and not os.path.exists(path):  # noqa: PTH110
        problem: str | None = f"{path} does not exist. Check the name and the folder."
    elif not has_display():
        problem = "There is no display, so the window cannot open. `keelrisk --help` lists the commands that need none."
    else:
        problem = missing_libraries_message(window=True)
    if problem:
        print(f"keelrisk: {problem}", file=sys.stderr)
        return 2

    from widgets.application import run_window

    return run_window(path)


def _check_qt() -> None:
    from app.errors import InputError
    from app.qt_libraries import missing_libraries_message

    if problem := missing_libraries_message(window=False):
        raise InputError(problem)


def paint(drawing: Chart | Sketch) -> bytes:
    _check_qt()
    from widgets.plots.figure import picture

    return picture(drawing)


def save_figure(chart: Chart, path: Path) -> None:
    _check_qt()
    from widgets.plots import figure

    figure.save_figure(chart, path)


if __name__ == "__main__":
    if getattr(sys, "frozen", False):  # In a bundle, the bootstrap's processes start through this file.
        import multiprocessing

        multiprocessing.freeze_support()
    sys.exit(main())
