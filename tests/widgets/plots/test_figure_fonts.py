"""A figure has real letters, or is refused."""

import os
import subprocess
import sys

import pytest

from tests.support.paths import EXAMPLES, ROOT
from widgets.plots.figure import platform_for_figures


def test_windows_draws_with_the_platform_that_has_its_fonts():
    assert [platform_for_figures(name) for name in ("win32", "linux")] == ["windows", "offscreen"]


def test_letters_differ_in_a_figure_drawn_with_no_window():
    """Were they boxes, two titles of one length would give the same picture."""
    script = """
from app.core.pages.page import Chart
from widgets.plots.figure import figure_bytes
first, again, other = (figure_bytes(Chart(title, "x", "y"), ".png") for title in ("Ship", "Ship", "Boat"))
assert first == again != other
"""
    env = {name: value for name, value in os.environ.items() if not name.startswith("QT_")}
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=env, check=True)


@pytest.mark.skipif(sys.platform == "darwin", reason="The fonts of macOS cannot be hidden")
def test_with_no_font_the_command_fails_and_writes_no_figure(tmp_path):
    script = """
import sys, main
from PySide6.QtWidgets import QApplication
application = QApplication(["keelrisk", "-platform", "offscreen"])
sys.exit(main.main(sys.argv[1:]))
"""
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    env = {**os.environ, "FONTCONFIG_FILE": str(tmp_path / "fonts.conf"), "QT_QPA_FONTDIR": str(tmp_path)}
    arguments = ["run", EXAMPLES / "cruise-scenarios.keelrisk", "--figure", tmp_path / "a.png"]
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], cwd=ROOT, env=env, capture_output=True, check=False
    )
    assert done.returncode == 2
    assert b"font" in done.stderr.splitlines()[-1]
    assert not (tmp_path / "a.png").exists()
