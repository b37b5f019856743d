"""Decides what installer/start.py runs, and runs it."""

import os
import subprocess
import sys
from pathlib import Path

from app.qt_libraries import has_display
from installer import LOCK, ROOT
from installer.environment import SetupError, prepare
from installer.system_packages import provide_qt_libraries

MAIN = ROOT / "main.py"
EXAMPLE = ROOT / "resources" / "examples" / "ropax.keelrisk"
EXAMPLE_OUTPUT = ROOT / "example-output"


def main(arguments: list[str]) -> int:
    try:
        return _dispatch(prepare(ROOT / ".venv", LOCK), arguments)
    except (SetupError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _dispatch(python: Path, arguments: list[str]) -> int:
    match arguments:
        case ["test", "quick", *options]:
            return _dispatch(python, ["test", "-m", "not slow", *options])
        case ["test", *options]:
            _require_qt(window=False)
            os.chdir(ROOT)
            return _hand_over([python, "-m", "pytest", "-n", "auto", *options])
        case ["setup"]:
            _require_qt(window=_has_screen())
            print("KeelRisk is set up, and needs no network from now on.")
            return 0
        case [] if not _has_screen():
            return _run_example(python)
        case []:
            _require_qt(window=True)
        case [first, *_] if os.path.isfile(first) and has_display():  # noqa: PTH113  Path.is_file can raise.
            _require_qt(window=True)
        case _ if any(argument.startswith("--figure") for argument in arguments):
            _require_qt(window=False)
    return _hand_over([python, MAIN, *arguments])


def _has_screen() -> bool:
    """Qt can open a window off screen, but nobody could see it or close it."""
    return not os.environ.get("QT_QPA_PLATFORM", "").startswith(("offscreen", "minimal")) and has_display()


def _require_qt(window: bool) -> None:
    if problem := provide_qt_libraries(window):
        raise SetupError(problem)


def _run_example(python: Path) -> int:
    print("There is no display, so the window cannot open. Running the RoPax example instead.", flush=True)
    EXAMPLE_OUTPUT.mkdir(exist_ok=True)
    workbook, figure = EXAMPLE_OUTPUT / "ropax.xlsx", EXAMPLE_OUTPUT / "ropax.png"
    command: list[str | Path] = [python, MAIN, "run", EXAMPLE, "--report", workbook]
    # The workbook needs no Qt, so it is written even where the figure cannot be.
    problem = provide_qt_libraries(window=False)
    if status := subprocess.call(command if problem else [*command, "--figure", figure]):
        return status
    print(f"\nWorkbook: {workbook}", flush=True)
    if problem:
        raise SetupError(f"The figure was not drawn. {problem}")
    print(f"Figure:   {figure}")
    return 0


def _hand_over(command: list[str | Path]) -> int:
    """Become the command, so that signals reach it. Windows has no true exec, so there it is a child."""
    if sys.platform != "win32":
        sys.stdout.flush()
        os.execv(command[0], tuple(command))
    return subprocess.call(command)
