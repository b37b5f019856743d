"""Runs Linux tools, and Windows programs under Wine on a display of their own."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from installer.environment import SetupError
from installer.windows import PREFIX, WORK

SCREEN = "1600x900x24"
# Wine says this whenever Qt asks about a drive, whatever WINEDEBUG is.
_NOISE = re.compile(rb"wine: Read access denied for device .*\n")
_DEBIAN_PACKAGES = {
    "wine": "wine wine64",
    "wineserver": "wine",
    "x86_64-w64-mingw32-ld": "binutils-mingw-w64-x86-64",
    "makensis": "nsis",
    "Xvfb": "xvfb",
    "xwininfo": "x11-utils",
    "import": "imagemagick",
    "fc-match": "fontconfig fonts-dejavu-core",
}


def require_tools() -> None:
    if missing := [packages for tool, packages in _DEBIAN_PACKAGES.items() if not shutil.which(tool)]:
        names = " ".join(dict.fromkeys(" ".join(missing).split()))
        raise SetupError(
            f"Some tools are missing. On Debian:\n    sudo apt-get install --no-install-recommends {names}"
        )
    if not shutil.which("micromamba"):
        raise SetupError("micromamba, which fetches the Windows Python, is missing. Put it on the PATH.")


def tool(*command: str | Path, folder: Path | None = None) -> str:
    """Run a Linux program and return what it printed."""
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SetupError(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def _environment(extra: Mapping[str, str]) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("QT_", "PYTHON", "WINE"))}
    return {
        **inherited,
        "LC_ALL": "C.UTF-8",  # Or Wine could not name a file in Greek. The Windows code page stays 1252.
        "WINEPREFIX": str(PREFIX),
        "WINEDEBUG": "-all",
        # Wine's own C runtime lacks functions that NumPy calls. The rest keeps Wine from offering downloads, and
        # from adding to the Linux desktop's menu.
        "WINEDLLOVERRIDES": "ucrtbase=n,b;mscms=n;mscoree,mshtml,winemenubuilder.exe=d",
        **extra,
    }


def start(*command: str | Path, folder: Path = WORK, extra: Mapping[str, str] | None = None) -> subprocess.Popen[bytes]:
    """Its output comes through a pipe, since under Wine 8 Python dies if its standard error is a file."""
    return subprocess.Popen(
        ["wine", *command],
        cwd=folder,
        env=_environment(extra or {}),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )


def wine(*command: str | Path, folder: Path = WORK, extra: Mapping[str, str] | None = None, echo: bool = True) -> str:
    """Run a Windows program to its end and return what it printed."""
    lines = []
    with start(*command, folder=folder, extra=extra) as process:
        assert process.stdout is not None
        for line in process.stdout:
            lines.append(_NOISE.sub(b"", line).decode("utf-8", "replace").replace("\r\n", "\n"))
            if echo:
                print(lines[-1], end="", flush=True)
    if process.returncode:
        if not echo:
            sys.stderr.writelines(lines)
        raise SetupError(f"This ended with status {process.returncode} under Wine: {' '.join(map(str, command))}")
    return "".join(lines)


@contextmanager
def desktop() -> Iterator[None]:
    """A display that nobody sees, and Wine's services on it. Afterwards no program of this prefix is left running."""
    PREFIX.mkdir(parents=True, exist_ok=True)
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", SCREEN, "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            assert server.stdout is not None
            if not (number := server.stdout.readline().strip()):
                raise SetupError("Xvfb did not start.")
            os.environ["DISPLAY"] = f":{number}"
            # Started by a program, the services would inherit its pipe and hold it open after its end.
            for service in (["wineserver", "--persistent"], ["wine", "wineboot"]):
                subprocess.call(service, env=_environment({}), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            yield
        finally:
            subprocess.call(["wineserver", "--kill"], env=_environment({}))
            server.terminate()
