"""Detecting and installing what Qt needs, on a pretended system: nothing is connected to or installed."""

import subprocess
import sys
from types import SimpleNamespace

import pytest

from app import qt_libraries
from app.qt_libraries import has_display, missing_libraries_message
from installer import system_packages

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux can lack Qt's libraries")


@pytest.fixture(autouse=True)
def system(monkeypatch):
    state = SimpleNamespace(lacks=set(), font=True, programs={"apt-get"}, root=False, x_server=True, ran=[])

    def call(command, **_):
        state.ran.append(command)
        state.lacks.clear()

    monkeypatch.delenv("QT_QPA_PLATFORM", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.setattr(qt_libraries, "_load", lambda name: None if name in state.lacks else object())
    monkeypatch.setattr(qt_libraries, "_has_font", lambda: state.font)
    monkeypatch.setattr(qt_libraries, "_has_x_server", lambda: state.x_server)
    monkeypatch.setattr(qt_libraries, "is_root", lambda: state.root)
    monkeypatch.setattr(qt_libraries.shutil, "which", lambda name: name if name in state.programs else None)
    monkeypatch.setattr(subprocess, "call", call)
    return state


@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("apt-get", "sudo apt-get update && sudo apt-get install -y --no-install-recommends fonts-dejavu-core libegl1"),
        ("dnf", "sudo dnf install -y 'libEGL.so.1()(64bit)' dejavu-sans-fonts"),
        ("pacman", "sudo pacman -S --needed --noconfirm libglvnd ttf-dejavu"),
        ("zypper", "sudo zypper --non-interactive install 'libEGL.so.1()(64bit)' dejavu-fonts"),
        ("unknown", "Debian's names are: fonts-dejavu-core libegl1"),
    ],
)
def test_the_message_ends_with_the_command(system, manager, command):
    system.programs, system.lacks, system.font = {manager}, {"libEGL.so.1"}, False
    assert missing_libraries_message(window=False).endswith(command)


def test_only_an_x11_window_needs_the_xcb_libraries(system, monkeypatch, tmp_path):
    system.lacks = {"libxcb-cursor.so.0"}
    assert "libxcb-cursor0" in missing_libraries_message(window=True)
    assert missing_libraries_message(window=False) is None
    (tmp_path / "wayland-0").touch()
    monkeypatch.setenv("WAYLAND_DISPLAY", str(tmp_path / "wayland-0"))
    assert missing_libraries_message(window=True) is None


@pytest.mark.parametrize(
    ("platform", "x_server", "expected"),
    [("", True, True), ("", False, False), ("xcb", False, False), ("wayland", True, False), ("offscreen", False, True)],
)
def test_a_display_is_one_that_the_chosen_platform_can_reach(system, monkeypatch, platform, x_server, expected):
    system.x_server = x_server
    monkeypatch.setenv("QT_QPA_PLATFORM", platform)
    assert has_display() is expected


def test_root_installs_what_is_missing(system):
    system.root, system.lacks = True, {"libEGL.so.1"}
    assert system_packages.provide_qt_libraries(window=False) is None
    assert system.ran == [["apt-get", "update"], ["apt-get", "install", "-y", "--no-install-recommends", "libegl1"]]


@pytest.mark.parametrize("needs_password", [False, True])
def test_sudo_is_used_only_if_it_needs_no_password(system, monkeypatch, needs_password):
    system.programs, system.lacks = {"pacman", "sudo"}, {"libEGL.so.1"}
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: SimpleNamespace(returncode=int(needs_password)))
    message = system_packages.provide_qt_libraries(window=False)
    assert (message is not None) is needs_password
    assert [command[:3] for command in system.ran] == ([] if needs_password else [["sudo", "-n", "pacman"]])
