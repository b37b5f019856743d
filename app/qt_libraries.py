"""Finds out, before Qt is loaded, whether it can start: Qt aborts the process when a library or the display is missing.

Only the standard library is used, since installer/start.py calls this before anything is installed.
"""

import ctypes
import os
import shlex
import shutil
import sys
from pathlib import Path
from typing import NamedTuple


class Requirement(NamedTuple):
    """Something that Qt's wheels leave to the system, with the packages that hold it."""

    name: str
    debian: str
    arch: str


# The NEEDED entries (`readelf -d`) of Qt's libraries and platform plugins, less those that every system has.
_ALWAYS = (
    Requirement("libEGL.so.1", "libegl1", "libglvnd"),
    Requirement("libGL.so.1", "libgl1", "libglvnd"),
    Requirement("libX11.so.6", "libx11-6", "libx11"),
    Requirement("libdbus-1.so.3", "libdbus-1-3", "dbus"),
    Requirement("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    Requirement("libfreetype.so.6", "libfreetype6", "freetype2"),
    Requirement("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    Requirement("libgthread-2.0.so.0", "libglib2.0-0", "glib2"),
    Requirement("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
    Requirement("libzstd.so.1", "libzstd1", "zstd"),
)
_FOR_PLATFORM = {
    "xcb": (
        Requirement("libX11-xcb.so.1", "libx11-xcb1", "libx11"),
        Requirement("libxcb.so.1", "libxcb1", "libxcb"),
        Requirement("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
        Requirement("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
        Requirement("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
        Requirement("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
        Requirement("libxcb-randr.so.0", "libxcb-randr0", "libxcb"),
        Requirement("libxcb-render.so.0", "libxcb-render0", "libxcb"),
        Requirement("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
        Requirement("libxcb-shape.so.0", "libxcb-shape0", "libxcb"),
        Requirement("libxcb-shm.so.0", "libxcb-shm0", "libxcb"),
        Requirement("libxcb-sync.so.1", "libxcb-sync1", "libxcb"),
        Requirement("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
        Requirement("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb"),
        Requirement("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb"),
        Requirement("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
    ),
    "wayland": (
        Requirement("libwayland-client.so.0", "libwayland-client0", "wayland"),
        Requirement("libwayland-cursor.so.0", "libwayland-cursor0", "wayland"),
    ),
}
FONT = Requirement("a font", "fonts-dejavu-core", "ttf-dejavu")
_RPM_FONT = {"dnf": "dejavu-sans-fonts", "zypper": "dejavu-fonts"}
_INSTALL = {
    "apt-get": ["install", "-y", "--no-install-recommends"],
    "dnf": ["install", "-y"],
    "pacman": ["-S", "--needed", "--noconfirm"],
    "zypper": ["--non-interactive", "install"],
}


def has_display() -> bool:
    """Whether Qt can open a window. A platform named in QT_QPA_PLATFORM that needs no server (offscreen) counts."""
    return sys.platform != "linux" or _platform() is not None


def missing_libraries_message(window: bool) -> str | None:
    """What is missing for a window, or else for drawing off screen, and the command that installs it."""
    missing = missing_requirements(window)
    if not missing:
        return None
    names = ", ".join(requirement.name for requirement in missing)
    problem = f"To {'open its window' if window else 'draw'}, KeelRisk needs what this system lacks: {names}."
    commands = install_commands(missing)
    if not commands:
        packages = " ".join(_packages(missing, "apt-get"))
        return f"{problem}\nInstall them with the system's package manager. Debian's names are: {packages}"
    prefix = "" if is_root() else "sudo "
    return f"{problem}\nInstall them with:\n    " + " && ".join(prefix + shlex.join(command) for command in commands)


def missing_requirements(window: bool) -> list[Requirement]:
    """The libraries that cannot be loaded, and a font if there is none. Only Linux can lack any."""
    if sys.platform != "linux":
        return []
    needed = _ALWAYS + (_FOR_PLATFORM.get(_platform() or "xcb", ()) if window else ())
    missing = [library for library in needed if _load(library.name) is None]
    return missing if _has_font() else [*missing, FONT]


def install_commands(missing: list[Requirement]) -> list[list[str]]:
    """The commands, to be run as root, that install these; none if the package manager is unknown."""
    manager = next((name for name in _INSTALL if shutil.which(name)), None)
    if manager is None:
        return []
    install = [manager, *_INSTALL[manager], *_packages(missing, manager)]
    # A fresh Debian has no package lists.
    return [["apt-get", "update"], install] if manager == "apt-get" else [install]


def is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0


def _packages(missing: list[Requirement], manager: str) -> list[str]:
    if manager in _RPM_FONT:
        # RPM finds a package by the library that it provides, whatever the distribution calls it.
        return [_RPM_FONT[manager] if each == FONT else f"{each.name}()(64bit)" for each in missing]
    return sorted({each.arch if manager == "pacman" else each.debian for each in missing})


def _platform() -> str | None:
    """The first of Qt's platforms that has something to draw on, in the order in which Qt tries them."""
    for choice in (os.environ.get("QT_QPA_PLATFORM") or "wayland;xcb").split(";"):
        name = choice.partition(":")[0].lower()
        if name.startswith("wayland"):
            if _has_wayland_server():
                return "wayland"
        elif name == "xcb":
            if _has_x_server():
                return name
        elif name:
            return name
    return None


def _has_wayland_server() -> bool:
    socket = os.environ.get("WAYLAND_DISPLAY")
    return bool(socket and os.access(Path(os.environ.get("XDG_RUNTIME_DIR", ""), socket), os.W_OK))


def _has_x_server() -> bool:
    """Connect as Qt would, since DISPLAY often outlives its server or names one that refuses this user."""
    if not os.environ.get("DISPLAY"):
        return False
    xcb = _load("libxcb.so.1")
    if xcb is None:
        return True  # Then the missing library is what the user must hear of.
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: a server that loses its only client resets, and would drop Qt's connection as it did so.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    return not xcb.xcb_connection_has_error(connection)


def _has_font() -> bool:
    # A look in the usual place is far quicker than starting fontconfig, which knows the unusual ones.
    for _, _, files in os.walk("/usr/share/fonts"):
        if any(name.endswith((".ttf", ".otf", ".ttc")) for name in files):
            return True
    fontconfig = _load("libfontconfig.so.1")
    if fontconfig is None:
        return False
    fontconfig.FcConfigGetFonts.restype = ctypes.POINTER(ctypes.c_int)  # An FcFontSet starts with its count.
    fonts = fontconfig.FcConfigGetFonts(None, 0)
    return bool(fonts and fonts[0])


def _load(name: str) -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL(name)
    except OSError:
        return None
