"""Keeps a virtual environment in step with a lock file."""

import hashlib
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# Written last and removed before any change, so that an interrupted install is never taken for a whole one.
STAMP = "keelrisk-stamp.txt"


class SetupError(Exception):
    """A failure whose message tells the user what to do."""


def prepare(folder: Path, lock: Path, complete: bool = True) -> Path:
    """Return the Python of an environment that holds the locked versions, making or updating it if need be.

    If the lock is not `complete`, pip adds what its packages need.
    """
    python = folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    digest = hashlib.sha256(lock.read_bytes()).hexdigest()
    if _installed_digest(folder, python) == digest:
        return python
    try:
        with one_at_a_time(folder.with_name(folder.name + ".lock")):
            installed = _installed_digest(folder, python)  # Another start may have done the work meanwhile.
            if installed != digest:
                print(f"Installing the locked versions in {folder}. This can take a few minutes.", file=sys.stderr)
                if installed is None:
                    _create(folder)
                (folder / STAMP).unlink(missing_ok=True)
                _install(python, lock, complete)
                (folder / STAMP).write_text(f"{digest}\n{_identity(folder, python)}", encoding="utf-8")
    except OSError as error:
        raise SetupError(
            f"Cannot set up {folder}: {error}\nClose any program that uses it, and check that you may write there."
        ) from error
    return python


def _installed_digest(folder: Path, python: Path) -> str | None:
    """The hash of the lock that was installed, or None if the environment is absent, half-built or broken."""
    try:
        digest, _, identity = (folder / STAMP).read_text(encoding="utf-8").partition("\n")
        return digest if identity == _identity(folder, python) else None
    except (OSError, UnicodeError, subprocess.CalledProcessError):
        return None


def _identity(folder: Path, python: Path) -> str:
    """What an environment cannot survive a change of: its place, and the minor version of the Python under it."""
    probe = "import sys; print(sys.version_info[:2])"
    version = subprocess.run([python, "-I", "-S", "-c", probe], capture_output=True, text=True, check=True).stdout
    return f"{folder.resolve()}\n{version}"


def _create(folder: Path) -> None:
    # The Python that runs this may be the one in the folder that is about to go.
    base_python = getattr(sys, "_base_executable", sys.executable)
    if folder.is_symlink():
        folder.unlink()  # What it points to is not ours to delete.
    elif folder.exists():
        shutil.rmtree(folder)
    if subprocess.call([base_python, "-m", "venv", folder], stdout=sys.stderr):
        package = f"python{sys.version_info.major}.{sys.version_info.minor}-venv"
        raise SetupError(
            f"Python could not make {folder}. On Debian and Ubuntu it first needs:\n    sudo apt-get install {package}"
        )


def _install(python: Path, lock: Path, complete: bool) -> None:
    # Wheels only: a build of SciPy from source would fail late and obscurely.
    options = ["--disable-pip-version-check", "--only-binary", ":all:", *(["--no-deps"] if complete else [])]
    # Standard output is kept clean for `--json`.
    if subprocess.call([python, "-m", "pip", "install", *options, "-r", lock], stdout=sys.stderr):
        raise SetupError(
            "The locked versions could not be installed; pip's reason is above. Check the network and the free "
            "disk space, then start again. docs/install.md lists the systems and Pythons that they are built for."
        )


@contextmanager
def one_at_a_time(path: Path) -> Iterator[None]:
    """Wait for any other start that is installing. The system frees the lock of a process that is killed."""
    with path.open("a") as file:
        if not _try_lock(file.fileno()):
            print("Waiting for another start to finish installing.", file=sys.stderr)
            while not _try_lock(file.fileno()):
                time.sleep(0.2)
        yield


def _try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Any other error is a share that has no locks, which is no reason to refuse to install.
        return not isinstance(error, BlockingIOError | PermissionError)
    return True
