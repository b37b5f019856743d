"""Tests and builds a copy of the checkout, so that edits made meanwhile change nothing."""

import shutil
from collections.abc import Sequence
from pathlib import Path

from app import __version__
from installer import ROOT
from installer.bundle import build_setup, size_in_mb
from installer.environment import SetupError
from installer.windows import OUTPUT, PYTHON, SOURCE, TEST_PACKAGES, WORK
from installer.windows.prefix import STAND_INS
from installer.windows.running import tool, windows_path, wine

BUNDLE = OUTPUT / "KeelRisk"
SETUP = OUTPUT / f"keelrisk-{__version__}-windows-amd64-setup.exe"
# The slow tests of logic that is the same on every system.
LEFT_OUT = ("tests/app/laws", "tests/app/test_fuzzing.py", "tests/workflows/test_random_walk.py")
_PYTHON_EXE = PYTHON / "python.exe"
_LIBRARIES = {"WINEPATH": f"{windows_path(PYTHON)};{windows_path(PYTHON / 'Library' / 'bin')}"}


def run_tests(options: Sequence[str], commit: str | None) -> None:
    source = copy_source(SOURCE / "tests", commit)
    # The tests in LibreOffice would write their large workbooks before they skipped themselves.
    chosen = options or [*(f"--ignore={path}" for path in LEFT_OUT), "-k", "not libreoffice"]
    extra = {**_LIBRARIES, "PYTHONPATH": windows_path(TEST_PACKAGES)}
    wine(_PYTHON_EXE, "-m", "pytest", "-q", *chosen, folder=source, extra=extra)


def build_bundle(commit: str | None) -> None:
    source = copy_source(SOURCE / "bundle", commit)
    places = ["--distpath", windows_path(OUTPUT), "--workpath", windows_path(WORK / "pyinstaller")]
    options = ["--noconfirm", "--log-level", "WARN", *places, "installer/keelrisk.spec"]
    wine(_PYTHON_EXE, "-I", "-m", "PyInstaller", *options, folder=source, extra=_LIBRARIES)
    if strays := [path for path in BUNDLE.rglob("*.dll") if path.name.lower() in STAND_INS]:
        raise SetupError(f"{strays[0]} is a stand-in for Wine, and must not reach a user's Windows.")
    print(f"{BUNDLE}: {size_in_mb(BUNDLE)} MB")


def build_setup_program() -> None:
    if not BUNDLE.is_dir():
        raise SetupError("There is no bundle yet. Run the step `bundle` first.")
    # The usual set-up program is a 32-bit one, which a 64-bit Wine cannot start.
    build_setup("makensis", BUNDLE, SETUP, options=["-XTarget amd64-unicode"])
    print(f"{SETUP}: {SETUP.stat().st_size / 1e6:.0f} MB")


def copy_source(folder: Path, commit: str | None) -> Path:
    """The files of a commit; with none, those of the working tree that git does not ignore."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    if commit:
        archive = folder / "source.tar"
        tool("git", "archive", f"--output={archive}", commit, folder=ROOT)
        tool("tar", "-xf", archive, folder=folder)
        archive.unlink()
        return folder
    for name in tool("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", folder=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, folder / name)
    return folder
