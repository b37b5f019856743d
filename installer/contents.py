"""What the bundle leaves out, and the licences of what it holds."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path, PurePosixPath

from installer import ROOT
from installer.environment import SetupError

EXCLUDED_MODULES = (
    *("readline", "curses", "_curses", "dbm", "_gdbm"),  # Readline and gdbm are under the GPL.
    *("tkinter", "sqlite3", "ssl", "_ssl", "_hashlib", "_uuid", "pydoc_data"),  # hashlib and uuid have fallbacks.
    *("setuptools", "pkg_resources", "_distutils_hack", "pip", "PyInstaller"),
    *(f"scipy.{part}" for part in ("cluster", "io", "signal")),
    *(f"pyqtgraph.{part}" for part in ("examples", "flowchart", "jupyter", "opengl")),
    *(f"PySide6.Qt{part}" for part in ("DBus", "Network", "PrintSupport", "Qml", "Quick", "UiTools")),
)

# Lists of what is wanted, so that a module which Qt offers under the GPL alone can never slip in.
# pyqtgraph imports OpenGL, OpenGLWidgets and Test.
_QT_LIBRARIES = {
    *("core", "gui", "widgets", "svg", "opengl", "openglwidgets", "test"),
    *("dbus", "xcbqpa", "waylandclient"),
}
_QT_PLUGINS = re.compile(
    r"(platforms/(lib)?q(windows|cocoa|xcb|wayland|offscreen)|imageformats/(lib)?q(ico|svg)"
    r"|platforminputcontexts/lib(compose|ibus)platforminputcontextplugin|platformthemes/libqxdgdesktopportal"
    r"|wayland-shell-integration/libxdg-shell|wayland-decoration-client/libbradient)\.\w+"
)
# Those that Python links to, and those that Qt needs and a desktop often lacks. The others must match the desktop.
_SYSTEM_LIBRARIES = re.compile(r"lib(ffi|bz2|lzma|expat|mpdec|xcb-(cursor|icccm|image|keysyms|render-util|util))\.so.*")
# Windows 10, the oldest that Qt runs on, has this C runtime itself.
_WINDOWS_RUNTIME = re.compile(r"(ucrtbase|api-ms-win-.*)\.dll", re.IGNORECASE)
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|\.spdx$|\.cyclonedx\.json$", re.IGNORECASE)

_NOTICE = """\
KeelRisk includes the software listed below. The licence texts are in the folders beside this file.

Qt and PySide6 are used, unchanged, under the GNU Lesser General Public License, version 3 (LGPL-3.0.txt, which
builds on the text in GPL-3.0.txt). They are separate shared libraries in _internal, which you may replace. Their
source is at https://download.qt.io. The .spdx files list their components.

The OpenBLAS of NumPy and SciPy uses GCC's runtime: libgfortran, under the GPL with the GCC Runtime Library Exception,
and libquadmath, under LGPL-2.1.txt. The launcher is PyInstaller's, under the GPL with its bootloader exception.
Neither exception puts a condition on the program that uses them.

lxml, used unchanged, has GNU libiconv built in, under LGPL-2.1.txt. Their source is at https://lxml.de and
https://www.gnu.org/software/libiconv.

