"""Makes Wine's prefix pass for Windows 10, with stand-ins for the three libraries that Wine 8 lacks or has too old."""

import re
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path

from installer.windows import ICU, PREFIX, PYTHON
from installer.windows.running import tool, wine

STAND_INS = ("bcryptprimitives.dll", "icuuc.dll", "mscms.dll")
_WINDOWS = PREFIX / "drive_c" / "windows"
_SYSTEM = _WINDOWS / "system32"
_QT = PYTHON / "Lib" / "site-packages" / "PySide6"
_RETURN_ZERO = ".text\n.globl return_zero\nreturn_zero:\n  xor %eax, %eax\n  ret\n"


def prepare_prefix() -> None:
    wine("winecfg", "-v", "win10")
    # Wheels written in Rust ask this for random bytes.
    _link("bcryptprimitives.dll", {"ProcessPrng": "advapi32.SystemFunction036"})
    _link_icu()
    # Qt's window asks for the screen's colour profile, and does without one.
    colours = _imports(_QT / "plugins" / "platforms" / "qwindows.dll", "mscms.dll")
    _link("mscms.dll", dict.fromkeys(colours, "return_zero"))
    # Wine leaves this folder empty, and the tests draw with what is in it.
    for pattern in ("sans-serif", "sans-serif:bold"):
        shutil.copy(tool("fc-match", "--format=%{file}", pattern), _WINDOWS / "Fonts")


def is_prepared() -> bool:
    return (PYTHON / "python.exe").is_file() and all((_SYSTEM / name).is_file() for name in STAND_INS)


def imported_names(listing: str, library: str) -> list[str]:
    """The functions taken from `library`, in what `objdump -p` prints of a program."""
    block = re.search(rf"DLL Name: {re.escape(library)}\n.*\n((?:.+\n)*)", listing, re.IGNORECASE)
    return [line.split()[2] for line in block[1].splitlines()] if block else []


def _imports(program: Path, library: str) -> list[str]:
    return imported_names(tool("x86_64-w64-mingw32-objdump", "-p", program), library)


def _link_icu() -> None:
    """Windows has an ICU with plain names. In every other build, the files and functions carry the version."""
    folder = ICU / "Library" / "bin"
    version = next(folder.glob("icuuc[0-9]*.dll")).stem.removeprefix("icuuc")
    for name in (f"icuuc{version}.dll", f"icudt{version}.dll"):
        shutil.copyfile(folder / name, _SYSTEM / name)
    names = _imports(_QT / "Qt6Core.dll", "icuuc.dll")
    _link("icuuc.dll", {name: f"icuuc{version}.{name}_{version}" for name in names})


def _link(library: str, exports: Mapping[str, str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        lines = [f"LIBRARY {library}", "EXPORTS", *(f"{export} = {target}" for export, target in exports.items())]
        (folder / "exports.def").write_text("\n".join(lines) + "\n", encoding="ascii")
        (folder / "code.s").write_text(_RETURN_ZERO, encoding="ascii")
        tool("x86_64-w64-mingw32-as", "code.s", "-o", "code.o", folder=folder)
        tool("x86_64-w64-mingw32-ld", "-shared", "-e", "0", "exports.def", "code.o", "-o", library, folder=folder)
        (_SYSTEM / library).unlink(missing_ok=True)
        shutil.copyfile(folder / library, _SYSTEM / library)
