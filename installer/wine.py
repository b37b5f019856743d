"""Test, build, install and try the Windows program on Linux, under Wine. Everything goes in build/wine.

setup       fetch a Windows Python and the locked wheels, and prepare Wine
test        run the tests, but for the slow ones of logic that is the same on every system
bundle      build the bundle
package     build the set-up program
install     run the set-up program
verify      run `verify`, every example and `--figure` in the installed program
screenshot  photograph its window, and what it says of a missing file
uninstall   run its uninstaller
"""

import argparse
import shlex
import signal
import sys
import time
from collections.abc import Callable
from pathlib import Path

if not __package__:
    sys.path[0:0] = [str(Path(__file__).resolve().parent.parent)]

from installer.environment import SetupError, one_at_a_time
from installer.windows import OUTPUT, WORK, building, interpreter, prefix, running, trying


def steps_for(commit: str | None, pytest_options: list[str]) -> dict[str, Callable[[], None]]:
    return {
        "setup": _set_up,
        "test": lambda: building.run_tests(pytest_options, commit),
        "bundle": lambda: building.build_bundle(commit),
        "package": building.build_setup_program,
        "install": trying.install,
        "verify": trying.verify,
        "screenshot": trying.take_screenshots,
        "uninstall": trying.uninstall,
    }


def _set_up() -> None:
    interpreter.provide_python()
    prefix.prepare_prefix()


def run_steps(steps: list[tuple[str, Callable[[], None]]]) -> None:
    """No step builds on the tests, so their failure is raised only after the others."""
    failure = None
    for name, step in steps:
        print(f"\n== {name}", flush=True)
        began = time.monotonic()
        try:
            step()
        except SetupError as error:
            if name != "test":
                raise
            failure = error
        print(f"The step took {time.monotonic() - began:.0f} s.", flush=True)
    if failure:
        raise SetupError(f"The tests failed. {failure}")


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("steps", nargs="*", metavar="STEP", help="default: all, in the order above")
    parser.add_argument("--commit", help="test and build this commit; default: a copy of the working tree")
    parser.add_argument("--pytest", default="", metavar="ARGS", help="for pytest, in place of the usual choice")
    arguments = parser.parse_args(argv)
    steps = steps_for(arguments.commit, shlex.split(arguments.pytest))
    if unknown := [name for name in arguments.steps if name not in steps]:
        parser.error(f"there is no step “{unknown[0]}”. The steps are: {', '.join(steps)}")
    chosen = arguments.steps or list(steps)
    try:
        running.require_tools()
        if chosen[0] != "setup" and not prefix.is_prepared():
            raise SetupError("Wine is not set up yet. Run the step `setup` first.")
        OUTPUT.mkdir(parents=True, exist_ok=True)
        with one_at_a_time(WORK / "lock"), running.desktop():
            run_steps([(name, steps[name]) for name in chosen])
    except (SetupError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that Wine and the display are stopped then too.
    sys.exit(main(sys.argv[1:]))
