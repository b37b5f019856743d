"""A figure has real letters, or is refused."""

import os
import subprocess
import sys

from PySide6.QtGui import QFontDatabase

from tests.support.paths import EXAMPLES, ROOT
from widgets.plots.figure import platform_for_figures


def test_windows_draws_with_the_platform_that_has_its_fonts():
    assert [platform_for_figures(name) for name in ("win32", "linux")] == ["windows", "offscreen"]


def test_letters_differ_in_a_figure_drawn_with_no_window():
    """Were they boxes, two titles of one length would give the same picture."""
    script = """
from app.core.description import Chart
from widgets.plots.figure import figure_bytes
first, again, other = (figure_bytes(Chart(title, "x", "y"), ".png") for title in ("Ship", "Ship", "Boat"))
assert first == again != other
"""
    env = {name: value for name, value in os.environ.items() if not name.startswith("QT_")}
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=env, check=True)


def test_with_no_font_the_command_fails_and_writes_no_figure(cli, qapp, monkeypatch, tmp_path):
    monkeypatch.setattr(QFontDatabase, "families", list)
    assert "no font" in cli.refusal("run", EXAMPLES / "cruise-scenarios.keelrisk", "--figure", tmp_path / "a.png")
    assert not (tmp_path / "a.png").exists()