"""


def is_wanted(destination: str) -> bool:
    """Whether a file that PyInstaller collected, named by its place in the bundle, is to stay."""
    path = PurePosixPath(destination.replace("\\", "/"))
    if library := re.fullmatch(r"(?:lib)?Qt6(\w+)\.(?:dll|so.*)", path.name):
        return library[1].lower() in _QT_LIBRARIES
    if path.parts[0] == "PySide6":
        if "plugins" in path.parts:
            return bool(_QT_PLUGINS.fullmatch("/".join(path.parts[-2:])))
        return "translations" not in path.parts and path.name != "opengl32sw.dll"
    return not _WINDOWS_RUNTIME.fullmatch(path.name)


def is_system_library(destination: str, source: str) -> bool:
    """Whether this is a Linux library that came with neither Python nor a wheel."""
    return (
        sys.platform == "linux"
        and bool(re.fullmatch(r"lib(?!python)[^/]+\.so[^/]*", destination))
        and Path(source).is_absolute()  # The source of a link inside the bundle is relative.
        and "site-packages" not in Path(source).parts
    )


def is_shipped(destination: str, source: str) -> bool:
    if is_system_library(destination, source):
        return bool(_SYSTEM_LIBRARIES.fullmatch(destination))
    return is_wanted(destination)


def write_licences(folder: Path, files: Iterable[tuple[str, str]]) -> None:
    """Gather the licences for these (destination, source) pairs. It must run in the environment that holds them."""
    files = list(files)
    sources = {Path(source) for _, source in files}
    shutil.copytree(ROOT / "installer" / "licences", folder)
    _copy(_python_licence(), folder / "Python" / "LICENSE.txt")
    lines = [f"Python {sys.version.split()[0]}"]
    for package in metadata.distributions():
        members = package.files or []
        if package.name.lower() != "pyinstaller" and sources.isdisjoint(Path(each.locate()) for each in members):
            continue
        texts = [each for each in members if _LICENCE_FILE.search(each.name) and each.suffix not in (".py", ".pyc")]
        if not texts:
            raise SetupError(f"{package.name} would be bundled, but its wheel holds no licence text.")
        for text in texts:
            _copy(Path(text.locate()), folder.joinpath(package.name, *text.parts[1:]))
        lines.append(f"{package.name} {package.version}")
    for name, version, licences in conda_licences(Path(sys.base_prefix), sources):
        shutil.copytree(licences, folder / name)
        lines.append(f"{name} {version}")
    for destination, source in files:
        if is_system_library(destination, source):
            for licence in _system_licences(Path(source)):
                _copy(licence, folder / destination / licence.name)
            lines.append(destination)
    (folder / "README.txt").write_text(_NOTICE + "\n".join(sorted(lines, key=str.lower)) + "\n", encoding="utf-8")


def conda_licences(prefix: Path, sources: set[Path]) -> Iterator[tuple[str, str, Path]]:
    """The name, version and folder of licence texts of each conda package, but Python, that one of these is from.

    In conda, the libraries that Python links to, such as libffi and zlib, are packages of their own.
    """
    for record in sorted(prefix.glob("conda-meta/*.json")):
        package = json.loads(record.read_bytes())
        if package["name"] == "python" or sources.isdisjoint(prefix / name for name in package["files"]):
            continue
        licences = Path(package["extracted_package_dir"], "info", "licenses")
        if not licences.is_dir():
            raise SetupError(f"{package['name']} would be bundled, but {licences} is not there to give its licence.")
        yield package["name"], package["version"], licences


def _python_licence() -> Path:
    places = (
        Path(sys.base_prefix, "LICENSE.txt"),
        Path(sys.base_prefix, "LICENSE_PYTHON.txt"),
        Path(sysconfig.get_path("stdlib"), "LICENSE.txt"),
        Path(f"/usr/share/doc/python{sysconfig.get_python_version()}/copyright"),
    )
    for place in places:
        if place.is_file():
            return place
    raise SetupError("This Python came without its licence text. Build with another.")


def _system_licences(library: Path) -> list[Path]:
    if shutil.which("dpkg"):
        owners = _output("dpkg", "--search", f"*/{library.resolve().name}")
        paths = [Path("/usr/share/doc", line.partition(":")[0], "copyright") for line in owners]
    else:
        paths = [Path(line) for line in _output("rpm", "-qfL", str(library))] if shutil.which("rpm") else []
    if texts := [path for path in paths if path.is_file()]:
        return texts
    raise SetupError(f"Neither dpkg nor rpm knows a licence text for {library}, which would be bundled.")


def _output(*command: str) -> list[str]:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.splitlines()


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
