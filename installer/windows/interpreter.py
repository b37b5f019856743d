"""A Windows Python from conda-forge, with the locked wheels."""

import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

from installer import LOCK
from installer.bundle import BUNDLE_LOCK
from installer.kit import pins_for
from installer.windows import ICU, PYTHON, TEST_PACKAGES, WORK
from installer.windows.running import tool

VERSION = "3.11"
_STAMP = WORK / "installed.txt"


def provide_python() -> None:
    """Does nothing if the locks are as they were when it last finished."""
    bundle, tests = (pins_for(lock.read_text(encoding="utf-8"), "windows", VERSION) for lock in (BUNDLE_LOCK, LOCK))
    wanted = "\n".join([VERSION, *bundle, *tests])
    if _STAMP.is_file() and _STAMP.read_text(encoding="utf-8") == wanted:
        return
    _STAMP.unlink(missing_ok=True)
    for folder in (PYTHON, ICU, TEST_PACKAGES):
        shutil.rmtree(folder, ignore_errors=True)
    _create(PYTHON, f"python={VERSION}", "pip")
    _create(ICU, "--no-deps", "icu")
    # micromamba lays pure Python packages out as for Linux. Under Wine, this `lib` would hide Windows' `Lib`.
    shutil.rmtree(PYTHON / "lib", ignore_errors=True)
    _install(PYTHON / "Lib" / "site-packages", bundle)
    _install(TEST_PACKAGES, (pin for pin in tests if pin not in bundle))
    _STAMP.write_text(wanted, encoding="utf-8")


def _create(folder: Path, *packages: str) -> None:
    # The unpacked packages stay in the root prefix, where the bundle's build finds their licence texts.
    places = ["--root-prefix", str(WORK / "conda"), "--prefix", str(folder)]
    source = ["--platform", "win-64", "--override-channels", "--channel", "conda-forge"]
    tool("micromamba", "create", "--yes", "--quiet", *places, *source, *packages)


def _install(folder: Path, pins: Iterable[str]) -> None:
    target = ["--platform=win_amd64", f"--python-version={VERSION}", "--only-binary=:all:", f"--target={folder}"]
    tool(sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-compile", *target, *pins)
